"""Stretches of a recording, such as a subtitle's cue, in which the times of the words are only estimated."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Mapping, Sequence
from typing import Any

from editor.document.tokens import Placement, Spoken

_OVERLAPPING = 4
_FINDINGS = ("those of words are estimated", "will not play from their true places", "words are spaced evenly")


class Estimates:
    def __init__(self, stored: object = None) -> None:
        """Rows of recording, start and end. One that makes no sense is passed over."""
        self.spans: list[tuple[int, float, float]] = []
        for row in stored if isinstance(stored, list) else ():
            match row:
                case [int(recording), int() | float() as start, int() | float() as end] if 0 <= start < end < math.inf:
                    self.spans.append((recording, start, end))
        self.spans.sort()

    @classmethod
    def of(cls, facts: Mapping[str, Any], placements: Sequence[Placement]) -> Estimates:
        """Where only the import's report tells of them, each segment is such a stretch."""
        if "estimated" in facts:
            return cls(facts["estimated"])
        report = str((facts.get("findings"), facts.get("warnings")))
        told = any(finding in report for finding in _FINDINGS)
        return cls([[one.recording, one.start, one.end] for one in placements if told])

    def widened(self, recording: int, word: Spoken) -> Spoken:
        """The word, over all the time in which it may have been said."""
        after = bisect_right(self.spans, (recording, word.end, math.inf))
        middle = (word.start + word.end) / 2
        for own, start, end in reversed(self.spans[max(0, after - _OVERLAPPING) : after]):
            if own == recording and start <= middle <= end:
                return word._replace(start=start, end=end)
        return word
