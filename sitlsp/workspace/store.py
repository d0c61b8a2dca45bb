"""Saved plants, scenarios and plans. Every method may raise `StoreError`."""

import os
import sqlite3
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Any, Literal

from platformdirs import user_data_path

from sitlsp.analysis import words
from sitlsp.bundled import DEMOS
from sitlsp.methods.result import Result
from sitlsp.model.faults import InputError
from sitlsp.model.instance import Instance
from sitlsp.planner.review import Output, Review
from sitlsp.workspace import issues
from sitlsp.workspace.database import UNREADABLE, StoreError, need, packed, transaction, unpacked
from sitlsp.workspace.issues import Issue

Kind = Literal["plants", "scenarios", "plans"]
_TABLES = {"plants": "plants", "scenarios": "scenarios", "plans": "runs"}  # as stored files name them
LONGEST_NAME = 200
OWN_ID = "own-"  # how the id of a planner's own schedule begins
# Every version of a plant, with the next numbers for those that have none on record yet.
_VERSIONS = """
SELECT * FROM versions UNION ALL
SELECT fingerprint, name, row_number() OVER (PARTITION BY name ORDER BY rowid)
    + (SELECT coalesce(max(number), 0) FROM versions WHERE versions.name = instances.name)
FROM instances WHERE fingerprint NOT IN (SELECT fingerprint FROM versions)
"""


def home() -> Path:
    """The folder of saved work."""
    return Path(os.environ.get("SITLSP_HOME") or user_data_path("sitlsp", appauthor=False)).expanduser()


def new_id() -> str:
    return uuid.uuid4().hex


@dataclass(frozen=True)
class SavedPlan:
    """A result, with the exact plant that it was found for."""

    name: str
    instance: Instance
    result: Result
    id: str = field(default_factory=new_id)

    @classmethod
    def of(cls, instance: Instance, result: Result) -> "SavedPlan":
        search = result.search
        seconds = f"{search.seconds:.1f}" if search.seconds < 0.95 else f"{search.seconds:,.0f}"
        method = words.method_name(search.method, search.notes.get("form"))
        return cls(f"{method}, {seconds} s, seed {search.seed}", instance, result)

    @classmethod
    def own(cls, source: str, instance: Instance, result: Result) -> "SavedPlan":
        """The plant's own schedule. Its id marks it, as its name may change."""
        name = f"{words.method_name(words.OWN_METHOD)} ({source})"[:LONGEST_NAME]
        return cls(name, instance, result, OWN_ID + new_id())


@dataclass(frozen=True)
class Scenario:
    """Changes to a base plant, each as plain JSON values."""

    name: str
    base: Instance
    changes: list[Any]
    id: str = field(default_factory=new_id)


@dataclass(frozen=True)
class Entry:
    """What a list shows of something saved."""

    id: str
    name: str
    saved: datetime
    plant_name: str
    fingerprint: str
    total: float | None  # only of a plan


class Store:
    """Holds no connection, so any thread or process may use it at any time."""

    def __init__(self, folder: Path | None = None) -> None:
        self.path = (folder or home()) / "sitlsp.db"

    def save_plant(self, instance: Instance) -> str:
        """Returns its id. A plant that is saved already keeps its entry."""
        with transaction(self.path, write=True) as database:
            query = "SELECT id, name FROM plants WHERE fingerprint = ?"
            known = database.execute(query, [instance.fingerprint]).fetchone()
            plant_id, name = known or (new_id(), instance.name)
            _put(database, "plants", plant_id, name, instance)
        return plant_id

    def save_scenario(self, scenario: Scenario) -> None:
        """Replaces the scenario with the same id."""
        with transaction(self.path, write=True) as database:
            _put(database, "scenarios", scenario.id, scenario.name, scenario.base, packed(scenario.changes))

    def save_plan(self, saved: SavedPlan) -> None:
        with transaction(self.path, write=True) as database:
            _put_plan(database, saved)

    def entries(self, kind: Kind, plant: Instance | None = None) -> list[Entry]:
        """The newest first, and with `plant` only those of exactly that plant."""
        total = "total" if kind == "plans" else "NULL"
        query = (
            f"SELECT id, {_TABLES[kind]}.name, saved, instances.name, fingerprint, {total} "
            f"FROM {_TABLES[kind]} JOIN instances USING (fingerprint) "
            "WHERE ?1 IS NULL OR fingerprint = ?1 ORDER BY saved DESC"
        )
        with transaction(self.path) as database, self._reading("list of saved work"):
            rows = database.execute(query, (plant and plant.fingerprint,)).fetchall()
            return [Entry(row[0], row[1], datetime.fromisoformat(row[2]), *row[3:]) for row in rows]

    def deleted_plans(self) -> set[str]:
        with transaction(self.path) as database:
            need(database, "deleted")
            return {plan_id for (plan_id,) in database.execute("SELECT plan FROM deleted")}

    def issue(self, saved: SavedPlan) -> None:
        """Saves the plan, and makes it the one that its plant works by. Earlier ones are superseded."""
        with transaction(self.path, write=True) as database:
            query = "SELECT instances.name FROM runs JOIN instances USING (fingerprint) WHERE id = ?"
            if not database.execute(query, [saved.id]).fetchone():
                _put_plan(database, saved)
            issues.add(database, saved.id, database.execute(query, [saved.id]).fetchone()[0], now())

    def withdraw(self, plan_id: str) -> None:
        """The plan stays saved, but is no longer issued."""
        with transaction(self.path, write=True) as database:
            issues.withdraw(database, plan_id)

    def issues(self) -> list[Issue]:
        """The latest first, with those that are superseded."""
        with transaction(self.path) as database, self._reading("list of issued plans"):
            return issues.listed(database)

    def save_review(self, plant: Instance, week: Review) -> None:
        """Of the first hours of that plant. It replaces an earlier one of the same."""
        with transaction(self.path, write=True) as database:
            need(database, "reviews", write=True)
            database.execute(
                "REPLACE INTO reviews VALUES (?, ?, ?)", [plant.name, _week(plant), packed(week)]
            )

    def reviews(self, plant: Instance) -> list[Review]:
        """Of the weeks before that plant's, the oldest first."""
        query = "SELECT content FROM reviews WHERE plant = ? AND "
        query += "week < ? ORDER BY week" if plant.start else "week != ? ORDER BY rowid"
        with transaction(self.path) as database, self._reading("review of a week"):
            need(database, "reviews")
            weeks = [unpacked(content) for (content,) in database.execute(query, [plant.name, _week(plant)])]
            return [Review(label, [Output(*row) for row in rows], *rest) for label, rows, *rest in weeks]

    def versions(self) -> dict[str, int]:
        """By fingerprint, for plants that share their name: 1 for the first that was saved, and so on.

        A number is never changed, nor given to another.
        """
        with transaction(self.path) as database:
            need(database, "versions")
            rows = database.execute(_VERSIONS).fetchall()
        shared = {name for _, name, number in rows if number > 1}
        return {fingerprint: number for fingerprint, name, number in rows if name in shared}

    def instance(self, fingerprint: str) -> Instance:
        query = "SELECT content FROM instances WHERE fingerprint = ?"
        with transaction(self.path) as database, self._reading("saved plant"):
            if (row := database.execute(query, [fingerprint]).fetchone()) is None:
                raise _gone("plants")
            return Instance(unpacked(row[0]))

    def plant(self, plant_id: str) -> Instance:
        with self._reading("saved plant"):
            return self._load("plants", plant_id)[1]

    def scenario(self, scenario_id: str) -> Scenario:
        with self._reading("saved scenario"):
            name, base, content = self._load("scenarios", scenario_id)
            return Scenario(name, base, unpacked(content), scenario_id)

    def scenarios(self, plant: Instance) -> list[Scenario]:
        query = "SELECT name, content, id FROM scenarios WHERE fingerprint = ? ORDER BY saved DESC"
        with transaction(self.path) as database, self._reading("saved scenario"):
            rows = database.execute(query, [plant.fingerprint]).fetchall()
            return [Scenario(name, plant, unpacked(content), entry_id) for name, content, entry_id in rows]

    def saved_plan(self, plan_id: str) -> SavedPlan:
        """The plan is checked and priced again."""
        with self._reading("saved plan"):
            name, instance, content = self._load("plans", plan_id)
            return SavedPlan(name, instance, Result.from_dict(instance, unpacked(content)), plan_id)

    def best_bound(self, plant: Instance) -> float | None:
        """The highest lower bound that any saved plan of exactly that plant has."""
        with transaction(self.path) as database, self._reading("saved plan"):
            rows = database.execute("SELECT content FROM runs WHERE fingerprint = ?", [plant.fingerprint])
            return max(
                filter(None, (unpacked(content).get("lower_bound") for (content,) in rows)), default=None
            )

    def rename(self, kind: Kind, entry_id: str, name: str) -> None:
        """A plant's name is one of its settings, so its plans and scenarios move to the renamed plant."""
        plant = self.plant(entry_id) if kind == "plants" else None
        with transaction(self.path, write=True) as database:
            query = f"UPDATE {_TABLES[kind]} SET name = ? WHERE id = ?"
            if not database.execute(query, [checked_name(name), entry_id]).rowcount:
                raise _gone(kind)
            if plant and plant.name != checked_name(name):
                _move(database, plant, renamed(plant, name))

    def delete(self, kind: Kind, entry_id: str, *, for_good: bool = True) -> None:
        """Deleting a plant leaves its plans and scenarios, which keep their own copy of it."""
        with transaction(self.path, write=True) as database:
            if kind == "plans":
                issues.withdraw(database, entry_id)
            database.execute(f"DELETE FROM {_TABLES[kind]} WHERE id = ?", [entry_id])
            if kind == "plans" and for_good and entry_id not in DEMOS:
                need(database, "deleted", write=True)
                database.execute("REPLACE INTO deleted VALUES (?)", [entry_id])
            need(database, "answers")
            database.execute("DELETE FROM answers WHERE scenario = ?", [entry_id])
            _drop_unused_instances(database)

    def _load(self, kind: Kind, entry_id: str) -> tuple[str, Instance, bytes]:
        content = "NULL" if kind == "plants" else f"{_TABLES[kind]}.content"
        query = (
            f"SELECT {_TABLES[kind]}.name, instances.content, {content} "
            f"FROM {_TABLES[kind]} JOIN instances USING (fingerprint) WHERE id = ?"
        )
        with transaction(self.path) as database:
            row = database.execute(query, [entry_id]).fetchone()
        if row is None:
            raise _gone(kind)
        return row[0], Instance(unpacked(row[1])), row[2]

    @contextmanager
    def _reading(self, what: str) -> Iterator[None]:
        try:
            yield
        except UNREADABLE as error:
            raise StoreError(f"This {what} is damaged in {self.path}, which was left as it is.") from error


def _week(plant: Instance) -> str:
    first = plant.periods[0]
    return plant.start.isoformat() if plant.start else f"{first.name}, {first.end:g} h"


def renamed(plant: Instance, name: str) -> Instance:
    return Instance(plant.to_dict() | {"name": checked_name(name)})


def _put(
    database: sqlite3.Connection, kind: Kind, entry_id: str, name: str, instance: Instance, *rest: object
) -> None:
    _put_instance(database, instance)
    row = entry_id, checked_name(name), now(), instance.fingerprint, *rest
    database.execute(f"REPLACE INTO {_TABLES[kind]} VALUES ({', '.join('?' * len(row))})", row)


def _put_instance(database: sqlite3.Connection, instance: Instance) -> None:
    query = "SELECT 1 FROM instances WHERE fingerprint = ?"
    if not database.execute(query, [instance.fingerprint]).fetchone():
        stored = instance.fingerprint, instance.name, packed(instance.to_dict())
        database.execute("INSERT INTO instances VALUES (?, ?, ?)", stored)


def _put_plan(database: sqlite3.Connection, saved: SavedPlan) -> None:
    need(database, "deleted")
    if database.execute("SELECT 1 FROM deleted WHERE plan = ?", [saved.id]).fetchone():
        raise _gone("plans")
    content = packed(saved.result.to_dict())
    _put(database, "plans", saved.id, saved.name, saved.instance, saved.result.total, content)


def _move(database: sqlite3.Connection, old: Instance, new: Instance) -> None:
    """Where the new plant is saved already, the two become one entry."""
    _put_instance(database, new)
    issues.rename(database, old.fingerprint, new.name)
    need(database, "reviews")
    query = "INSERT OR IGNORE INTO reviews SELECT ?, week, content FROM reviews WHERE plant = ?"
    database.execute(query, [new.name, old.name])
    for demo in DEMOS:  # a demo's plan is known by its id, which must stay with the demo
        moved = f"{demo}-{new.fingerprint}", demo
        query = "UPDATE runs SET id = ? WHERE id = ? AND fingerprint = ?"
        if database.execute(query, [*moved, old.fingerprint]).rowcount:
            database.execute("UPDATE issues SET plan = ? WHERE plan = ?", moved)
            database.execute("DELETE FROM issued WHERE plan = ?", [demo])
    for table in _TABLES.values():
        query = f"UPDATE OR REPLACE {table} SET fingerprint = ? WHERE fingerprint = ?"
        database.execute(query, [new.fingerprint, old.fingerprint])
    _drop_unused_instances(database)


def _drop_unused_instances(database: sqlite3.Connection) -> None:
    need(database, "versions", write=True)
    database.execute(f"REPLACE INTO versions {_VERSIONS}")  # while they can still be counted
    database.execute(
        "DELETE FROM instances WHERE fingerprint NOT IN (SELECT fingerprint FROM plants "
        "UNION SELECT fingerprint FROM scenarios UNION SELECT fingerprint FROM runs)"
    )


def now() -> str:
    return datetime.now().isoformat(timespec="microseconds")


def checked_name(name: str) -> str:
    if not name.strip():
        raise InputError("a name cannot be empty")
    return name.strip()[:LONGEST_NAME]


def _gone(kind: Kind) -> StoreError:
    return StoreError(
        f"This {kind.removesuffix('s')} is no longer saved. It may have been deleted elsewhere."
    )
