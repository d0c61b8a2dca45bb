"""A table's rows as a sheet holds them, each cell with its place there."""

from collections.abc import Mapping
from typing import NamedTuple

from sitlsp.files.containers.sheet import Cell, Sheet, column_letters
from sitlsp.model.faults import Fault

DATE_COLUMNS = ("date", "start_date", "end_date")  # where downtime has its days and its times apart


class Spot(NamedTuple):
    """Where a record's cell stands."""

    sheet: Sheet
    header: str
    column: int
    row: int | None = None  # where it is not in the record's own row
    unit: str = ""  # as its header, a title or a column of units states it

    def fault(self, cause: str, row: int, row_name: str | None = None) -> Fault:
        row = self.row or row
        cell = f"{column_letters(self.column)}{row}"
        return Fault(cause, self.sheet.name, row, row_name, self.header[:60], cell)


class Record(NamedTuple):
    """One row of a table, by the table's own column names."""

    sheet: Sheet
    row: int
    cells: dict[str, Cell]
    spots: Mapping[str, Spot]
    others: Mapping[str, str] = {}  # demand only: the texts in its ignored columns, by header
    caption: str = ""  # demand only: what it stands under, where a sheet has several blocks

    def fault(self, cause: str, column: str | None, row_name: str | None = None) -> Fault:
        if spot := self.spots.get(column or "") or self.spots.get(f"{column}_date"):
            return spot.fault(cause, self.row, row_name)
        return Fault(cause, self.sheet.name, self.row, row_name, column)
