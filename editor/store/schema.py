"""The job's tables, which SQLite only ever reads from memory, and how a file is recognised as a job."""

from __future__ import annotations

import re
import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path
from typing import BinaryIO, NamedTuple
from urllib.parse import quote_from_bytes

from editor.store.errors import NONSENSE, damaged
from editor.store.layout import BLOCK, PIECE_BYTES, find_layout, seal_of, sealed

SUFFIX = ".redraft"
FORMAT_VERSION = 3
HEADER_BYTES = 100
LARGEST_JOB_BYTES = 1 << 30
"""What SQLite holds in memory."""
_APPLICATION_ID = b"RDRF"
_STAMPS_AT = 24, 92, 96
"""In a file, but not in memory, SQLite notes its count of changes and its own version there."""
_JOB_ID = re.compile(rb'id"([0-9a-f]{32})"')
_JOB_ID_USUALLY_WITHIN_BYTES = 16 * BLOCK

TABLES = {
    "facts": "name TEXT PRIMARY KEY, value TEXT NOT NULL",
    "sittings": "id TEXT PRIMARY KEY, changes INTEGER NOT NULL, time REAL NOT NULL",
    "recordings": """position INTEGER PRIMARY KEY, id TEXT NOT NULL, relative_path TEXT, absolute_path TEXT,
        channel INTEGER""",
    "placements": """position INTEGER PRIMARY KEY, id TEXT NOT NULL UNIQUE, recording INTEGER NOT NULL,
        start REAL NOT NULL, end REAL NOT NULL, speaker TEXT NOT NULL""",
    "segments": "position INTEGER PRIMARY KEY, state TEXT NOT NULL",
    "drafts": "position INTEGER PRIMARY KEY, state TEXT NOT NULL",
    "journal": """step INTEGER PRIMARY KEY, kind TEXT NOT NULL, time REAL NOT NULL, undone INTEGER NOT NULL,
        splices TEXT NOT NULL, who TEXT NOT NULL""",
    "attachments": "name TEXT PRIMARY KEY, zlib BLOB NOT NULL",
    "lattices": "position INTEGER PRIMARY KEY, arcs INTEGER NOT NULL, packed BLOB NOT NULL",
}
"""In the order in which they are stored: a file that is cut short loses the typist's text last."""


class Header(NamedTuple):
    version: int
    database_bytes: int
    has_log: bool
    """It was left in SQLite's write-ahead mode, as format 1 was while open."""


def header_of(content: bytes) -> Header | None:
    """None unless it begins as a job does."""
    if not content.startswith(b"SQLite format 3\0") or content[68:72] != _APPLICATION_ID:
        return None
    page_bytes, pages = int.from_bytes(content[16:18]), int.from_bytes(content[28:32])
    return Header(int.from_bytes(content[60:64]), page_bytes * pages, content[18] == 2)


def is_job(path: Path) -> bool:
    """Also one whose beginning is damaged."""
    try:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            start = file.read(HEADER_BYTES)
            return bool(
                header_of(start) or (path.suffix == SUFFIX and find_layout(start + file.read(LARGEST_JOB_BYTES)))
            )
    except OSError:
        return False


def job_id_in(content: bytes) -> str | None:
    """Found without SQLite, so that a damaged file still tells which job it is."""
    found = _JOB_ID.search(content)
    return found[1].decode() if found else None


def job_id_at(path: Path) -> str | None:
    with path.open("rb") as file:
        start = file.read(_JOB_ID_USUALLY_WITHIN_BYTES)
        return job_id_in(start) or job_id_in(start + file.read(LARGEST_JOB_BYTES))


@contextmanager
def decoding(path: Path) -> Iterator[None]:
    """Turns rows that make no sense into a message for the user."""
    try:
        yield
    except NONSENSE as error:
        raise damaged(path, "part of it makes no sense") from error


def new_tables(source: sqlite3.Connection | None = None, into: sqlite3.Connection | None = None) -> sqlite3.Connection:
    """Empty, or with the rows of `source`. Each is filled before the next is made, which keeps its pages together."""
    tables = into or _in_memory()
    tables.executescript(
        f"PRAGMA page_size = {BLOCK}; PRAGMA application_id = {int.from_bytes(_APPLICATION_ID)};"
        f"PRAGMA user_version = {FORMAT_VERSION}; BEGIN"
    )
    for name, columns in TABLES.items():
        tables.execute(f"CREATE TABLE {name} ({columns})")
        if source:
            put_rows(tables, name, source.execute(f"SELECT * FROM {name} ORDER BY rowid"))
    tables.execute("CREATE INDEX journal_by_state ON journal (undone, step)")
    tables.commit()
    return tables


def tables_in(database: bytes | memoryview) -> sqlite3.Connection:
    tables = _in_memory()
    # SQLite opens no database from memory that is marked as having a log.
    tables.deserialize(database if database[18] == 1 else b"".join((database[:18], b"\1\1", database[20:])))
    return tables


def migrated(tables: sqlite3.Connection) -> sqlite3.Connection:
    """By what they lack, not by their format: a file that was raised where it lay has its earlier pages."""
    tables.execute(f"CREATE TABLE IF NOT EXISTS sittings ({TABLES['sittings']})")
    if lacks_authors(tables):
        tables.execute("ALTER TABLE journal ADD COLUMN who TEXT NOT NULL DEFAULT ''")
    return tables


def lacks_authors(tables: sqlite3.Connection) -> bool:
    return "who" not in [column[1] for column in tables.execute("PRAGMA main.table_info(journal)")]


def put_rows(tables: sqlite3.Connection, name: str, rows: Iterable[Sequence[object]]) -> None:
    places = ", ".join("?" * len(TABLES[name].split(",")))
    tables.executemany(f"REPLACE INTO {name} VALUES ({places})", rows)


def file_content(tables: sqlite3.Connection) -> bytes:
    """A whole job file in the present format."""
    with closing(new_tables(tables)) as ordered:
        database = ordered.serialize()
    return sealed(database)


def write_content(tables: sqlite3.Connection, file: BinaryIO) -> None:
    """Puts `file_content` in an empty file of ours. That would take three times the job's size in memory."""
    uri = f"{uri_of(Path(file.name).as_posix())}?mode=rw&nolock=1"
    with closing(sqlite3.connect(uri, uri=True, isolation_level=None)) as new:
        new.executescript("PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA temp_store = MEMORY")
        new_tables(tables, new)
    for at in _STAMPS_AT:
        file.seek(at)
        file.write(bytes(4))
    file.seek(0)
    file.write(seal_of(iter(partial(file.read, PIECE_BYTES), b"")))


def uri_of(absolute_path: str) -> str:
    """SQLite refuses a host's name, so a share goes in the path."""
    rooted = absolute_path if absolute_path.startswith("/") else f"/{absolute_path}"
    return f"file://{quote_from_bytes(rooted.encode(errors='surrogateescape'), safe='/:')}"


def _in_memory() -> sqlite3.Connection:
    tables = sqlite3.connect(":memory:", isolation_level=None, check_same_thread=False)
    tables.execute("PRAGMA temp_store = MEMORY")
    return tables
