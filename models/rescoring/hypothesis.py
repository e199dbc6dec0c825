"""A segment's words as re-scoring sees them, and the changes with which it answers."""

from __future__ import annotations

import math
from typing import NamedTuple

_SAME_PLACE_SECONDS = 0.15
"""How far a fix may shift the times of the words around it."""


class Change(NamedTuple):
    """`words` in place of the spoken words from `start` to `stop`."""

    start: int
    stop: int
    words: tuple[str, ...]
    probability: float = 1.0


class Refusal(NamedTuple):
    """A change that the typist does not want, placed by time so that it outlives edits around it."""

    start: float
    end: float
    old: tuple[str, ...]
    new: tuple[str, ...]


class Hypothesis(NamedTuple):
    """The present spoken words of a segment, and what the typist has said of them."""

    words: tuple[str, ...]
    times: tuple[tuple[float, float], ...]
    """Seconds from the start of the recording."""
    confidences: tuple[float, ...]
    """The recogniser's, before anything was corrected."""
    pinned: tuple[bool, ...]
    """The words that the typist touched."""
    settled: int
    """How many leading words are confirmed."""
    confirmed: bool
    refusals: tuple[Refusal, ...]
    offset: float
    """Where the lattice starts in the recording."""

    def words_between(self, start: float, end: float) -> tuple[str, ...]:
        """The words whose middle lies between these seconds."""
        return tuple(word for word, time in zip(self.words, self.times, strict=True) if start < sum(time) / 2 < end)

    def refusal_of(self, change: Change) -> Refusal:
        if change.stop > change.start:
            start, end = self.times[change.start][0], self.times[change.stop - 1][1]
        else:
            start = self.times[change.start - 1][1] if change.start else self.offset
            end = self.times[change.start][0] if change.start < len(self.times) else start
        return Refusal(start, max(start, end), self.words[change.start : change.stop], change.words)

    def refuses(self, change: Change) -> bool:
        if not self.refusals:
            return False
        offered = self.refusal_of(change)
        for refusal in self.refusals:
            if refusal.start - _SAME_PLACE_SECONDS > offered.end or offered.start - _SAME_PLACE_SECONDS > refusal.end:
                continue
            if refusal.new == offered.new and (refusal.new or refusal.old == offered.old):
                return True
            if not refusal.old and set(refusal.new) <= set(offered.new) - set(offered.old):
                return True
        return False

    def may_propose(self, change: Change) -> bool:
        untouched = change.start >= self.settled and not any(self.pinned[change.start : change.stop])
        return untouched and not self.confirmed and not self.refuses(change) and not self._refills(change)

    def _refills(self, change: Change) -> bool:
        """The sound of a deleted word is still in the lattice, and must not come back as other words beside its gap."""
        if change.stop > change.start:
            return False
        earliest = self.times[change.start - 2][1] if change.start > 1 else -math.inf
        latest = self.times[change.start + 1][0] if change.start + 1 < len(self.times) else math.inf
        gaps = (one for one in self.refusals if not one.old and earliest < (one.start + one.end) / 2 < latest)
        return any(not self.words_between(gap.start, gap.end) for gap in gaps)
