"""Builds an instance or a plan from sheets, and reports each fault at its place in the file."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import replace
from datetime import datetime
from typing import Any, TypeVar

from sitlsp.files import limits
from sitlsp.files.cells.downtime import Calendar, NoStart
from sitlsp.files.cells.names import name_or_text
from sitlsp.files.cells.numbers import UnfitUnit
from sitlsp.files.cells.values import CellValues
from sitlsp.files.containers.sheet import Sheet, SheetSource
from sitlsp.files.remarks import Omission
from sitlsp.files.tables import grids
from sitlsp.files.tables.demand_blocks import Blocks
from sitlsp.files.tables.demand_marks import doubt_other_columns
from sitlsp.files.tables.demand_sums import DemandSums, summed
from sitlsp.files.tables.layouts import TABLES, list_records, missing_columns
from sitlsp.files.tables.matrices import Matrices
from sitlsp.files.tables.records import Record
from sitlsp.files.tables.settings import settings_record
from sitlsp.files.tables.vocabulary import VAGUE, table_of
from sitlsp.model.cells import Findings, Row, row_name
from sitlsp.model.faults import Fault, InputError
from sitlsp.model.instance import Instance
from sitlsp.model.plan import Plan
from sitlsp.model.schema import FLOOR_TABLES, INSTANCE_TABLES, PLAN_TABLES, SETTINGS, Table

GUIDE_SHEET = "guide"
_SETTINGS = Table("settings", (), SETTINGS)
_DEMAND = INSTANCE_TABLES["demand"]
_COST_MATRICES = {"line_changeovers": "line_changeover_costs", "tank_changeovers": "tank_changeover_costs"}
_INSTANCE_SHEETS = ["settings", *INSTANCE_TABLES, *_COST_MATRICES.values()]
_OWN_SHEETS = (*FLOOR_TABLES, "washes")  # an older workbook may use these names for something else
SHEET_NAMES = [*_INSTANCE_SHEETS, *PLAN_TABLES]
Built = TypeVar("Built", Instance, Plan)


def instance_from_sheets(sources: Iterable[SheetSource], base: dict[str, Any] | None = None) -> Instance:
    """`base` gives the settings and tables that the sheets do not hold."""
    reading = _Reading(sources, _INSTANCE_SHEETS, base)
    instance = reading.build(Instance, [_SETTINGS, *INSTANCE_TABLES.values()])
    instance.warnings = (*reading.findings.warnings, *instance.warnings)
    return instance


def plan_from_sheets(sources: Iterable[SheetSource]) -> Plan:
    return _Reading(sources, list(PLAN_TABLES)).build(Plan.from_dict, list(PLAN_TABLES.values()))


class _Reading:
    def __init__(
        self, sources: Iterable[SheetSource], tables: list[str], base: dict[str, Any] | None = None
    ) -> None:
        self.findings = Findings()
        self._base = base or {}
        self._sources: dict[str, SheetSource] = {}
        self._ignored: list[SheetSource] = []
        self._records: dict[Table, list[Record]] = {}
        self._failed: set[str] = set()  # tables whose fault is already told
        self._told: set[tuple[str, int | None, str | None]] = set()  # and cells
        self._unfit_units: set[tuple[str, str, str]] = set()
        self._has_details = False  # whether demand has columns or captions that are ignored
        self._match(list(sources), tables)

    def build(self, make: Callable[[dict[str, Any]], Built], tables: list[Table]) -> Built:
        for table in tables:
            if table.name in self._sources or _COST_MATRICES.get(table.name) in self._sources:
                self._find_records(table)
        data = self._values()
        limits.check_size(data)
        try:
            built = make(data)
        except InputError as error:
            self.findings.faults += (self._placed(fault) for fault in error.faults if self._is_new(fault))
        if self.findings.faults:
            order = {source.name: position for position, source in enumerate(self._sources.values())}
            faults = _without_repeats(self.findings.faults)
            raise InputError(
                sorted(faults, key=lambda fault: (order.get(fault.table or "", -1), fault.row or 0))
            )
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
        if not self._sources:
            names = ", ".join(source.name[:60] for source in sources[:12]) or "none"
            wanted = ", ".join(name for name in tables if name in TABLES and TABLES[name].required)
            needed = "such as" if self._base else "needed:"
            raise InputError(
                f"no sheet or CSV file is named after a table; {needed} {wanted}; found: {names}"
            )
        absent = [name for name in tables if name not in self._sources]
        for source in self._ignored:
            cause = "is not one of the tables, and is ignored" + self.findings.suggestion(
                source.title, absent
            )
            self.findings.warnings.append(Omission(cause, source.name))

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
            elif table.required and table is not _SETTINGS:
                raise InputError(
                    [Fault("is empty; it needs at least its header", self._sources[table.name].name)]
                )
        except InputError as error:
            self.findings.faults += error.faults
            self._failed.add(table.name)
        limits.check_rows(table.name, len(self._records.get(table, ())), sheet.name if sheet else None)

    def _records_in(self, table: Table, sheet: Sheet) -> list[Record]:
        if table is _SETTINGS:
            return [settings_record(sheet, self.findings)]
        return self._demand(sheet) if table is _DEMAND else list_records(sheet, table, self.findings)

    def _demand(self, sheet: Sheet) -> list[Record]:
        blocks = Blocks(sheet, self._names("products"), self.findings)
        periods = self._names("periods")
        records = None
        if not grids.is_list(blocks.sheet, "demand", {"product", "period", "units"}):
            if not periods:
                raise InputError([])  # a grid cannot be told without them, and their fault says enough
            records = grids.demand_records(blocks.sheet, periods, self.findings)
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
            listed = list_records(sheet, table, self.findings)
        if costs and (listed or not matrices.add(costs, "cost")):
            cause = f"must be a from/to matrix, beside a matrix of hours; or give {table.name} a cost column"
            raise InputError([Fault(cause, costs.name)])
        return listed or matrices.records

    def _names(self, name: str) -> Collection[str]:
        table = INSTANCE_TABLES[name]
        if table not in self._records and isinstance(rows := self._base.get(name), list):
            return dict.fromkeys(str(row.get(table.key[0])) for row in rows if isinstance(row, dict))
        cells = (record.cells.get(table.key[0]) for record in self._records.get(table, ()))
        return dict.fromkeys(name_or_text(cell) for cell in cells if cell is not None)

    def _values(self) -> dict[str, Any]:
        values = CellValues(self._records, self.findings)
        if demand := self._records.get(_DEMAND):
            self._has_details = any(record.others or record.caption for record in demand)
            known = {"product": self._names("products"), "period": self._names("periods")}
            self._records[_DEMAND] = DemandSums(values.units_due, known, self.findings).counted(demand)
        data = dict(self._base)
        for table, records in self._records.items():
            calendar = _calendar(data) if table.name == "downtime" else Calendar(None, 0)
            rows = [self._row(values, table, *numbered, calendar) for numbered in enumerate(records, 1)]
            if table is _DEMAND and self._has_details:
                self._records[table], rows = summed(records, rows)
            data |= rows[0] if table is _SETTINGS else {table.name: rows}
        values.conversions.compare(str(data.get("unit", "")), str(data.get("currency", "")))
        return data

    def _row(self, values: CellValues, table: Table, number: int, record: Record, calendar: Calendar) -> Row:
        row, causes = values.row(table, record, calendar)
        for column, error in causes.items():
            cause = str(error)
            self._told.add((table.name, None if table is _SETTINGS else number, column))
            if (table.name, column, cause) in self._unfit_units:
                continue  # one fault for a column's unit, not one for each of its cells
            if isinstance(error, UnfitUnit):
                self._unfit_units.add((table.name, column, cause))
            if not (("settings", None, "start") in self._told and isinstance(error, NoStart)):
                self.findings.faults.append(record.fault(cause, column, row_name(table, row)))
        return row

    def _is_new(self, fault: Fault) -> bool:
        return fault.table not in self._failed and (fault.table, fault.row, fault.column) not in self._told

    def _placed(self, fault: Fault) -> Fault:
        """A fault in the tables, with the sheet, row and header that the file has for it."""
        table = TABLES.get(fault.table or "", _SETTINGS)
        records = self._records.get(table)
        if records and (fault.row or fault.column in records[0].spots):
            return records[(fault.row or 1) - 1].fault(fault.cause, fault.column, fault.row_name)
        if table.name in self._sources:
            return replace(fault, table=self._sources[table.name].name)
        near = self.findings.nearest(table.name, (source.title for source in self._ignored))
        return replace(fault, cause=f"{fault.cause}; did you mean it by {near!r}?") if near else fault


def _calendar(data: dict[str, Any]) -> Calendar:
    try:
        start = datetime.fromisoformat(data["start"]).replace(tzinfo=None) if "start" in data else None
        return Calendar(start, sum(period.get("hours", 0) for period in data.get("periods", ())))
    except (TypeError, ValueError, AttributeError):  # JSON beside the sheets, whose fault validation names
        return Calendar(None, 0)


def _without_repeats(faults: list[Fault]) -> list[Fault]:
    """A mistyped name down the side of a grid is one fault, not one for each cell in its row."""
    firsts: dict[Fault, Fault] = {}
    for fault in faults:
        firsts.setdefault(replace(fault, row_name=None), fault)
    return list(firsts.values())
