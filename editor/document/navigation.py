"""Finding places in a document: by time, and by doubt."""

from __future__ import annotations

from bisect import bisect_right
from typing import NamedTuple

from editor.document.document import Document
from models.text.words import split_marks

DOUBTFUL_BELOW = 0.7
"""For the recogniser's confidence."""
_SHADED_BELOW = 0.6
"""For the assistant's, which allows for words that no lattice holds and so runs lower."""
_HELD_SECONDS = 0.25

Moment = tuple[int, float]
"""A recording's index, and seconds from its start."""


class Place(NamedTuple):
    segment: int
    start: int
    stop: int


def moment_at(document: Document, caret: int) -> Moment:
    """When the word at the caret begins. A word that was not spoken takes its time from the next that was."""
    index, place = document.word_at(caret)
    tokens, placement = document.segments[index].tokens, document.placements[index]
    start = next((token.spoken[0].start for token in tokens[place:] if token.spoken), None)
    if start is None:
        start = next((token.spoken[-1].end for token in reversed(tokens) if token.spoken), placement.start)
    return placement.recording, start


def segment_heard_at(document: Document, moment: Moment) -> int:
    after = bisect_right(document.placements, moment, key=lambda placement: (placement.recording, placement.start))
    if after < len(document.placements) and (after == 0 or document.placements[after - 1].recording != moment[0]):
        return after
    return after - 1


def word_heard_at(document: Document, moment: Moment) -> Place | None:
    """The word being spoken. It is held for a moment afterwards, so that a highlight does not flicker."""
    index, seconds = segment_heard_at(document, moment), moment[1]
    found = None
    for token, start in zip(document.segments[index].tokens, document.token_starts(index), strict=False):
        if token.is_word and token.spoken and token.spoken[0].start <= seconds < token.spoken[-1].end + _HELD_SECONDS:
            found = Place(index, start, start + len(token.text))
    return found


def position_heard_at(document: Document, moment: Moment) -> int:
    """Where the latest spoken word stands in the text, or would stand if it was left out."""
    index = segment_heard_at(document, moment)
    rows = zip(document.segments[index].tokens, document.token_starts(index), strict=False)
    begun = (start for token, start in rows if token.spoken and token.spoken[0].start <= moment[1])
    return max(0, max(begun, default=document.starts[index]))


def doubtful_places(document: Document, index: int, confidences: list[float]) -> list[tuple[Place, float]]:
    rows = zip(document.segments[index].tokens, document.token_starts(index), confidences, strict=False)
    places = []
    for token, start, confidence in rows:
        if token.is_word and confidence < _SHADED_BELOW:
            # Without its punctuation, which typing over the word should leave standing.
            opening, core, _ = split_marks(token.text)
            start += len(opening)
            places.append((Place(index, start, start + len(core or token.text)), confidence))
    return places


def word_index(document: Document, index: int, place: int) -> int:
    """How many of a segment's written words stand before a token."""
    return sum(token.is_word for token in document.segments[index].tokens[:place])
