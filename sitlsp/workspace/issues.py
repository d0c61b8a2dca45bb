"""The record of issued plans. A plant works by one at a time, whichever of its versions that is for."""

import sqlite3
from collections import Counter
from datetime import datetime
from typing import NamedTuple

from sitlsp.workspace.database import need

# Earlier versions marked one plan for each version of a plant, and knew the one that it had replaced.
_OLD_MARKS = """
SELECT id, instances.name, iif(id = plan, since, min(saved, since)) AS at FROM issued
JOIN runs ON id IN (plan, replaced) JOIN instances ON instances.fingerprint = runs.fingerprint
WHERE id NOT IN (SELECT plan FROM issues) ORDER BY at, id = plan
"""
_ISSUED, _SUPERSEDED, _WITHDRAWN = "issued", "superseded", "withdrawn"


class Issue(NamedTuple):
    plan_id: str
    since: datetime
    plant_name: str
    fingerprint: str
    number: int  # never given twice for one plant
    is_superseded: bool

    def __str__(self) -> str:
        if self.is_superseded:
            return f"Superseded, was no. {self.number}"
        return f"Issued {self.since.day} {self.since:%b %Y %H:%M}, no. {self.number}"


def listed(database: sqlite3.Connection) -> list[Issue]:
    """Of the plans that are still saved, the latest first."""
    rows = _rows(database, write=False)
    latest = {row[1]: row for row in rows}
    fingerprints = dict(database.execute("SELECT id, fingerprint FROM runs").fetchall())
    found = []
    for row in reversed(rows):
        plan, plant, number, since, state = row
        if plan in fingerprints and state != _WITHDRAWN:
            is_over = state != _ISSUED or row is not latest[plant]
            found.append(
                Issue(plan, datetime.fromisoformat(since), plant, fingerprints[plan], number, is_over)
            )
    return found


def add(database: sqlite3.Connection, plan_id: str, plant: str, since: str) -> None:
    """A plan that is the issued one already keeps its date and number."""
    own = [row for row in _rows(database, write=True) if row[1] == plant]
    if not own or (own[-1][0], own[-1][4]) != (plan_id, _ISSUED):
        query = "UPDATE issues SET state = ? WHERE plant = ? AND state = ?"
        database.execute(query, [_SUPERSEDED, plant, _ISSUED])
        number = 1 + max((row[2] for row in own), default=0)
        database.execute(
            "INSERT INTO issues VALUES (?, ?, ?, ?, ?)", [plan_id, plant, number, since, _ISSUED]
        )


def withdraw(database: sqlite3.Connection, plan_id: str) -> None:
    _rows(database, write=True)
    database.execute(
        "UPDATE issues SET state = ? WHERE plan = ? AND state = ?", [_WITHDRAWN, plan_id, _ISSUED]
    )


def rename(database: sqlite3.Connection, fingerprint: str, plant: str) -> None:
    """The marks on that version's plans follow it to another name."""
    _rows(database, write=True)
    query = "UPDATE issues SET plant = ? WHERE plan IN (SELECT id FROM runs WHERE fingerprint = ?)"
    database.execute(query, [plant, fingerprint])


def _rows(database: sqlite3.Connection, write: bool) -> list[tuple[str, str, int, str, str]]:
    """The oldest first. Old marks are taken up on the way, and stay only if the transaction writes."""
    need(database, "issued")
    need(database, "issues", write=write)
    numbers = Counter(
        dict(database.execute("SELECT plant, max(number) FROM issues GROUP BY plant").fetchall())
    )
    old = []
    for plan, plant, since in database.execute(_OLD_MARKS).fetchall():
        numbers[plant] += 1
        old.append((plan, plant, numbers[plant], since, _ISSUED))
    rows = [*database.execute("SELECT * FROM issues ORDER BY rowid").fetchall(), *old]
    if write:
        database.executemany("INSERT INTO issues VALUES (?, ?, ?, ?, ?)", old)
    return rows
