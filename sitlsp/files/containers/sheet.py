"""A sheet's cells as the file holds them, whether it is a workbook's sheet or a CSV file."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import NamedTuple


class Unreadable(NamedTuple):
    """A cell with no value to use, such as #REF!. It is a fault only if a table needs the cell."""

    cause: str


class Padded(NamedTuple):
    """A number whose format adds zeros, so that a code shows as 0017."""

    number: float
    shown: str


Cell = str | float | Padded | date | timedelta | Unreadable


class SheetRow(NamedTuple):
    number: int  # as Excel numbers it
    cells: dict[int, Cell]  # the filled ones, by column from 0


@dataclass(eq=False)
class Sheet:
    name: str
    rows: list[SheetRow]  # the ones that are not empty
    separator: str | None = None  # CSV only
    widths: dict[int, int] = field(default_factory=dict)  # CSV only: fields in each of the first rows


class SheetSource(NamedTuple):
    """A sheet that is read only if its title is a table's."""

    name: str  # as messages show it
    title: str
    read: Callable[[str], Sheet]  # takes the table's name


def column_letters(index: int) -> str:
    rest, letter = divmod(index, 26)
    return (column_letters(rest - 1) if rest else "") + chr(ord("A") + letter)
