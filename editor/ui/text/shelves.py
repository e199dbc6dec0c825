"""Passages that the draft left out, painted between the paragraphs. Like inserts, they are no part of the text."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPen, QTextBlock, QTextCursor, QTextFormat, QTextTable
from PySide6.QtWidgets import QTextEdit

from editor.ui.text.inserts import Inserts, aside_font

_TOP_MARGIN, _BOTTOM_MARGIN = 40, 120
SHELF_ROOM = QTextFormat.Property.UserProperty.value + 11
"""How much of a table's upper margin is for shelves."""
_PADDING, _GAP = 8.0, 8.0
_WRAPPED = Qt.TextFlag.TextWordWrap.value | Qt.AlignmentFlag.AlignLeft.value


@dataclass(eq=False)
class Shelved:
    anchor: QTextCursor
    """Where the words were said. They are shown under that paragraph, or over it if they came first."""
    text: str
    comes_first: bool
    current: bool = False


class Shelves:
    """Room is made by the lower margin of the paragraph above, and at either end by the page's own margins."""

    def __init__(self, view: QTextEdit, inserts: Inserts) -> None:
        self._view, self._inserts = view, inserts
        self.shown: list[Shelved] = []
        self._side = self._width = 0.0
        self._widened: list[QTextCursor] = []
        self._boxes: list[tuple[Shelved, float, float]] = []
        """Each with its distance from the top of its shelf, and its height."""

    def show(self, passages: list[Shelved]) -> None:
        self.shown = passages
        self.fit()
        self._view.viewport().update()

    def fit(self, side: float | None = None) -> None:
        """After the paragraphs have changed, or the margin at either side of them."""
        document = self._view.document()
        if side is None and not self.shown and not self._boxes:
            return
        self._side = self._side if side is None else side
        self._width = max(80.0, self._view.viewport().width() - 2 * self._side)
        room, self._boxes = defaultdict[int, float](float), []
        for passage in self.shown:
            above = self._block_above(passage).blockNumber()
            bounds = QRectF(0, 0, self._width - 2 * _PADDING, 1e6)
            height = QFontMetricsF(aside_font(self._view)).boundingRect(bounds, _WRAPPED, passage.text).height()
            self._boxes.append((passage, room[above] + _GAP, height + _PADDING))
            room[above] += _GAP + height + _PADDING
        self._inserts.relaying = True
        frame = document.rootFrame()
        page = frame.frameFormat()
        page.setLeftMargin(self._side)
        page.setRightMargin(self._side)
        page.setTopMargin(_TOP_MARGIN + room.pop(-1, 0.0))
        page.setBottomMargin(max(_BOTTOM_MARGIN, room.pop(document.blockCount() - 1, 0.0) + 2 * _GAP))
        if page != frame.frameFormat():
            frame.setFrameFormat(page)
        for number in {*room, *(cursor.blockNumber() for cursor in self._widened)}:
            block = document.findBlockByNumber(number)
            style, wanted = block.blockFormat(), room.get(number, 0.0)
            if block.next().isValid() and (table := QTextCursor(block.next()).currentTable()):
                if not QTextCursor(block).currentTable():
                    _make_room_above(table, wanted)
                wanted = 0.0
            wanted += block.next().blockFormat().topMargin() if wanted else 0.0
            if style.bottomMargin() != wanted:
                style.setBottomMargin(wanted)
                QTextCursor(block).setBlockFormat(style)
        self._widened = [QTextCursor(document.findBlockByNumber(number)) for number in room]
        self._inserts.relaying = False

    def reveal(self, passage: Shelved) -> None:
        """As far as the caret stays in view."""
        area = next((area for one, area in self._laid_out() if one is passage), None)
        caret, height, bar = self._view.cursorRect(), self._view.viewport().height(), self._view.verticalScrollBar()
        if area is not None and area.bottom() > height:
            bar.setValue(bar.value() + round(max(0, min(area.bottom() + _GAP - height, caret.top()))))
        elif area is not None and area.top() < 0:
            bar.setValue(bar.value() - round(max(0, min(_GAP - area.top(), height - caret.bottom()))))

    def areas(self) -> list[tuple[Shelved, QRectF]]:
        """Of those in view, in the viewport's coordinates."""
        height = self._view.viewport().height()
        return [(passage, area) for passage, area in self._laid_out() if area.bottom() > 0 and area.top() < height]

    def _laid_out(self) -> Iterator[tuple[Shelved, QRectF]]:
        for passage, offset, height in self._boxes:
            above = self._block_above(passage)
            layout = above.layout() if above.isValid() else None
            if layout is not None and not layout.lineCount():
                continue  # Not laid out yet, so far out of view.
            top = layout.position().y() + layout.boundingRect().bottom() + _GAP if layout else _TOP_MARGIN - 2 * _GAP
            yield (
                passage,
                QRectF(self._side, top + offset - self._view.verticalScrollBar().value(), self._width, height),
            )

    def at(self, point: QPointF) -> Shelved | None:
        return next((passage for passage, area in self.areas() if area.contains(point)), None)

    def within(self, part: QRect) -> list[tuple[Shelved, QRectF]]:
        if not self._boxes:
            return []
        return [(passage, area) for passage, area in self.areas() if area.adjusted(-2, -2, 2, 2).intersects(part)]

    def paint(self, painter: QPainter, areas: list[tuple[Shelved, QRectF]]) -> None:
        painter.setFont(aside_font(self._view))
        for passage, area in areas:
            self._inserts.paint_aside_box(painter, area, current=passage.current)
            painter.setPen(QPen(QColor(self._inserts.theme.faint)))
            painter.drawText(area.adjusted(_PADDING, _PADDING / 2, -_PADDING, 0), _WRAPPED, passage.text)

    @staticmethod
    def _block_above(passage: Shelved) -> QTextBlock:
        """A table has no room inside or under it, so what was said there is shown over it."""
        block = passage.anchor.block()
        block = block.previous() if passage.comes_first else block
        table = QTextCursor(block).currentTable() if block.isValid() else None
        return table.firstCursorPosition().block().previous() if table else block


def _make_room_above(table: QTextTable, room: float) -> None:
    """Qt ignores the lower margin of the paragraph before a table."""
    style = table.format()
    if (had := style.doubleProperty(SHELF_ROOM)) != room:
        style.setTopMargin(style.topMargin() - had + room)
        style.setProperty(SHELF_ROOM, float(room))
        table.setFormat(style)
