"""Finds the units that a sheet states outside its headers: in a title, a footnote or a column of units."""

import re
from collections.abc import Iterable, Mapping

from sitlsp.files.cells import units
from sitlsp.files.cells.conversions import AS_THEY_STAND
from sitlsp.files.cells.names import plain, shown
from sitlsp.files.cells.numbers import is_figure
from sitlsp.files.cells.records import Spot
from sitlsp.files.containers.sheet import Cell, Sheet, SheetRow
from sitlsp.files.tables.headers import columns_in
from sitlsp.files.tables.vocabulary import Glossary, header_note, is_qualifier, meanings
from sitlsp.model.cells import Findings, quoted
from sitlsp.model.faults import Fault

_MOST_COLUMNS = 500
_LEADS = ("in", "em", "unit", "units", "unidade", "unidades", "uom", "x")
_OF_DEMAND = ("demand", "demanda", "forecast", "previsao")
_TIMES_1000 = re.compile(r"[*/×] ?1[.,]?000$")
# These are a unit wherever they stand. "Days" or "cans" may as well be what the title is about.
_TELLING = re.compile(
    r"minut[eo]s|mins|thousands?|mil|milhares|millions|milhoes|000s?|h(l|ectolit\w+)|m3|cases|caixas|cx"
    r"|pallets|paletes|fardos|tonnes|toneladas|kg|bottles|barrels|crates|gallons|thsd"
)
_UNIT_HEADER = re.compile(
    r"(base |sales |time |rate |speed |qty |quantity )?(units?|uom)( of (measure(ment)?|time))?"
    r"|u\.?m\.?|umb|bun|un\.?|un[di]d?\.?|unidade( de (medida|tempo))?"
    r"|medida|per|por|einheit|me|unite|unidad|unita|currency|moeda|meins|vrkme|scale|escala"
)
# What is meant as a unit, known or not: "in firkins", "em UC" or "Unit: firkin", but not "in April".
_AS_UNIT = re.compile(
    r"(?:\b(?:in|em) ((?:[\w-]+ )?[a-z][a-z-]+s|[A-Z]{2,3})|(?i:^(?:units?|uom) ?[:=]) ?(.+))\.?$"
)
_TAIL = re.compile(r"[,:] | [-–] ")
_LABEL = re.compile(r"(\w|day|dia|seg|sec)\W*", re.IGNORECASE)  # as in "Line: D", and "Day:" before a date
_SUBJECTS = {"changeover", "refill", "wash", "pack", "stock", "safety", "opening", "holding", "capacity"}


def unit_in_title(text: str) -> str:
    """The unit that a text such as "Demand (thousands)" or "All times in minutes" states, if any."""
    note = header_note(text)
    if units.names_unit(note) and not _is_calendar(note):
        return note
    tail = _TAIL.split(text)[-1]
    if units.is_unit(tail) and not _LABEL.fullmatch(tail):
        return "" if _is_calendar(tail) else tail
    words = units.tokens(text)
    for first, word in enumerate(words):
        before = words[first - 1] if first else ""
        if before in units.PER and units.term_of(word) == units.term_of("minute") and len(word) > 1:
            return f"per {word}"
        if units.term_of(word) and (before in _LEADS or _is_telling(before, words[first : first + 2], text)):
            unit = _unit_from(words[first:])
            if not _is_calendar(unit):
                return unit
    return ""


def _is_telling(before: str, words: list[str], text: str) -> bool:
    """Whether the first of the words is a unit, though no "in" leads up to it."""
    if words[0] == "1000":  # "Demand 1000 units" and "Demand *1000", but not "Plant 1000"
        counts = units.read_unit(" ".join(words[1:])).keys() == {"count"}
        return (counts and before in ("1", *_OF_DEMAND)) or _TIMES_1000.search(text) is not None
    if words[0] == "k":
        return before in _OF_DEMAND
    is_counted = before.isdigit() and before != "1000" and len(before) != 4  # "30 minutes", not a year
    return _TELLING.fullmatch(words[0]) is not None and not is_counted


def _unit_from(words: list[str]) -> str:
    """The longest unit that the words begin with, unless it is numbered, as in "in day 3"."""
    length = max(end for end in range(1, len(words) + 1) if units.names_unit(" ".join(words[:end])))
    while not units.term_of(words[length - 1]):
        length -= 1
    is_numbered = length < len(words) and words[length].isdigit() and len(words[length]) < 3
    return "" if is_numbered else " ".join(words[:length])


def _is_calendar(text: str) -> bool:
    """Weeks, months and shifts in a title say what the table is about, and not what its figures count."""
    unit = units.read_unit(text)
    is_about_periods = unit.keys() <= {"span", "per span", "per time"} and unit.get("per time", 24) >= 24
    return is_about_periods or unit == {"time": 168}


def says_how_often(cell: Cell) -> bool:
    """As "weekly" does, which beside a stop is no unit."""
    return units.is_unit(cell) and _is_calendar(shown(cell))


def without_footnotes(header: SheetRow, body: list[SheetRow]) -> tuple[list[SheetRow], list[str]]:
    """The body, and the last lines under it that state a unit."""
    notes: list[str] = []
    for row in reversed(body if len(header.cells) > 1 else ()):
        text = next(iter(row.cells.values()))
        if len(row.cells) > 1 or not isinstance(text, str) or text.count(" ") < 2 or not unit_in_title(text):
            break
        notes.append(text)
    return body[: len(body) - len(notes)], notes


def with_title_units(
    sheet: Sheet, titles: Iterable[str], spots: Mapping[str, Spot], table: str, findings: Findings
) -> dict[str, Spot]:
    """The spots of a table's number columns, each with the unit that the titles give it."""
    spots = dict(spots)
    for title in dict.fromkeys(titles):
        clauses = [title] if units.names_unit(header_note(title)) else re.split(r"[;,] | and | e ", title)
        for clause in clauses:
            unit = unit_in_title(clause)
            if columns := _columns_meant(clause, unit, spots, table) if unit else []:
                spots |= {name: spots[name]._replace(unit=joined(unit, spots[name].unit)) for name in columns}
                continue
            odd = _odd_note(clause) if not unit and clause != sheet.name else ""
            if spots and (odd or not units.read_unit(unit).keys() <= {"count", "currency"}):
                cause = (
                    f"{quoted(clause)} may give the unit {quoted(odd or unit)}; "
                    "if it does, convert the figures; or do they stand as they are?"
                )
                findings.ask(Fault(cause, sheet.name), [table, odd or unit], AS_THEY_STAND)
    return spots


def joined(general: str, own: str) -> str:
    """Both units as one, unless the nearer one says all that the other does."""
    wide, near = units.read_unit(general), units.read_unit(own)
    if wide.keys() <= near.keys():
        return own
    return f"{own} {general}".strip() if "/" in general or " per " in general else f"{general} {own}".strip()


def _odd_note(title: str) -> str:
    """What is meant as a unit, but is not a known one: "(firkins)" and "(12-packs)", but not "(draft)"."""
    note = header_note(title)
    kinds = units.read_unit(note).keys()
    if not (note.isalpha() and note.endswith("s")) and not kinds & {"count", "volume", "other"}:
        note = (found[1] or found[2]) if (found := _AS_UNIT.search(title[:200].rstrip("."))) else ""
    return "" if units.is_unit(note) else note


def _columns_meant(title: str, text: str, spots: Mapping[str, Spot], table: str) -> list[str]:
    unit = units.read_unit(text)
    measures = {name: units.measure_of(name, table) for name in spots}
    fitting = [name for name in spots if units.fits(unit, measures[name])]
    if not fitting:
        # A table's only figures are what its title speaks of, so they are refused for a unit that is wrong.
        return list(spots) if len(spots) == 1 and unit.keys() & {"volume", "other", "currency"} else []
    if "currency" not in unit:
        is_money = "cost" in meanings(title)
        fitting = [name for name in fitting if ("cost" in measures[name]) == is_money] or fitting
    if unit.keys() in ({"scale"}, {"volume"}, {"scale", "count"}):
        fitting = [name for name in fitting if measures[name] not in ("dose", "rate")] or fitting
    subjects = _SUBJECTS & set(meanings(title))
    fitting = [name for name in fitting if subjects & set(meanings(name))] or fitting
    if unit.get("time", 1) != 1:
        # A header that says hours means them, unless the title can speak of no other column.
        silent = [name for name in fitting if not says_hours(spots[name].header)]
        fitting = silent or ([] if table == "periods" else fitting)
    return fitting


def says_hours(header: str) -> bool:
    return any(units.term_of(word) == ("time", 1) for word in units.tokens(header))


def unit_columns(header: SheetRow, body: list[SheetRow], glossary: Glossary) -> list[int]:
    """The columns that give each row's unit, as ERP systems export them beside a quantity."""
    found = []
    read = {index for indexes in columns_in(header, glossary).values() for index in indexes}
    for index in sorted({index for row in body for index in row.cells})[:_MOST_COLUMNS]:
        cell = header.cells.get(index, "")
        is_headed = isinstance(cell, str) and _UNIT_HEADER.fullmatch(plain(cell))
        if is_headed or not (index in read or is_qualifier(shown(cell))):
            cells = {row.cells[index] for row in body if index in row.cells} - {cell}
            are_texts = all(units.is_unit(each) or not is_figure(each) for each in cells)
            if cells and (are_texts if is_headed else all(map(is_amount_unit, cells))):
                found.append(index)
    return found


def is_amount_unit(cell: Cell) -> bool:
    """Not "can" or "bottle", which say what a product is, nor a lone letter, which may be its class."""
    unit = units.read_unit(shown(cell)) if units.is_unit(cell) and len(shown(cell)) > 1 else {"": ""}
    return "" not in unit and unit.get("count") != units.SINGLES and "currency" not in unit


def with_row_unit(
    spots: Mapping[str, Spot], numbers: list[str], index: int, text: str, may_be_another: bool
) -> dict[str, Spot]:
    """The unit goes to the nearest number column that it fits, on its left before its right.

    It `may_be_another` column's, such as the currency of a price that is not read.
    """
    unit = units.read_unit(text)

    def distance(name: str) -> tuple[bool, bool, int]:
        column = spots[name].column
        return not units.fits(unit, units.measure_of(name)), column > index, abs(column - index)

    name = min(numbers, key=distance)
    if may_be_another and distance(name)[0] and unit.keys() <= {"currency", "other"}:
        return dict(spots)
    is_rate = unit.keys() == {"time"} and units.measure_of(name) == "rate"
    if distance(name)[0] and ("count" in unit or is_rate):  # a product's unit of sale, beside its litres
        text = f"per {text}"
    return {**spots, name: spots[name]._replace(unit=joined(spots[name].unit, text))}
