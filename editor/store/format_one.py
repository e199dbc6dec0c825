"""Jobs of format 1, which have no checksums and after a crash keep their latest edits in a `-wal` file.

Nothing in such a log names its job, and SQLite would replay it into any file of that name. So it is replayed here,
in memory, and kept only if the outcome proves that it belongs.
"""

from __future__ import annotations

import sqlite3
import struct
from contextlib import closing, suppress
from pathlib import Path

from editor.store.encoding import replayed, segment_from_json
from editor.store.errors import NONSENSE, damaged
from editor.store.schema import LARGEST_JOB_BYTES, TABLES, Header, job_id_in, tables_in

_LOG_HEADER = struct.Struct(">4I8s2I")  # magic, version, page size, checkpoint, salts, checksum
_FRAME_HEADER = struct.Struct(">2I8s2I")  # page, pages after a commit, salts, checksum
_LOG_MAGIC = 0x377F0682
_CLOCK_SLACK_SECONDS = 2.0
_WITHOUT_LOG = (
    "An earlier Redraft left this job open, and the file in which it kept the latest edits is missing or belongs to "
    "another job. Check the place where work stopped."
)


def read(path: Path, content: bytes, header: Header) -> tuple[sqlite3.Connection, str, bool]:
    """The tables, what the user must be told, and whether a log was taken."""
    log = own_log(path, content) if header.has_log else None
    if log is None and len(content) < header.database_bytes:
        raise damaged(path, "it has been cut short")
    tables = tables_in(log or content)
    if not _is_sound(tables):
        tables.close()
        raise damaged(path, "its tables cannot be read")
    tables.execute(f"CREATE TABLE IF NOT EXISTS sittings ({TABLES['sittings']})")
    return tables, _WITHOUT_LOG if header.has_log and log is None else "", log is not None


def is_open_in_an_earlier_redraft(path: Path) -> bool:
    lock = path.with_name(f"{path.name}-lock")
    try:
        if lock.is_file():
            with closing(sqlite3.connect(lock, timeout=0)) as probe:
                probe.execute("PRAGMA user_version")
    except sqlite3.Error as error:
        return error.sqlite_errorcode == sqlite3.SQLITE_BUSY
    return False


def own_log(path: Path, content: bytes) -> bytes | None:
    """The database with its log replayed. None if there is no log that is its own."""
    log = path.with_name(f"{path.name}-wal")
    if not log.is_file() or log.stat().st_size > LARGEST_JOB_BYTES:
        return None
    database = _replayed(content, log.read_bytes())
    if database == content:
        return database
    with (
        closing(tables_in(content)) as before,
        closing(tables_in(database)) as after,
        suppress(sqlite3.Error, *NONSENSE),
    ):
        same_job = job_id_in(database) == job_id_in(content) and _is_sound(after) and _history_leads_to_text(after)
        if same_job and _follows(before, after, log.stat().st_mtime):
            return database
    return None


def _replayed(content: bytes, log: bytes) -> bytes:
    """See "The WAL File Format" in SQLite's description of its files."""
    database = bytearray(content)
    if len(log) < _LOG_HEADER.size:
        return content
    magic, _, page_bytes, _, salts, *stated = _LOG_HEADER.unpack_from(log)
    order = ">" if magic & 1 else "<"
    running = _checksum(log[:24], order, [0, 0])
    if magic & ~1 != _LOG_MAGIC or running != stated or page_bytes != int.from_bytes(content[16:18]):
        return content
    pending: dict[int, bytes] = {}
    frame_bytes = _FRAME_HEADER.size + page_bytes
    for at in range(_LOG_HEADER.size, len(log) - frame_bytes + 1, frame_bytes):
        number, pages, frame_salts, *stated = _FRAME_HEADER.unpack_from(log, at)
        pending[number] = log[at + _FRAME_HEADER.size : at + frame_bytes]
        running = _checksum(log[at : at + 8] + pending[number], order, running)
        if frame_salts != salts or running != stated or not number or pages * page_bytes > LARGEST_JOB_BYTES:
            break
        if pages:
            database.extend(bytes(max(0, pages * page_bytes - len(database))))
            for number, page in pending.items():
                database[(number - 1) * page_bytes : number * page_bytes] = page
            pending.clear()
    return bytes(database)


def _checksum(content: bytes, order: str, running: list[int]) -> list[int]:
    first, second = running
    for one, other in struct.iter_unpack(f"{order}2I", content):
        first = (first + one + second) & 0xFFFFFFFF
        second = (second + other + first) & 0xFFFFFFFF
    return [first, second]


def _is_sound(tables: sqlite3.Connection) -> bool:
    try:
        return tables.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
    except (sqlite3.Error, UnicodeError):
        return False


def _history_leads_to_text(tables: sqlite3.Connection) -> bool:
    """No edit touches the first draft, so another job's edits and text do not follow from it."""
    segments, present = (
        [segment_from_json(state) for (state,) in tables.execute(f"SELECT state FROM {name} ORDER BY position")]
        for name in ("drafts", "segments")
    )
    for (splices,) in tables.execute("SELECT splices FROM journal WHERE undone = 0 ORDER BY step"):
        for index, state in replayed(splices, segments, backwards=False).items():
            segments[index] = state
    return segments == present


def _follows(before: sqlite3.Connection, after: sqlite3.Connection, logged_at: float) -> bool:
    """Whether the log carries on from the file, and changes something by which it could have been told apart."""

    def differ(name: str) -> bool:
        return before.execute(f"SELECT * FROM {name}").fetchall() != after.execute(f"SELECT * FROM {name}").fetchall()

    try:
        was, now = (one.execute("SELECT coalesce(max(time), 0) FROM journal").fetchone()[0] for one in (before, after))
        outdated = was > max(now, logged_at + _CLOCK_SLACK_SECONDS)
        return not (outdated or differ("drafts") or differ("placements")) and any(
            map(differ, ("segments", "journal", "facts"))
        )
    except sqlite3.DatabaseError:  # The crash came while the log was being folded in, and only it mends the file.
        return True
