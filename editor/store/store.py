"""An open job file."""

from __future__ import annotations

import copy
import errno
import json
import math
import os
import sqlite3
import threading
import time
import zlib
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from importlib.resources import files
from pathlib import Path
from typing import Any, NamedTuple

from editor.document.document import Document
from editor.document.source import Recording
from editor.document.stages import hand_overs
from editor.document.tokens import BREAK, Placement, Segment
from editor.files import content_digest, stamp
from editor.people import same_person
from editor.store import superseded, traces
from editor.store.changes import Operation
from editor.store.encoding import segment_from_json, to_json
from editor.store.errors import damaged, explained
from editor.store.job_writer import JobWriter
from editor.store.loading import glance, load
from editor.store.lock import user_name
from editor.store.schema import decoding, migrated, tables_in
from lattice.base.errors import RedraftError
from lattice.formats.packing import unpack
from lattice.graph import Lattice

_LARGEST_ATTACHMENT_BYTES = 256 << 20
_UNWRITABLE = {
    **dict.fromkeys((errno.EACCES, errno.EPERM, errno.EROFS), "the job or its folder cannot be written to."),
    **dict.fromkeys((errno.ENOSPC, errno.EDQUOT), "the disk is full. Free some space and open the job again."),
}
_TYPISTS_FACTS = {"details", "finished", "hand_overs", "verdicts"}
_Facts = Mapping[str, object]
_NO_FACTS: _Facts = {}


class Entry(NamedTuple):
    step: int
    kind: str
    time: float
    splices: str
    who: str
    """Empty for a step from before format 3."""


class Step(NamedTuple):
    step: int
    kind: str
    time: float
    size: int
    who: str


class Store:
    """Safe to share between threads. Each write is one change, and is in the file when its method returns."""

    def __init__(
        self,
        path: Path,
        *,
        read_only: bool = False,
        take_over: bool = False,
        backed_up: bool = False,
        unchecked: bool = False,
    ) -> None:
        """A reader has the job as it was on opening. A file that cannot be written to is opened for reading.

        `unchecked` reads only what is asked for, without the checksums.
        """
        self._guard = threading.RLock()
        self._job_writer: JobWriter | None = None
        self._connection: sqlite3.Connection
        self.closed = False
        self.refusal = "the job was opened for reading only."
        """Why nothing can be stored, where `read_only` holds."""
        self.warning = ""
        """What may be missing from the job, for whoever opens it."""
        self.newer: Path | None = None
        """A backup with work that the file lacks. The warning tells of it."""
        self._with_next_change: list[Operation] = []
        with explained(path):
            if not path.is_file():
                raise RedraftError(f"{path}: {'this is a folder, not a job' if path.is_dir() else 'no such file'}.")
            self._opened_as = path.resolve()
            if not (read_only or unchecked):
                self._sit(take_over=take_over, backed_up=backed_up)
        if self._job_writer:
            self._connection, self.warning, self.newer = (
                self._job_writer.tables,
                self._job_writer.warning,
                self._job_writer.newer,
            )
        elif unchecked:
            self._connection = glance(self.path)
        else:
            self._read()
        if self.newer:
            with suppress(RedraftError):
                self.warning = f"{self.warning} {superseded.warning_of(self.newer)}".strip()

    def _read(self) -> None:
        as_read, loaded = stamp(self.path), load(self.path)
        self._connection, self.warning = loaded.tables, loaded.warning
        newer = superseded.newer_backup(self.path, loaded)
        if stamp(self.path) == as_read:  # Or its editor has merely gone on since.
            self.newer = newer

    def _sit(self, *, take_over: bool, backed_up: bool) -> None:
        try:
            self._job_writer = JobWriter(self._opened_as, self._guard, take_over=take_over, backed_up=backed_up)
        except OSError as error:
            if error.errno not in _UNWRITABLE:
                raise
            self.refusal = _UNWRITABLE[error.errno]

    @property
    def path(self) -> Path:
        return self._job_writer.path if self._job_writer else self._opened_as

    @property
    def read_only(self) -> bool:
        return self._job_writer is None

    def tell(self, on_news: Callable[[str], None], *, move_when_displaced: bool = False) -> None:
        """`on_news` is called on any thread. Once the file is another's, edits are refused or go on in a copy."""
        if self._job_writer:
            self._job_writer.tell(on_news, move_when_displaced=move_when_displaced)

    def move_to_copy(self) -> None:
        """Goes on in a new file, and leaves the old one as it is."""
        self._writer().move_to_copy()

    def snapshot(self) -> Store:
        """The job as it is now, for reading, whatever then becomes of this store or its file."""
        with self._guard, explained(self.path):
            self._refuse_closed()
            twin = copy.copy(self)
            twin._guard, twin._job_writer, twin._opened_as = threading.RLock(), None, self.path
            twin._connection = migrated(tables_in(self._connection.serialize()))
        return twin

    def close(self) -> None:
        with self._guard:
            if self.closed:
                return
            self.closed = True
        try:
            if self._job_writer:
                self._job_writer.close()
        finally:
            self._connection.close()

    def _refuse_closed(self) -> None:
        if self.closed:
            raise RedraftError(f"{self.path}: the job has been closed.")

    def _rows(self, query: str, *values: object) -> list[Any]:
        with self._guard, explained(self.path):
            self._refuse_closed()
            return self._connection.execute(query, values).fetchall()

    def _writer(self) -> JobWriter:
        self._refuse_closed()
        if self._job_writer is None:
            raise RedraftError(f"{self.path}: {self.refusal}")
        return self._job_writer

    def _commit(self, operations: Sequence[Operation], *, is_work: bool = True) -> None:
        with self._guard:
            self._writer().commit([*self._with_next_change, *operations], is_work=is_work)
            self._with_next_change = []

    def facts(self) -> dict[str, Any]:
        with decoding(self.path):
            return {name: json.loads(value) for name, value in self._rows("SELECT name, value FROM facts")}

    def set_facts(self, facts: Mapping[str, object]) -> None:
        with self._guard:
            self._commit(self._setting(facts), is_work=not _TYPISTS_FACTS.isdisjoint(facts))

    def _setting(self, facts: Mapping[str, object]) -> list[Operation]:
        """A new hand-over is stored with the text as it stands."""
        operations: list[Operation] = [("fact", name, to_json(value)) for name, value in facts.items()]
        if (count := len(hand_overs(facts))) and count > self._hand_over_count():
            steps = self._rows("SELECT step, time FROM journal WHERE undone = 0 ORDER BY step")
            edited = self._rows(
                "SELECT position, s.state FROM segments s JOIN drafts d USING (position) WHERE s.state != d.state"
            )
            state = traces.hand_over_to_json(steps, edited, self.work_until(math.inf))
            operations.append(_attaching(traces.hand_over_name(count - 1), state))
        return operations

    def _hand_over_count(self) -> int:
        rows = self._rows("SELECT name, value FROM facts WHERE name = 'hand_overs'")
        with decoding(self.path):
            return len(hand_overs({name: json.loads(value) for name, value in rows}))

    def as_handed_over(self, number: int) -> tuple[list[traces.StepId], dict[int, Segment]]:
        """The steps that stood then, and the segments that were not as first drafted."""
        if not (stored := self.attachment(traces.hand_over_name(number))):
            raise RedraftError(f"{self.path}: the job no longer has its text as it was at that hand-over.")
        with decoding(self.path):
            return traces.hand_over_from_json(stored)

    def work_until(self, moment: float) -> list[traces.Work]:
        """Of the steps that stand, in the order in which each person began."""
        query = "SELECT who, kind, count(*) FROM journal WHERE undone = 0 AND time <= ? GROUP BY 1, 2"
        return self._rows(f"{query} ORDER BY min(step)", moment)

    def replays(self) -> dict[traces.StepId, traces.Replay]:
        names = self._rows("SELECT name FROM attachments WHERE name GLOB ?", f"{traces.REPLAY_PREFIX}*")
        with decoding(self.path):
            return {traces.step_named(name): traces.Replay.from_json(self.attachment(name)) for (name,) in names}

    def attachment(self, name: str) -> str:
        rows = self._rows("SELECT zlib FROM attachments WHERE name = ?", name)
        with decoding(self.path):
            return zlib.decompressobj().decompress(rows[0][0], _LARGEST_ATTACHMENT_BYTES).decode() if rows else ""

    def set_attachment(self, name: str, text: str) -> None:
        self._commit([_attaching(name, text)], is_work=False)

    def supply_attachment(self, name: str, text: str) -> None:
        """Unless the job has one. A file of an earlier format gets it only with its first change."""
        with self._guard:
            if not self.attachment(name):
                self._with_next_change.append(_attaching(name, text))
                if self._writer().can_append:
                    self._commit([], is_work=False)

    def sounds(self) -> dict[str, Any]:
        """How each recording sounded when it became the job's, by its position."""
        with decoding(self.path):
            return dict(json.loads(self.attachment("sounds") or "{}"))

    def digests(self) -> tuple[str, ...]:
        """Of the files that its recordings were then."""
        return tuple({str(one["file"]) for one in self.sounds().values() if isinstance(one, dict) and "file" in one})

    def recordings(self) -> list[Recording]:
        """The relative link finds audio that moved with the job; the absolute one, audio that stayed behind."""
        found, sounds = [], None
        query = "SELECT position, id, relative_path, absolute_path, channel FROM recordings ORDER BY position"
        for position, name, relative, absolute, channel in self._rows(query):
            links = followed((relative, absolute), self.path)
            present = list(filter(os.path.isfile, links)) or _shipped_now(links)
            if len(present) > 1:  # Recorders reuse names, so the one beside the job may be another's.
                sounds = self.sounds() if sounds is None else sounds
                with suppress(OSError):
                    own = sounds.get(str(position), {}).get("file")
                    if content_digest(present[1]) == own != content_digest(present[0]):
                        present = present[1:]
            found.append(Recording(name, next(iter(present or links), None), channel))
        return found

    def relink(self, paths: Mapping[int, Path]) -> None:
        self._commit([("link", *audio_links(path, self.path), position) for position, path in paths.items()])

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
            raise damaged(self.path, f"the lattice of segment {index + 1} cannot be read") from error

    def record(
        self, kind: str, splices: str, states: Mapping[int, Segment], *, amend: bool = False, facts: _Facts = _NO_FACTS
    ) -> None:
        """Stores an edit, its journal entry and the facts that it changes. With `amend` it replaces the last entry."""
        operations: list[Operation] = [*self._setting(facts), ("drop undone",)]
        if amend:
            operations.append(("drop latest",))
        if splices != "[]":
            operations.append(("signed step", kind, time.time(), splices, user_name()))
        self._commit([*operations, *_putting(states)])

    def next_to_replay(self, *, backwards: bool) -> Entry | None:
        order = "undone = 0 ORDER BY step DESC" if backwards else "undone = 1 ORDER BY step"
        rows = self._rows(f"SELECT step, kind, time, splices, who FROM journal WHERE {order} LIMIT 1")
        return Entry(*rows[0]) if rows else None

    def steps(self) -> list[Step]:
        """The edits that stand, oldest first."""
        query = "SELECT step, kind, time, length(splices), who FROM journal WHERE undone = 0 ORDER BY step"
        return [Step(*row) for row in self._rows(query)]

    def entries_after(self, step: int) -> list[Entry]:
        query = "SELECT step, kind, time, splices, who FROM journal WHERE undone = 0 AND step > ? ORDER BY step"
        return [Entry(*row) for row in self._rows(query, step)]

    def splices_until(self, step: int) -> list[str]:
        return [splices for (splices,) in self._rows("SELECT splices FROM journal WHERE step <= ? ORDER BY step", step)]

    def audio_seconds(self) -> float:
        """Each file until its speech ends, and once, whatever its channels."""
        lengths = """SELECT max(end) AS length FROM placements JOIN recordings r ON r.position = recording
            GROUP BY coalesce(absolute_path, relative_path, r.id)"""
        return float(self._rows(f"SELECT total(length) FROM ({lengths})")[0][0])

    def speech_end(self, recording: int) -> float:
        return float(self._rows("SELECT coalesce(max(end), 0) FROM placements WHERE recording = ?", recording)[0][0])

    def record_replay(
        self, entry: Entry, states: Mapping[int, Segment], *, backwards: bool, facts: _Facts = _NO_FACTS
    ) -> None:
        noting = [*self._setting(facts), *self._tracing(entry, backwards=backwards)]
        self._commit([*noting, ("undone", int(backwards), entry.step), *_putting(states)])

    def _tracing(self, entry: Entry, *, backwards: bool) -> list[Operation]:
        """Nothing is noted of a typist who is alone with their own steps."""
        name, who, count = traces.replay_name((entry.step, entry.time)), user_name(), self._hand_over_count()
        if not ((stored := self.attachment(name)) or count or not same_person(who, entry.who)):
            return []
        if backwards:
            replay = traces.Replay(who, time.time(), count, entry.splices if count else "")
        else:
            with decoding(self.path):
                undone = traces.Replay.from_json(stored) if stored else traces.Replay(entry.who, entry.time, 0)
            replay = undone._replace(redone_by=who, redone_at=time.time())
        return [_attaching(name, to_json(replay))]


def audio_links(audio: Path | None, job: Path) -> tuple[str | None, str | None]:
    """The relative and the absolute path under which a job remembers its audio."""
    if audio is None:
        return None, None
    audio = audio.resolve()
    try:
        return Path(os.path.relpath(audio, job.resolve().parent)).as_posix(), str(audio)
    except ValueError:  # on another drive
        return None, str(audio)


def _shipped_now(links: Sequence[Path]) -> list[Path]:
    """A demo's audio lies in the program's folder, which an upgrade replaces."""
    demos = (link.parts[-3:] for link in links if link.parts[-4:-2] == ("resources", "demo"))
    return [path for parts in demos if (path := Path(str(files("resources")), *parts)).is_file()][:1]


def followed(links: Sequence[str | None], job: Path) -> list[Path]:
    """The different places that `audio_links` lead to."""
    return list(dict.fromkeys(Path(os.path.normpath(job.parent / link)) for link in links if link))


def _attaching(name: str, text: str) -> Operation:
    return "attachment", name, zlib.compress(text.encode(), 1)


def _putting(states: Mapping[int, Segment]) -> list[Operation]:
    return [("segment", index, to_json(state)) for index, state in states.items()]
