"""Text in cells: tidied as it is read, and written so that it comes back exactly."""

import json
import re
import unicodedata

from sitlsp.files.containers.sheet import Cell

_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1b\x7f\xad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff\ufffe\uffff]")
FORMULA_SIGNS = ("=", "+", "-", "@")
# How exports keep text from Excel: '=A1, '0017 and ="0017".
_GUARDED = re.compile(r"""'([=+\-@].*|\d+)|="([^"]+)\"""")
ROUNDED_CODE = re.compile(r"\d[.,]\d+E\+\d\d")
_WORKBOOK_MARKUP = re.compile("^<r>|_x[0-9A-Fa-f]{4}")  # rich text, and the escape of a character
_TOTAL = re.compile(r"(grand |sub-? ?)?(totals?|totais|sum|soma)( geral)?:?", re.IGNORECASE)


def tidy(text: str) -> str:
    """Without stray, doubled or non-breaking spaces and invisible marks, and with accents composed."""
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    return " ".join(text.split())


def is_total(cell: Cell | None) -> bool:
    return isinstance(cell, str) and _TOTAL.fullmatch(cell) is not None


def written_name(name: str) -> str:
    """The name itself or, where reading would change it, the name as a quoted JSON string."""
    if not _needs_quotes(name):
        return name
    return json.dumps(name).replace("  ", r" \u0020").replace("_x", r"\u005fx")


def csv_name(name: str) -> str:
    """As `written_name`, behind an apostrophe where a spreadsheet would take it for a formula."""
    text = written_name(name)
    return f"'{text}" if text.startswith(FORMULA_SIGNS) else text


def unwrapped(text: str) -> str:
    if guarded := _GUARDED.fullmatch(text):
        return guarded[1] or guarded[2]
    if len(text) > 2 and text[0] == text[-1] == '"':
        try:
            inner = json.loads(text)
        except ValueError:
            return text
        # Quotes that `written_name` would not have added are part of the name.
        return inner if _needs_quotes(inner) else text
    return text


def _needs_quotes(name: str) -> bool:
    return (
        tidy(name) != name
        or unwrapped(name) != name
        or is_total(name)
        or ROUNDED_CODE.fullmatch(name) is not None
        or _WORKBOOK_MARKUP.search(name) is not None
    )
