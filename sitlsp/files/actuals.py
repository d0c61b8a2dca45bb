"""What was really made, and the stock that was counted, as an ERP system exports them."""

import zlib
from collections import defaultdict
from contextlib import suppress
from datetime import timedelta
from functools import partial
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from sitlsp.files import limits
from sitlsp.files.cells.dates import as_moment, read_date, serial_date
from sitlsp.files.cells.names import shown
from sitlsp.files.cells.numbers import DASHES, read_figure
from sitlsp.files.cells.records import Record, as_in_file
from sitlsp.files.containers.sheet import Sheet, SheetSource
from sitlsp.files.inputs import open_tables, open_tables_at
from sitlsp.files.tables.headers import columns_in, list_layout
from sitlsp.files.tables.layouts import glossary_of, list_records, missing_columns
from sitlsp.files.tables.phrases import SIGNS
from sitlsp.files.tables.schedule_rows import RowReader
from sitlsp.files.tables.sifting import Sifting, alike_by, without
from sitlsp.files.tables.vocabulary import Glossary, table_in_name, table_of
from sitlsp.model.cells import LARGEST_NUMBER, Findings, quoted
from sitlsp.model.faults import Fault, InputError
from sitlsp.model.instance import Instance
from sitlsp.model.questions import listed
from sitlsp.model.schema import ACTUALS, INSTANCE_TABLES

Given = Path | tuple[str, bytes]  # a file, or an upload's name and content
_MOST_SHEETS = 50
_SIGNS = Glossary(SIGNS, SIGNS)
_COUNT_HOURS = 72  # Friday night's count still serves on Monday morning


class Actual(NamedTuple):
    line: str  # empty where the file does not say
    product: str
    units: float
    hours: float  # that the line took; 0 where the file does not say


def read_actual(instance: Instance, kind: str, given: Given, hour: float, findings: Findings) -> list[Actual]:
    """The table "made" or "stock" as of that hour, summed by line and product. Doubts go to the findings."""
    sheet, table = _sheet(kind, given, findings), ACTUALS[kind]
    limits.check_rows(kind, len(sheet.rows), sheet.name, limits.HEADER_ROWS)
    sifting = Sifting(table, instance.name, findings)
    records = sifting.by_status(sifting.as_seen(list_records(sheet, table, findings)))
    records = sifting.without_repeats(sifting.by_rivals(records))
    found = _Reader(instance, findings, table).actuals(records, hour)
    if not found and not findings.faults:
        raise InputError([Fault("has no row of this plant's products in the days that are over", sheet.name)])
    return found


def kind_of(name: str, content: bytes) -> str:
    """The table that an upload's name or headers speak of, if that is one of these two."""
    named = table_in_name(PurePosixPath(name).stem, [*ACTUALS, *INSTANCE_TABLES])
    with suppress(InputError):
        for source in [] if named else _sources((name, content), Findings())[:1]:
            named = (table_of(source.title, [*ACTUALS, *INSTANCE_TABLES]) or ("",))[0]
            if not named and (sheet := source.read("made")).rows:
                named = _by_headers(sheet)
    return named if named in ACTUALS else ""


def _by_headers(sheet: Sheet) -> str:
    """Only a guess, which the page shows."""
    header = list_layout(sheet, glossary_of("made")).header
    signs = set(columns_in(header, _SIGNS))
    if "line" in signs and not missing_columns(sheet, ACTUALS["made"]):
        signs |= {"made"}
    return next((kind for kind in ACTUALS if kind in signs and "demand" not in signs), "")


def _sources(given: Given, findings: Findings) -> list[SheetSource]:
    opened = open_tables_at(given, findings) if isinstance(given, Path) else open_tables(*given, findings)
    if not opened.sheets:
        name = given.name if isinstance(given, Path) else given[0]
        raise InputError([Fault("is not a table; give a CSV file or a workbook", name)])
    return opened.sheets[:_MOST_SHEETS]


def _sheet(kind: str, given: Given, findings: Findings) -> Sheet:
    """The one that is named for the table, or else the only one with its columns."""
    sources = _sources(given, findings)
    named = [each for each in sources if table_in_name(each.title, ACTUALS) == kind]
    sheets = [source.read(kind) for source in named or sources]
    filled = [sheet for sheet in sheets if sheet.rows]
    fitting = [sheet for sheet in filled if not missing_columns(sheet, ACTUALS[kind])] or filled[:1]
    if len(fitting) != 1:
        cause = f"has several sheets that may be meant; name one {kind}" if fitting else "is empty"
        raise InputError([Fault(cause, sources[0].name)])
    return fitting[0]


class _Reader(RowReader):
    def actuals(self, records: list[Record], hour: float) -> list[Actual]:
        self._spellings.note(self._table, records)
        records = self._of_this_plant([each for each in records if each.cells.keys() & {"product", "units"}])
        days = ((each, self._cell(each, "date", partial(self._day, each))) for each in records)
        dated = [(each, day) for each, day in days if day is not None]
        others = self._other_days(dated, hour) if self._table.name == "made" else self._older(dated, hour)
        totals: dict[tuple[str, str], list[float]] = defaultdict(lambda: [0.0, 0.0])
        firsts: dict[tuple[str, str], Record] = {}
        for record in without(records, others):
            line = self._lines.meant(record.text("line")) or ""
            product = self._cell(record, "product", partial(self._name, record, "product", self._products))
            firsts.setdefault((line, product), record)
            for at, column in enumerate(("units", "hours")):
                totals[line, product][at] += self._figure(record, column)
        self._conversions.compare(self._instance.unit or "", "")
        for key, (units, _) in totals.items():  # a single row may be a reversal
            if units < -1e-6:
                self._findings.faults.append(firsts[key].fault(f"adds up to {units:g}, below 0", "units"))
        return [Actual(*key, max(0.0, units), max(0.0, hours)) for key, (units, hours) in totals.items()]

    def _figure(self, record: Record, column: str) -> float:
        def read() -> float:
            mark = self._spellings.mark(self._table.name, record, column)
            number, unit = read_figure(record.cells[column], column, mark)
            if not abs(number) <= LARGEST_NUMBER:
                raise ValueError(f"{quoted(shown(record.cells[column]))} is too large")
            return self._conversions.convert(self._table.name, record, column, number, unit)

        if column == "units" and column not in record.cells:
            self._ask([record], "units", "empty", "is empty; does that mean none?", {"zero": "Yes: 0"})
        is_filled = column in record.cells and record.cells[column] not in DASHES
        return (self._cell(record, column, read) or 0.0) if is_filled else 0.0

    def _of_this_plant(self, records: list[Record]) -> list[Record]:
        """An export often has other goods and lines too. A new name is asked about anew."""
        for column, names in (("line", self._lines), ("product", self._products)):
            if others := [each for each in records if each.text(column) and each.text(column) not in names]:
                unknown = sorted({each.text(column) for each in others})
                hint = self._findings.suggestion(unknown[0], names.names).rstrip("?")
                cause = (
                    f"{listed(map(quoted, unknown))}: not in {column}s{hint}; correct the file, or leave out?"
                )
                digest = zlib.crc32("\n".join(unknown).encode(errors="replace"))
                self._ask(others, column, f"{column} {digest:x}", cause, {"skip": "Leave such rows out"})
                records = without(records, others)
        return records

    def _day(self, record: Record) -> float | None:
        """The hour of the row's date, which is the day's first if it gives no time."""
        if "date" not in record.cells or self._instance.start is None:
            return None
        order = self._spellings.order(self._table.name, record)
        cell = record.cells["date"]
        if (moment := read_date(cell, order) or serial_date(cell)) is None:
            raise ValueError(f"{quoted(shown(cell))} is not a date")
        return (as_moment(moment) - self._instance.start) / timedelta(hours=1)

    def _other_days(self, dated: list[tuple[Record, float]], hour: float) -> list[Record]:
        """Of what was made, the rows that are left out by their date."""
        zero = self._instance.start
        midnight = -(zero.hour + zero.minute / 60) if zero else 0.0
        others = [each for each, day in dated if not (0 <= day < hour or abs(day - midnight) < 0.02)]
        cause = "is outside the days that are rolled past; do such rows count?"
        readings = {"skip": "Leave them out", "count": "They count: they were booked on another day"}
        return others if others and self._ask(others, "date", "outside", cause, readings) == "skip" else []

    def _older(self, dated: list[tuple[Record, float]], hour: float) -> list[Record]:
        """Of the stock, likewise. Several dates may be several counts, or those of the lots in one."""
        days = {id(each): day for each, day in dated}
        older = []
        for group in alike_by((each for each, _ in dated), lambda each: each.text("product")):
            latest = max(days[id(each)] for each in group)
            older += [each for each in group if days[id(each)] < latest - 12]
        cause = "has several dates for one product; are these counts of the same stock?"
        readings = {"latest": "Yes: take the latest", "add": "No: add them up"}
        if older and self._ask(older, "date", "several", cause, readings) == "add":
            return []
        last, day = max(dated, key=lambda pair: pair[1], default=(None, hour))
        if last and abs(day - hour) > _COUNT_HOURS:
            cause = "is days away from the time that is rolled to; is this the right count?"
            readings = {"same": "Yes: the stock is still so"}
            self._ask([last], "date", shown(last.cells["date"]), cause, readings)
        return older

    def _ask(
        self, records: list[Record], column: str, about: str, cause: str, readings: dict[str, str]
    ) -> str:
        place = records[0].fault(cause, column)
        return self._findings.ask(place, [self._table.name, about], readings, as_in_file(records))
