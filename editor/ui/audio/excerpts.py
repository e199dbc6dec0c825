"""The stretch of audio that belongs to a word, a sentence or a selection."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from editor.document.document import Document
from editor.document.estimates import Estimates
from editor.document.guesses import Guess
from editor.document.navigation import Moment, moment_at
from editor.document.tokens import BREAK, Spoken, Token
from models.text.words import ends_sentence

LEAD_SECONDS = 0.05
_TAIL_SECONDS = 0.08
_UNSPOKEN_SECONDS = 1.0
_LONGEST_WIDENING_SECONDS = 60.0
_SENTENCE_REACH = 60
"""Tokens either way, for text that has no full stops."""

Cell = tuple[int, int, Token]


class Excerpt(NamedTuple):
    start: Moment
    stop: Moment


def word_excerpt(document: Document, caret: int) -> Excerpt:
    return _excerpt(document, [_cell(document, caret)], caret)


def guess_excerpt(document: Document, guess: Guess) -> Excerpt:
    return _excerpt(document, guess.cells, guess.span(document)[0])


def sentence_excerpt(document: Document, caret: int, *, within_segment: bool) -> Excerpt:
    here = _cell(document, caret)

    def apart(cell: Cell, distance: int) -> bool:
        return cell[2].text == BREAK or (within_segment and cell[0] != here[0]) or distance > _SENTENCE_REACH

    cells = [here]
    for distance, cell in enumerate(document.tokens_before(*here[:2])):
        if here[2].text == BREAK or apart(cell, distance) or ends_sentence(cell[2].text):
            break
        cells.insert(0, cell)
    for distance, cell in enumerate(document.tokens_after(here[0], here[1] + 1)):
        if apart(cell, distance) or ends_sentence(cells[-1][2].text):
            break
        cells.append(cell)
    return _excerpt(document, cells, caret)


def selection_excerpt(document: Document, start: int, stop: int) -> Excerpt:
    last = document.token_at(stop - 1)
    cells = []
    for cell in document.tokens_after(*document.token_at(start)):
        if cell[:2] > last:
            break
        cells.append(cell)
    return _excerpt(document, cells, start)


def with_estimates(excerpt: Excerpt, estimates: Estimates) -> Excerpt:
    """Where its times are only estimated, all the audio in which its words may lie, unless that is very long."""
    (first_track, start), (last_track, stop) = excerpt
    # Just inside its first word and its last.
    inside = (first_track, start + 1.2 * LEAD_SECONDS), (last_track, stop - 1.2 * _TAIL_SECONDS)
    first, last = (estimates.widened(track, Spoken("", seconds, seconds)) for track, seconds in inside)
    if max(start - first.start, last.end - stop) > _LONGEST_WIDENING_SECONDS:
        return excerpt
    return Excerpt((first_track, min(start, first.start)), (last_track, max(stop, last.end)))


def _when(said: tuple[int, Spoken]) -> Moment:
    return said[0], said[1].start


def _cell(document: Document, caret: int) -> Cell:
    index, place = document.word_at(caret)
    return index, place, document.segments[index].tokens[place]


def _excerpt(document: Document, cells: Iterable[Cell], caret: int) -> Excerpt:
    spoken = [(document.recording_of(index, token), word) for index, _, token in cells for word in token.said]
    if not spoken:
        track, seconds = moment_at(document, caret)
        return Excerpt((track, seconds), (track, seconds + _UNSPOKEN_SECONDS))
    (first_track, first), (last_track, last) = min(spoken, key=_when), max(spoken, key=_when)
    return Excerpt((first_track, max(0.0, first.start - LEAD_SECONDS)), (last_track, last.end + _TAIL_SECONDS))
