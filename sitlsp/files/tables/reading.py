"""Builds an instance or a plan from sheets, and reports each fault at its place in the file."""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import replace
from typing import Any, TypeVar

from sitlsp.files import limits
from sitlsp.files.cells.downtime import Calendar, NoStart
from sitlsp.files.cells.names import name_or_text
from sitlsp.files.cells.numbers import UnfitUnit
from sitlsp.files.cells.records import Record
from sitlsp.files.cells.values import CellValues
from sitlsp.files.containers.sheet import Sheet, SheetSource
from sitlsp.files.remarks import Omission
from sitlsp.files.tables import grids
from sitlsp.files.tables.demand_blocks import Blocks
from sitlsp.files.tables.demand_marks import doubt_other_columns
from sitlsp.files.tables.demand_sums import DemandSums, key_of, summed
from sitlsp.files.tables.layouts import TABLES, list_records, missing_columns
from sitlsp.files.tables.matrices import Matrices
from sitlsp.files.tables.merging import merged, start_of, with_settings
from sitlsp.files.tables.settings import settings_record
from sitlsp.files.tables.vocabulary import VAGUE, table_of
from sitlsp.model.cells import Findings, Row, row_name
from sitlsp.model.faults import Fault, InputError
from sitlsp.model.instance import Instance
from sitlsp.model.plan import Plan
from sitlsp.model.schema import FLOOR_TABLES, INSTANCE_TABLES, PLAN_TABLES, SETTINGS, Table

GUIDE_SHEET = "guide"
SETTINGS_TABLE = Table("settings", (), SETTINGS)
_DEMAND = INSTANCE_TABLES["demand"]
_COST_MATRICES = {"line_changeovers": "line_changeover_costs", "tank_changeovers": "tank_changeover_costs"}
INSTANCE_SHEETS = ["settings", *INSTANCE_TABLES, *_COST_MATRICES.values()]
_OWN_SHEETS = (*FLOOR_TABLES, "washes")  # an older workbook may use these names for something else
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
        self._is_update = bool(data)
        self._sources: dict[str, SheetSource] = {}
        self._parts: set[str] = set()  # the tables that change only what they speak of
        self._ignored: list[SheetSource] = []
        self._records: dict[Table, list[Record]] = {}
        self._origins: dict[int, tuple[Row, Record]] = {}  # by the row's identity, which keeping it holds
        self._failed: set[str] = set()  # tables whose fault is already told
        self._told: set[tuple[str, int | None, str | None]] = set()  # and cells, by their rows in the sheet
        self._unfit_units: set[tuple[str, str, str]] = set()

    def read(self, sources: Mapping[SheetSource, bool], names: list[str], tables: list[Table]) -> None:
        """`sources` say of each sheet whether it is a whole table. `names` are those that sheets may have."""
        self._match(list(sources), names)
        self._parts = {name.replace("_costs", "s") for name, at in self._sources.items() if not sources[at]}
        for table in tables:
            if table.name in self._sources or _COST_MATRICES.get(table.name) in self._sources:
                self._find_records(table)
        values = CellValues(self._records, self.findings)
        for table, records in self._records.items():
            self._put(values, table, records)
        values.conversions.compare(str(self.data.get("unit") or ""), str(self.data.get("currency") or ""))

    def build(self, make: Callable[[dict[str, Any]], Built]) -> Built:
        limits.check_size(self.data)
        try:
            built = make(self.data)
        except InputError as error:
            self.findings.faults += filter(None, map(self._placed, error.faults))
        if self.findings.faults:
            order = {source.name: position for position, source in enumerate(self._sources.values())}
            faults = _without_repeats(self.findings.faults)
            if order:
                faults.sort(key=lambda fault: (order.get(fault.table or "", -1), fault.row or 0))
            raise InputError(faults)
        return built

    def _match(self, sources: list[SheetSource], tables: list[str]) -> None:
        found = [(table_of(source.title, tables), source) for source in sources]
        ranks: dict[str, int] = {}
        for match, source in sorted(found, key=lambda pair: pair[0][1] if pair[0] else 0):
            if match is None or ranks.setdefault(*match) < match[1]:
                self._ignored += [source] * (source.title != GUIDE_SHEET)
            elif match[0] in self._sources:
                cause = f"{self._sources[match[0]].name} holds {match[0]} too; remove or rename one of them"
                self.findings.faults.append(Fault(cause, source.name))
            else:
                self._sources[match[0]] = source
                if match[1] == VAGUE:
                    self.findings.warnings.append(Fault(f"is read as the table {match[0]}", source.name))
        if not self._sources and self._is_update:
            self._ask_for_tables()
        if not self._sources:
            names = ", ".join(source.name[:60] for source in sources[:12]) or "none"
            wanted = ", ".join(name for name in tables if name in TABLES and TABLES[name].required)
            cause = f"no sheet or CSV file is named after a table; needed: {wanted}; found: {names}"
            raise InputError(self.findings.faults or cause)
        absent = [name for name in tables if name not in self._sources]
        for source in self._ignored:
            cause = "is not one of the tables, and is ignored" + self.findings.suggestion(
                source.title, absent
            )
            self.findings.warnings.append(Omission(cause, source.name))

    def _ask_for_tables(self) -> None:
        readings = {"skip": "Leave it out"} | {name: name for name in ("settings", *INSTANCE_TABLES)}
        for source in self._ignored[:]:
            place = Fault("is not named after a table; which one does it hold?", source.name)
            if (name := self.findings.ask(place, ["table", source.title], readings)) != "skip":
                self._sources[name] = source
                self._ignored.remove(source)

    def _sheet(self, name: str) -> Sheet | None:
        """Raises `InputError` at once on a damaged or oversized one: reading on would only cost time."""
        sheet = self._sources[name].read(name) if name in self._sources else None
        if sheet and not sheet.rows:
            self.findings.warnings.append(
                Omission("is empty, without even a header, and is ignored", sheet.name)
            )
        return sheet if sheet and sheet.rows else None

    def _find_records(self, table: Table) -> None:
        sheet, costs = self._sheet(table.name), self._sheet(_COST_MATRICES.get(table.name, ""))
        if sheet and table.name in _OWN_SHEETS and (missing := missing_columns(sheet, table)):
            cause = f"lacks the column {missing[0]}, so it is not the table {table.name}, and is ignored"
            self.findings.warnings.append(Fault(cause, sheet.name))
            return
        try:
            if table.name in _COST_MATRICES:
                self._records[table] = self._changeovers(table, sheet, costs)
            elif sheet:
                self._records[table] = self._records_in(table, sheet)
            elif table.required and table is not SETTINGS_TABLE:
                raise InputError(
                    [Fault("is empty; it needs at least its header", self._sources[table.name].name)]
                )
        except InputError as error:
            self.findings.faults += error.faults
            self._failed.add(table.name)
        limits.check_rows(table.name, len(self._records.get(table, ())), sheet.name if sheet else None)

    def _records_in(self, table: Table, sheet: Sheet) -> list[Record]:
        if table is SETTINGS_TABLE:
            return [settings_record(sheet, self.findings)]
        if table is _DEMAND:
            return self._demand(sheet)
        return list_records(sheet, table, self.findings, table.name in self._parts)

    def _demand(self, sheet: Sheet) -> list[Record]:
        blocks = Blocks(sheet, self._names("products"), self.findings)
        periods = self._names("periods")
        records = None
        if not grids.is_list(blocks.sheet, "demand", {"product", "period", "units"}):
            if not periods:
                raise InputError([])  # a grid cannot be told without them, and their fault says enough
            records = grids.demand_records(blocks.sheet, periods, self.findings, "demand" in self._parts)
        if records is None:
            listed = list_records(blocks.sheet, _DEMAND, self.findings)
            doubt_other_columns(listed, self.findings)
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
        return listed or matrices.records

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
        listed: set[tuple[str, ...]] = set()
        has_details = any(record.others or record.caption for record in records)
        if table is _DEMAND:
            known = {"product": self._names("products"), "period": self._names("periods")}
            listed = {key for key in map(key_of, records) if key[0] in known["product"]}
            records = [record for record in records if record.cells.get("units") != grids.NO_FIGURE]
            records = DemandSums(values.units_due, known, self.findings).counted(records)
        calendar = _calendar(self.data)
        rows = [self._row(values, table, record, calendar) for record in records]
        if table is _DEMAND and has_details:
            records, rows = summed(records, rows)
        if table is SETTINGS_TABLE:
            unset = {column.name: None for column in SETTINGS if not is_part and column.name != "answers"}
            self.data = with_settings(self.data, unset | rows[0])
            return
        for row, record in zip(rows, records, strict=True):
            self._origins[id(row)] = row, record
            if is_part:  # an empty cell empties the plant's
                row |= {column.name: None for column in table.columns if _is_empty(record, column.name, row)}
        old = self.data.get(table.name)
        self.data[table.name] = merged(table, old, rows, self.findings, listed) if is_part else rows

    def _row(self, values: CellValues, table: Table, record: Record, calendar: Calendar) -> Row:
        row, causes = values.row(table, record, calendar)
        for column, error in causes.items():
            cause = str(error)
            self._told.add((table.name, None if table is SETTINGS_TABLE else id(record), column))
            if (table.name, column, cause) in self._unfit_units:
                continue  # one fault for a column's unit, not one for each of its cells
            if isinstance(error, UnfitUnit):
                self._unfit_units.add((table.name, column, cause))
            if not (("settings", None, "start") in self._told and isinstance(error, NoStart)):
                self.findings.faults.append(record.fault(cause, column, row_name(table, row)))
        return row

    def _placed(self, fault: Fault) -> Fault | None:
        """A fault in the tables, with the sheet, row and header that the file has for it. None if told."""
        table = TABLES.get(fault.table or "", SETTINGS_TABLE)
        origin = fault.row and self._origins.get(id(self.data[table.name][fault.row - 1]))
        if fault.table in self._failed or (fault.table, origin and id(origin[1]), fault.column) in self._told:
            return None
        if origin:
            return origin[1].fault(fault.cause, fault.column, fault.row_name)
        if fault.row:  # one that no sheet has given
            return fault
        if (records := self._records.get(table)) and fault.column in records[0].spots:
            return records[0].fault(fault.cause, fault.column, fault.row_name)
        if table.name in self._sources:
            return replace(fault, table=self._sources[table.name].name)
        near = self.findings.nearest(table.name, (source.title for source in self._ignored))
        return replace(fault, cause=f"{fault.cause}; did you mean it by {near!r}?") if near else fault


def _is_empty(record: Record, column: str, row: Row) -> bool:
    return column in record.spots and column not in record.cells and column not in row


def _calendar(data: dict[str, Any]) -> Calendar:
    try:
        return Calendar(start_of(data), sum(period.get("hours") or 0 for period in data.get("periods", ())))
    except (TypeError, AttributeError):  # JSON beside the sheets, whose fault validation names
        return Calendar(None, 0)


def _without_repeats(faults: list[Fault]) -> list[Fault]:
    """A mistyped name down the side of a grid is one fault, not one for each cell in its row."""
    firsts: dict[Fault, Fault] = {}
    for fault in faults:
        firsts.setdefault(replace(fault, row_name=None), fault)
    return list(firsts.values())
