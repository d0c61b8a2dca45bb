"""Tells what a file really is, where that is something which is not read."""

import re

from sitlsp.model.faults import Fault, InputError

_ADVICE = "open it in Excel or LibreOffice, and save it as .xlsx"
_KINDS = (
    (rb"<(!doctype html|html)\b", "a web page (HTML)"),
    (rb"<.*urn:schemas-microsoft-com:office:spreadsheet", "an Excel 2003 XML spreadsheet"),
    (rb"<.*urn:oasis:names:tc:opendocument", "a flat OpenDocument file (.fods)"),
    (rb"(<.*)?<(html|table|body|head|meta|style|div|h\d|p|br)[ >]", "a web page (HTML)"),
    (rb"(mime-version|from|x-document-type):.*multipart/related", "a web page (MHTML)"),
    (rb"[^{,;]*<table\b.*<tr\b", "a web page (HTML)"),
    (rb"<\?xml\b|<[\w:]+[^<>]*>\s*<[\w:]+", "an XML file"),
    (rb"ID;P(WXL|CALCOOO|SCALC)", "a SYLK file"),
    (rb"TABLE\r?\n0,1", "a DIF file"),
)


def not_read(name: str, kind: str) -> InputError:
    return InputError([Fault(f"is {kind}, which is not read; {_ADVICE}", name)])


def refuse_other_formats(name: str, content: bytes) -> None:
    head = content[:4000].replace(b"\x00", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    if head.startswith(b"%PDF"):
        raise InputError([Fault("is a PDF, which is not read; export the tables as .xlsx or CSV", name)])
    for sign, kind in _KINDS:
        if re.match(sign, head, re.IGNORECASE | re.DOTALL):
            raise not_read(name, kind)


def begins_as_json(content: bytes) -> bool:
    return re.match(rb"[\s\0\xef\xbb\xbf\xff\xfe]*(\[|\{(?!\\rtf))", content) is not None


def is_text_table(content: bytes) -> bool:
    """Whether it begins as CSV does, which is what many systems save under the name .xls."""
    lines = content[:4000].replace(b"\x00", b"").splitlines()
    has_controls = any(re.search(rb"[\x01-\x08]", line) for line in lines)
    return not has_controls and sum(re.search(rb"[\t;,|]", line) is not None for line in lines) > 1
