"""An open job file."""

from __future__ import annotations

import json
import os
import sqlite3
import threading
import time
import zlib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

from editor.document.document import Document
from editor.document.source import Recording
from editor.document.tokens import BREAK, Placement, Segment
from editor.store.encoding import segment_from_json, to_json
from editor.store.guards import Flusher, WriterLock
from editor.store.schema import check_format, decoding, explained
from lattice.base.errors import RedraftError
from lattice.formats.packing import unpack
from lattice.graph import Lattice

_LARGEST_ATTACHMENT_BYTES = 256 << 20


class Entry(NamedTuple):
    step: int
    kind: str
    time: float
    splices: str


class Step(NamedTuple):
    step: int
    kind: str
    time: float
    size: int


class Store:
    """Safe to share between threads. Each write is one transaction."""

    def __init__(self, path: Path, *, read_only: bool = False) -> None:
        if not path.is_file():
            raise RedraftError(f"{path}: {'this is a folder, not a job' if path.is_dir() else 'no such file'}.")
        self.path = path.resolve()
        self._guard = threading.RLock()
        self._flusher: Flusher | None = None
        self.closed = False
        with ExitStack() as cleanup, explained(path):
            uri = f"{self.path.as_uri()}?mode=rw"
            self._connection = sqlite3.connect(uri, uri=True, isolation_level=None, check_same_thread=False)
            cleanup.callback(self._connection.close)
            check_format(self._connection, path)
            if not read_only:
                lock = WriterLock(self.path)
                cleanup.callback(lock.release)
                self._connection.executescript(
                    "PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; PRAGMA wal_autocheckpoint = 0"
                )
                cleanup.callback(self._fold_log)
                self._flusher = Flusher(self.path)
                cleanup.callback(self._flusher.stop)
            self._cleanup = cleanup.pop_all()

    def close(self) -> None:
        with self._guard:
            self.closed = True
            self._cleanup.close()

    def _fold_log(self) -> None:
        # A closed job is one file that can be read from anywhere. If a reader prevents that, the log stays valid.
        with suppress(sqlite3.Error):
            self._connection.executescript("PRAGMA busy_timeout = 0; PRAGMA journal_mode = DELETE")

    @contextmanager
    def _connected(self) -> Iterator[sqlite3.Connection]:
        with self._guard, explained(self.path):
            if self.closed:
                raise RedraftError(f"{self.path}: the job has been closed.")
            yield self._connection

    def _rows(self, query: str, *values: object) -> list[Any]:
        with self._connected() as connection:
            return connection.execute(query, values).fetchall()

    @contextmanager
    def _writing(self) -> Iterator[sqlite3.Connection]:
        with self._connected() as connection:
            if self._flusher is None:
                raise RedraftError(f"{self.path}: the job was opened for reading only.")
            connection.execute("BEGIN IMMEDIATE")
            with connection:
                yield connection
            self._flusher.request()

    def facts(self) -> dict[str, Any]:
        with decoding(self.path):
            return {name: json.loads(value) for name, value in self._rows("SELECT name, value FROM facts")}

    def set_facts(self, facts: Mapping[str, object]) -> None:
        with self._writing() as connection:
            rows = [(name, to_json(value)) for name, value in facts.items()]
            connection.executemany("REPLACE INTO facts VALUES (?, ?)", rows)

    def attachment(self, name: str) -> str:
        rows = self._rows("SELECT zlib FROM attachments WHERE name = ?", name)
        with decoding(self.path):
            return zlib.decompressobj().decompress(rows[0][0], _LARGEST_ATTACHMENT_BYTES).decode() if rows else ""

    def set_attachment(self, name: str, text: str) -> None:
        packed = zlib.compress(text.encode(), 1)
        with self._writing() as connection:
            connection.execute("REPLACE INTO attachments VALUES (?, ?)", (name, packed))

    def recordings(self) -> list[Recording]:
        """The relative link finds audio that moved with the job; the absolute one, audio that stayed behind."""
        found = []
        query = "SELECT id, relative_path, absolute_path, channel FROM recordings ORDER BY position"
        for name, relative, absolute, channel in self._rows(query):
            links = [Path(os.path.normpath(self.path.parent / link)) for link in (relative, absolute) if link]
            found.append(Recording(name, next(filter(os.path.isfile, links), links[0] if links else None), channel))
        return found

    def relink(self, paths: Mapping[int, Path]) -> None:
        with self._writing() as connection:
            rows = [(*audio_links(path, self.path), position) for position, path in paths.items()]
            connection.executemany(
                "UPDATE recordings SET relative_path = ?, absolute_path = ? WHERE position = ?", rows
            )

    def document(self) -> Document:
        query = "SELECT id, recording, start, end, speaker FROM placements ORDER BY position"
        tracks = range(self._rows("SELECT count(*) FROM recordings")[0][0])
        with decoding(self.path):
            placements = [
                Placement(n, tracks.index(r), float(a), float(b), who) for n, r, a, b, who in self._rows(query)
            ]
            states = self._rows("SELECT state FROM segments ORDER BY position")
            segments = [segment_from_json(state) for (state,), _ in zip(states, placements, strict=True)]
            if segments[0].tokens[0].text != BREAK:
                raise ValueError("the first paragraph has no start")
        return Document(placements, segments)

    def drafts(self, present: Sequence[Segment] = ()) -> list[Segment]:
        """The segments as they were before any edit. Given the `present` ones, those unedited are not read again."""
        column = "nullif(drafts.state, segments.state)" if present else "drafts.state"
        with decoding(self.path):
            rows = enumerate(
                self._rows(f"SELECT {column} FROM drafts JOIN segments USING (position) ORDER BY position")
            )
            return [present[index] if state is None else segment_from_json(state) for index, (state,) in rows]

    def draft(self, index: int) -> Segment:
        with decoding(self.path):
            return segment_from_json(self._rows("SELECT state FROM drafts WHERE position = ?", index)[0][0])

    def arc_count(self, index: int) -> int:
        return sum(arcs for (arcs,) in self._rows("SELECT arcs FROM lattices WHERE position = ?", index))

    def lattice(self, index: int) -> Lattice | None:
        rows = self._rows("SELECT packed FROM lattices WHERE position = ?", index)
        try:
            return unpack(rows[0][0]) if rows else None
        except RedraftError as error:
            raise RedraftError(f"{self.path}: the lattice of segment {index + 1} is damaged.") from error

    def record(self, kind: str, splices: str, states: Mapping[int, Segment], *, amend: bool = False) -> None:
        """Stores an edit and its journal entry together. With `amend` it takes the latest entry's place."""
        with self._writing() as connection:
            connection.execute("DELETE FROM journal WHERE undone = 1")
            if amend:
                connection.execute("DELETE FROM journal WHERE step = (SELECT max(step) FROM journal)")
            if splices != "[]":
                connection.execute("INSERT INTO journal VALUES (NULL, ?, ?, 0, ?)", (kind, time.time(), splices))
            _put(connection, states)

    def next_to_replay(self, *, backwards: bool) -> Entry | None:
        order = "undone = 0 ORDER BY step DESC" if backwards else "undone = 1 ORDER BY step"
        rows = self._rows(f"SELECT step, kind, time, splices FROM journal WHERE {order} LIMIT 1")
        return Entry(*rows[0]) if rows else None

    def steps(self) -> list[Step]:
        """The edits that stand, oldest first."""
        query = "SELECT step, kind, time, length(splices) FROM journal WHERE undone = 0 ORDER BY step"
        return [Step(*row) for row in self._rows(query)]

    def splices_until(self, step: int) -> list[str]:
        return [splices for (splices,) in self._rows("SELECT splices FROM journal WHERE step <= ? ORDER BY step", step)]

    def audio_seconds(self) -> float:
        return float(
            self._rows("SELECT total(length) FROM (SELECT max(end) AS length FROM placements GROUP BY recording)")[0][0]
        )

    def record_replay(self, entry: Entry, states: Mapping[int, Segment], *, backwards: bool) -> None:
        with self._writing() as connection:
            connection.execute("UPDATE journal SET undone = ? WHERE step = ?", (backwards, entry.step))
            _put(connection, states)


def audio_links(audio: Path | None, job: Path) -> tuple[str | None, str | None]:
    """The relative and the absolute path under which a job remembers its audio."""
    if audio is None:
        return None, None
    audio = audio.resolve()
    try:
        return Path(os.path.relpath(audio, job.resolve().parent)).as_posix(), str(audio)
    except ValueError:  # on another drive
        return None, str(audio)


def _put(connection: sqlite3.Connection, states: Mapping[int, Segment]) -> None:
    rows = [(to_json(state), index) for index, state in states.items()]
    connection.executemany("UPDATE segments SET state = ? WHERE position = ?", rows)
