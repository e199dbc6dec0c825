"""Which parts of the recordings have been played, and which speech has not."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from operator import itemgetter
from typing import Any, NamedTuple

from editor.document.estimates import Estimates
from editor.document.tokens import Placement, Segment, Spoken

SEAM_SECONDS = 0.03
"""Pieces of sound that were played one after the other may be this far apart on the clock."""
_EDGE_SECONDS, _EDGE_SHARE = 0.06, 0.2
"""A recogniser's word times are no more exact than this, and may run past the end of the recording."""
_PAUSE_SECONDS = 3.0
"""Unheard words this close are one passage."""
_LATEST_SECONDS = 1e6


class Stretch(NamedTuple):
    recording: int
    start: float
    end: float


class Stretches:
    """Kept in order and apart."""

    def __init__(self, stored: object = None, estimates: Estimates | None = None) -> None:
        """What makes no sense in `stored` counts as not played."""
        self.estimates = estimates or Estimates()
        self._spans: defaultdict[int, list[tuple[float, float]]] = defaultdict(list)
        for row in stored if isinstance(stored, list) else ():
            match row:
                case [int(recording), int() | float() as start, int() | float() as end] if recording >= 0:
                    if 0 <= start < end < _LATEST_SECONDS:
                        self.add(Stretch(recording, start, end))

    def __iter__(self) -> Iterator[Stretch]:
        return (Stretch(recording, *span) for recording, spans in sorted(self._spans.items()) for span in spans)

    def meeting(self, stretch: Stretch) -> list[tuple[float, float]]:
        return self._spans[stretch.recording][self._around(stretch)]

    def add(self, stretch: Stretch) -> bool:
        """False if it is nothing new."""
        (recording, start, end), met = stretch, self.meeting(stretch)
        joined = [(min(start, met[0][0]), max(end, met[-1][1])) if met else (start, end)]
        self._spans[recording][self._around(stretch)] = joined
        return joined != met

    def _around(self, stretch: Stretch) -> slice:
        spans = self._spans[stretch.recording]
        first = bisect_left(spans, stretch.start - SEAM_SECONDS, key=itemgetter(1))
        return slice(first, bisect_right(spans, stretch.end + SEAM_SECONDS, key=itemgetter(0)))

    def cover(self, recording: int, words: Iterable[Spoken]) -> bool:
        """Whether they hold all the time in which each of the words may have been said."""
        return all(self.hold(recording, self.estimates.widened(recording, word)) for word in words)

    def hold(self, recording: int, word: Spoken) -> bool:
        spans, edge = self._spans.get(recording, []), min(_EDGE_SECONDS, _EDGE_SHARE * (word.end - word.start))
        at = bisect_right(spans, word.start + edge, key=itemgetter(0))
        return bool(at) and spans[at - 1][1] >= word.end - edge

    def stored(self) -> list[list[float]]:
        return [[recording, round(start, 3), round(end, 3)] for recording, start, end in self]


class Played(NamedTuple):
    heard: Stretches
    watched: Stretches
    """What was heard while its text was on the screen."""

    @classmethod
    def of(cls, facts: Mapping[str, Any], placements: Sequence[Placement] = ()) -> Played:
        estimates = Estimates.of(facts, placements)
        return cls(Stretches(facts.get("heard"), estimates), Stretches(facts.get("watched"), estimates))

    def as_facts(self) -> dict[str, object]:
        return {"heard": self.heard.stored(), "watched": self.watched.stored()}


def unheard_speech(placements: Sequence[Placement], drafts: Sequence[Segment], heard: Stretches) -> list[Stretch]:
    """The passages whose words were not played, in order. A segment that has no words counts as speech.

    The first drafts tell where the speech is, since deleting a word does not unsay it.
    """
    passages: list[Stretch] = []
    running = False
    for (_, recording, start, end, _), segment in zip(placements, drafts, strict=True):
        words = [heard.estimates.widened(recording, word) for word in segment.spoken or [Spoken("", start, end)]]
        for word in _in_bulk(words, recording, heard):
            last = passages[-1] if running else None
            running = not heard.hold(recording, word)
            if running and last and last.recording == recording and word.start - last.end < _PAUSE_SECONDS:
                passages[-1] = Stretch(recording, min(last.start, word.start), max(last.end, word.end))
            elif running:
                passages.append(Stretch(recording, word.start, word.end))
    return sorted(passages)


def _in_bulk(words: list[Spoken], recording: int, heard: Stretches) -> list[Spoken]:
    """Most segments are played whole or not at all, and can be judged as one word."""
    whole = Spoken("", words[0].start, max(word.end for word in words))
    met = heard.meeting(Stretch(recording, whole.start, whole.end))
    if met:
        return [whole] if met[0][0] <= whole.start and whole.end <= met[0][1] else words
    return [whole] if all(b.start - a.end < _PAUSE_SECONDS for a, b in pairwise(words)) else words
