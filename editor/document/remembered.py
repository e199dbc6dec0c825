"""What has been worked out for each segment, kept while the segments that it rests on stay as they are."""

from __future__ import annotations

from collections.abc import Callable
from typing import Generic, TypeVar

from editor.document.document import Document
from editor.document.tokens import Segment

_Value = TypeVar("_Value")


class Remembered(Generic[_Value]):
    def __init__(self, document: Document, work_out: Callable[[int], tuple[_Value, range]]) -> None:
        """`work_out` also tells which segments it looked at."""
        self._document, self._work_out = document, work_out
        self._known: dict[int, tuple[_Value, slice, list[Segment]]] = {}

    def of(self, index: int) -> _Value:
        segments, known = self._document.segments, self._known.get(index)
        # Lists compare by identity first, so unchanged segments cost nothing.
        if known is None or segments[known[1]] != known[2]:
            value, seen = self._work_out(index)
            basis = slice(max(0, seen.start), seen.stop)
            known = self._known[index] = value, basis, segments[basis]
        return known[0]
