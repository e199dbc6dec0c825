"""What this computer has seen of the work folder, in a database that only its user can read.

It holds nothing that the jobs do not, so one that is damaged, or another release's, is simply begun again. SQLite
overwrites what is deleted, and keeps no log in which it could linger.
"""

from __future__ import annotations

import hashlib
import json
import os
import sqlite3
import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

from editor.folders import cache_folder
from editor.office.queue.comparing import folded, sort_key, tidied
from editor.office.queue.entry import TO_REVIEW, TO_TYPE, Entry, State, Traces
from lattice.base.errors import RedraftError
from lattice.base.progress import Cancelled

FORMAT_VERSION = 3


def _among(*states: State) -> str:
    return f"NOT archived AND state IN ({', '.join(map(str, states))})"


SHELVES = {
    "current": "NOT archived",
    "to_type": f"{_among(*TO_TYPE, State.ARRIVING)} AND NOT lacks_sound",
    "to_review": _among(*TO_REVIEW),
    "finished": _among(State.UNEXPORTED, State.FINISHED),
    "unexported": _among(State.UNEXPORTED),
    "failed": f"NOT archived AND (state <= {State.DAMAGED} OR lacks_sound)",
    "archived": "archived",
}
"""Each has an index of its own, by urgency."""
_FIELDS = Entry._fields[:-1]
COLUMNS = ", ".join(_FIELDS)
_KEYS = "rank, title_key, author_key, subject_key, priority_key, due_key, state_key, who_key, searched"
_SCHEMA = f"""
BEGIN IMMEDIATE;
CREATE TABLE IF NOT EXISTS entries (id INTEGER PRIMARY KEY, {COLUMNS}, {_KEYS}, stamp, mount, job_id, recordings);
CREATE UNIQUE INDEX IF NOT EXISTS by_path ON entries (path);
CREATE INDEX IF NOT EXISTS by_job ON entries (job_id);
CREATE INDEX IF NOT EXISTS by_rank ON entries (rank);
{"".join(f"CREATE INDEX IF NOT EXISTS {name} ON entries (rank) WHERE {test};" for name, test in SHELVES.items())}
CREATE TABLE IF NOT EXISTS texts (entry INTEGER PRIMARY KEY, folded, text);
CREATE TABLE IF NOT EXISTS missing (path, job_id, recordings, mount, since, PRIMARY KEY (path, job_id));
CREATE TABLE IF NOT EXISTS handled (recording PRIMARY KEY, stamp);
CREATE TABLE IF NOT EXISTS folder (path);
PRAGMA user_version = {FORMAT_VERSION};
COMMIT;
"""
_NOTE_MISSING = """REPLACE INTO missing SELECT path, job_id, recordings, mount, ? FROM entries
    WHERE path = ? AND job_id > '' AND length(mount)"""
_NEVER = 1e11
_PATIENCE_SECONDS = 10.0


class Sighting(NamedTuple):
    """A file as it was read."""

    entry: Entry
    urgency: int
    """Its priority's place, from 0."""
    traces: Traces
    text: str = ""
    details: str = ""
    """What is searched but not shown, such as a patient's number."""
    sitting: str = ""
    """Keeps the turns of one sitting together."""


class Missing(NamedTuple):
    traces: Traces
    mount: str
    since: float


@contextmanager
def opened_index() -> Iterator[sqlite3.Connection]:
    """What is written within the block is stored together."""
    path = cache_folder() / "queue.sqlite"
    try:
        with closing(_connected(path)) as index, index:
            yield index
    except (OSError, sqlite3.Error) as error:
        code = getattr(error, "sqlite_errorcode", 0)
        if code == sqlite3.SQLITE_INTERRUPT:
            raise Cancelled from None
        if code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
            with suppress(OSError):
                path.unlink()
        raise RedraftError(f"{path}: the queue's index cannot be used ({error}).") from error


def _connected(path: Path) -> sqlite3.Connection:
    with suppress(FileExistsError):
        os.close(os.open(path, os.O_CREAT | os.O_EXCL, 0o600))
    index = sqlite3.connect(path, timeout=_PATIENCE_SECONDS)
    try:
        index.executescript("PRAGMA secure_delete = ON; PRAGMA synchronous = OFF; PRAGMA temp_store = MEMORY")
        if (version := index.execute("PRAGMA user_version").fetchone()[0]) == 0:
            index.executescript(_SCHEMA)
    except sqlite3.OperationalError:
        index.close()
        raise
    except sqlite3.DatabaseError:
        version = None
    if version in (0, FORMAT_VERSION):
        return index
    index.close()
    path.unlink(missing_ok=True)
    return _connected(path)


def entry_from(row: Sequence[Any]) -> Entry:
    return Entry(os.fsdecode(row[0]), row[1], State(row[2]), *row[3:])


def use_folder(folder: Path) -> None:
    """The rows of another work folder go. Its jobs have not been deleted, so nothing else does."""
    with opened_index() as index:
        if index.execute("SELECT path FROM folder").fetchall() != [(os.fsencode(folder),)]:
            for table in ("entries", "texts", "missing", "handled", "folder"):
                index.execute(f"DELETE FROM {table}")
            index.execute("INSERT INTO folder VALUES (?)", (os.fsencode(folder),))


def stamps() -> dict[str, str]:
    """A job that lacks its sound has none, so it is read again: its recording may be back, wherever that lies."""
    with opened_index() as index:
        rows = index.execute("SELECT path, CASE WHEN lacks_sound THEN '' ELSE stamp END FROM entries")
        return {os.fsdecode(path): stamp for path, stamp in rows}


def note(sightings: Iterable[tuple[Sighting, str, str]]) -> None:
    """Each with where its share is mounted, or nothing if it is no job of the work folder, and its file's stamp."""
    with opened_index() as index:
        for sighting, mount, stamp in sightings:
            path, traces = os.fsencode(sighting.entry.path), sighting.traces
            if sighting.entry.state == State.DAMAGED:  # It can no longer say what it played.
                for known in index.execute("SELECT path, job_id, recordings FROM entries WHERE path = ?", (path,)):
                    traces = _traces(*known) if traces.job_id in ("", known[1]) else traces
            # Another job may have taken the name since the last look.
            index.execute(f"{_NOTE_MISSING} AND job_id != ?", (time.time(), path, traces.job_id))
            index.execute("DELETE FROM missing WHERE path = ? AND job_id = ?", (path, traces.job_id))
            _remove(index, path)
            cells = [tidied(cell) if isinstance(cell, str) else cell for cell in sighting.entry[1:-1]]
            row = (
                path,
                *cells,
                *_keys(sighting),
                stamp,
                os.fsencode(mount),
                traces.job_id,
                json.dumps([traces.recordings, traces.digests]),
            )
            added = index.execute(f"INSERT INTO entries VALUES (NULL{', ?' * len(row)})", row).lastrowid
            index.execute("INSERT INTO texts VALUES (?, ?, ?)", (added, folded(sighting.text), tidied(sighting.text)))


def remove(paths: Iterable[str]) -> None:
    """What leads to a job's traces is kept until it is known what became of the job."""
    with opened_index() as index:
        for path in map(os.fsencode, paths):
            index.execute(_NOTE_MISSING, (time.time(), path))
            for (names,) in index.execute("SELECT recordings FROM entries WHERE path = ?", (path,)).fetchall():
                index.executemany(
                    "DELETE FROM handled WHERE recording = ?", [(digest(n),) for n in json.loads(names)[0]]
                )
            _remove(index, path)


def digest(recording: str) -> bytes:
    """A recording's name may hold a patient's, and outlasts its job."""
    return hashlib.blake2s(os.fsencode(recording), digest_size=12).digest()


def handled() -> dict[bytes, str]:
    """The stamps of the recordings that have had their job, by `digest`."""
    with opened_index() as index:
        return dict(index.execute("SELECT recording, stamp FROM handled").fetchall())


def note_handled(recordings: Mapping[bytes, str]) -> None:
    with opened_index() as index:
        index.executemany("REPLACE INTO handled VALUES (?, ?)", recordings.items())


def missing() -> list[Missing]:
    with opened_index() as index:
        rows = index.execute("SELECT path, job_id, recordings, mount, since FROM missing").fetchall()
    return [Missing(_traces(*row[:3]), os.fsdecode(row[3]), row[4]) for row in rows]


def settle(gone: Iterable[Traces]) -> None:
    with opened_index() as index:
        rows = [(os.fsencode(one.path), one.job_id) for one in gone]
        index.executemany("DELETE FROM missing WHERE path = ? AND job_id = ?", rows)


def all_traces() -> list[Traces]:
    with opened_index() as index:
        rows = index.execute("SELECT path, job_id, recordings FROM entries WHERE job_id > ''").fetchall()
    return [_traces(*row) for row in rows]


def _traces(path: bytes, job_id: str, recordings: str) -> Traces:
    return Traces(os.fsdecode(path), job_id, *map(tuple, json.loads(recordings)))


def _remove(index: sqlite3.Connection, path: bytes) -> None:
    index.execute("DELETE FROM texts WHERE entry IN (SELECT id FROM entries WHERE path = ?)", (path,))
    index.execute("DELETE FROM entries WHERE path = ?", (path,))


def _keys(sighting: Sighting) -> tuple[object, ...]:
    entry = sighting.entry
    title, due = sort_key(entry.title), min(entry.due or _NEVER, _NEVER)
    subject = f"{sort_key(entry.subject)} {sighting.sitting} {entry.turn:06}"
    if entry.is_done:
        rank = f"{1 + entry.archived} {_NEVER - entry.changed:016.3f} {title}"
    else:
        # These are given to nobody as the next job, so they must be seen.
        urgency = "!" if entry.lacks_sound or entry.state == State.UNEXPORTED else sighting.urgency
        rank = f"0 {urgency} {due:012.0f} {entry.arrived:012.0f} {subject if entry.turn else ''} {title}"
    searched = "\n".join(
        map(folded, (entry.title, entry.author, entry.subject, entry.words, entry.who, entry.folder, sighting.details))
    )
    state = entry.state + len(State) * entry.archived
    return rank, title, sort_key(entry.author), subject, sighting.urgency, due, state, sort_key(entry.who), searched
