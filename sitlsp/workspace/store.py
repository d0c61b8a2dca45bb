"""Saved plants, scenarios and plans. Every method may raise `StoreError`."""

import os
import sqlite3
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Any, Literal, NamedTuple

from platformdirs import user_data_path

from sitlsp.analysis import words
from sitlsp.methods.result import Result
from sitlsp.model.faults import InputError
from sitlsp.model.instance import Instance
from sitlsp.workspace.database import ISSUED_TABLE, UNREADABLE, StoreError, packed, transaction, unpacked

Kind = Literal["plants", "scenarios", "plans"]
_TABLES = {"plants": "plants", "scenarios": "scenarios", "plans": "runs"}  # as stored files name them
LONGEST_NAME = 200
OWN_ID = "own-"  # how the id of a planner's own schedule begins


def home() -> Path:
    """The folder of saved work."""
    return Path(os.environ.get("SITLSP_HOME") or user_data_path("sitlsp", appauthor=False)).expanduser()


def _new_id() -> str:
    return uuid.uuid4().hex


@dataclass(frozen=True)
class SavedPlan:
    """A result, with the exact plant that it was found for."""

    name: str
    instance: Instance
    result: Result
    id: str = field(default_factory=_new_id)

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
        return cls(name, instance, result, OWN_ID + _new_id())


@dataclass(frozen=True)
class Scenario:
    """Changes to a base plant, each as plain JSON values."""

    name: str
    base: Instance
    changes: list[Any]
    id: str = field(default_factory=_new_id)


@dataclass(frozen=True)
class Entry:
    """What a list shows of something saved."""

    id: str
    name: str
    saved: datetime
    plant_name: str
    fingerprint: str
    total: float | None  # only of a plan


class Issue(NamedTuple):
    """The mark on the plan that a plant works by."""

    plan_id: str
    since: datetime
    plant_name: str
    fingerprint: str
    replaced_id: str | None  # of the plan that was issued for this very plant before


class Store:
    """Holds no connection, so any thread or process may use it at any time."""

    def __init__(self, folder: Path | None = None) -> None:
        self.path = (folder or home()) / "sitlsp.db"

    def save_plant(self, instance: Instance, name: str | None = None) -> str:
        """Returns its id. A plant that is saved already keeps its id, and its name unless one is given."""
        with transaction(self.path, write=True) as database:
            query = "SELECT id, name FROM plants WHERE fingerprint = ?"
            known = database.execute(query, [instance.fingerprint]).fetchone()
            plant_id, usual_name = known or (_new_id(), instance.name)
            _put(database, "plants", plant_id, usual_name if name is None else name, instance)
        return plant_id

    def save_scenario(self, scenario: Scenario) -> None:
        """Replaces the scenario with the same id."""
        with transaction(self.path, write=True) as database:
            _put(database, "scenarios", scenario.id, scenario.name, scenario.base, packed(scenario.changes))

    def save_plan(self, saved: SavedPlan) -> None:
        content = packed(saved.result.to_dict())
        with transaction(self.path, write=True) as database:
            _put(database, "plans", saved.id, saved.name, saved.instance, saved.result.total, content)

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

    def issue(self, saved: SavedPlan) -> None:
        """Saves the plan, and makes it the only issued one of its plant."""
        content = packed(saved.result.to_dict())
        with transaction(self.path, write=True) as database:
            if not database.execute("SELECT 1 FROM runs WHERE id = ?", [saved.id]).fetchone():
                _put(database, "plans", saved.id, saved.name, saved.instance, saved.result.total, content)
            database.execute(f"CREATE TABLE IF NOT EXISTS {ISSUED_TABLE}")
            database.execute(
                "INSERT INTO issued VALUES (?, ?, ?, NULL) ON CONFLICT (fingerprint) DO UPDATE "
                "SET replaced = plan, plan = excluded.plan, since = excluded.since "
                "WHERE plan != excluded.plan",
                [saved.instance.fingerprint, saved.id, _now()],
            )

    def withdraw(self, plan_id: str) -> None:
        """The plan stays saved, but is no longer issued."""
        with transaction(self.path, write=True) as database:
            if _has_issues(database):
                database.execute("DELETE FROM issued WHERE plan = ?", [plan_id])

    def issues(self) -> list[Issue]:
        """The latest first."""
        query = (
            "SELECT plan, since, instances.name, issued.fingerprint, replaced FROM issued "
            "JOIN runs ON id = plan JOIN instances ON instances.fingerprint = issued.fingerprint "
            "ORDER BY since DESC"
        )
        with transaction(self.path) as database, self._reading("list of issued plans"):
            rows = database.execute(query).fetchall() if _has_issues(database) else []
            return [Issue(row[0], datetime.fromisoformat(row[1]), *row[2:]) for row in rows]

    def versions(self) -> dict[str, int]:
        """By fingerprint, for plants that share their name: 1 for the first that was saved, and so on."""
        query = (
            "SELECT fingerprint, row_number() OVER (PARTITION BY name ORDER BY rowid) FROM instances "
            "WHERE name IN (SELECT name FROM instances GROUP BY name HAVING count(*) > 1)"
        )
        with transaction(self.path) as database:
            return dict(database.execute(query))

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

    def saved_plan(self, plan_id: str) -> SavedPlan:
        """The plan is checked and priced again."""
        with self._reading("saved plan"):
            name, instance, content = self._load("plans", plan_id)
            return SavedPlan(name, instance, Result.from_dict(instance, unpacked(content)), plan_id)

    def rename(self, kind: Kind, entry_id: str, name: str) -> None:
        with transaction(self.path, write=True) as database:
            query = f"UPDATE {_TABLES[kind]} SET name = ? WHERE id = ?"
            if not database.execute(query, [_checked(name), entry_id]).rowcount:
                raise _gone(kind)

    def delete(self, kind: Kind, entry_id: str) -> None:
        """Deleting a plant leaves its plans and scenarios, which keep their own copy of it."""
        with transaction(self.path, write=True) as database:
            database.execute(f"DELETE FROM {_TABLES[kind]} WHERE id = ?", [entry_id])
            database.execute(
                "DELETE FROM instances WHERE fingerprint NOT IN (SELECT fingerprint FROM plants "
                "UNION SELECT fingerprint FROM scenarios UNION SELECT fingerprint FROM runs)"
            )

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


def _put(
    database: sqlite3.Connection, kind: Kind, entry_id: str, name: str, instance: Instance, *rest: object
) -> None:
    if not database.execute(
        "SELECT 1 FROM instances WHERE fingerprint = ?", [instance.fingerprint]
    ).fetchone():
        stored = instance.fingerprint, instance.name, packed(instance.to_dict())
        database.execute("INSERT INTO instances VALUES (?, ?, ?)", stored)
    row = entry_id, _checked(name), _now(), instance.fingerprint, *rest
    database.execute(f"REPLACE INTO {_TABLES[kind]} VALUES ({', '.join('?' * len(row))})", row)


def _now() -> str:
    return datetime.now().isoformat(timespec="microseconds")


def _has_issues(database: sqlite3.Connection) -> bool:
    return database.execute("SELECT 1 FROM sqlite_master WHERE name = 'issued'").fetchone() is not None


def _checked(name: str) -> str:
    if not name.strip():
        raise InputError("a name cannot be empty")
    return name.strip()[:LONGEST_NAME]


def _gone(kind: Kind) -> StoreError:
    return StoreError(
        f"This {kind.removesuffix('s')} is no longer saved. It may have been deleted elsewhere."
    )
