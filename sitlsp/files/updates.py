"""Replaces some of a plant's tables by those that a file holds, such as a new demand.csv."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from sitlsp.files.containers.inputs import Input, open_tables, open_tables_at
from sitlsp.files.formats import PathLike, with_warnings
from sitlsp.files.tables.reading import instance_from_sheets
from sitlsp.model.cells import Row
from sitlsp.model.faults import InputError
from sitlsp.model.instance import Instance
from sitlsp.model.schema import INSTANCE_TABLES, SETTINGS, Table

_MOST_NAMED = 3


class TableChange(NamedTuple):
    """The names of the rows that differ. `totals` is demand's sum, before and after."""

    table: str
    added: list[str]
    removed: list[str]
    changed: list[str]
    totals: tuple[float, float] | None = None

    def __str__(self) -> str:
        kinds = {"added": self.added, "removed": self.removed, "changed": self.changed}
        parts = [
            f"{len(names):,} {kind} ({'; '.join(names[:_MOST_NAMED])}{'; …' * (len(names) > _MOST_NAMED)})"
            for kind, names in kinds.items()
            if names
        ]
        totals = (
            f". The total goes from {self.totals[0]:,.0f} to {self.totals[1]:,.0f}" if self.totals else ""
        )
        return f"{self.table}: {', '.join(parts)}{totals}."


class Update(NamedTuple):
    instance: Instance  # its warnings are those of the new files, and of the plant that they make
    changes: list[TableChange]


def read_update(plant: Instance, paths: Iterable[PathLike]) -> Update:
    """The files count together, so new periods may come with their demand. Raises `InputError`."""
    return _update(plant, [open_tables_at(Path(path)) for path in paths])


def parse_update(plant: Instance, files: Mapping[str, bytes]) -> Update:
    """As `read_update`, for uploaded files, given by name."""
    return _update(plant, [open_tables(name, content) for name, content in files.items()])


def _update(plant: Instance, inputs: list[Input]) -> Update:
    data = plant.to_dict()
    for given in inputs:
        if given.sheets is None:
            if not isinstance(given.json, dict):
                raise InputError("JSON that replaces tables is an object of them, such as demand")
            data |= given.json
    sheets = [sheet for given in inputs for sheet in given.sheets or ()]
    instance = instance_from_sheets(sheets, data) if sheets else Instance(data)
    warnings = [warning for given in inputs for warning in given.warnings]
    return Update(with_warnings(instance, warnings), table_changes(plant, instance))


def table_changes(before: Instance, after: Instance) -> list[TableChange]:
    """For each table that differs, and the settings. The order of rows counts for periods only."""
    old, new = before.to_dict(), after.to_dict()
    settings = [{c.name: data[c.name] for c in SETTINGS if c.name in data} for data in (old, new)]
    changes = [_change("settings", *settings)]
    for name, table in INSTANCE_TABLES.items():
        rows = [_by_name(table, data.get(name, [])) for data in (old, new)]
        change = _change(name, *rows)
        if name == "demand":
            change = change._replace(totals=(sum(rows[0].values()), sum(rows[1].values())))
        elif name == "periods" and not any(change[1:]) and list(rows[0]) != list(rows[1]):
            change = change._replace(changed=[now for was, now in zip(*rows, strict=True) if was != now])
        changes.append(change)
    return [change for change in changes if change.added or change.removed or change.changed]


def _by_name(table: Table, rows: list[Row]) -> dict[str, Any]:
    """Each name's rows, or for demand their sum."""
    named = defaultdict(list)
    for row in rows:
        named[", ".join(row[key] for key in table.key if key in row)].append(row)
    if table.name == "demand":
        return {name: units for name, own in named.items() if (units := sum(row["units"] for row in own))}
    return {name: sorted(map(repr, own)) for name, own in named.items()}


def _change(table: str, old: Mapping[str, Any], new: Mapping[str, Any]) -> TableChange:
    return TableChange(
        table,
        [name for name in new if name not in old],
        [name for name in old if name not in new],
        [name for name in new if name in old and old[name] != new[name]],
    )
