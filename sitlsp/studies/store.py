"""Saved studies, in a file of their own. Every method of the store may raise `StoreError`."""

import sqlite3
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from sitlsp.model.instance import Instance
from sitlsp.studies.design import Study
from sitlsp.studies.records import Outline, StudyResults, Trial, TrialRecord
from sitlsp.workspace.database import UNREADABLE, Schema, StoreError, damaged, packed, transaction, unpacked
from sitlsp.workspace.store import home

_SCHEMA = Schema(
    version=1,
    owner=b"SITS",
    tables="""
CREATE TABLE studies (id TEXT PRIMARY KEY, saved TEXT NOT NULL, outline BLOB NOT NULL, plants BLOB NOT NULL);
CREATE TABLE runs (
    study TEXT NOT NULL REFERENCES studies, instance TEXT NOT NULL, variant TEXT NOT NULL,
    seed INTEGER NOT NULL, failed INTEGER NOT NULL, content BLOB NOT NULL,
    PRIMARY KEY (study, instance, variant, seed))
""",
)
# The Z* that users supply. The table is made when first needed, so a file stays one of version 1.
_SUPPLIED_TABLE = "supplied (study TEXT PRIMARY KEY, totals BLOB NOT NULL)"


class StudyEntry(NamedTuple):
    id: str
    outline: Outline
    saved: datetime  # when it last changed
    ended: int
    failed: int


class StudyStore:
    """Holds no connection, so the dashboard and any number of commands may use it at once."""

    def __init__(self, folder: Path | None = None) -> None:
        self.path = (folder or home()) / "studies.db"

    def add_study(self, study: Study) -> None:
        """With its exact plants, so that it can go on without their files. Keeps the runs that it has."""
        plants = {name: instance.to_dict() for name, instance in study.instances.items()}
        row = study.id, _now(), packed(vars(study.outline)), packed(plants)
        with self._open(write=True) as database:
            database.execute("REPLACE INTO studies VALUES (?, ?, ?, ?)", row)

    def add_runs(self, study_id: str, records: Iterable[TrialRecord]) -> None:
        rows = [
            (study_id, *record.trial, record.error is not None, packed(vars(record))) for record in records
        ]
        with self._open(write=True) as database:
            if not database.execute("UPDATE studies SET saved = ? WHERE id = ?", [_now(), study_id]).rowcount:
                raise _gone()
            database.executemany("REPLACE INTO runs VALUES (?, ?, ?, ?, ?, ?)", rows)

    def succeeded(self, study_id: str) -> set[Trial]:
        query = "SELECT instance, variant, seed FROM runs WHERE study = ? AND NOT failed"
        with self._open() as database:
            return {Trial(*row) for row in database.execute(query, [study_id])}

    def versions(self, study_id: str) -> list[str]:
        """Of each run that gave a plan."""
        with self._open() as database:
            rows = database.execute("SELECT content FROM runs WHERE study = ? AND NOT failed", [study_id])
            return [TrialRecord.from_dict(unpacked(content)).version for (content,) in rows]

    def entries(self) -> list[StudyEntry]:
        """The latest first."""
        query = (
            "SELECT id, outline, saved, count(study), coalesce(sum(failed), 0) "
            "FROM studies LEFT JOIN runs ON study = id GROUP BY id ORDER BY saved DESC"
        )
        with self._open() as database:
            return [
                StudyEntry(key, Outline.from_dict(unpacked(outline)), datetime.fromisoformat(saved), *counts)
                for key, outline, saved, *counts in database.execute(query)
            ]

    def study(self, study_id: str) -> Study:
        with self._open() as database:
            outline, plants = map(unpacked, _study_row(database, study_id))
            return Study(Outline.from_dict(outline), {name: Instance(data) for name, data in plants.items()})

    def results(self, study_id: str) -> StudyResults:
        with self._open() as database:
            outline = Outline.from_dict(unpacked(_study_row(database, study_id)[0]))
            rows = database.execute("SELECT content FROM runs WHERE study = ?", [study_id]).fetchall()
            records = tuple(TrialRecord.from_dict(unpacked(content)) for (content,) in rows)
            return StudyResults(outline, records, _references(database, study_id))

    def references(self, study_id: str) -> dict[str, float]:
        with self._open() as database:
            return _references(database, study_id)

    def set_references(self, study_id: str, totals: Mapping[str, float]) -> None:
        """Replaces all of the study's. They are no part of its id, so its runs stay."""
        with self._open(write=True) as database:
            database.execute(f"CREATE TABLE IF NOT EXISTS {_SUPPLIED_TABLE}")
            database.execute("REPLACE INTO supplied VALUES (?, ?)", [study_id, packed(dict(totals))])

    def discard_runs(self, study_id: str) -> None:
        with self._open(write=True) as database:
            database.execute("DELETE FROM runs WHERE study = ?", [study_id])

    def delete(self, study_id: str) -> None:
        with self._open(write=True) as database:
            database.execute("DELETE FROM runs WHERE study = ?", [study_id])
            database.execute("DELETE FROM studies WHERE id = ?", [study_id])
            if _has_references(database):
                database.execute("DELETE FROM supplied WHERE study = ?", [study_id])

    @contextmanager
    def _open(self, *, write: bool = False) -> Iterator[sqlite3.Connection]:
        try:
            with transaction(self.path, write=write, schema=_SCHEMA) as database:
                yield database
        except UNREADABLE as error:
            raise damaged(self.path) from error


def _study_row(database: sqlite3.Connection, study_id: str) -> tuple[bytes, bytes]:
    row = database.execute("SELECT outline, plants FROM studies WHERE id = ?", [study_id]).fetchone()
    if row is None:
        raise _gone()
    return row


def _has_references(database: sqlite3.Connection) -> bool:
    return bool(database.execute("SELECT 1 FROM sqlite_master WHERE name = 'supplied'").fetchone())


def _references(database: sqlite3.Connection, study_id: str) -> dict[str, float]:
    query = "SELECT totals FROM supplied WHERE study = ?"
    row = _has_references(database) and database.execute(query, [study_id]).fetchone()
    return unpacked(row[0]) if row else {}


def _gone() -> StoreError:
    return StoreError("This study is no longer saved. It may have been deleted elsewhere.")


def _now() -> str:
    return datetime.now().isoformat(timespec="microseconds")
