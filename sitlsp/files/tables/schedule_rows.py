"""Reads a schedule's cells against a plant: names in any spelling, amounts, and periods, days or times."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator
from datetime import timedelta
from functools import partial
from typing import Any, NamedTuple

from sitlsp.files.cells.calendar import Calendar
from sitlsp.files.cells.conversions import Conversions
from sitlsp.files.cells.dates import as_moment, days_meant
from sitlsp.files.cells.downtime import Stop
from sitlsp.files.cells.names import name_or_text, plain, shown
from sitlsp.files.cells.numbers import (
    DASHES,
    clock_hours,
    is_figure,
    read_figure,
    read_number,
    reads_either_way,
    two_readings,
)
from sitlsp.files.cells.records import Record
from sitlsp.files.cells.spellings import Spellings
from sitlsp.files.containers.sheet import Cell
from sitlsp.files.remarks import Omission, tell
from sitlsp.files.tables.names_across import AliasedNames, PeriodNames
from sitlsp.model.cells import LARGEST_NUMBER, Findings, quoted
from sitlsp.model.instance import Instance
from sitlsp.model.period_names import WEEKDAYS
from sitlsp.model.schema import SCHEDULE, Table

_DITTO = ('"', "''", "〃", "idem", "ditto")
_PALLET = "(?i:pallets?|paletes?|plts?)"
_PALLETS = re.compile(rf"(.+?) ?{_PALLET}")
_WEEKDAY = re.compile(r"([a-z]{3})[a-z-]*\.?,?(?: (?:at )?(\d.*))?")
_NO_BOTTLING = re.compile(r"(?i)(change ?over|wash|cip|clean|set-?up|troca|lavagem|limpeza|maint|manut)")


class ScheduleRow(NamedTuple):
    line: str
    product: str
    units: float
    not_before: float  # an hour
    number: int  # as its file numbers it
    is_dated: bool = True  # whether it has a period or a start


def _line_aliases(name: str) -> list[str]:
    """Line 2 is also 2 and L2, and Can line is Can."""
    core = re.sub(r"(?i)\b(line|linha)\b|^l(?=[\s-]?\d)", "", name).strip(" -").lstrip("0")
    return [core, f"L{core}", f"line {core}", f"linha {core}"]


class RowReader:
    def __init__(self, instance: Instance, findings: Findings, table: Table = SCHEDULE) -> None:
        self._instance = instance
        self._table = table
        self._findings = findings
        self._lines = AliasedNames({name: _line_aliases(name) for name in instance.lines})
        # A spreadsheet drops a code's leading zeros.
        self._products = AliasedNames(
            {p.name: [p.label, p.name.lstrip("0")] for p in instance.products.values()}
        )
        self._periods = {period.name: period for period in instance.periods}
        self._period_names = PeriodNames(self._periods)
        self._conversions = Conversions(findings)
        lengths = tuple(period.end - period.start for period in instance.periods)
        self._conversions.calendar = Calendar(instance.start, lengths)
        self._spellings = Spellings(findings)

    def columns_for(self, cell: Cell) -> Iterator[str]:
        """The columns in which that cell could stand."""
        text = name_or_text(cell)
        fits = {
            "product": self._products.meant(text),
            "line": self._lines.meant(text),
            "units": is_figure(cell) or _PALLETS.fullmatch(text),
            "period": self._period_meant(text),
            "start": days_meant(text) or _weekday(text) is not None,
        }
        return (column for column, does in fits.items() if does)

    def rows(self, records: list[Record]) -> list[ScheduleRow]:
        """An empty line is the one above. Faults go to the findings."""
        self._spellings.note(SCHEDULE, records)
        rows: list[ScheduleRow] = []
        line: Cell | None = None
        free_from: dict[str, float] = defaultdict(float)
        for record in records:
            given = record.cells.get("line")
            line = line if given is None or given in _DITTO else given
            record = record._replace(cells=record.cells | ({} if line is None else {"line": line}))
            if self._is_bottling(record) and (row := self._row(record, free_from)):
                rows.append(row)
                free_from[row.line] = row.not_before
        self._conversions.compare(self._instance.unit or "", "")
        return rows

    def _is_bottling(self, record: Record) -> bool:
        """Not so a heading, a changeover or a wash, which have no units."""
        product, units = record.text("product"), record.cells.get("units", "")
        is_work = _NO_BOTTLING.match(product) and not self._products.meant(product)
        if units not in ("", 0.0, "0", *DASHES) and not is_work:
            return True
        if units == "" and self._products.meant(product) and not record.others:
            cause = "is empty; give the units, or may such rows be left out?"
            readings = {"skip": "Leave them out"}
            record.ask(self._findings, "units", cause, [SCHEDULE.name, "no units"], readings)
        elif product:
            cause = f"{quoted(product)} bottles nothing, and is left out"
            tell(self._findings, Omission, record.fault(cause, "units"))
        return False

    def _row(self, record: Record, free_from: dict[str, float]) -> ScheduleRow | None:
        line = self._cell(record, "line", partial(self._name, record, "line", self._lines))
        product = self._cell(record, "product", partial(self._name, record, "product", self._products))
        units = self._cell(record, "units", partial(self._units, record, product))
        period = self._cell(record, "period", partial(self._period_start, record))
        after = max(period or 0.0, free_from[line] if line else 0.0)
        start = self._cell(record, "start", partial(self._start, record, after))
        if None in (line, product, units, period, start):
            return None
        is_dated = any(column in record.cells for column in ("period", "date", "start"))
        return ScheduleRow(line, product, units, max(period, start), record.row, is_dated)

    def _cell(self, record: Record, column: str, read: Callable[[], Any]) -> Any:
        try:
            return read()
        except ValueError as error:
            self._findings.faults.append(record.fault(str(error), column))
            return None

    def _known(self, text: str, meant: str | None, table: str, names: Collection[str]) -> str:
        if meant is None:
            raise ValueError(f"{quoted(text)} is not in {table}{self._findings.suggestion(text, names)}")
        return meant

    def _name(self, record: Record, column: str, names: AliasedNames) -> str:
        if not (text := record.text(column)):
            raise ValueError("is empty, but is required")
        if (name := self._known(text, names.meant(text), f"{column}s", names.names)) != text:
            record.tell(
                self._findings, column, f"{quoted(text)} is read as {quoted(name)}, and others likewise"
            )
        return name

    def _units(self, record: Record, product: str | None) -> float:
        cell = record.cells["units"]
        pallets = _PALLETS.fullmatch(cell) if isinstance(cell, str) else None
        cell = pallets[1] if pallets else cell
        figure = re.sub(r"[^\d.,].*", "", cell) if isinstance(cell, str) and two_readings(cell) else ""
        if reads_either_way(figure) and figure.endswith("0"):  # a schedule is typed, and no one types 12.0 so
            mark: str | None = "." if "," in figure else ","
            record.tell(self._findings, "units", f"{figure} is read as thousands, and others likewise")
        else:
            mark = self._spellings.mark(SCHEDULE.name, record._replace(cells={"units": cell}), "units")
        number, unit = read_figure(cell, "units", mark)
        if not 0 < number <= LARGEST_NUMBER:
            raise ValueError(f"{quoted(shown(cell))} is not an amount that can be bottled")
        if not pallets and not re.search(_PALLET, record.spots["units"].header):
            return self._conversions.convert(SCHEDULE.name, record, "units", number, unit)
        if product and not self._instance.products[product].step_units:
            raise ValueError(f"counts pallets, but {product} has no step_units; give its units")
        return number * (self._instance.products[product].step_units if product else 1)

    def _period_meant(self, text: str) -> str | None:
        meant = self._period_names.meant
        return meant(text) or meant(f"W{text}") or meant(f"P{text}") or meant(f"D{text}")

    def _period_start(self, record: Record) -> float:
        if "period" not in record.cells:
            return 0.0
        text = record.text("period")
        return self._periods[self._known(text, self._period_meant(text), "periods", self._periods)].start

    def _start(self, record: Record, after: float) -> float:
        """A bare weekday is the first of its name from the row's period, or from the line's row before."""
        zero = self._instance.start
        cells = [record.cells[name] for name in ("date", "start") if name in record.cells]
        if not cells:
            return 0.0
        text = " ".join(map(shown, cells))
        if zero and (weekday := _weekday(text)) is not None:
            day = (zero + timedelta(hours=after)).date()
            day += timedelta(days=(weekday[0] - day.weekday()) % 7)
            return max(0.0, (as_moment(day) - zero) / timedelta(hours=1) + weekday[1])
        order = self._spellings.order(SCHEDULE.name, record)
        if len(cells) == 1 and "start" not in record.cells:
            record = record._replace(cells={"start_date": cells[0]})
        stop = Stop(record, self._conversions.calendar, order, partial(self._hours, record), self._findings)
        hour = stop.hour("start")
        if hour is not None and hour <= -24:
            cause = "is before the plant's start; is this the right week?"
            readings = {"at-once": "Yes: such rows may begin at once"}
            record.ask(self._findings, "start", cause, [SCHEDULE.name, "past"], readings)
        return max(0.0, hour or 0.0)

    def _hours(self, record: Record, column: str) -> float:
        mark = self._spellings.mark(SCHEDULE.name, record, column)
        hours = read_number(record.cells[column], "hours", mark)
        if not abs(hours) <= LARGEST_NUMBER:
            raise ValueError(f"{quoted(shown(record.cells[column]))} is not an hour")
        return hours


def _weekday(text: str) -> tuple[int, float] | None:
    """The day of the week and the hour of the day in such as "Tue" or "Tuesday 14:00"."""
    parts = _WEEKDAY.fullmatch(plain(text[:100]))
    if parts is None or parts[1] not in WEEKDAYS:
        return None
    time = parts[2] or "0:00"
    hours = clock_hours(re.sub(r"^(\d\d?) ?(?:h$|(?=[ap]m$))", r"\1:00", time))
    return None if hours is None else (WEEKDAYS[parts[1]], hours)
