"""A job's place in a sitting that was split into turns, as the facts `turn`, `split` and `joined` hold it."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

from editor.clock import clock_time, short_time

INHERITED = "inherited"
"""The kind of a journal entry that was made in another job, before a split or a join. Undo stops at it."""
_LATEST_SECONDS = 1e7


class Turn(NamedTuple):
    sitting: str
    """The id of the job that was split."""
    split: str
    """Tells two splits of one sitting apart."""
    number: int
    """From 1."""
    spans: tuple[tuple[float, float], ...]
    """Of all turns, in seconds from the sitting's start."""
    clock: float
    """The time of day at the sitting's start, or 0."""
    begins: tuple[int, float]
    """The recording and the second, in this job's audio, at which the lead-in ends."""
    ends: tuple[int, float]
    lengths: tuple[float, ...]
    """Of this job's recordings, with lead-in and run-out."""
    before: str = ""
    """The words of the lead-in, as they stood at the split."""
    after: str = ""

    @classmethod
    def of(cls, facts: Mapping[str, Any]) -> Turn | None:
        """None for a job that is no turn, or whose fact makes no sense."""
        try:
            stored = facts["turn"]
            turn = cls(
                str(stored["sitting"]),
                str(stored["split"]),
                int(stored["number"]),
                tuple((_seconds(start), _seconds(end)) for start, end in stored["spans"]),
                _seconds(stored["clock"]),
                (int(stored["begins"][0]), _seconds(stored["begins"][1])),
                (int(stored["ends"][0]), _seconds(stored["ends"][1])),
                tuple(map(_seconds, stored["lengths"])),
                str(stored["before"]),
                str(stored["after"]),
            )
        except (LookupError, TypeError, ValueError, OverflowError):
            return None
        has_tracks = all(0 <= track < len(turn.lengths) for track, _ in (turn.begins, turn.ends))
        return turn if has_tracks and 0 < turn.number <= turn.total else None

    def as_facts(self) -> dict[str, object]:
        start, end = self.spans[self.number - 1]
        return {"turn": self._asdict() | {"count": self.total, "start": start, "end": end}}

    @property
    def total(self) -> int:
        return len(self.spans)

    @property
    def seconds(self) -> float:
        """Without lead-in and run-out."""
        start, end = self.spans[self.number - 1]
        return end - start

    def times(self, number: int | None = None) -> str:
        """Of this turn or another, by the clock where that is known."""
        return "–".join(self.time(self.clock + at) for at in self.spans[(number or self.number) - 1])

    def time(self, seconds: float) -> str:
        """A reading of the sitting's clock, written alike in all its turns."""
        return clock_time(seconds) if self.clock else short_time(seconds)


class JoinedTurn(NamedTuple):
    number: int
    segment: int
    """Its first in the joined job."""
    times: str
    typist: str
    """Empty where that is not known."""


def joined_turns(facts: Mapping[str, Any]) -> list[JoinedTurn]:
    try:
        return [JoinedTurn(int(n), int(at), str(times), str(who)) for n, at, times, who in facts["joined"]["turns"]]
    except (LookupError, TypeError, ValueError, OverflowError):
        return []


def _seconds(stored: Any) -> float:
    if not 0 <= float(stored) < _LATEST_SECONDS:
        raise ValueError("not a time")
    return float(stored)
