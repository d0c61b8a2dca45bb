"""Bytes to text, for CSV and JSON."""

import re

import chardet

from sitlsp.files.remarks import Conversion
from sitlsp.model.faults import Fault, InputError

# What spreadsheets save. A table has few words to tell them apart by, so each further one costs the others.
_ENCODINGS = (
    *("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"),
    *("cp1252", "cp1250", "cp1251", "cp1254", "mac_roman", "cp850", "cp932", "gb18030"),
)
_ADVICE = "save the file as UTF-8"


def decoded(name: str, content: bytes, warnings: list[Fault]) -> str:
    """Adds a warning, with a word to check, where the file is in a code page."""
    found = chardet.detect(content, max_bytes=len(content) + 1, include_encodings=_ENCODINGS)["encoding"]
    if found is None:
        raise InputError([Fault("is damaged, or is not text; save it again as .xlsx or CSV", name)])
    try:
        text = content.decode(found).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError([Fault(f"has a byte that is not {found} text; {_ADVICE}", name, line)]) from None
    if not found.lower().startswith("utf") and (word := re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", text)):
        cause = f"is not UTF-8, and was read as {found}; if {word[0]!r} is misspelt, {_ADVICE}"
        warnings.append(Conversion(cause, name))
    return text
