"""The SQLite files of saved work: their schemas, and transactions that leave a doubtful file as it is."""

import errno
import json
import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, NamedTuple

SCHEMA_VERSION = 1
UNREADABLE = (zlib.error, ValueError, TypeError, KeyError)  # what reading damaged content raises
_WAIT_SECONDS = 10

# An instance is stored once, under its fingerprint, and never changed: so a plan keeps its exact plant.
# Saved plans are in the table `runs`.
_TABLES = """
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
# These are made when first needed, so a file stays one of version 1.
_LATER_TABLES = {
    "issued": "fingerprint TEXT PRIMARY KEY, plan TEXT NOT NULL, since TEXT NOT NULL, replaced TEXT",
    "issues": "plan TEXT NOT NULL, plant TEXT NOT NULL, number INTEGER NOT NULL, since TEXT, state TEXT",
    "reviews": "plant TEXT NOT NULL, week TEXT NOT NULL, content BLOB NOT NULL, PRIMARY KEY (plant, week)",
    "deleted": "plan TEXT PRIMARY KEY",  # so that no browser that still shows a plan brings it back
    "answers": "scenario TEXT NOT NULL, name TEXT NOT NULL, question TEXT NOT NULL, content BLOB NOT NULL",
    "versions": "fingerprint TEXT PRIMARY KEY, name TEXT NOT NULL, number INTEGER NOT NULL",
}


class Schema(NamedTuple):
    version: int
    owner: bytes  # four letters, SQLite's application id, which tell one kind of file from another
    tables: str


_SAVED_WORK = Schema(SCHEMA_VERSION, b"SITL", _TABLES)


class StoreError(Exception):
    """Saved work cannot be read or written. The message says why, and what to do."""


def damaged(path: Path, what: str = "is damaged, or is not a file of saved work") -> StoreError:
    return StoreError(
        f"The file {path} {what}. It was left as it is. Restore it from a backup, or move it away "
        "to start afresh."
    )


@contextmanager
def transaction(
    path: Path, *, write: bool = False, schema: Schema = _SAVED_WORK
) -> Iterator[sqlite3.Connection]:
    """All of it happens or none, even if the process is killed. Reading creates no file."""
    try:
        if write:
            path.parent.mkdir(parents=True, exist_ok=True)
        is_absent = not write and (not path.exists() or path.stat().st_size == 0)
        file = ":memory:" if is_absent else path
        connection = sqlite3.connect(file, timeout=_WAIT_SECONDS, isolation_level=None)
        with closing(connection):
            connection.execute("BEGIN IMMEDIATE" if write else "BEGIN")
            _check_schema(connection, path, schema)
            if write and connection.execute("PRAGMA quick_check(1)").fetchone() != ("ok",):
                raise damaged(path)
            yield connection
            connection.execute("COMMIT" if write else "ROLLBACK")
    except (sqlite3.Error, OSError, UnicodeDecodeError) as error:
        raise _explained(path, error) from error


def need(database: sqlite3.Connection, table: str, *, write: bool = False) -> None:
    """Makes sure of one of the later tables. For reading, an empty one stands in, outside the file."""
    if not database.execute("SELECT 1 FROM sqlite_master WHERE name = ?", [table]).fetchone():
        database.execute(f"CREATE {'' if write else 'TEMP'} TABLE {table} ({_LATER_TABLES[table]})")


def _check_schema(connection: sqlite3.Connection, path: Path, schema: Schema) -> None:
    application_id = int.from_bytes(schema.owner)
    (version,), (owner,), (tables,) = (
        connection.execute(query).fetchone()
        for query in ("PRAGMA user_version", "PRAGMA application_id", "SELECT count(*) FROM sqlite_master")
    )
    if version > schema.version:
        raise StoreError(
            f"The file {path} was saved by a newer version of sitlsp (its schema is {version}, and this "
            f"version reads {schema.version}). It was left as it is. Upgrade sitlsp, or set SITLSP_HOME "
            "to another folder."
        )
    if not (version or owner or tables):
        for statement in schema.tables.split(";"):
            connection.execute(statement)
        connection.execute(f"PRAGMA application_id = {application_id}")
        connection.execute(f"PRAGMA user_version = {schema.version}")
    elif (version, owner) != (schema.version, application_id):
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


def packed(content: Any) -> bytes:
    """Compressing also adds a checksum, which shows damage that SQLite cannot see."""
    return zlib.compress(json.dumps(content).encode())


def unpacked(content: bytes) -> Any:
    return json.loads(zlib.decompress(content))
