"""Reads what can still be trusted out of a damaged job file."""

from __future__ import annotations

import json
import sqlite3
import zlib
from contextlib import closing, suppress
from pathlib import Path
from typing import Any, NamedTuple

from editor.store import format_one
from editor.store.changes import Change
from editor.store.encoding import segment_from_json
from editor.store.errors import NONSENSE
from editor.store.layout import BLOCK, Layout, find_layout, mended, read_marks, records
from editor.store.leftovers import beside
from editor.store.schema import LARGEST_JOB_BYTES, TABLES, header_of, job_id_in, new_tables, put_rows, tables_in
from lattice.base.errors import RedraftError
from lattice.formats.packing import unpack

_SINGLE_STEPS, _DOUBLING_STEPS = 300, 16
"""How unreadable keys are passed: one by one for a page's worth, and then in ever longer strides."""
_UNSIGNED_STEP_COLUMNS = 5
"""Before format 3, a step ended with its splices."""


class Salvage(NamedTuple):
    tables: sqlite3.Connection
    """The rows that could be read, from before `changes`."""
    incomplete: set[str]
    """The tables that lack some."""
    changes: list[tuple[Change, bool]]
    """Each with whether it follows some that cannot be read."""
    job_id: str | None
    checked: bool
    """Checksums vouch for the rows, or the file was only cut short."""
    ending_known: bool
    """No change came after these."""
    log_warning: str = ""
    """Why a format 1 log beside it may hold more."""

    @property
    def is_dated(self) -> bool:
        """Whether the rows tell which changes they hold. Those of format 1 do not."""
        return "sittings" not in self.incomplete


def without_prefix(content: bytes) -> bytes:
    """A mail or transfer program may put bytes in front of a job, which moves every page."""
    start = 0 if find_layout(content) else content.find(b"SQLite format 3\0")
    return content[start:] if start > 0 and header_of(content[start : start + BLOCK]) else content


def salvage(path: Path, content: bytes) -> Salvage:
    header, layout = header_of(content), find_layout(content)
    if layout is None and header and header.version != 1 and BLOCK <= header.database_bytes <= LARGEST_JOB_BYTES:
        layout = Layout(header.database_bytes // BLOCK * BLOCK)
    changes, log_warning = [], ""
    if layout:
        database, checked = mended(content, layout)
        checked |= len(content) < layout.records_at
        marks, found = read_marks(content, layout.marks_at), list(records(content, layout))
        end = found[-1].stop if found else layout.records_at
        ending_known = marks is not None and marks.written <= end
        with suppress(*NONSENSE):
            stops = {layout.records_at, *(record.stop for record in found)}
            changes = [(Change.unpacked(record.payload), record.start not in stops) for record in found]
    else:
        (database, _, log_warning), checked = _unsealed(path, content), False
        ending_known = bool(header and header.version == 1 and not header.has_log)
    tables, incomplete = new_tables(), set(TABLES)
    if header_of(database):
        with closing(tables_in(database)) as source:
            incomplete = {name for name in TABLES if not _copy_rows(source, tables, name)}
    return Salvage(tables, incomplete, changes, job_id_in(database), checked, ending_known, log_warning)


def _unsealed(path: Path, content: bytes) -> format_one.Replay:
    header = header_of(content)
    replay = format_one.Replay(_padded(content))
    if header and header.has_log and len(content) >= BLOCK:
        replay = format_one.with_own_log(path, replay.database, is_damaged=True)
    log = beside(path, "-wal")
    if not replay.took_log and (header is None or header.has_log) and log.is_file() and log.stat().st_size:
        unused = (
            f"The latest edits may lie in “{log.name}”, which cannot be shown to belong to this job. Keep that file."
        )
        return replay._replace(warning=unused)
    return replay._replace(database=_padded(replay.database))


def _padded(content: bytes) -> bytes:
    """SQLite reads nothing of a file that is shorter than its header says."""
    header = header_of(content)
    if header and BLOCK <= len(content) < header.database_bytes <= LARGEST_JOB_BYTES:
        return content[: len(content) // BLOCK * BLOCK].ljust(header.database_bytes, b"\0")
    return content


def _copy_rows(source: sqlite3.Connection, tables: sqlite3.Connection, name: str) -> bool:
    """Row by row, stepping over pages that cannot be read. Returns whether it got them all."""
    key, misses, whole = 0, 0, True
    try:
        if not source.execute("SELECT 1 FROM sqlite_master WHERE type = 'table' AND name = ?", (name,)).fetchone():
            return False
    except (sqlite3.Error, UnicodeError):
        return False
    while misses < _SINGLE_STEPS + _DOUBLING_STEPS:
        try:
            row = source.execute(f"SELECT rowid, * FROM {name} WHERE rowid >= ? LIMIT 1", (key,)).fetchone()
            if row is None:
                break
            key = max(key, row[0])
            _require_sense(name, row[1:])
            lacks_author = name == "journal" and len(row[1:]) == _UNSIGNED_STEP_COLUMNS
            put_rows(tables, name, [(*row[1:], "") if lacks_author else row[1:]])
            misses = 0
        except (sqlite3.Error, RedraftError, OverflowError, *NONSENSE):
            misses, whole = misses + 1, False
        key += 1 << max(0, misses - _SINGLE_STEPS)
    return whole


def _require_sense(table: str, row: tuple[Any, ...]) -> None:
    """The end of a long row may lie on a lost page, which SQLite reads as zeros."""
    match table:
        case "segments" | "drafts":
            segment_from_json(row[-1])
        case "facts":
            json.loads(row[-1])
        case "journal":
            json.loads(row[_UNSIGNED_STEP_COLUMNS - 1])
            if any("\0" in who for who in row[_UNSIGNED_STEP_COLUMNS:]):
                raise ValueError("not a name")
        case "attachments":
            zlib.decompress(row[-1])
        case "lattices":
            unpack(row[-1])
        case "placements":
            if list(map(type, row)) != [int, str, int, float, float, str] or row[2] < 0:
                raise ValueError("not a placement")
