"""The SQLite file of saved work: its schema, and transactions that leave a doubtful file as it is."""

import errno
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

SCHEMA_VERSION = 1
_APPLICATION_ID = int.from_bytes(b"SITL")
_WAIT_SECONDS = 10

# An instance is stored once, under its fingerprint, and never changed: so a run keeps its exact plant.
_SCHEMA = """
CREATE TABLE instances (fingerprint TEXT PRIMARY KEY, name TEXT NOT NULL, content BLOB NOT NULL);
CREATE TABLE plants (
    id TEXT PRIMARY KEY, name TEXT NOT NULL, saved TEXT NOT NULL,
    fingerprint TEXT NOT NULL UNIQUE REFERENCES instances);
CREATE TABLE scenarios (
    id TEXT PRIMARY KEY, name TEXT NOT NULL, saved TEXT NOT NULL,
    fingerprint TEXT NOT NULL REFERENCES instances, content BLOB NOT NULL);
CREATE TABLE runs (
    id TEXT PRIMARY KEY, name TEXT NOT NULL, saved TEXT NOT NULL,
    fingerprint TEXT NOT NULL REFERENCES instances, total REAL NOT NULL, content BLOB NOT NULL);
CREATE INDEX runs_of_plant ON runs (fingerprint)
"""


class StoreError(Exception):
    """Saved work cannot be read or written. The message says why, and what to do."""


def damaged(path: Path, what: str = "is damaged, or is not a file of saved work") -> StoreError:
    return StoreError(
        f"The file {path} {what}. It was left as it is. Restore it from a backup, or move it away "
        "to start afresh."
    )


@contextmanager
def transaction(path: Path, *, write: bool = False) -> Iterator[sqlite3.Connection]:
    """All of it happens or none, even if the process is killed. Reading creates no file."""
    try:
        if write:
            path.parent.mkdir(parents=True, exist_ok=True)
        is_absent = not write and (not path.exists() or path.stat().st_size == 0)
        connection = sqlite3.connect(":memory:" if is_absent else path, _WAIT_SECONDS, isolation_level=None)
        with closing(connection):
            connection.execute("BEGIN IMMEDIATE" if write else "BEGIN")
            _check_schema(connection, path)
            if write and connection.execute("PRAGMA quick_check(1)").fetchone() != ("ok",):
                raise damaged(path)
            yield connection
            connection.execute("COMMIT" if write else "ROLLBACK")
    except (sqlite3.Error, OSError, UnicodeDecodeError) as error:
        raise _explained(path, error) from error


def _check_schema(connection: sqlite3.Connection, path: Path) -> None:
    (version,), (owner,), (tables,) = (
        connection.execute(query).fetchone()
        for query in ("PRAGMA user_version", "PRAGMA application_id", "SELECT count(*) FROM sqlite_master")
    )
    if version > SCHEMA_VERSION:
        raise StoreError(
            f"The file {path} was saved by a newer version of sitlsp (its schema is {version}, and this "
            f"version reads {SCHEMA_VERSION}). It was left as it is. Upgrade sitlsp, or set SITLSP_HOME "
            "to another folder."
        )
    if not (version or owner or tables):
        for statement in _SCHEMA.split(";"):
            connection.execute(statement)
        connection.execute(f"PRAGMA application_id = {_APPLICATION_ID}")
        connection.execute(f"PRAGMA user_version = {SCHEMA_VERSION}")
    elif (version, owner) != (SCHEMA_VERSION, _APPLICATION_ID):
        raise damaged(path)


def _explained(path: Path, error: Exception) -> StoreError:
    code = getattr(error, "sqlite_errorcode", 0) & 0xFF
    kept = "What was saved before is unchanged."
    if code == sqlite3.SQLITE_FULL or getattr(error, "errno", None) in (errno.ENOSPC, errno.EDQUOT):
        return StoreError(f"The disk that holds {path} is full. {kept} Free some space and try again.")
    if code == sqlite3.SQLITE_IOERR:
        return StoreError(f"The disk that holds {path} is full or failing. {kept} Check it and try again.")
    if code in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
        return StoreError(f"Another program keeps {path} locked. {kept} Close it and try again.")
    if isinstance(error, OSError) or code in (sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_READONLY):
        return StoreError(
            f"The file {path} cannot be used: {getattr(error, 'strerror', error)}. Check its permissions and "
            "the free space, or set SITLSP_HOME to another folder."
        )
    return damaged(path)
