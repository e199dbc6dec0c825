"""A group of cells as a table that every format lays out alike."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import takewhile
from typing import NamedTuple

from editor.document.paragraphs import TablePlace
from editor.document.tokens import BREAK
from editor.exporters.blocks import Block, is_right_to_left, is_short
from models.text.scripts import display_width, split_words

MOST_COLUMNS = 63
"""Word opens no document with more."""
HEADER_SHADE = "EDEDED"
_PAGE_WIDTH, _PADDING, _NARROWEST, _LONGEST_WORD = 80, 3, 3, 24
"""In characters."""


class Row(NamedTuple):
    cells: list[Block]
    is_header: bool

    @property
    def stays_whole(self) -> bool:
        """On one page. A row that might outgrow a page must be free to break, or its end would be cut off."""
        return all(is_short(cell.text) for cell in self.cells)


class Table(NamedTuple):
    head: list[Row]
    """The header rows at its top, which every page repeats. One further down is only set apart."""
    body: list[Row]
    """Never empty."""
    right_to_left: bool

    @classmethod
    def of(cls, cells: Sequence[Block]) -> Table:
        """Short rows are padded."""
        rows: list[Row] = []
        for block in cells:
            if block.cell and not block.cell.column:
                rows.append(Row([], block.cell.header))
            rows[-1].cells.append(block)
        width = max(len(row.cells) for row in rows)
        for number, row in enumerate(rows):
            row.cells.extend(Block((), cell=TablePlace(number, n, row.is_header)) for n in range(len(row.cells), width))
        head = list(takewhile(lambda row: row.is_header, rows[:-1]))
        return cls(head, rows[len(head) :], is_right_to_left("".join(block.text for block in cells)))

    @property
    def rows(self) -> list[Row]:
        return self.head + self.body

    @property
    def shares(self) -> list[float]:
        """Of the page's width, for each column. Where lines must wrap, each column first gets room for its words."""
        columns = [BREAK.join(cell.text for cell in cells) for cells in zip(*(r.cells for r in self.rows), strict=True)]
        widths: Sequence[float] = [_room_for(text.split(BREAK)) for text in columns]
        if sum(widths) > _PAGE_WIDTH:
            least = [min(_room_for(split_words(text)), _LONGEST_WORD) for text in columns]
            # By the root, so that one long remark does not make every short entry beside it wrap.
            wants = [(width - need) ** 0.5 for width, need in zip(widths, least, strict=True)]
            spare = max(0, _PAGE_WIDTH - sum(least)) / (sum(wants) or 1)
            widths = [need + want * spare for need, want in zip(least, wants, strict=True)]
        return [width / sum(widths) for width in widths]


def tagged_row(row: Row, content: Callable[[Block], str]) -> str:
    """As CDA and Akoma Ntoso borrow it from HTML."""
    name = "th" if row.is_header else "td"
    return f"<tr>{''.join(f'<{name}>{content(cell)}</{name}>' for cell in row.cells)}</tr>"


def _room_for(texts: Sequence[str]) -> int:
    return max([_NARROWEST, *map(display_width, texts)]) + _PADDING
