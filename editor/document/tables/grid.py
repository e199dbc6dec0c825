"""Where a document's tables lie in its running text.

The breaks that open a table's cells, and the one that opens the paragraph after it, are its *walls*. Typing never
removes or adds one, so no word changes its column unasked. Every table made here has a paragraph on either side.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from editor.document.tokens import BREAK, CELL, HEADING, LINE, ROW, Segment, Token

MOST_COLUMNS, MOST_CELLS = 20, 5000


class Table(NamedTuple):
    walls: tuple[int, ...]
    """Their positions. The last is the end of the text if no paragraph follows."""
    rows: tuple[range, ...]
    """Each row's cells, counted through the table."""
    headers: frozenset[int]

    @property
    def columns(self) -> int:
        return max(map(len, self.rows))

    def holds(self, caret: int) -> bool:
        return self.walls[0] < caret <= self.walls[-1]

    def cell_at(self, caret: int) -> int:
        return bisect_left(self.walls, caret) - 1

    def place_of(self, caret: int) -> tuple[int, int]:
        """Row and column."""
        cell = self.cell_at(caret)
        row = bisect_left(self.rows, cell + 1, key=lambda cells: cells.stop)
        return row, cell - self.rows[row].start

    def span(self, cell: int) -> tuple[int, int]:
        """Of its text."""
        return self.walls[cell] + 1, self.walls[cell + 1]


class CellBlock(NamedTuple):
    table: Table
    rows: range
    columns: range

    def spans(self) -> list[tuple[int, int]]:
        table, columns = self.table, slice(self.columns.start, self.columns.stop)
        return [table.span(cell) for row in self.rows for cell in table.rows[row][columns]]


def opens_cell(token: Token) -> bool:
    return (ROW in token.tags or CELL in token.tags) and token.text == BREAK and LINE not in token.tags


def tables_in(segments: Sequence[Segment], starts: Sequence[int], with_cells: Iterable[int]) -> Iterator[Table]:
    """`starts` has each segment's position and the text's end. Only the segments from those `with_cells` are read."""
    cells: list[tuple[int, Token]] = []
    index = 0
    for first in sorted(with_cells):
        index = max(index, first)
        while index < len(segments) and (cells or index == first):
            position = starts[index]
            for token in segments[index].tokens:
                if token.text == BREAK and LINE not in token.tags:
                    if opens_cell(token):
                        cells.append((position, token))
                    elif cells:
                        yield _table(cells, position)
                        cells = []
                position += len(token.text) + len(token.space)
            index += 1
    if cells:
        yield _table(cells, starts[-1])


def _table(cells: Sequence[tuple[int, Token]], end: int) -> Table:
    firsts = [at for at, (_, token) in enumerate(cells) if ROW in token.tags or not at]
    headers = frozenset(row for row, at in enumerate(firsts) if HEADING in cells[at][1].tags)
    rows = tuple(map(range, firsts, [*firsts[1:], len(cells)]))
    return Table((*(position for position, _ in cells), end), rows, headers)
