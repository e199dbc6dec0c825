"""Finding places in a document: by time, and by doubt."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator
from typing import NamedTuple

from editor.document.document import Document
from editor.document.tokens import CUT, Token
from models.text.words import split_marks

DOUBTFUL_BELOW = 0.7
"""For the recogniser's confidence."""
_SHADED_BELOW = 0.6
"""For the rescorer's, which allows for words that no lattice holds and so runs lower."""
_HELD_SECONDS = 0.25

Moment = tuple[int, float]
"""A recording's index, and seconds from its start."""


class TextSpan(NamedTuple):
    segment: int
    start: int
    stop: int


def as_rescored(confidence: float) -> float:
    """The recogniser's confidence on the rescorer's scale, so that a word that it doubted is shaded."""
    return confidence * _SHADED_BELOW / DOUBTFUL_BELOW if confidence < DOUBTFUL_BELOW else confidence


def moment_at(document: Document, caret: int) -> Moment:
    """When the word at the caret begins. A word that was not spoken takes its time from the next that was."""
    index, place = document.word_at(caret)
    tokens, placement = document.segments[index].tokens, document.placements[index]
    said = [(at, token) for at, token in enumerate(tokens) if token.said and CUT not in token.tags]
    if token := next((token for at, token in said if at >= place), None):
        return document.recording_of(index, token), token.said[0].start
    if said:
        return document.recording_of(index, said[-1][1]), said[-1][1].said[-1].end
    return placement.recording, placement.start


def segment_heard_at(document: Document, moment: Moment) -> int:
    after = bisect_right(document.placements, moment, key=lambda placement: (placement.recording, placement.start))
    if after < len(document.placements) and (after == 0 or document.placements[after - 1].recording != moment[0]):
        return after
    return after - 1


def word_heard_at(document: Document, moment: Moment) -> TextSpan | None:
    """The word being spoken. It is held for a moment afterwards, so that a highlight does not flicker."""
    rows = _begun(document, moment)
    heard = [row for row in rows if row[2].is_word and moment[1] < row[2].said[-1].end + _HELD_SECONDS]
    return next((TextSpan(index, start, start + len(token.text)) for index, start, token in reversed(heard)), None)


def position_heard_at(document: Document, moment: Moment) -> int:
    """Where the latest spoken word stands in the text, or would stand if it was left out."""
    rows = _begun(document, moment)
    return max(0, rows[-1][1] if rows else document.starts[segment_heard_at(document, moment)])


def _begun(document: Document, moment: Moment) -> list[tuple[int, int, Token]]:
    """Segment, position and token for what has been said so far in the moment's segment, the latest last."""
    rows = [
        row for row in _spoken_in(document, segment_heard_at(document, moment)) if row[2].said[0].start <= moment[1]
    ]
    # A moved word counts before the place that it left, and a word in its own place before a copy.
    return sorted(rows, key=lambda row: (row[2].said[0].start, CUT not in row[2].tags, bool(row[2].spoken)))


def _spoken_in(document: Document, home: int) -> Iterator[tuple[int, int, Token]]:
    own = zip(document.segments[home].tokens, document.token_starts(home), strict=False)
    yield from ((home, start, token) for token, start in own if token.spoken)
    yield from document.moved_from(home)


def doubtful_places(document: Document, index: int, confidences: list[float]) -> list[tuple[TextSpan, float]]:
    rows = zip(document.segments[index].tokens, document.token_starts(index), confidences, strict=False)
    places = []
    for token, start, confidence in rows:
        if token.is_word and confidence < _SHADED_BELOW:
            # Without its punctuation, which typing over the word should leave standing.
            opening, core, _ = split_marks(token.text)
            start += len(opening)
            places.append((TextSpan(index, start, start + len(core or token.text)), confidence))
    return places


def word_index(document: Document, index: int, place: int) -> int:
    """How many of a segment's written words stand before a token."""
    return sum(token.is_word for token in document.segments[index].tokens[:place])
