"""Matches the names across a grid, or in a column, to their own table, however they are spelt."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Mapping
from functools import lru_cache

from sitlsp.files.cells.dates import days_meant
from sitlsp.files.cells.names import name_or_text, plain
from sitlsp.files.cells.units import is_unit
from sitlsp.files.containers.quoting import written_name
from sitlsp.files.containers.sheet import SheetRow
from sitlsp.files.tables.vocabulary import header_note
from sitlsp.model.period_names import numbered

_NOTE_AT_END = re.compile(r" ?[(\[][^()\[\]]*[)\]]$")


def folded(name: str) -> str:
    return name.casefold().replace(" ", "")


class HeaderNames:
    """The names that may head a grid's columns. As headers, they count in any case or spacing."""

    def __init__(self, names: Collection[str], fold: Callable[[str], str] = folded) -> None:
        self.names, self._fold = names, fold
        self._by_key: defaultdict[Hashable, set[str]] = defaultdict(set)
        for name in names:
            self._by_key[fold(name)].add(name)

    def __contains__(self, text: object) -> bool:
        return self.meant(str(text)) is not None

    def meant(self, text: str) -> str | None:
        return text if text in self.names else self._only([self._fold(text)])

    def _only(self, keys: list[Hashable]) -> str | None:
        found = set().union(*(self._by_key.get(key, ()) for key in keys))
        return found.pop() if len(found) == 1 else None

    def respelt(self, header: SheetRow) -> SheetRow:
        """The header with each name as its own table spells it."""
        texts = {index: name_or_text(cell) for index, cell in header.cells.items()}
        given = set(texts.values())
        spelt = {
            index: written_name(name)
            for index, text in texts.items()
            if (name := self.meant(text))
            and name != text
            and (name not in given or folded(name) == folded(text))
        }
        return SheetRow(header.number, header.cells | spelt)


class PeriodNames(HeaderNames):
    """Also knows "Week 1" and "Sem. 01" for W1, and one date in any spelling."""

    def __init__(self, names: Collection[str]) -> None:
        super().__init__(names)
        for name in names:
            if parts := numbered(name):
                self._by_key[parts].add(name)
                self._by_key[parts.kind, parts.number].add(name)
            for day in days_meant(name):
                self._by_key[day].add(name)
        self._other_spelling = lru_cache(maxsize=20_000)(self._spelt_otherwise)

    def meant(self, text: str) -> str | None:
        return super().meant(text) or self._other_spelling(text[:100])

    def _spelt_otherwise(self, text: str) -> str | None:
        note = header_note(text)
        if _NOTE_AT_END.search(text) and (is_unit(note) or re.match(r"\d\d?[-/. ]", note)):
            return self.meant(_NOTE_AT_END.sub("", text))
        parts = numbered(text)
        if parts is None or not parts.kind:  # a bare number in a row is more often a figure
            return self._only([*days_meant(text)])
        if parts.year:
            return self._only([parts]) or self._only([parts._replace(year=0)])
        return self._only([(parts.kind, parts.number)]) or self._only([("", parts.number)])


class AliasedNames(HeaderNames):
    """Names in any spelling that fits only one. Their aliases count where no name itself fits."""

    def __init__(self, aliases: Mapping[str, list[str]]) -> None:
        super().__init__(aliases, _essence)
        own = set(self._by_key)
        for name, others in aliases.items():
            for key in set(map(_essence, others)) - own:
                self._by_key[key].add(name)
        self._by_key.pop("", None)


def _essence(name: str) -> str:
    """Without case, accents, spaces and punctuation, but for a decimal mark."""
    return re.sub(r"(?<!\d)\.|\.(?!\d)|[^\w.]|_", "", plain(name[:1000]).replace(",", "."))
