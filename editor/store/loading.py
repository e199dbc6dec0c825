"""Reads a job file into memory and proves it whole. Reading needs no lock, and alters nothing."""

from __future__ import annotations

import sqlite3
from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

from editor.store import format_one
from editor.store.backups import backups_of
from editor.store.changes import Change
from editor.store.errors import Damaged, damaged, explained
from editor.store.layout import (
    BLOCK,
    Layout,
    Marks,
    bad_blocks,
    find_layout,
    mended,
    raised,
    read_marks,
    records,
    sealed,
    unnumbered,
)
from editor.store.schema import (
    FORMAT_VERSION,
    HEADER_BYTES,
    LARGEST_JOB_BYTES,
    decoding,
    header_of,
    job_id_in,
    lacks_authors,
    migrated,
    tables_in,
    uri_of,
)
from lattice.base.errors import RedraftError

_LAST_MOMENT_LOST = (
    "The last changes before this job was closed or copied are missing, as after a power cut. "
    "Check the place where work stopped."
)


class Loaded(NamedTuple):
    tables: sqlite3.Connection
    content: bytes
    marks: Marks | None
    """None where nothing can be appended to the file as it stands."""
    appendable: Callable[[], bytes]
    """The same job in a form that can be appended to, and that can be written over the file with no moment of risk."""
    warning: str = ""
    took_log: bool = False
    """Some of its edits lie in a format 1 log beside it."""
    doubts_log: bool = False
    """Such a log may hold more than could be taken."""


def load(path: Path) -> Loaded:
    with explained(path):
        content = read_content(path)
        try:
            return _loaded(path, content)
        except Damaged:
            # Another program may have been writing it at that moment.
            if (again := read_content(path)) == content:
                raise
            return _loaded(path, again)


def read_content(path: Path) -> bytes:
    if path.stat().st_size > LARGEST_JOB_BYTES:
        raise RedraftError(f"{path}: it is larger than a job can be, which is {LARGEST_JOB_BYTES >> 30} GB.")
    return path.read_bytes()


def glance(path: Path) -> sqlite3.Connection:
    """The tables unchecked and read on demand, so that listing a folder does not read every job whole."""
    with explained(path):
        with path.open("rb") as file:
            header = header_of(file.read(HEADER_BYTES))
        if header and not header.has_log and header.version <= FORMAT_VERSION:
            closed_length = header.database_bytes if header.version == 1 else Layout(header.database_bytes).records_at
            if path.stat().st_size == closed_length:
                tables = _refusing_foreign(sqlite3.connect(read_only_uri(path.as_posix()), uri=True), path)
                if lacks_authors(tables):
                    tables.execute("PRAGMA temp_store = MEMORY")
                    tables.execute("CREATE TEMP VIEW journal AS SELECT *, '' AS who FROM main.journal")
                return tables
    return load(path).tables


def read_only_uri(absolute_path: str) -> str:
    """`immutable` keeps SQLite off locks and journals."""
    return f"{uri_of(absolute_path)}?immutable=1"


def refuse_newer(path: Path, content: bytes) -> None:
    header, layout = header_of(content), find_layout(content)
    if header and header.version > FORMAT_VERSION:
        sound = mended(content, layout)[0][:BLOCK] if layout else b""
        was = header_of(sound)
        # Or the number is the damage.
        if not (was and was.version <= FORMAT_VERSION and unnumbered(sound) == unnumbered(content)):
            raise RedraftError(
                f"{path}: a newer Redraft wrote this job (format {header.version}). Upgrade Redraft to open it."
            )


def _loaded(path: Path, content: bytes) -> Loaded:
    refuse_newer(path, content)
    header, layout = header_of(content), find_layout(content)
    if layout and not (header and header.version == 1):  # Its sealing may have been interrupted.
        return _sealed(path, content, layout)
    if header is None:
        if _has_been_a_job(path, content):
            raise damaged(path, "its beginning cannot be read")
        raise RedraftError(f"{path}: this is not a Redraft job.")
    if header.version == 1 and len(content) > HEADER_BYTES:
        tables, (database, took_log, warning) = format_one.read(path, content, header)
        migrated(_refusing_foreign(tables, path))
        return Loaded(tables, content, None, partial(_sealed_as_it_is, database), warning, took_log, bool(warning))
    is_cut = len(content) < Layout(header.database_bytes).records_at
    raise damaged(path, "it has been cut short" if is_cut else "its checksums are missing")


def _has_been_a_job(path: Path, content: bytes) -> bool:
    with suppress(OSError, RedraftError):
        return bool(job_id_in(content) or backups_of(path, None))
    return False


def _sealed(path: Path, content: bytes, layout: Layout) -> Loaded:
    marks = read_marks(content, layout.marks_at)
    if marks is None or bad_blocks(content, layout) != []:
        raise damaged(path, "it no longer matches its checksums")
    tables = _refusing_foreign(tables_in(memoryview(content)[: layout.database_bytes]), path)
    with ExitStack() as unless_whole, decoding(path):
        unless_whole.callback(tables.close)
        end = layout.records_at
        migrated(tables)
        tables.execute("BEGIN")
        for record in records(content, layout):
            if record.start != end:
                break
            Change.unpacked(record.payload).apply(tables)
            end = record.stop
        tables.commit()
        if end < marks.flushed:
            raise damaged(path, "its latest changes cannot be read")
        unless_whole.pop_all()
    # Anything after the last mark is a change that a kill interrupted, which nobody was told had been stored.
    regular = marks.written <= end == len(content) and _is_of_this_format(content)
    warning = _LAST_MOMENT_LOST if end < marks.written else ""
    return Loaded(tables, content, marks if regular else None, partial(_ending_at, content, layout, end), warning)


def _ending_at(content: bytes, layout: Layout, end: int) -> bytes:
    content = content if _is_of_this_format(content) else raised(content, FORMAT_VERSION)
    return content[: layout.marks_at] + Marks(end, layout.records_at).packed() + content[layout.checksums_at : end]


def _is_of_this_format(content: bytes) -> bool:
    header = header_of(content)
    return header is not None and header.version == FORMAT_VERSION


def _sealed_as_it_is(database: bytes) -> bytes:
    """Format 1's pages stay where they are, under a header of the present format that asks for no log."""
    header = header_of(database)
    length = -(-(header.database_bytes if header else len(database)) // BLOCK) * BLOCK
    parts = database[:18], b"\1\1", database[20:60], FORMAT_VERSION.to_bytes(4), database[64:length]
    return sealed(b"".join(parts).ljust(length, b"\0"))


def _refusing_foreign(tables: sqlite3.Connection, path: Path) -> sqlite3.Connection:
    # A job has no triggers or views. One that does would have SQLite run statements read from the file.
    if tables.execute("SELECT 1 FROM sqlite_master WHERE type IN ('trigger', 'view')").fetchone():
        tables.close()
        raise RedraftError(f"{path}: this is not a Redraft job.")
    return tables
