"""Shows the job's tables as Qt's own.

Qt marks each cell's start and a table's end with one character, just as the job has one break at each of those
places. So the view's text still equals the job's, position for position. Qt needs a paragraph on either side of a
table. The cells of one that lacks it are shown as paragraphs.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

from PySide6.QtGui import (
    QColor,
    QTextCharFormat,
    QTextFormat,
    QTextFrameFormat,
    QTextLength,
    QTextTable,
    QTextTableCellFormat,
    QTextTableFormat,
)
from rapidfuzz.distance import Prefix

from editor.document.document import Document
from editor.document.edits.structure import opening_at
from editor.document.tables.grid import Table
from editor.document.tokens import BREAK, SPEAKER
from editor.ui.text.draft_view import CELL_START, TABLE_END, DraftView, with_breaks
from editor.ui.text.shelves import SHELF_ROOM
from editor.ui.text.text_styler import PARAGRAPH_GAP, SPEAKER_ROOM

_SHAPE = QTextFormat.Property.UserProperty.value + 10
_RULE, _HEADER = QColor(128, 128, 128, 150), QColor(128, 128, 128, 36)
"""Greys that suit both light and dark."""
_WALL = re.compile(f"[{CELL_START}{TABLE_END}]")


class _Frame(NamedTuple):
    frame: QTextTable
    walls: tuple[int, ...]
    """Counted as the job does."""
    text: str


class TableFrames:
    def __init__(self, view: DraftView) -> None:
        self._view, self._document = view, view.document()
        self._rewritten: list[tuple[int, int]] = []

    def take_down_between(self, start: int, stop: int, growth: int) -> None:
        """Makes paragraphs of the tables that have a wall in a stretch which is to be rewritten."""
        for shown in reversed(self._frames()) if self._view.has_tables and start < stop else ():
            if any(start <= wall < stop for wall in shown.walls):
                self._take_down(shown)
                self._rewritten.append((min(start, shown.walls[0]), max(stop, shown.walls[-1]) + growth + 1))

    def match_rows(self, document: Document) -> bool:
        """Adds or removes rows where that is what has changed, which spares building a long table anew."""
        tables = {table.walls[0]: table for table in document.tables}
        for frame, walls, text in self._frames():
            table, columns, rows = tables.get(walls[0]), frame.columns(), frame.rows()
            if table is None or len(table.rows) == rows or frame.format().stringProperty(_SHAPE) != _shape(table):
                continue
            if len(table.walls) - 1 != len(table.rows) * columns or len(walls) - 1 != rows * columns:
                continue
            old = [with_breaks(cell) for cell in text[1:-1].split(CELL_START)]
            new = [document.text[start + 1 : stop] for start, stop in pairwise(table.walls)]
            at, more = Prefix.similarity(old, new) // columns, len(table.rows) - rows
            if at <= max(table.headers, default=-1) + (more > 0):  # A new row takes the look of its neighbour.
                continue
            if more > 0:
                frame.insertRows(at, more)
            else:
                frame.removeRows(at, -more)
            self._rewritten.append((table.walls[at * columns] - 1, table.walls[(at + max(0, more)) * columns] + 1))
            return True
        return False

    def match(self, document: Document, to_view: Callable[[int], int]) -> list[tuple[int, int]]:
        """For a view that has the document's text. Returns the stretches that have lost their formats."""
        wanted = {t.walls: t for t in document.tables if t.walls[0] >= 0 and t.walls[-1] < len(document.text)}
        self._view.has_tables, line = bool(wanted), self._view.fontMetrics().height()
        for shown in reversed(self._frames()):
            table = wanted.get(shown.walls)
            if table and shown.frame.format().stringProperty(_SHAPE) == _shape(table):
                _make_room(shown.frame, document, wanted.pop(shown.walls), line)
            else:
                self._take_down(shown)
        for table in wanted.values():
            _make_room(self._put_up(table, document.text, to_view), document, table, line)
        rewritten, self._rewritten = self._rewritten, []
        return rewritten

    def _frames(self) -> list[_Frame]:
        frames = [frame for frame in self._document.rootFrame().childFrames() if isinstance(frame, QTextTable)]
        raw, found, walls = self._document.toRawText() if frames else "", list[_Frame](), list[int]()
        for wall in _WALL.finditer(raw):
            walls.append(wall.start())
            if wall[0] == TABLE_END:
                found.append(_Frame(frames[len(found)], tuple(walls), raw[walls[0] : wall.end()]))
                walls = []
        return found

    def _take_down(self, shown: _Frame) -> None:
        cursor = self._view.cursor_over(shown.frame.firstPosition() - 1, shown.frame.lastPosition() + 1)
        cursor.removeSelectedText()
        cursor.insertText(with_breaks(shown.text), QTextCharFormat())
        self._rewritten.append((shown.walls[0] - 1, shown.walls[-1] + 1))

    def _put_up(self, table: Table, text: str, to_view: Callable[[int], int]) -> QTextTable:
        cursor = self._view.cursor_over(to_view(table.walls[0]), to_view(table.walls[-1] + 1))
        cursor.removeSelectedText()
        cursor.setCharFormat(QTextCharFormat())
        frame = cursor.insertTable(len(table.rows), table.columns, _table_format(table))
        header = QTextTableCellFormat()
        header.setBackground(_HEADER)
        for row, cells in enumerate(table.rows):
            if len(cells) < table.columns:
                frame.mergeCells(row, len(cells) - 1, 1, table.columns - len(cells) + 1)
            for column, cell in enumerate(cells):
                box = frame.cellAt(row, column)
                box.firstCursorPosition().insertText(text[slice(*table.span(cell))], QTextCharFormat())
                if row in table.headers:
                    box.setFormat(header)
        self._rewritten.append((table.walls[0] - 1, table.walls[-1] + 1))
        return frame


def _make_room(frame: QTextTable, document: Document, table: Table, line: int) -> None:
    """Qt ignores the upper margins of a first cell and of the paragraph after a table, and all of that if empty."""
    openings = (opening_at(document, wall + 1)[2] for wall in (table.walls[0], table.walls[-1]))
    above, below = (SPEAKER_ROOM if opening.value(SPEAKER) else PARAGRAPH_GAP for opening in openings)
    below += line * (document.text[table.walls[-1] + 1 : table.walls[-1] + 2] in ("", BREAK))
    style = frame.format()
    top = above + style.doubleProperty(SHELF_ROOM)
    if (style.topMargin(), style.bottomMargin()) != (top, below):
        style.setTopMargin(top)
        style.setBottomMargin(below)
        frame.setFormat(style)


def _shape(table: Table) -> str:
    """What the walls' places do not tell."""
    short = [(row, len(cells)) for row, cells in enumerate(table.rows) if len(cells) < table.columns]
    return repr((table.columns, short, sorted(table.headers)))


def _table_format(table: Table) -> QTextTableFormat:
    """Columns are equal, so that none shifts under the caret. Collapsed borders would nearly double a key's cost."""
    style, share = QTextTableFormat(), QTextLength.Type.PercentageLength
    style.setProperty(_SHAPE, _shape(table))
    style.setWidth(QTextLength(share, 100))
    style.setColumnWidthConstraints([QTextLength(share, 100 / table.columns)] * table.columns)
    style.setBorderCollapse(False)
    style.setBorder(0.5)
    style.setBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
    style.setBorderBrush(_RULE)
    style.setCellSpacing(0)
    style.setCellPadding(6)
    return style
