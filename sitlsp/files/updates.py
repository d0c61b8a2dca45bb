"""Updates a plant from files that hold a part of it, such as a new demand.csv, and lists what changes."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from contextlib import suppress
from datetime import timedelta
from pathlib import Path
from typing import Any, NamedTuple

from sitlsp.files.formats import PathLike
from sitlsp.files.inputs import open_tables, open_tables_at
from sitlsp.files.plants import findings_for, plant_from
from sitlsp.files.tables.labels import SUMMED
from sitlsp.files.tables.merging import identity
from sitlsp.model.cells import Row
from sitlsp.model.instance import Instance
from sitlsp.model.questions import Answers
from sitlsp.model.schema import INSTANCE_TABLES, SETTINGS, Table


class CellChange(NamedTuple):
    """`old` and `new` are as people read them, and empty where the cell is."""

    row: str
    column: str
    old: str
    new: str

    def __str__(self) -> str:
        change = f"{self.column} {self.old or 'empty'} -> {self.new or 'empty'}"
        return f"{self.row}: {change}" if self.row else change


class TableChange(NamedTuple):
    """The names of the rows that differ, and each of their cells. `totals` are units due, old and new."""

    table: str
    added: list[str]
    removed: list[str]
    changed: list[str]
    cells: list[CellChange]
    totals: tuple[float, float] | None = None

    def __str__(self) -> str:
        kinds = {"added": self.added, "removed": self.removed, "changed": self.changed}
        counts = ", ".join(f"{len(names):,} {kind}" for kind, names in kinds.items() if names)
        totals = self.totals and f" The total goes from {self.totals[0]:,.0f} to {self.totals[1]:,.0f}."
        return f"{self.table}: {counts}.{totals or ''}"


class Update(NamedTuple):
    instance: Instance  # its warnings are those of the new files
    changes: list[TableChange]


def read_update(
    plant: Instance,
    paths: Iterable[PathLike] = (),
    replace: Iterable[PathLike] = (),
    answers: Answers | None = None,
) -> Update:
    """`paths` change what they speak of, and the files in `replace` swap whole tables.

    They all count together, so new periods may come with their demand. Raises `InputError`.
    """
    findings = findings_for(plant, answers)
    parts, wholes = ([open_tables_at(Path(path), findings) for path in group] for group in (paths, replace))
    instance = plant_from(findings, wholes, parts, plant)
    return Update(instance, table_changes(plant, instance))


def parse_update(
    plant: Instance, files: Mapping[str, bytes], replace: bool = False, answers: Answers | None = None
) -> Update:
    """As `read_update`, for uploaded files, given by name."""
    findings = findings_for(plant, answers)
    inputs = [open_tables(name, content, findings) for name, content in files.items()]
    instance = plant_from(findings, inputs if replace else [], [] if replace else inputs, plant)
    return Update(instance, table_changes(plant, instance))


def table_changes(before: Instance, after: Instance) -> list[TableChange]:
    """For each table that differs, and the settings. The order of rows counts for periods only."""
    plants = [(plant, plant.to_dict()) for plant in (before, after)]
    names = [column.name for column in SETTINGS if column.name != "answers"]
    changes = [_change("settings", *({"": {name: data.get(name) for name in names}} for _, data in plants))]
    for name, table in INSTANCE_TABLES.items():
        old, new = (_by_name(plant, table, data.get(name, [])) for plant, data in plants)
        is_reordered = [key for key in old if key in new] != [key for key in new if key in old]
        if name == "periods" and is_reordered:
            old, new = _with_positions(old), _with_positions(new)
        changes.append(_change(name, old, new))
    return [change for change in changes if change.cells]


def _with_positions(named: dict[str, Row]) -> dict[str, Row]:
    return {name: row | {"position": at} for at, (name, row) in enumerate(named.items(), 1)}


def _by_name(plant: Instance, table: Table, rows: list[Row]) -> dict[str, Row]:
    """Demand is summed, and downtime and orders go by their dates where the plant has them."""
    named: defaultdict[str, Row] = defaultdict(dict)
    seen: Counter[str] = Counter()
    for row in rows:
        row = row | {at: _date(plant, row[at]) for at in ("start", "end", "due") if at in row}
        name = ", ".join(filter(None, identity(table, row)))
        if table.name != "demand":
            cells = {column: cell for column, cell in row.items() if column not in table.key}
            named[name + f" ({seen[name] + 1})" * (name in seen)] = cells
            seen[name] += 1
        elif row["units"]:
            named[name]["units"] = named[name].get("units", 0) + row["units"]
    return dict(named)


def _date(plant: Instance, hour: float) -> str | float:
    with suppress(OverflowError):  # no calendar holds it
        if plant.start:
            return f"{plant.start + timedelta(minutes=round(60 * hour)):%Y-%m-%d %H:%M}"
    return hour


def _change(table: str, old: Mapping[str, Row], new: Mapping[str, Row]) -> TableChange:
    added, removed = [name for name in new if name not in old], [name for name in old if name not in new]
    changed = [name for name in new if name in old and old[name] != new[name]]
    cells: list[CellChange] = []
    for name in (*changed, *added, *removed):
        was, now = old.get(name, {}), new.get(name, {})
        columns = [column for column in was | now if was.get(column) != now.get(column)]
        none = 0 if table == "demand" else None
        cells += (CellChange(name, at, _text(was.get(at, none)), _text(now.get(at, none))) for at in columns)
        if not columns:  # a row of names alone, such as a pipe
            cells.append(CellChange(name, "row", *("listed" * (name in rows) for rows in (old, new))))
    totals = (_units(old), _units(new)) if table in SUMMED else None
    return TableChange(table, added, removed, changed, cells, totals)


def _units(named: Mapping[str, Row]) -> float:
    return sum(row["units"] for row in named.values())


def _text(cell: Any) -> str:
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    return f"{cell:,.12g}" if isinstance(cell, int | float) else cell or ""
