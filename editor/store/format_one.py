"""Jobs of format 1, which have no checksums and after a crash keep their latest edits in a `-wal` file.

Nothing in such a log names its job, and SQLite would replay it into any file of that name. So it is replayed here,
in memory, and kept only if the outcome proves that it belongs.

One foreign log cannot be told apart: that of a job with the very same first draft, beside a crashed job with next to no
history of its own. A log cut exactly after a commit shows only if the `-shm` file is there.
"""

from __future__ import annotations

import sqlite3
import struct
import sys
from collections.abc import Iterator
from contextlib import closing, suppress
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

from editor.store.encoding import replayed, segment_from_json
from editor.store.errors import NONSENSE, damaged
from editor.store.leftovers import beside
from editor.store.schema import LARGEST_JOB_BYTES, TABLES, Header, job_id_in, tables_in

_LOG_HEADER = struct.Struct(">4I8s2I")  # magic, version, page size, checkpoint, salts, checksum
_FRAME_HEADER = struct.Struct(">2I8s2I")  # page, pages after a commit, salts, checksum
_LOG_MAGIC = 0x377F0682
_Commit = dict[int, bytes]
"""Pages, by their offsets in the file."""
_WITHOUT_LOG = (
    "An earlier Redraft left this job open, and the file in which it kept the latest edits is missing or belongs to "
    "another job. Check the place where work stopped."
)
_DAMAGED_LOG = (
    "An earlier Redraft left this job open, and the file in which it kept the latest edits is damaged or cut short. "
    "Some edits may be missing: read the text through. That file is kept beside the job."
)


class Replay(NamedTuple):
    database: bytes
    took_log: bool = False
    warning: str = ""
    """Empty unless edits may be missing."""


def read(path: Path, content: bytes, header: Header) -> tuple[sqlite3.Connection, Replay]:
    replay = with_own_log(path, content) if header.has_log else Replay(content)
    if len(replay.database) < header.database_bytes:
        raise damaged(path, "it has been cut short")
    tables = tables_in(replay.database)
    if not _is_sound(tables):
        tables.close()
        raise damaged(path, "its tables cannot be read")
    return tables, replay


def is_open_in_an_earlier_redraft(path: Path) -> bool:
    lock = beside(path, "-lock")
    try:
        if lock.is_file():
            with closing(sqlite3.connect(lock, timeout=0)) as probe:
                probe.execute("PRAGMA user_version")
    except sqlite3.Error as error:
        return error.sqlite_errorcode == sqlite3.SQLITE_BUSY
    return False


def with_own_log(path: Path, content: bytes, *, is_damaged: bool = False) -> Replay:
    """The database, with its log replayed if that is its own. `is_damaged` allows for pages that the file has lost."""
    file, page_bytes = beside(path, "-wal"), int.from_bytes(content[16:18])
    if not file.is_file() or file.stat().st_size > LARGEST_JOB_BYTES:
        return Replay(content, warning=_WITHOUT_LOG)
    index, log = _index(path), file.read_bytes()
    counted = list(_commits(log, page_bytes))
    commits, frames = [commit for commit, _ in counted], counted[-1][1] if counted else 0
    warning = "" if _ends_after(frames, log, page_bytes, index) else _DAMAGED_LOG
    replay = Replay(database := _replayed(content, commits), True, warning)
    if database == content:
        return replay
    with closing(tables_in(database)) as after, suppress(sqlite3.Error, *NONSENSE):
        if job_id_in(database) == job_id_in(content) and (is_damaged or _is_sound(after)):
            named = {job_id_in(page) for commit in commits for page in commit.values()} - {None}
            if is_damaged and named == {job_id_in(content)}:
                return replay
            if _history_leads_to_text(after) and _follows(content, commits, after):
                return replay
    return Replay(content, warning=_WITHOUT_LOG)


def _index(path: Path) -> bytes:
    """The start of SQLite's index of the log, which counts its committed frames."""
    with suppress(OSError), beside(path, "-shm").open("rb") as file:
        return file.read(40)
    return b""


def _ends_after(frames: int, log: bytes, page_bytes: int, index: bytes) -> bool:
    """Whether nothing shows that more was written. Frames of an earlier round, with other salts, may follow."""
    salts, frame_bytes = log[16:24], _FRAME_HEADER.size + page_bytes
    if index[32:40].startswith(salts) and int.from_bytes(index[16:20], sys.byteorder) > frames:
        return False
    if not log:
        return True
    if (len(log) - _LOG_HEADER.size) % frame_bytes or _log_start(log, page_bytes) is None:
        return False
    return not any(
        log[at : at + 4] == bytes(4) or log[at + 8 : at + 12] == salts[:4] or log[at + 12 : at + 16] == salts[4:]
        for at in range(_LOG_HEADER.size + frames * frame_bytes, len(log), frame_bytes)
    )


def _log_start(log: bytes, page_bytes: int) -> tuple[str, bytes, list[int]] | None:
    """The byte order, the salts and the checksum so far. None unless the header is sound."""
    if len(log) < _LOG_HEADER.size:
        return None
    magic, _, stated_page_bytes, _, salts, *stated = _LOG_HEADER.unpack_from(log)
    order = ">" if magic & 1 else "<"
    running = _checksum(log[:24], order, [0, 0])
    if magic & ~1 != _LOG_MAGIC or running != stated or stated_page_bytes != page_bytes or page_bytes % 8:
        return None
    return order, salts, running


def _commits(log: bytes, page_bytes: int) -> Iterator[tuple[_Commit, int]]:
    """Each with the number of frames so far. See "The WAL File Format" in SQLite's description of its files."""
    if (start := _log_start(log, page_bytes)) is None:
        return
    order, salts, running = start
    commit: _Commit = {}
    frame_bytes = _FRAME_HEADER.size + page_bytes
    for at in range(_LOG_HEADER.size, len(log) - frame_bytes + 1, frame_bytes):
        number, ends_commit, frame_salts, *stated = _FRAME_HEADER.unpack_from(log, at)
        page = log[at + _FRAME_HEADER.size : at + frame_bytes]
        running = _checksum(log[at : at + 8] + page, order, running)
        if frame_salts != salts or running != stated or not 0 < number * page_bytes <= LARGEST_JOB_BYTES:
            return
        commit[(number - 1) * page_bytes] = page
        if ends_commit:
            yield commit, (at - _LOG_HEADER.size) // frame_bytes + 1
            commit = {}


def _replayed(content: bytes, commits: list[_Commit]) -> bytes:
    database = bytearray(content)
    for at, page in chain.from_iterable(commit.items() for commit in commits):
        database.extend(bytes(max(0, at - len(database))))
        database[at : at + len(page)] = page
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


def _follows(content: bytes, commits: list[_Commit], after: sqlite3.Connection) -> bool:
    """Whether the log carries on from this file, rather than from another job of the same dictation."""
    unlike_the_file: set[int] = set()
    for commit in commits:
        unlike_the_file -= commit.keys()
        unlike_the_file |= {at for at, page in commit.items() if not content.startswith(page, at)}
        if not unlike_the_file:  # It had been folded in this far.
            return True
    with closing(tables_in(content)) as before:
        if not _is_sound(before) or not _history_leads_to_text(before):  # The crash came while it was being folded in.
            return True
        changed = {name for name in TABLES.keys() - {"sittings"} if _rows(before, name) != _rows(after, name)}
        # Attachments alone do not tell whose they are.
        if changed & {"drafts", "placements", "lattices"} or not changed & {"segments", "journal", "facts"}:
            return False
        journal = _rows(before, "journal")
    for count in range(1, len(commits) + 1 if "journal" in changed else 0):
        with closing(tables_in(_replayed(content, commits[:count]))) as tables:
            if (following := _rows(tables, "journal")) != journal:
                return _is_one_step(journal, following)
    return True


def _is_one_step(old: list[Any], new: list[Any]) -> bool:
    """An undo or a redo; or an edit, which drops what was undone, and may extend the typing before it."""
    if [row[:3] for row in old] == [row[:3] for row in new]:
        return sum(one != other for one, other in zip(old, new, strict=True)) == 1
    standing = [row for row in old if not row[3]]
    if standing in (new, new[:-1]):
        return True
    if not standing or standing[-1][1] != "typing":
        return False
    extended = standing[:-1] == new[:-1] and bool(new) and new[-1][1] == "typing" and new[-1][2] >= standing[-1][2]
    return extended or standing[:-1] == new


def _rows(tables: sqlite3.Connection, name: str) -> list[Any]:
    return tables.execute(f"SELECT * FROM {name} ORDER BY 1").fetchall()
