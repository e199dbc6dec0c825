"""The segments in reading order, and how they map to the running text that the typist sees."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Mapping, Sequence
from copy import copy
from itertools import accumulate

from editor.document.tables.grid import Table, opens_cell, tables_in
from editor.document.tokens import BREAK, LINE, Placement, Segment, Token, home_of

Changes = dict[int, Segment]
"""New states for some segments, by their index."""


class _Derived:
    text: str | None = None
    starts: list[int] | None = None
    tables: list[Table] | None = None


class Document:
    """Positions count code points. The break that opens the first paragraph stands at -1, out of sight."""

    def __init__(self, placements: Sequence[Placement], segments: Sequence[Segment]) -> None:
        self.placements = placements
        self.segments = list(segments)
        self._texts = [segment.text for segment in segments]
        self._derived = _Derived()
        self._moved = self._moved_in(enumerate(segments))
        self._with_cells = self._with_cells_in(enumerate(segments))

    def apply(self, changes: Mapping[int, Segment]) -> None:
        for index, segment in changes.items():
            self.segments[index] = segment
            self._texts[index] = segment.text
        self._with_cells = self._with_cells.difference(changes) | self._with_cells_in(changes.items())
        # A new one, so that what another thread is just working out from the old segments is not kept.
        self._derived = _Derived()
        # Replaced whole, since another thread may be reading it.
        self._moved = {i: own for i, own in self._moved.items() if i not in changes} | self._moved_in(changes.items())

    def copy(self) -> Document:
        other = copy(self)
        other.segments, other._texts = self.segments.copy(), self._texts.copy()
        other._derived = copy(self._derived)
        return other

    def with_changes(self, changes: Mapping[int, Segment]) -> Document:
        if not changes:
            return self
        other = self.copy()
        other.apply(changes)
        return other

    @property
    def text(self) -> str:
        derived = self._derived
        if derived.text is None:
            derived.text = "".join(self._texts)[1:]
        return derived.text

    @property
    def starts(self) -> list[int]:
        """Where each segment begins, and last where the text ends."""
        derived = self._derived
        if derived.starts is None:
            derived.starts = list(accumulate(map(len, self._texts), initial=-1))
        return derived.starts

    @property
    def tables(self) -> list[Table]:
        derived = self._derived
        if derived.tables is None:
            derived.tables = list(tables_in(self.segments, self.starts, self._with_cells)) if self._with_cells else []
        return derived.tables

    def table_at(self, caret: int) -> Table | None:
        return next((table for table in self.tables if table.holds(caret)), None)

    def walls_between(self, start: int, stop: int, *, of_whole_tables: bool = False) -> list[int]:
        """Those that an edit of this stretch must leave standing. A table that lies all within it may go."""
        return [
            wall
            for table in self.tables
            if table.walls[0] < stop and start <= table.walls[-1]
            if of_whole_tables or table.walls[0] < start or stop <= table.walls[-1]
            for wall in table.walls
            if start <= wall < stop
        ]

    @staticmethod
    def _with_cells_in(segments: Iterable[tuple[int, Segment]]) -> frozenset[int]:
        return frozenset(index for index, segment in segments if any(t.tags and opens_cell(t) for t in segment.tokens))

    def segment_at(self, position: int) -> int:
        """The segment that holds the character at a position."""
        position = min(max(position, -1), self.starts[-1] - 1)
        return bisect_right(self.starts, position) - 1

    def token_starts(self, index: int) -> list[int]:
        """Where each token of a segment begins, and last where the segment ends."""
        lengths = (len(token.text) + len(token.space) for token in self.segments[index].tokens)
        return list(accumulate(lengths, initial=self.starts[index]))

    def token_at(self, position: int) -> tuple[int, int]:
        """Segment and place of the token whose text or following blanks hold the character at a position."""
        index = self.segment_at(position)
        starts = self.token_starts(index)
        return index, bisect_right(starts, min(max(position, -1), starts[-1] - 1)) - 1

    def word_at(self, caret: int) -> tuple[int, int]:
        """Segment and place of the word that the caret touches, or else of the token before the caret."""
        index, place = self.token_at(caret)
        return (index, place) if self.segments[index].tokens[place].is_word else self.token_at(caret - 1)

    def tokens_after(self, index: int, place: int) -> Iterator[tuple[int, int, Token]]:
        """Segment, place and token, from the given place to the end of the document."""
        for later in range(index, len(self.segments)):
            tokens = self.segments[later].tokens
            for at in range(place if later == index else 0, len(tokens)):
                yield later, at, tokens[at]

    def tokens_before(self, index: int, place: int) -> Iterator[tuple[int, int, Token]]:
        """Segment, place and token, backwards from just before the given place."""
        for earlier in range(index, -1, -1):
            tokens = self.segments[earlier].tokens
            for at in reversed(range(min(place, len(tokens)) if earlier == index else len(tokens))):
                yield earlier, at, tokens[at]

    def breaks_before(self, index: int, place: int) -> Iterator[Token]:
        """Backwards from just before the given place."""
        for earlier in range(index, -1, -1):
            if BREAK in self._texts[earlier]:
                tokens = self.segments[earlier].tokens[: place if earlier == index else None]
                yield from [token for token in reversed(tokens) if token.text == BREAK]

    def opening(self, index: int, place: int) -> tuple[int, int, Token]:
        """The last break up to a token, be it only a line's."""
        cells = self.tokens_before(index, min(place + 1, len(self.segments[index].tokens)))
        return next(cell for cell in cells if cell[2].text == BREAK)

    def paragraph_opening(self, index: int, place: int) -> tuple[int, int, Token]:
        """The break that starts the paragraph or cell of a token, and has its style."""
        cell = self.opening(index, place)
        earlier = (one for one in self.tokens_before(*cell[:2]) if one[2].text == BREAK and LINE not in one[2].tags)
        return next(earlier, cell) if LINE in cell[2].tags else cell

    @property
    def hosts(self) -> frozenset[int]:
        """The segments that hold moved words."""
        return frozenset(self._moved)

    def moved_from(self, home: int) -> Iterator[tuple[int, int, Token]]:
        """Segment, position and token for the moved words that were spoken in a segment."""
        for index, by_home in self._moved.items():
            yield from ((index, self.starts[index] + offset, token) for offset, token in by_home.get(home, ()))

    @staticmethod
    def _moved_in(segments: Iterable[tuple[int, Segment]]) -> dict[int, dict[int, list[tuple[int, Token]]]]:
        found: dict[int, dict[int, list[tuple[int, Token]]]] = {}
        for index, segment in segments:
            offset = 0
            for token in segment.tokens:
                if token.tags and (link := token.link):
                    found.setdefault(index, {}).setdefault(link[0], []).append((offset, token))
                offset += len(token.text) + len(token.space)
        return found

    def home_of(self, index: int, token: Token) -> int:
        return home_of(token, index, self.placements)

    def recording_of(self, index: int, token: Token) -> int:
        return self.placements[self.home_of(index, token)].recording

    def time_bounds(self, index: int) -> tuple[float, float]:
        """The time in which a segment's words may lie: its own, and the gap up to the next segment."""
        placement = self.placements[index]
        following = self.placements[index + 1 : index + 2]
        if following and following[0].recording == placement.recording:
            return placement.start, max(placement.end, following[0].start)
        return placement.start, placement.end
