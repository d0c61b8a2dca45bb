"""A table's rows as a sheet holds them, each cell with its place there."""

from bisect import bisect_left
from collections.abc import Iterable, Mapping
from itertools import islice
from typing import Any, NamedTuple

from sitlsp.files.cells.names import name_or_text, shown
from sitlsp.files.containers.sheet import Cell, Merge, Sheet, SheetRow, column_letters
from sitlsp.files.remarks import Conversion, tell_once
from sitlsp.model.cells import Findings
from sitlsp.model.faults import Fault

DATE_COLUMNS = ("date", "start_date", "end_date")  # where downtime has its days and its times apart
DATE_COLUMNS_OF = {"downtime": DATE_COLUMNS, "orders": ("due_date",)}
_MOST_CELLS_SHOWN = 20


class Spot(NamedTuple):
    """Where a record's cell stands."""

    sheet: Sheet
    header: str
    column: int
    row: int | None = None  # where it is not in the record's own row
    unit: str = ""  # as its header, a title or a column of units states it
    share: float = 1  # the part of a merged figure that is this record's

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
    others: Mapping[str, str] = {}  # the texts in its ignored columns, by header
    caption: str = ""  # demand only: what it stands under, where a sheet has several blocks

    def fault(self, cause: str, column: str | None = None, row_name: str | None = None) -> Fault:
        if spot := self.spots.get(column or "") or self.spots.get(f"{column}_date"):
            return spot.fault(cause, self.row, row_name)
        return Fault(cause, self.sheet.name, self.row, row_name, column)

    def ask(
        self, findings: Findings, column: str, cause: str, about: list[str], readings: Mapping[str, str]
    ) -> str:
        """`Findings.ask`, about one of its cells."""
        return findings.ask(self.fault(cause, column), about, readings, as_in_file([self]))

    def tell(self, findings: Findings, column: str, cause: str) -> None:
        """How one of its cells is read. It is said once for the column."""
        tell_once(findings, Conversion, self.fault(cause, column))

    def text(self, column: str) -> str:
        """The name or the text in one of its cells, which may be empty."""
        return name_or_text(self.cells.get(column, ""))

    def merge_of(self, column: str) -> Merge | None:
        """The merged cell that one of its cells is a part of."""
        merges = self.sheet.merges.get(self.row, {}).values() if column in self.cells else ()
        return next((each for each in merges if each.left <= self.spots[column].column <= each.right), None)

    def with_spot(self, column: str, **changes: Any) -> "Record":
        return self._replace(spots={**self.spots, column: self.spots[column]._replace(**changes)})


def as_in_file(records: Iterable[Record]) -> dict[int, str]:
    """The rows that a question is about, by their numbers."""
    texts = {}
    for number, sheet in {record.row: record.sheet for record in records}.items():
        row = sheet.rows[bisect_left(sheet.rows, number, key=lambda row: row.number)]
        texts[number] = text_of(row)
    return texts


def text_of(row: SheetRow) -> str:
    return " | ".join(map(shown, islice(row.cells.values(), _MOST_CELLS_SHOWN)))
