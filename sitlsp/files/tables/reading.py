"""Builds an instance or a plan from sheets, and reports each fault at its place in the file."""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import replace
from typing import Any, TypeVar

from sitlsp.files import limits
from sitlsp.files.cells.calendar import CALENDAR_TABLES, calendar_of
from sitlsp.files.cells.conversions import with_open_units
from sitlsp.files.cells.downtime import NoStart
from sitlsp.files.cells.names import name_or_text, shown, speaks_of_total
from sitlsp.files.cells.numbers import UnfitUnit
from sitlsp.files.cells.records import Record
from sitlsp.files.cells.values import CellValues
from sitlsp.files.containers.sheet import Sheet, SheetSource
from sitlsp.files.remarks import Omission
from sitlsp.files.tables import grids
from sitlsp.files.tables.demand_blocks import Blocks
from sitlsp.files.tables.layouts import list_records, missing_columns
from sitlsp.files.tables.matrices import Matrices
from sitlsp.files.tables.merging import identity, merged, with_settings
from sitlsp.files.tables.settings import settings_record
from sitlsp.files.tables.sheet_names import sheets_of
from sitlsp.files.tables.sifting import Sifting, tell_left_out, without
from sitlsp.files.tables.totals import Totals, key_of, summed
from sitlsp.model.cells import Findings, Row, row_name
from sitlsp.model.faults import Fault, InputError
from sitlsp.model.instance import Instance
from sitlsp.model.plan import Plan
from sitlsp.model.schema import INSTANCE_TABLES, LATER_TABLES, PLAN_TABLES, SETTINGS, Table

SETTINGS_TABLE = Table("settings", (), SETTINGS)
_DEMAND = INSTANCE_TABLES["demand"]
_COST_MATRICES = {"line_changeovers": "line_changeover_costs", "tank_changeovers": "tank_changeover_costs"}
INSTANCE_SHEETS = ["settings", *INSTANCE_TABLES, *_COST_MATRICES.values()]
_OWN_SHEETS = (*LATER_TABLES, "washes")  # an older workbook may use these names for something else
SHEET_NAMES = [*INSTANCE_SHEETS, *PLAN_TABLES]
Built = TypeVar("Built", Instance, Plan)


def plan_from_sheets(sources: Iterable[SheetSource]) -> Plan:
    reading = Reading(Findings(), {})
    reading.read(dict.fromkeys(sources, True), list(PLAN_TABLES), list(PLAN_TABLES.values()))
    return reading.build(Plan.from_dict)


class Reading:
    """`data` holds the settings and tables so far. It is empty at first, unless a plant is updated."""

    def __init__(self, findings: Findings, data: dict[str, Any]) -> None:
        self.findings = findings
        self.data = data
        self._tables: Mapping[str, Table] = INSTANCE_TABLES
        self._sheets: dict[str, Sheet] = {}
        self._parts: set[str] = set()  # the tables that change only what they speak of
        self._records: dict[Table, list[Record]] = {}
        self._origins: dict[int, tuple[Row, Record]] = {}  # by the row's identity, which keeping it holds
        self._failed: set[str] = set()  # tables whose fault is already told
        self._told: set[tuple[str, int | None, str | None]] = set()  # and cells, by their rows in the sheet
        self._unfit_units: set[tuple[str, str, str]] = set()

    def read(self, sources: Mapping[SheetSource, bool], names: list[str], tables: list[Table]) -> None:
        """`sources` say of each sheet whether it is a whole table. `names` are those that sheets may have."""
        found = sheets_of(list(sources), names, bool(self.data), self.findings)
        self._tables = {table.name: table for table in tables}
        self._sheets = {name: sheet for name, (_, sheet) in found.items()}
        self._parts = {
            name.replace("_costs", "s") for name, (source, _) in found.items() if not sources[source]
        }
        for table in tables:
            if table.name in found or _COST_MATRICES.get(table.name) in found:
                self._find_records(table)
        values = CellValues(self._records, self.findings)
        # The calendar comes first, as a figure per day or per year depends on it.
        for table in sorted(self._records, key=lambda each: each.name not in ("settings", *CALENDAR_TABLES)):
            self._put(values, table, self._records[table])
        values.conversions.compare(str(self.data.get("unit") or ""), str(self.data.get("currency") or ""))

    def build(self, make: Callable[[dict[str, Any]], Built]) -> Built:
        limits.check_size(self.data)
        try:
            built = make(self.data)
        except InputError as error:
            self.findings.faults += filter(None, map(self._placed, error.faults))
        if self.findings.faults:
            order = {sheet.name: position for position, sheet in enumerate(self._sheets.values())}
            faults = _without_repeats(self.findings.faults)
            if order:
                faults.sort(key=lambda fault: (order.get(fault.table or "", -1), fault.row or 0))
            raise InputError(faults)
        return built

    def _sheet(self, name: str) -> Sheet | None:
        sheet = self._sheets.get(name)
        if sheet and not sheet.rows:
            cause = "is empty, without even a header, and is ignored"
            self.findings.warnings.append(Omission(cause, sheet.name))
            return None
        return sheet

    def _find_records(self, table: Table) -> None:
        sheet, costs = self._sheet(table.name), self._sheet(_COST_MATRICES.get(table.name, ""))
        if sheet and table.name in _OWN_SHEETS and (missing := missing_columns(sheet, table)):
            self._leave_out(sheet, table, missing)
            return
        try:
            if table.name in _COST_MATRICES:
                self._records[table] = self._changeovers(table, sheet, costs)
            elif sheet:
                self._records[table] = self._records_in(table, sheet)
            elif table.required and table is not SETTINGS_TABLE:
                cause = "is empty; it needs at least its header"
                raise InputError([Fault(cause, self._sheets[table.name].name)])
        except InputError as error:
            self.findings.faults += error.faults
            self._failed.add(table.name)
        limits.check_rows(table.name, len(self._records.get(table, ())), sheet.name if sheet else None)

    def _leave_out(self, sheet: Sheet, table: Table, missing: list[str]) -> None:
        """A sheet that only shares a table's name. One that has some of its columns may well be meant."""
        known = self._names("products" if table.name == "orders" else "lines")
        has_names = any(cell in known for row in sheet.rows for cell in row.cells.values())
        lack = f"lacks the column {missing[0]}"
        if len(missing) < sum(column.required for column in table.columns) and (has_names or not missing[1:]):
            cause = f"{lack}; if it is the table {table.name}, add that; or is it another list?"
            readings = {"skip": "Another list: leave it out"}
            self.findings.ask(Fault(cause, sheet.name), ["table", table.name], readings)
        cause = f"{lack}, so it is not the table {table.name}, and is ignored"
        self.findings.warnings.append(Omission(cause, sheet.name))

    def _records_in(self, table: Table, sheet: Sheet) -> list[Record]:
        if table is SETTINGS_TABLE:
            record = settings_record(sheet, self.findings)
            self.findings.recall(record.cells.get("answers"))
            return [record]
        if table is _DEMAND:
            return self._demand(sheet)
        return list_records(sheet, table, self.findings, table.name in self._parts)

    def _demand(self, sheet: Sheet) -> list[Record]:
        blocks = Blocks(sheet, self._names("products"))
        periods = self._names("periods")
        records = None
        if not grids.is_list(blocks.sheet, "demand", {"product", "period", "units"}):
            if not periods:
                raise InputError([])  # a grid cannot be told without them, and their fault says enough
            records = grids.demand_records(blocks.sheet, periods, self.findings, "demand" in self._parts)
        if records is None:
            listed = list_records(blocks.sheet, _DEMAND, self.findings)
            records = grids.with_periods_respelt(listed, periods, self.findings)
        return blocks.captioned(records)

    def _changeovers(self, table: Table, sheet: Sheet | None, costs: Sheet | None) -> list[Record]:
        names = {name: self._names(name) for column in table.columns for name in column.refers_to}
        matrices = Matrices(table, names, self.findings)
        listed = []
        if sheet and not matrices.add(sheet, "hours"):
            listed = list_records(sheet, table, self.findings, table.name in self._parts)
        if costs and (listed or not matrices.add(costs, "cost")):
            cause = f"must be a from/to matrix, beside a matrix of hours; or give {table.name} a cost column"
            raise InputError([Fault(cause, costs.name)])
        return listed or list(matrices.records.values())

    def _names(self, name: str) -> Collection[str]:
        table = INSTANCE_TABLES[name]
        rows = self.data.get(name) if table not in self._records or name in self._parts else None
        old = (
            (row.get(table.key[0]) for row in rows if isinstance(row, dict)) if isinstance(rows, list) else ()
        )
        cells = (record.cells.get(table.key[0]) for record in self._records.get(table, ()))
        return dict.fromkeys([*map(str, old), *(name_or_text(cell) for cell in cells if cell is not None)])

    def _put(self, values: CellValues, table: Table, records: list[Record]) -> None:
        """Puts a table's rows into `data`."""
        is_part = table.name in self._parts
        old = self.data.get(table.name)
        has_details = any(record.others or record.caption for record in records)
        values.conversions.calendar = calendar_of(self.data)
        records, listed = self._counted(values, table, records)
        records = with_open_units(table, records, old if is_part and old else [], self.findings)
        read = [(record, row) for record in records if (row := self._row(values, table, record)) is not None]
        if table is _DEMAND and has_details:
            read = summed(read)
        rows = [row for _, row in read]
        if table is SETTINGS_TABLE:
            unset = {column.name: None for column in SETTINGS if not is_part and column.name != "answers"}
            self.data = with_settings(self.data, unset | (rows[0] if rows else {}))
            return
        for record, row in read:
            self._origins[id(row)] = row, record
            if is_part:  # an empty cell empties the plant's
                row |= {column.name: None for column in table.columns if _is_empty(record, column.name, row)}
        self.data[table.name] = merged(table, old, rows, self.findings, listed) if is_part else rows

    def _counted(
        self, values: CellValues, table: Table, records: list[Record]
    ) -> tuple[list[Record], set[tuple[str, ...]]]:
        """The records that count, and the demand or the orders that the file lists with nothing due."""
        sifting = Sifting(table, str(self.data.get("name") or ""), self.findings)
        records = sifting.as_seen(records)
        if table.name == "orders":
            sums = list(filter(_is_sum_of_orders, records))
            tell_left_out(sums, "totals", self.findings)
            live = sifting.by_status(records := without(records, sums))
            numbered = (each for each in without(records, live) if "order" in each.cells)
            void_rows = ({column: each.text(column) for column in each.cells} for each in numbered)
            return sifting.by_rivals(live), {identity(table, row) for row in void_rows}
        if table is not _DEMAND:
            return sifting.by_rivals(sifting.by_status(records)), set()
        known = {"product": self._names("products"), "period": self._names("periods")}
        totals = Totals(values.units_due, known, self.findings)
        blanks = [record for record in records if record.cells.get("units") == grids.NO_FIGURE]
        named = totals.with_names(without(records, blanks))
        live = sifting.by_status(named)
        counted = sifting.by_rivals(totals.without_subtotals(live), totals.proven)
        periods = {key_of(record)[1] for record in counted}
        void = [key for key in map(key_of, without(named, live)) if key[1] in periods]
        return counted, {key for key in (*map(key_of, blanks), *void) if key[0] in known["product"]}

    def _row(self, values: CellValues, table: Table, record: Record) -> Row | None:
        row, causes = values.row(table, record)
        for column, error in causes.items():
            cause = str(error)
            self._told.add((table.name, None if table is SETTINGS_TABLE else id(record), column))
            if (table.name, column, cause) in self._unfit_units:
                continue  # one fault for a column's unit, not one for each of its cells
            if isinstance(error, UnfitUnit):
                self._unfit_units.add((table.name, column, cause))
            if not (("settings", None, "start") in self._told and isinstance(error, NoStart)):
                self.findings.faults.append(record.fault(cause, column, row_name(table, row or {})))
        return row

    def _placed(self, fault: Fault) -> Fault | None:
        """A fault in the tables, with the sheet, row and header that the file has for it. None if told."""
        table = self._tables.get(fault.table or "", SETTINGS_TABLE)
        origin = fault.row and self._origins.get(id(self.data[table.name][fault.row - 1]))
        if fault.table in self._failed or (fault.table, origin and id(origin[1]), fault.column) in self._told:
            return None
        if origin:
            return origin[1].fault(fault.cause, fault.column, fault.row_name)
        if fault.row:  # one that no sheet has given
            return fault
        if (records := self._records.get(table)) and fault.column in records[0].spots:
            return records[0].fault(fault.cause, fault.column, fault.row_name)
        return replace(fault, table=self._sheets[table.name].name) if table.name in self._sheets else fault


def _is_sum_of_orders(record: Record) -> bool:
    """Such as "Cola Total", which has no due date."""
    dues = [shown(record.cells[column]) for column in ("due", "due_date") if column in record.cells]
    return any(map(speaks_of_total, dues or (*map(shown, record.cells.values()), *record.others.values())))


def _is_empty(record: Record, column: str, row: Row) -> bool:
    return column in record.spots and column not in record.cells and column not in row


def _without_repeats(faults: list[Fault]) -> list[Fault]:
    """A mistyped name down the side of a grid is one fault, not one for each cell in its row."""
    firsts: dict[Fault, Fault] = {}
    for fault in faults:
        firsts.setdefault(replace(fault, row_name=None), fault)
    return list(firsts.values())
