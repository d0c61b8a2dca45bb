"""Matches the names across a grid, or in a column, to their own table, however they are spelt."""

import re
from collections import defaultdict
from collections.abc import Collection, Hashable
from functools import lru_cache

from sitlsp.files.cells.dates import days_meant
from sitlsp.files.cells.names import name_or_text
from sitlsp.files.cells.units import is_unit
from sitlsp.files.containers.quoting import written_name
from sitlsp.files.containers.sheet import SheetRow
from sitlsp.files.tables.vocabulary import header_note
from sitlsp.model.period_names import numbered

_NOTE_AT_END = re.compile(r" ?[(\[][^()\[\]]*[)\]]$")


class HeaderNames:
    """The names that may head a grid's columns. As headers, they count in any case or spacing."""

    def __init__(self, names: Collection[str]) -> None:
        self._names = names
        self._by_key: defaultdict[Hashable, set[str]] = defaultdict(set)
        for name in names:
            self._by_key[folded(name)].add(name)

    def __contains__(self, text: object) -> bool:
        return self.meant(str(text)) is not None

    def meant(self, text: str) -> str | None:
        return text if text in self._names else self._only([folded(text)])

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


def folded(name: str) -> str:
    return name.casefold().replace(" ", "")
