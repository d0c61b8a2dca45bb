"""The name or the text that a cell holds."""

import re
import unicodedata
from datetime import date, datetime, time

from sitlsp.files.containers.quoting import ROUNDED_CODE, unwrapped
from sitlsp.files.containers.sheet import Cell, Measured, Padded, Unreadable

_TOTAL_WORD = re.compile(
    r"\b((sub-?)?tota(l|ls|is)|tot|ttl|sum|soma|somat[oó]ri[oa]|result|resultado|all|tod[oa]s)\b|^\*|^[Σ∑]",
    re.IGNORECASE,
)
_LOST_DIGITS = "is a number too long for Excel to keep every digit; format the column as text and retype it"


def plain(text: str) -> str:
    """In lower case, without accents."""
    letters = unicodedata.normalize("NFKD", text)
    return "".join(letter for letter in letters if not unicodedata.combining(letter)).casefold()


def speaks_of_total(text: str) -> bool:
    """As in "Cola Total", "Total demand" or "* Cola". It may still be a name, such as a customer's."""
    return _TOTAL_WORD.search(text) is not None


def read_name(cell: Cell) -> str:
    """The name that a tidied cell holds. Raises `ValueError` where a spreadsheet has spoiled it."""
    if isinstance(cell, str):
        if ROUNDED_CODE.fullmatch(cell):
            raise ValueError(f"{cell} {_LOST_DIGITS}")
        return unwrapped(cell)
    if isinstance(cell, Unreadable):
        raise ValueError(cell.cause)
    number = cell.number if isinstance(cell, Padded | Measured) else cell
    if isinstance(number, float) and abs(number) >= 1e15:
        raise ValueError(f"{number:.15g} {_LOST_DIGITS}")
    return shown(cell)


def name_or_text(cell: Cell) -> str:
    """As `read_name`, for a cell that need not hold a sound name."""
    return unwrapped(cell) if isinstance(cell, str) else shown(cell)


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
