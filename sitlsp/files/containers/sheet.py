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


class Measured(NamedTuple):
    """A number whose format adds a unit, so that 30 shows as 30 min."""

    number: float
    unit: str


UNSAVED = Unreadable("is a formula with no saved value; open the workbook in a spreadsheet and save it")
Cell = str | float | Padded | Measured | date | timedelta | Unreadable


class SheetRow(NamedTuple):
    number: int  # as Excel numbers it
    cells: dict[int, Cell]  # the filled ones, by column from 0


class Merge(NamedTuple):
    """The first and last row and column of a merged cell."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass(eq=False)
class Sheet:
    name: str
    rows: list[SheetRow]  # the ones that are not empty
    separator: str | None = None  # CSV only
    widths: dict[int, int] = field(default_factory=dict)  # CSV only: fields in each of the first rows
    merges: dict[int, dict[int, Merge]] = field(default_factory=dict)  # by row, then by first column
    # What a person sees besides the values. Only workbooks have these. A place is a row and a column.
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    struck: set[tuple[int, int]] = field(default_factory=set)  # the places of cells that are struck out


class SheetSource(NamedTuple):
    """A sheet that is read only if its title is a table's."""

    name: str  # as messages show it
    title: str
    read: Callable[[str], Sheet]  # takes the table's name
    is_hidden: bool = False


def column_letters(index: int) -> str:
    rest, letter = divmod(index, 26)
    return (column_letters(rest - 1) if rest else "") + chr(ord("A") + letter)
