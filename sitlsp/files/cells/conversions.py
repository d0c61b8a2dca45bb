"""Brings figures into the model's units and says so. A unit that is unknown or left open is a question."""

from dataclasses import replace
from fractions import Fraction

from sitlsp.files.cells import units
from sitlsp.files.cells.calendar import Calendar
from sitlsp.files.cells.numbers import UnfitUnit, read_figure
from sitlsp.files.cells.records import Record, as_in_file
from sitlsp.files.containers.sheet import Sheet
from sitlsp.files.remarks import Conversion, tell
from sitlsp.model.cells import Findings, Row, quoted
from sitlsp.model.faults import Fault
from sitlsp.model.schema import Table

# What figures of each measure may be in. Each answer's word is a unit, and the model's own comes first.
_READINGS = {
    "hours": {"hours": "Hours", "minutes": "Minutes", "days": "Days"},
    "litres": {"litres": "Litres", "hl": "Hectolitres", "m3": "Cubic metres"},
    "rate": {"per-hour": "Units an hour", "per-minute": "Units a minute", "per-day": "Units a day"},
    "dose": {"litres": "Litres a unit", "ml": "Millilitres a unit"},
    "units": {"units": "The plant's own units", "thousands": "Thousands of them"},
}
AS_THEY_STAND = {"same": "Take the figures as they stand"}
# Under a header with no unit, a figure outside these is asked about.
_USUAL = {
    **dict.fromkeys(
        ("changeover_hours", "pack_change_hours", "refill_hours", "wash_hours", "hours"), (0.05, 9)
    ),
    "lines.changeover_hours": (0.05, 4.9),
    "periods.hours": (8, 1e15),
    "shelf_life_hours": (24, 1e15),
    "wash_every_hours": (12, 1e15),
    "max_litres": (1000, 1e15),
    "litres_per_unit": (0, 30),
    "units_per_hour": (100, 1e15),
}
_FAR = 10  # times, from every rate that the plant has
STOCK_PRICES = ("holding_cost", "late_cost", "safety_cost", "excess_cost", "overflow_cost")
_PER_PERIOD = (*STOCK_PRICES, "units", "hours")


def with_open_units(table: Table, records: list[Record], old: list[Row], findings: Findings) -> list[Record]:
    """A header such as "Setup" may mean minutes. `old` are the rows that the plant has so far."""
    for column in (column.name for column in table.columns):
        if not (usual := _USUAL.get(f"{table.name}.{column}") or _USUAL.get(column)):
            continue
        measure = units.measure_of(column)
        known = (row.get(column) for row in old if isinstance(row, dict))
        if measure == "rate" and (rates := [rate for rate in known if isinstance(rate, int | float)]):
            usual = (min(rates) / _FAR, max(rates) * _FAR)
        bare = [(record, figure) for record in records if (figure := _bare_figure(record, column, measure))]
        odd = [(record, figure) for record, figure in bare if not usual[0] <= figure <= usual[1]]
        # An answer that is kept holds for usual figures too.
        if not odd and not (bare and f"{table.name}.{column}.unit" in findings.answers):
            continue
        first, figure = (odd or bare)[0]
        place = first.fault(f"is {figure:g}, and no unit is stated; what are the figures in?", column)
        rows = as_in_file(record for record, _ in odd)
        unit = findings.ask(place, [table.name, column, "unit"], _READINGS[measure], rows).replace("-", " ")
        open_ones = {id(record) for record, _ in bare}
        records = [each.with_spot(column, unit=unit) if id(each) in open_ones else each for each in records]
    return records


def _bare_figure(record: Record, column: str, measure: str) -> float:
    """0 where the cell, its header or a title gives the unit."""
    if column not in record.cells:
        return 0
    spot = record.spots[column]
    telling = {"time", "per time"} if measure in ("hours", "rate") else {"volume"}
    if units.read_unit(f"{spot.unit} {spot.header.replace('Hour', ' hour')}").keys() & {*telling, "other"}:
        return 0
    try:  # 12.000 is taken for the larger of its readings here, and is asked about for itself
        figures = [read_figure(record.cells[column], measure, mark) for mark in ".,"]
    except ValueError:
        return 0
    figure, unit = max(figures) if measure in ("litres", "rate") else min(figures)
    return 0 if unit or "unknown" in units.read_unit(spot.unit) else figure


class Conversions:
    def __init__(self, findings: Findings) -> None:
        self.calendar = Calendar()
        self._findings = findings
        self._told: set[tuple[Sheet, str, str]] = set()
        # Where each pack and each currency is first named.
        self._packs: dict[str, Fault] = {}
        self._currencies: dict[str, Fault] = {}
        self._packed: set[str] = set()  # the tables that name a pack

    def convert(self, table: str, record: Record, column: str, number: float, own: str) -> float:
        """`own` is the unit in the cell itself, which goes before its column's. Raises `ValueError`."""
        stated, measure = record.spots[column].unit, units.measure_of(column, table)
        if not (own or stated) or not number:
            return number
        unit = units.read_unit(own)
        if not unit.keys() & {"time", "volume"}:
            unit = units.read_unit(stated) | unit
        text = own if unit == units.read_unit(own) and own else f"{stated} {own}".strip()
        is_per_time = measure == "hours" and unit.keys() == {"per time"}
        if is_per_time and (unit["per time"] < 1 or table != "periods"):
            unit = {"time": unit["per time"]}  # as engineers write "Changeover / min"
        if not units.fits(unit, measure):
            raise UnfitUnit(text, measure)
        if "unknown" in unit:
            is_open = not unit.keys() & {"time", "volume", "per time", "scale"}
            readings = _READINGS.get(measure, AS_THEY_STAND) if is_open else AS_THEY_STAND
            cause = f"says {quoted(text)}, which is not a known unit; what are the figures in?"
            answer = record.ask(self._findings, column, cause, [table, column, unit["unknown"]], readings)
            unit = unit | units.read_unit(answer)
        by = units.factor(unit, measure) * self._by_calendar(table, record, column, unit, text)
        result = units.converted(number, by)
        if (record.sheet, column, text) not in self._told:
            self._told.add((record.sheet, column, text))
            self._note(table, record.fault("", column), unit)
            if result != number:
                became = f"{number:.12g} is {result:g} {units.MEASURES[measure].own_unit}"
                cause = f"is in {quoted(text)}, and is converted: {became}"
                tell(self._findings, Conversion, record.fault(cause, column))
        return result

    def _by_calendar(self, table: str, record: Record, column: str, unit: units.Unit, text: str) -> Fraction:
        """The factor for a rate per day on a line with shifts, and for what the model counts per period."""
        if not unit.keys() & {"per time", "per span"}:
            return Fraction(1)
        span = unit.get("per time") or unit["per span"]
        if units.measure_of(column) == "rate":
            line = record.text("line")
            if span < 24 or line not in self.calendar.worked:
                return Fraction(1)
            hours, days = self.calendar.worked[line]
            hours = hours / days if span == 24 else hours * span / 168
            cause = f"is in {quoted(text)}, and {line} works in shifts; in how many hours is that made?"
            readings = {"shifts": f"In the line's shifts: {hours:g} hours", "clock": f"In all {span} hours"}
            answer = record.ask(self._findings, column, cause, [table, column, "day"], readings)
            return span / Fraction(hours) if answer == "shifts" else Fraction(1)
        if column not in _PER_PERIOD or not span or (column == "hours" and table != "periods"):
            raise UnfitUnit(text, units.measure_of(column, table))
        lengths = self.calendar.lengths if table != "periods" else ()
        if all(abs(length / span - 1) < 0.09 for length in lengths) and (lengths or span >= 168):
            return Fraction(1)
        mean = Fraction(sum(lengths)) / len(lengths) if lengths else span
        if "cost" in column and self.calendar.start and len(set(lengths)) == 1:
            return mean / span
        cause = f"is in {quoted(text)}, but counts for each period, whatever its length; what is meant?"
        readings = {"convert": f"Convert them to periods of {float(mean):g} hours"} if lengths else {}
        answer = record.ask(self._findings, column, cause, [table, column, text], readings | AS_THEY_STAND)
        return mean / span if answer == "convert" else Fraction(1)

    def _note(self, table: str, place: Fault, unit: units.Unit) -> None:
        if pack := unit.get("count") or unit.get("per count"):
            self._packs.setdefault(pack, place)
            self._packed.add(table)
        if currency := unit.get("currency"):
            self._currencies.setdefault(currency, place)

    def compare(self, unit: str, currency: str) -> None:
        """Once all is read. The arguments are the plant's settings of those names, or empty."""
        if money := units.read_unit(currency).get("currency") or currency:
            self._currencies = {money: Fault("", "settings")} | self._currencies
        if any(name != "$" and "$" in name for name in self._currencies):
            self._currencies.pop("$", None)
        self._refuse_clash(self._currencies, "give all costs in one currency")
        if self._refuse_clash(self._packs, "give all amounts, rates and litres per unit in one of them"):
            return
        own = units.read_unit(unit).get("count", unit)
        is_packed_throughout = not own and "rates" in self._packed and self._packed & {"demand", "orders"}
        for pack, place in self._packs.items():
            if pack != (own or units.SINGLES) and not is_packed_throughout:
                cause = (
                    f"counts {pack}, but the plant counts {unit or 'units'}; if these differ, "
                    "convert the figures; or are they the same?"
                )
                readings = {"same": f"The same: rates, stock and demand all count {pack}"}
                self._findings.ask(replace(place, cause=cause), ["unit", pack], readings)

    def _refuse_clash(self, places: dict[str, Fault], advice: str) -> bool:
        names = list(places)
        for name in names[1:]:
            clash = f"is in {name}, but {places[names[0]].table} is in {names[0]}, and nothing converts them"
            self._findings.faults.append(replace(places[name], cause=f"{clash}; {advice}"))
        return len(names) > 1
