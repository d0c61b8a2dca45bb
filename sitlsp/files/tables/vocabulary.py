"""Recognises the names of sheets and columns in any case or spacing, in English or Portuguese.

A header is reduced to the set of things that its words mean, so "Custo de troca", "changeover_cost" and
"Cost of setup" are one header.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from functools import cache, lru_cache
from itertools import chain
from typing import NamedTuple

from sitlsp.files.cells import units
from sitlsp.files.cells.names import plain
from sitlsp.files.tables import phrases
from sitlsp.model.cells import is_misspelt
from sitlsp.model.schema import INSTANCE_TABLES, PLAN_TABLES, SETTINGS

_WORDS = {word: meaning for meaning, words in phrases.MEANINGS.items() for word in (meaning, *words.split())}
_FILLERS = {"de", "do", "da", "dos", "das", "o", "em", "no", "na", "por", "per", "of", "the", "in"}
_RATIOS = ({"unit", "hour"}, {"litre", "unit"})  # the other way up they are another figure

_NOTE = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_CAMEL_CASE = re.compile(r"(?<=[a-z])(?=[A-Z][a-z])")
_UNIT_SIGN = re.compile(r"(?:k ?)?(?:R\$|US\$|[$€£¥%])(?: ?(?:mil|k|000)\b)?")
_QUALIFIER = re.compile(
    r"\b(efficiency|eficiencia|oee|yield|rendimento|factor|fator|multiplier|multiplicador"
    r"|(per|por) (shift|turno)|repeats?|repete|recurr\w+|recorr\w+|frequen\w+|periodicidade"
    r"|availability|disponibilidade|breaks?|pausas?|hours per day|horas por dia|valid (from|to|until)"
    r"|vigencia|time unit|every|utili[sz]ation|utilizacao|uptime|scrap|refugo|loss(es)?|perdas?)\b"
)
_PER_MIN = re.compile(r"(?i)(/|p[eo]r)[ _]?min\b")  # which is no minimum
_MOST_WORDS = 8
# The words that a unit stands in for in a header, and the terms that it must have to do so.
_OWN_WORDS: dict[str, set[str]] = {
    "": set(),
    "hours": {"time"},
    "days": {"time"},
    "litres per unit": {"volume", "per count"},
    "litres": {"volume"},
    "units per hour": {"per time"},
    "units": {"count"},
    "cost": {"currency"},
    "unit": {"per count"},
    "litre": {"per volume"},
}
_COLUMNS = chain(SETTINGS, *(table.columns for table in (*INSTANCE_TABLES.values(), *PLAN_TABLES.values())))
NUMBER_COLUMNS = {column.name for column in _COLUMNS if column.kind == "number"}
_SUBJECTS = {word: subject for subject, words in phrases.HINTS.items() for word in (subject, *words.split())}
EXACT, SYNONYM, VAGUE, BY_UNIT = range(4)


class Match(NamedTuple):
    """The name that a text stands for, how closely, and what else it says, which may be a unit."""

    name: str
    rank: int
    unit: str = ""


def meanings(text: str) -> list[str]:
    words = re.findall(r"[^\W_]+", plain(_CAMEL_CASE.sub(" ", text[:200])))
    return [_WORDS.get(word) or _WORDS.get(word.removesuffix("s"), word) for word in words]


def header_note(header: str) -> str:
    """What stands in brackets, as in "Hours (min)"."""
    return " ".join(_NOTE.findall(header))


def is_qualifier(header: str) -> bool:
    """Whether a column that is not read may change what the others mean, as an efficiency does a rate."""
    return _QUALIFIER.search(plain(header[:200]).replace("_", " ")) is not None


def _squashed(text: str) -> str:
    return re.sub(r"[\W_]", "", plain(text[:200]))


def _sense(text: str) -> tuple[str, ...]:
    words = [word for word in meanings(_PER_MIN.sub(" per minute", text)) if word not in _FILLERS]
    return tuple(words if set(words) in _RATIOS else sorted(set(words)))


class Glossary:
    def __init__(self, names: Iterable[str], synonyms: Mapping[str, str]) -> None:
        self.names = list(names)
        self._known: dict[str | tuple[str, ...], tuple[str, int]] = {}
        for name in self.names:
            self._known[_squashed(name)] = (name, EXACT)
            if name != "orders":  # which as a word means demand
                self._known[_sense(name)] = (name, SYNONYM)
        for name in self.names:
            for rank, group in enumerate(synonyms.get(name, "").split(";"), SYNONYM):
                for phrase in group.split(","):
                    keys: list[str | tuple[str, ...]] = [_squashed(phrase), _sense(phrase)]
                    for key in filter(None, keys):
                        self._known.setdefault(key, (name, rank))

    def look_up(self, text: str) -> Match | None:
        return _look_up(self, text[:200])

    def near(self, text: str, has_figures: bool) -> list[str]:
        """The names that an unknown text may be a misspelling of, or else the figures with its subject."""
        bare = _NOTE.sub(" ", text[:200])
        mended = (
            next((w for w in _WORDS if is_misspelt(word, w)), word) if word not in phrases.MEANINGS else word
            for word in meanings(bare)
        )
        words = " ".join(mended)
        spellings = ((key, name) for key, (name, _) in self._known.items() if isinstance(key, str))
        names = [name for key, name in spellings if is_misspelt(_squashed(bare), key)]
        if found := self.as_it_stands(words):
            names.append(found[0])
        subjects = {_SUBJECTS[word] for word in words.split() if word in _SUBJECTS}
        if not names and has_figures:
            is_money = bool({"cost", "value", "price", "holding"} & set(words.split()))
            numbers = (name for name in self.names if name in NUMBER_COLUMNS and ("cost" in name) == is_money)
            names = [name for name in numbers if subjects & set(meanings(name))]
        return list(dict.fromkeys(names))

    def as_it_stands(self, text: str) -> tuple[str, int] | None:
        return self._known.get(_squashed(text)) or self._known.get(_sense(text))

    def in_unit(self, words: str, text: str) -> tuple[str, int] | None:
        """The number column that the words name, given its unit: "Changeover" in R$ is the cost."""
        unit = units.read_unit(text)
        for own, telling in _OWN_WORDS.items():
            found = self.as_it_stands(f"{words} {own}") if telling <= unit.keys() else None
            if found and found[0] in NUMBER_COLUMNS and _may_be_in(found[0], unit):
                return found
        return None


def _may_be_in(column: str, unit: units.Unit) -> bool:
    return any(units.fits(unit, units.measure_of(column, table)) for table in ("", "syrups"))


@lru_cache(maxsize=20_000)
def _look_up(glossary: Glossary, text: str) -> Match | None:
    signs = " ".join(_UNIT_SIGN.findall(text))  # a name does not have them, and comparing passes over them
    if not signs and (found := glossary.as_it_stands(text)):
        return Match(*found)
    note = header_note(text) or signs
    bare = _UNIT_SIGN.sub(" ", _NOTE.sub(" ", text))
    found = glossary.in_unit(bare, note) if units.names_unit(note) else None
    if found := found or glossary.as_it_stands(bare):
        return Match(*found, note)
    for words, unit in _without_a_unit(bare):
        if (found := glossary.in_unit(words, unit)) and found[0] != "due":  # a "Week" names a period
            return Match(found[0], BY_UNIT, f"{unit} {note}".strip())
    return None


def _without_a_unit(text: str) -> Iterator[tuple[str, str]]:
    """Each way to take a unit out of a header such as "Setup minutes", the longest unit first."""
    words = units.tokens(_CAMEL_CASE.sub(" ", text))
    if len(words) <= _MOST_WORDS and any(map(units.term_of, words)):
        for length in range(len(words), 0, -1):
            for first in range(len(words) - length + 1):
                if units.names_unit(unit := " ".join(words[first : first + length])):
                    yield " ".join(words[:first] + words[first + length :]), unit


@cache
def column_glossary(columns: tuple[str, ...], named: str = "") -> Glossary:
    """`named` is the column that a plain "Name" or "Code" stands for."""
    if "due" in columns:
        return Glossary(columns, phrases.ORDER_PHRASES)
    sure, _, vague = phrases.COLUMN_PHRASES.get(named, "").partition(";")
    return Glossary(columns, phrases.COLUMN_PHRASES | {named: f"{sure}; {vague}, name, code"})


OTHER_GLOSSARIES = {table: Glossary(columns, columns) for table, columns in phrases.OTHER_TABLES.items()}


def table_of(title: str, tables: Iterable[str]) -> tuple[str, int] | None:
    """The table that a sheet or file holds, and how closely its title says so."""
    glossary = _table_glossary(tuple(tables))
    if units.names_unit(header_note(title)):
        title = _NOTE.sub("", title).strip()
    if not _NOTE.search(title) and (found := glossary.look_up(title)):
        return found[0], SYNONYM
    # As downloads and tidy folders have them: "Plant - demand", "demand (1)", "07_demand".
    core = re.sub(r"^.* - |^\d+[\W_]*| ?\(\d+\)$", "", title)
    if not _NOTE.search(core) and (found := glossary.look_up(core)):
        return found[0], VAGUE
    return None


def tables_near(title: str, tables: Iterable[str]) -> list[str]:
    """The tables that a title which names none may mean, as "downtme" and "Downtime 2027" do."""
    named = table_in_name(title, tables)
    return [named] if named and named != "settings" else _table_glossary(tuple(tables)).near(title, False)


def table_in_name(name: str, tables: Iterable[str]) -> str | None:
    """The table that some words of a file's name stand for, the most words first: "new demand wk 12"."""
    words = re.findall(r"[^\W\d_]+", name)[:_MOST_WORDS]
    for length in range(len(words), 0, -1):
        parts = (" ".join(words[first : first + length]) for first in range(len(words) - length + 1))
        found = {match[0] for part in parts if (match := table_of(part, tables))}
        if len(found) > 1:
            found.discard("settings")  # as "plant" is in "plant demand"
        if found:
            return found.pop() if len(found) == 1 else None
    return None


@cache
def _table_glossary(tables: tuple[str, ...]) -> Glossary:
    return Glossary(tables, phrases.TABLE_PHRASES)
