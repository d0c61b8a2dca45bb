"""Work in progress, in a file of its own: each tab's desk, and the drafts that are not saved as plants.

Both point to a *state*, which holds all that a desk needs to go on. Every method may raise `StoreError`.
"""

import sqlite3
from collections.abc import Callable
from datetime import datetime
from pathlib import Path
from typing import Any, Literal, NamedTuple

from sitlsp.workspace.database import UNREADABLE, Schema, damaged, packed, transaction, unpacked
from sitlsp.workspace.store import now

Table = Literal["desks", "drafts"]
_MOST_DESKS = 1000  # drafts stay until they are saved or deleted
_TABLES = """
CREATE TABLE states (digest TEXT PRIMARY KEY, content BLOB NOT NULL);
CREATE TABLE desks (id TEXT PRIMARY KEY, name TEXT NOT NULL, saved TEXT NOT NULL, digest TEXT NOT NULL);
CREATE TABLE drafts (id TEXT PRIMARY KEY, name TEXT NOT NULL, saved TEXT NOT NULL, digest TEXT NOT NULL)
"""
_SCHEMA = Schema(1, b"SITD", _TABLES)


class DraftEntry(NamedTuple):
    id: str
    name: str
    typed: datetime


class DeskStore:
    def __init__(self, folder: Path) -> None:
        self.path = folder / "desks.db"

    def put(self, table: Table, entry_id: str, name: str, digest: str, state: Callable[[], Any]) -> None:
        """`state` is called only if none with that digest is stored."""
        with transaction(self.path, write=True, schema=_SCHEMA) as database:
            if not database.execute("SELECT 1 FROM states WHERE digest = ?", [digest]).fetchone():
                database.execute("INSERT INTO states VALUES (?, ?)", [digest, packed(state())])
            database.execute(f"REPLACE INTO {table} VALUES (?, ?, ?, ?)", [entry_id, name, now(), digest])
            _tidy(database)

    def state(self, table: Table, entry_id: str) -> Any:
        """None if there is no such entry."""
        query = f"SELECT content FROM {table} JOIN states USING (digest) WHERE id = ?"
        with transaction(self.path, schema=_SCHEMA) as database:
            row = database.execute(query, [entry_id]).fetchone()
        try:
            return row and unpacked(row[0])
        except UNREADABLE as error:
            raise damaged(self.path) from error

    def drafts(self) -> list[DraftEntry]:
        """The newest first."""
        with transaction(self.path, schema=_SCHEMA) as database:
            rows = database.execute("SELECT id, name, saved FROM drafts ORDER BY saved DESC").fetchall()
        return [DraftEntry(draft_id, name, datetime.fromisoformat(typed)) for draft_id, name, typed in rows]

    def delete_draft(self, draft_id: str) -> None:
        with transaction(self.path, write=True, schema=_SCHEMA) as database:
            database.execute("DELETE FROM drafts WHERE id = ?", [draft_id])
            _tidy(database)


def _tidy(database: sqlite3.Connection) -> None:
    database.execute(
        "DELETE FROM desks WHERE id NOT IN (SELECT id FROM desks ORDER BY saved DESC LIMIT ?)", [_MOST_DESKS]
    )
    database.execute(
        "DELETE FROM states WHERE digest NOT IN (SELECT digest FROM desks UNION SELECT digest FROM drafts)"
    )
