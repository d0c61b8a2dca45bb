"""Bytes to text, for CSV and JSON."""

import codecs
import re
from collections.abc import Iterable

import chardet

from sitlsp.files.remarks import Conversion
from sitlsp.model.cells import Findings
from sitlsp.model.faults import Fault, InputError
from sitlsp.model.questions import listed

# What spreadsheets save. A table has few words to tell them apart by, so each further one costs the others.
_ENCODINGS = (
    *("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"),
    *("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "mac_roman", "cp850", "cp932", "gb18030"),
)
_ADVICE = "save the file as UTF-8"
_WESTERN = "cp1252"
_SAMPLE = 100_000  # bytes
_CLOSE = 0.7  # of the likeliest one's confidence; a few accents fit several code pages


def decoded(name: str, content: bytes, findings: Findings, others: Iterable[bytes] = ()) -> str:
    """A code page is named with a word to check, and asked about where the usual one fits nearly as well.

    The `others` of a folder are judged with it, or a name would be spelt differently from file to file.
    """
    alike = [each[:_SAMPLE] for each in others if _is_in_code_page(each)] if _is_in_code_page(content) else []
    sample = b"\n".join(alike) or content
    options = chardet.detect_all(sample, True, max_bytes=len(sample) + 1, include_encodings=_ENCODINGS)
    if options[0]["encoding"] is None:
        raise InputError([Fault("is damaged, or is not text; save it again as .xlsx or CSV", name)])
    least = _CLOSE * options[0]["confidence"]
    pages = [
        codecs.lookup(at["encoding"]).name for at in options if at["encoding"] and at["confidence"] >= least
    ]
    found = pages[0]
    words = {} if found.startswith("utf") else {page: _accented(sample, page) for page in pages[:4]}
    if words.get(_WESTERN, words.get(found)) != words.get(found):
        place = Fault(
            f"is not UTF-8, and fits several code pages; {_ADVICE}, or say which is spelt right", name
        )
        found = findings.ask(place, ["encoding"], words)
    try:
        text = content.decode(found).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError([Fault(f"has a byte that is not {found} text; {_ADVICE}", name, line)]) from None
    if words.get(found):
        cause = f"is not UTF-8, and was read as {found}; if {words[found]!r} is misspelt, {_ADVICE}"
        findings.warnings.append(Conversion(cause, name))
    return text


def _is_in_code_page(content: bytes) -> bool:
    return b"\0" not in content and content.decode(errors="ignore").encode() != content


def _accented(content: bytes, page: str) -> str:
    """The first few words that are not plain ASCII."""
    words = re.findall(r"\w{0,20}[^\x00-\x7f]\w{0,20}", content[:_SAMPLE].decode(page, "replace"))
    return listed(dict.fromkeys(words))
