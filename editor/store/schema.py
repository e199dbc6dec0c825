"""The job file's tables, and how a file is recognised as a job."""

from __future__ import annotations

import errno
import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from lattice.base.errors import RedraftError

FORMAT_VERSION = 1
APPLICATION_ID = int.from_bytes(b"RDRF")

SCHEMA = f"""
PRAGMA application_id = {APPLICATION_ID};
PRAGMA user_version = {FORMAT_VERSION};
CREATE TABLE facts (name TEXT PRIMARY KEY, value TEXT NOT NULL);
CREATE TABLE attachments (name TEXT PRIMARY KEY, zlib BLOB NOT NULL);
CREATE TABLE recordings (
    position INTEGER PRIMARY KEY, id TEXT NOT NULL, relative_path TEXT, absolute_path TEXT, channel INTEGER
);
CREATE TABLE placements (
    position INTEGER PRIMARY KEY, id TEXT NOT NULL UNIQUE, recording INTEGER NOT NULL,
    start REAL NOT NULL, end REAL NOT NULL, speaker TEXT NOT NULL
);
CREATE TABLE lattices (position INTEGER PRIMARY KEY, arcs INTEGER NOT NULL, packed BLOB NOT NULL);
CREATE TABLE drafts (position INTEGER PRIMARY KEY, state TEXT NOT NULL);
CREATE TABLE segments (position INTEGER PRIMARY KEY, state TEXT NOT NULL);
CREATE TABLE journal (
    step INTEGER PRIMARY KEY, kind TEXT NOT NULL, time REAL NOT NULL, undone INTEGER NOT NULL, splices TEXT NOT NULL
);
CREATE INDEX journal_by_state ON journal (undone, step);
"""


def is_job(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            header = file.read(72)
    except OSError:
        return False
    return header.startswith(b"SQLite format 3\0") and int.from_bytes(header[68:]) == APPLICATION_ID


def check_format(connection: sqlite3.Connection, path: Path) -> None:
    # A job has no triggers or views. One that does would have SQLite run statements read from the file.
    foreign = connection.execute("SELECT 1 FROM sqlite_master WHERE type IN ('trigger', 'view')").fetchone()
    if foreign or connection.execute("PRAGMA application_id").fetchone()[0] != APPLICATION_ID:
        raise RedraftError(f"{path}: this is not a Redraft job.")
    version = connection.execute("PRAGMA user_version").fetchone()[0]
    if version > FORMAT_VERSION:
        raise RedraftError(f"{path}: a newer Redraft wrote this job (format {version}). Upgrade Redraft to open it.")


@contextmanager
def explained(path: Path) -> Iterator[None]:
    """Turns the failures of storage into messages for the user."""
    try:
        yield
    except sqlite3.Error as error:
        raise RedraftError(f"{path}: {_cause(error)}") from error
    except OSError as error:
        cause = "the disk is full" if error.errno == errno.ENOSPC else error.strerror
        raise RedraftError(f"{path}: {cause}.") from error


@contextmanager
def decoding(path: Path) -> Iterator[None]:
    """Turns rows that make no sense into a message for the user."""
    try:
        yield
    except (ValueError, TypeError, LookupError, RecursionError, zlib.error) as error:
        raise RedraftError(f"{path}: the job is damaged. Restore it from a backup.") from error


def _cause(error: sqlite3.Error) -> str:
    match getattr(error, "sqlite_errorcode", 0) & 0xFF:
        case sqlite3.SQLITE_FULL:
            return "the disk is full. Free some space and try again."
        case sqlite3.SQLITE_IOERR:
            return "the disk could not be written or read. It may be full or disconnected."
        case sqlite3.SQLITE_NOTADB:
            return "this is not a Redraft job."
        case sqlite3.SQLITE_BUSY | sqlite3.SQLITE_LOCKED:
            return "the job is open in another window or program. Close it there first."
        case sqlite3.SQLITE_READONLY | sqlite3.SQLITE_CANTOPEN | sqlite3.SQLITE_PERM:
            return "the job or its folder cannot be written to."
        case _:
            return f"the job is damaged ({error}). Restore it from a backup."
