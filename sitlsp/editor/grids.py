"""A draft's tables as grids of text, and the draft that a grid's edits make."""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Mapping
from typing import Any, NamedTuple

from sitlsp.editor.cover import new_product
from sitlsp.editor.draft import Draft, RowEdit, names_in, with_rows
from sitlsp.editor.pasting import pasted_by_row, with_demand
from sitlsp.editor.typed import Marks, shown, taken
from sitlsp.files.cells.calendar import calendar_of
from sitlsp.files.tables.merging import hours_later, with_orders_sooner
from sitlsp.model.cells import Row
from sitlsp.model.schema import INSTANCE_TABLES, SETTINGS, Column

Typed = Mapping[str, str | None]  # by a column's key
_MOST_PERIODS_SHOWN, _MOST_CELLS_SHOWN = 104, 100_000
_UNITS = INSTANCE_TABLES["demand"].columns[-1]


class Edits(NamedTuple):
    """All that was done to a grid since it was laid out. Rows are known by their position then."""

    edited_rows: Mapping[int, Typed] = {}
    added_rows: tuple[Typed, ...] | list[Typed] = ()
    deleted_rows: tuple[int, ...] | list[int] = ()


class GridColumn(NamedTuple):
    key: str
    label: str
    meaning: str | None = None
    choices: list[str] | None = None
    is_locked: bool = False
    default: str | None = None  # in a new row


class Grid(ABC):
    columns: list[GridColumn]
    rows: list[list[str | None]]
    has_fixed_rows = True
    is_outdated = False  # after an edit: whether it must be laid out again to show what came of it

    @abstractmethod
    def edited(self, edits: Edits) -> Draft: ...


def label_of(name: str) -> str:
    return name.replace("_", " ").capitalize()


def _with_cell(row: Row, column: str, cell: Any) -> Row:
    return {name: kept for name, kept in (row | {column: cell}).items() if kept is not None}


class TableGrid(Grid):
    has_fixed_rows = False

    def __init__(self, draft: Draft, name: str) -> None:
        self._draft, self.table, self._calendar = draft, INSTANCE_TABLES[name], calendar_of(draft)
        self.new_row = new_product(draft) if name == "products" else {}
        self._marks = Marks()
        self._rows: list[Row] = draft.get(name, [])
        self.rows_in_sight = self._rows  # with the edits, and with any rows that are still empty
        self.columns = [GridColumn("row", "Row", is_locked=True), *map(self._column, self.table.columns)]
        self.rows = [
            [str(number), *(self._shown(row, column) for column in self.table.columns)]
            for number, row in enumerate(self._rows, 1)
        ]

    def _shown(self, row: Row, column: Column) -> str | None:
        return shown(row.get(column.name), column, self._calendar.start)

    def typed_over(self, row: Row, typed: Typed, marks: Mapping[str, str | None]) -> Row:
        for column in self.table.columns:
            # A cell that was opened and left as it was keeps the digits that are not shown.
            if (name := column.name) in typed and typed[name] != self._shown(row, column):
                cell = taken(typed[name], column, marks.get(name), self._calendar, row.get("product"))
                row = _with_cell(row, name, cell)
        return row

    def _column(self, column: Column) -> GridColumn:
        known = [name for table in column.refers_to for name in names_in(self._draft, table)]
        in_use = (row[column.name] for row in self._rows if column.name in row)
        choices = list(dict.fromkeys([*known, *in_use])) if column.refers_to else None
        label = label_of(column.name) + " *" * column.required
        meaning = column.meaning + " Required." * column.required
        return GridColumn(column.name, label, meaning, choices, default=self._shown(self.new_row, column))

    def edited(self, edits: Edits) -> Draft:
        deleted = set(edits.deleted_rows)
        typed = {**edits.edited_rows, **dict(enumerate(edits.added_rows, len(self._rows)))}
        numbers = [column.name for column in self.table.columns if column.kind == "number"]
        marks = self._marks.settle(
            {(at, name): row.get(name) for at, row in typed.items() for name in numbers}
        )

        def after(position: int, row: Row) -> Row:
            own_marks = {name: marks.get((position, name)) for name in numbers}
            return self.typed_over(row, typed.get(position, {}), own_marks)

        changes: list[RowEdit] = [
            (row, None if position in deleted else after(position, row))
            for position, row in enumerate(self._rows)
        ]
        added = (after(position, self.new_row) for position in typed if position >= len(self._rows))
        changes += [(None, {} if row == self.new_row else row) for row in added]
        self.rows_in_sight = [row for _, row in changes if row is not None]
        draft = with_rows(self._draft, self.table.name, changes)
        # Once other tables have followed a new name, the next rename must start from that one.
        have_followed = draft != self._draft | {self.table.name: draft[self.table.name]}
        self.is_outdated = bool(deleted) or have_followed or self._marks.have_decided
        return draft


class SettingsGrid(Grid):
    def __init__(self, draft: Draft) -> None:
        self._draft, self._settings = draft, [column for column in SETTINGS if column.name != "format"]
        self.columns = [
            GridColumn("setting", "Setting", is_locked=True),
            GridColumn("value", "Value"),
            GridColumn("meaning", "Meaning", is_locked=True),
        ]
        self.rows = [[label_of(c.name), shown(draft.get(c.name), c), c.meaning] for c in self._settings]

    def edited(self, edits: Edits) -> Draft:
        draft = self._draft
        for position, typed in edits.edited_rows.items():
            column = self._settings[position]
            if "value" in typed and typed["value"] != self.rows[position][1]:
                draft = _with_cell(draft, column.name, taken(typed["value"], column))
        return with_orders_sooner(draft, hours_later(self._draft, draft))

    def pasted(self, text: str, first_column: int | None) -> Draft:
        """Settings go by their names, as the grid or a file writes them. Raises `InputError`."""
        rows = {name: at for at, c in enumerate(self._settings) for name in (c.name, label_of(c.name))}
        cells = pasted_by_row(text, rows, [each.label for each in self.columns], first_column, [1])
        return self.edited(Edits({row: {"value": text} for (row, _), text in cells.items()}))


def _with_strays(draft: Draft, table: str, column: str) -> list[str]:
    """A table's names, then those that only demand still has: they must be in sight to be cleared."""
    return list(dict.fromkeys([*names_in(draft, table), *(row[column] for row in draft["demand"])]))


def period_pages(draft: Draft) -> list[list[str]]:
    """The periods, in runs short enough for a browser to show with every product."""
    periods = _with_strays(draft, "periods", "period")
    length = max(4, min(_MOST_PERIODS_SHOWN, _MOST_CELLS_SHOWN // max(1, len(draft["products"]))))
    return [periods[first : first + length] for first in range(0, len(periods), length)] or [[]]


class DemandGrid(Grid):
    """A product in each row and a period in each column. Rows of demand for one cell show as their sum."""

    def __init__(self, draft: Draft, periods: list[str]) -> None:
        self._draft, self._products = draft, _with_strays(draft, "products", "product")
        self._periods = {f"period {position}": period for position, period in enumerate(periods)}
        due: defaultdict[tuple[str, str], Any] = defaultdict(int)
        for row in draft["demand"]:
            cell, units = (row["product"], row["period"]), row["units"]
            due[cell] = units if isinstance(units, str) else due[cell] + units
        self.periods, self._marks = periods, Marks(are_whole=True)
        self._shown = {cell: shown(units, _UNITS) for cell, units in due.items()}
        self.columns = [GridColumn("product", "Product", is_locked=True)]
        self.columns += [GridColumn(key, period) for key, period in self._periods.items()]
        self.rows = [
            [name, *(self._shown.get((name, period)) for period in periods)] for name in self._products
        ]

    def edited(self, edits: Edits) -> Draft:
        texts = {
            cell: text
            for position, texts in edits.edited_rows.items()
            for key, text in texts.items()
            if key in self._periods
            and text != self._shown.get(cell := (self._products[position], self._periods[key]))
        }
        marks = self._marks.settle(texts)
        self.is_outdated = self._marks.have_decided
        due = {cell: taken(text, _UNITS, mark=marks.get(cell)) for cell, text in texts.items()}
        return with_demand(self._draft, due)
