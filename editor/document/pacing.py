"""Review mode: which stretches of the audio deserve careful listening, and which may go by fast."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from editor.document.document import Document
from editor.document.navigation import DOUBTFUL_BELOW, segment_heard_at
from editor.document.tokens import CUT, MARKED, Placement, Segment
from models.text.drafted import LEFT_OUT
from models.text.sensitive import is_drug, sensitive_kind

FAST = 1.75
"""Times the typist's own speed, at which the careful stretches are played."""
CAREFUL_BELOW = 0.9
"""Stricter than the shading, because an error that goes by fast costs more than a sound word heard slowly."""
_MARGIN_SECONDS = 0.2
_SHORTEST_FAST_SECONDS = 0.5

Span = tuple[float, float]


class _Judged(NamedTuple):
    basis: Segment
    doubtful: list[Span]
    careful: list[Span]


class Pacing:
    """Judges segments when they are asked about. Any thread may ask while another edits: states never change."""

    def __init__(self, document: Document, careful_below: float = CAREFUL_BELOW) -> None:
        self._document, self._careful_below = document, careful_below
        self._judged: dict[int, _Judged] = {}

    def refine(self, index: int, basis: Segment, confidences: Sequence[float]) -> None:
        """Takes re-scored confidences, one for each token, in place of the recogniser's."""
        self._judged[index] = self._judge(basis, self._document.placements[index], confidences)

    def doubtful(self, index: int) -> list[Span]:
        """When a segment's doubtful and marked words are spoken."""
        return self._current(index).doubtful

    def careful(self, recording: int, start: float, stop: float) -> list[Span]:
        """The stretches to play slowly that touch this time, in order and apart."""
        reach = _MARGIN_SECONDS + _SHORTEST_FAST_SECONDS
        # Segments may overlap, so the one before counts too.
        first = max(0, segment_heard_at(self._document, (recording, start - reach)) - 1)
        last = segment_heard_at(self._document, (recording, stop + reach))
        indices = [i for i in range(first, last + 1) if self._document.placements[i].recording == recording]
        merged: list[Span] = []
        for begin, end in sorted(span for index in indices for span in self._current(index).careful):
            begin, end = begin - _MARGIN_SECONDS, end + _MARGIN_SECONDS
            if merged and begin - merged[-1][1] < _SHORTEST_FAST_SECONDS:
                merged[-1] = merged[-1][0], max(merged[-1][1], end)
            else:
                merged.append((begin, end))
        return [(begin, end) for begin, end in merged if begin < stop and end > start]

    def paces(self, recording: int, start: float, stop: float) -> Iterator[tuple[float, float]]:
        """Divides this time into parts: the end of each, and what to multiply its speed by."""
        for begin, end in self.careful(recording, start, stop):
            if begin > start:
                yield begin, FAST
            start = min(end, stop)
            yield start, 1.0
        if start < stop:
            yield stop, FAST

    def _current(self, index: int) -> _Judged:
        segment, judged = self._document.segments[index], self._judged.get(index)
        if judged is None or judged.basis is not segment:
            judged = self._judge(segment, self._document.placements[index], _stored_confidences(segment))
            self._judged[index] = judged
        return judged

    def _judge(self, segment: Segment, placement: Placement, confidences: Sequence[float]) -> _Judged:
        judged = _Judged(segment, [], [])
        if segment.confirmed:
            return judged
        if not any(token.spoken for token in segment.tokens):
            return _Judged(segment, [(placement.start, placement.end)], [(placement.start, placement.end)])
        for token, confidence in zip(segment.tokens, confidences, strict=True):
            marked = MARKED in token.tags or LEFT_OUT in token.tags
            if not token.spoken or (token.touched and not marked):
                continue
            span = token.spoken[0].start, token.spoken[-1].end
            if marked or (token.is_word and confidence < DOUBTFUL_BELOW):
                judged.doubtful.append(span)
            # What has become of moved words cannot be seen from here.
            weighty = CUT in token.tags or sensitive_kind(token.text) or is_drug(token.text)
            if marked or confidence < self._careful_below or weighty:
                judged.careful.append(span)
        return judged


def _stored_confidences(segment: Segment) -> list[float]:
    """What stands before the typist's latest fix has been read, and is sure."""
    confidences, passed = [], 0
    for token in segment.tokens:
        passed += len(token.spoken)
        own = min((word.confidence for word in token.spoken), default=1.0)
        confidences.append(1.0 if passed <= segment.settled else own)
    return confidences
