"""One row of the queue. The window imports this as it starts, so it imports nothing that a job needs."""

from __future__ import annotations

from enum import IntEnum
from typing import NamedTuple


class State(IntEnum):
    """In the order in which they sort."""

    FAILED = 0
    """A recording that could not be recognised."""
    DAMAGED = 1
    ARRIVING = 2
    """A recording with no job yet."""
    RETURNED = 3
    NEW = 4
    TYPING = 5
    TYPED = 6
    IN_REVIEW = 7
    UNEXPORTED = 8
    FINISHED = 9
    SPLIT = 10
    """A sitting whose turns are typed in its place."""


TO_TYPE = (State.RETURNED, State.NEW, State.TYPING)
TO_REVIEW = (State.TYPED, State.IN_REVIEW)


class Entry(NamedTuple):
    path: str
    title: str
    state: State
    words: str
    """The state as the typist reads it, with a failure's cause."""
    author: str = ""
    subject: str = ""
    """The patient or the sitting."""
    turn: int = 0
    seconds: float = 0.0
    priority: str = "normal"
    due: float = 0.0
    second_reader: bool = False
    archived: bool = False
    holder: str = ""
    """Who has it open."""
    typist: str = ""
    """Who began it, or to whom it was returned."""
    reader: str = ""
    arrived: float = 0.0
    changed: float = 0.0
    offered: bool = True
    """Whether it may be given out as the next job. Demos and jobs outside the work folder are not."""
    folder: str = ""
    """Its subfolder of the work folder."""
    lacks_sound: bool = False
    """Its recording is missing, or was overwritten."""
    match: str = ""
    """Where a search found its words."""

    @property
    def is_recording(self) -> bool:
        return self.state in (State.FAILED, State.ARRIVING)

    @property
    def is_sound_job(self) -> bool:
        return not self.is_recording and self.state != State.DAMAGED

    @property
    def is_done(self) -> bool:
        return self.state >= State.FINISHED or bool(self.archived)

    @property
    def needs_attention(self) -> bool:
        return not self.archived and (self.lacks_sound or self.state in (State.FAILED, State.DAMAGED, State.UNEXPORTED))

    @property
    def who(self) -> str:
        waits_for = {State.RETURNED: self.typist, State.TYPING: self.typist, State.IN_REVIEW: self.reader}
        return self.holder or waits_for.get(self.state, "")

    def is_overdue(self, now: float) -> bool:
        return 0 < self.due < now and not self.is_done


class Traces(NamedTuple):
    """What leads to the things that a job leaves on a computer, once the job itself is gone."""

    path: str
    job_id: str = ""
    recordings: tuple[str, ...] = ()
    digests: tuple[str, ...] = ()
    """Of the recordings, whose names a recorder may since have used again."""
