"""Names in cells: tidied as they are read, and written so that they come back exactly."""

import json
import re
import unicodedata
from datetime import date, datetime, time

from sitlsp.files.containers.sheet import Cell, Measured, Padded, Unreadable

_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1b\x7f\xad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff\ufffe\uffff]")
_FORMULA_SIGNS = ("=", "+", "-", "@")
# How exports keep text from Excel: '=A1, '0017 and ="0017".
_GUARDED = re.compile(r"""'([=+\-@].*|\d+)|="([^"]+)\"""")
_ROUNDED_CODE = re.compile(r"\d[.,]\d+E\+\d\d")
_WORKBOOK_MARKUP = re.compile("^<r>|_x[0-9A-Fa-f]{4}")  # rich text, and the escape of a character
_TOTAL = re.compile(r"(grand |sub-? ?)?(totals?|totais|sum|soma)( geral)?:?", re.IGNORECASE)
_TOTAL_WORD = re.compile(
    r"\b((sub-?)?tota(l|ls|is)|tot|ttl|sum|soma|somat[oó]ri[oa]|result|resultado|all|tod[oa]s)\b|^\*|^[Σ∑]",
    re.IGNORECASE,
)
_LOST_DIGITS = "is a number too long for Excel to keep every digit; format the column as text and retype it"


def tidy(text: str) -> str:
    """Without stray, doubled or non-breaking spaces and invisible marks, and with accents composed."""
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    return " ".join(text.split())


def plain(text: str) -> str:
    """In lower case, without accents."""
    letters = unicodedata.normalize("NFKD", text)
    return "".join(letter for letter in letters if not unicodedata.combining(letter)).casefold()


def is_total(cell: Cell | None) -> bool:
    return isinstance(cell, str) and _TOTAL.fullmatch(cell) is not None


def speaks_of_total(text: str) -> bool:
    """As in "Cola Total", "Total demand" or "* Cola". It may still be a name, such as a customer's."""
    return _TOTAL_WORD.search(text) is not None


def read_name(cell: Cell) -> str:
    """The name that a tidied cell holds. Raises `ValueError` where a spreadsheet has spoiled it."""
    if isinstance(cell, str):
        if _ROUNDED_CODE.fullmatch(cell):
            raise ValueError(f"{cell} {_LOST_DIGITS}")
        return _unwrapped(cell)
    if isinstance(cell, Unreadable):
        raise ValueError(cell.cause)
    number = cell.number if isinstance(cell, Padded | Measured) else cell
    if isinstance(number, float) and abs(number) >= 1e15:
        raise ValueError(f"{number:.15g} {_LOST_DIGITS}")
    return shown(cell)


def name_or_text(cell: Cell) -> str:
    """As `read_name`, for a cell that need not hold a sound name."""
    return _unwrapped(cell) if isinstance(cell, str) else shown(cell)


def shown(cell: Cell) -> str:
    """A cell as text, close to how a spreadsheet shows it."""
    if isinstance(cell, Padded):
        return cell.shown
    if isinstance(cell, Measured):
        return shown(cell.number)
    if isinstance(cell, Unreadable):
        return "#"
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, datetime):
        return cell.date().isoformat() if cell.time() == time() else cell.isoformat(" ", "minutes")
    return cell.isoformat() if isinstance(cell, date) else str(cell)


def written_name(name: str) -> str:
    """The name itself or, where reading would change it, the name as a quoted JSON string."""
    if not _needs_quotes(name):
        return name
    return json.dumps(name).replace("  ", r" \u0020").replace("_x", r"\u005fx")


def csv_name(name: str) -> str:
    """As `written_name`, behind an apostrophe where a spreadsheet would take it for a formula."""
    text = written_name(name)
    return f"'{text}" if text.startswith(_FORMULA_SIGNS) else text


def _unwrapped(text: str) -> str:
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
        or _unwrapped(name) != name
        or is_total(name)
        or _ROUNDED_CODE.fullmatch(name) is not None
        or _WORKBOOK_MARKUP.search(name) is not None
    )
