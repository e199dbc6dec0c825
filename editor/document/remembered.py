"""What has been worked out for each segment, kept while the segments that it rests on stay as they are."""

from __future__ import annotations

from collections.abc import Callable
from itertools import chain
from typing import Generic, TypeVar

from editor.document.document import Document
from editor.document.tokens import Segment

_Value = TypeVar("_Value")


class Remembered(Generic[_Value]):
    def __init__(self, document: Document, work_out: Callable[[int], tuple[list[_Value], range]]) -> None:
        """`work_out` also tells which segments it looked at."""
        self._document, self._work_out = document, work_out
        self._known: dict[int, tuple[list[_Value], slice, list[Segment]]] = {}
        self._reach = 0
        self._rows: list[list[_Value]] = []
        self._rows_basis: list[Segment] = []

    def of(self, index: int) -> list[_Value]:
        segments, known = self._document.segments, self._known.get(index)
        # Lists compare by identity first, so unchanged segments cost nothing.
        if known is None or segments[known[1]] != known[2]:
            value, seen = self._work_out(index)
            basis = slice(max(0, seen.start), seen.stop)
            self._reach = max(self._reach, len(seen))
            known = self._known[index] = value, basis, segments[basis]
        return known[0]

    def all(self) -> list[_Value]:
        """Looks again only around the segments that have changed."""
        segments = self._document.segments
        if not self._rows:
            self._rows = list(map(self.of, range(len(segments))))
        changed = [index for index, was in enumerate(self._rows_basis) if was is not segments[index]]
        for index in {at for one in changed for at in range(one - self._reach, one + self._reach + 1)}:
            if 0 <= index < len(segments):
                self._rows[index] = self.of(index)
        self._rows_basis = segments.copy()
        return list(chain.from_iterable(self._rows))
