"""One state of a segment, as re-scoring is asked about it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from editor.assist.whisper.grown_lattices import GrownLattice
from editor.document.edits.revising import token_range
from editor.document.tokens import Segment, Spoken, Token, spoken_words
from models.rescoring.hypothesis import Hypothesis
from models.text.words import fold

Write = Callable[[Sequence[Spoken]], list[Token]]
"""Gives spoken words the form that they have inside a sentence."""


@dataclass(frozen=True)
class SegmentSnapshot:
    """A segment as it stands, with what is needed to word a change to it."""

    id: str
    index: int
    segment: Segment
    hypothesis: Hypothesis
    time_bounds: tuple[float, float]
    write: Write
    verbatim: bool
    grown: GrownLattice | None = None
    """What Whisper has heard of it."""


def hypothesis_of(segment: Segment, offset: float) -> Hypothesis:
    spoken = segment.spoken
    return Hypothesis(
        words=tuple(fold(word.word) for word in spoken),
        times=tuple((word.start, word.end) for word in spoken),
        confidences=tuple(word.confidence for word in spoken),
        pinned=tuple(token.touched for token in segment.tokens for _ in token.spoken),
        settled=segment.settled,
        confirmed=segment.confirmed,
        refusals=segment.refusals,
        offset=offset,
    )


def spoken_index(segment: Segment, written_index: int) -> int:
    """How many spoken words stand before a written word."""
    return len(spoken_words(segment.tokens[: token_range(segment, written_index, written_index)[0]]))
