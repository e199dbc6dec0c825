"""The lines of the view: which of them lie in an area, and which must be painted again after an edit."""

from __future__ import annotations

import re
from typing import NamedTuple

from PySide6.QtCore import QObject, QPoint, QPointF, QRectF
from PySide6.QtGui import QTextBlock, QTextCursor, QTextDocument, QTextLine
from PySide6.QtWidgets import QTextEdit

_OVERHANG = 0.15
"""Of a line's height, above and below: accents and frames may reach that far, and no other line does."""
_RIGHT_TO_LEFT = re.compile(
    "[\u0590-\u08ff\u200f\u202a-\u202e\u2066-\u2069\ufb1d-\ufdff\ufe70-\ufefc\U00010800-\U00010fff\U0001e800-\U0001efff]"
)


class Line(NamedTuple):
    text: QTextLine
    block: QTextBlock
    start: int
    stop: int
    """In the document, but counting any text that an input method is composing in the paragraph."""
    left: float
    """Of the paragraph, in the viewport."""
    top: float


def lines_between(view: QTextEdit, top: int, bottom: int, *, with_tables: bool) -> list[Line]:
    cursor, scrolled = view.cursorForPosition(QPoint(0, top)), view.verticalScrollBar().value()
    block, lines = cursor.block(), list[Line]()
    first = block.layout().lineForTextPosition(cursor.positionInBlock()).lineNumber()
    if with_tables and (table := cursor.currentTable()):
        block, first = table.rowStart(cursor).block(), 0
    while block.isValid():
        if not (layout := block.layout()).lineCount():
            view.document().documentLayout().blockBoundingRect(block)  # Lays it out.
        corner, offset = _corner_of(block) if with_tables else layout.position(), block.position()
        left, origin = corner.x() - view.horizontalScrollBar().value(), corner.y() - scrolled
        for number in range(first, layout.lineCount()):
            line = layout.lineAt(number)
            if (y := origin + line.y()) > bottom:
                if with_tables and _has_cell_beside(block, number):
                    break
                return lines
            start = offset + line.textStart()
            lines.append(Line(line, block, start, start + line.textLength(), left, y))
        block, first = block.next(), 0
    return lines


def untuck_after_tables(document: QTextDocument) -> None:
    """Qt puts an empty paragraph after a table at the table's right edge, and has no setting against that."""
    root = document.rootFrame()
    for frame in root.childFrames():
        if (block := document.findBlock(frame.lastPosition() + 1)).length() == 1:
            block.layout().setPosition(QPointF(root.frameFormat().leftMargin(), block.layout().position().y()))


def _corner_of(block: QTextBlock) -> QPointF:
    """In a cell, its layout's position is not counted from the page's corner."""
    return block.document().documentLayout().blockBoundingRect(block).topLeft()


def _has_cell_beside(block: QTextBlock, line: int) -> bool:
    """Whether text that comes after this line may stand higher."""
    cursor = QTextCursor(block)
    return bool(table := cursor.currentTable()) and (line > 0 or table.rowStart(cursor).block() != block)


class _Shape(NamedTuple):
    start: int
    top: float
    height: float
    stop: int
    rest: int
    """How much of the document follows the line."""


class LineRepainter(QObject):
    """After an edit Qt would paint whole paragraphs again. Most keys change one line, and this paints only that."""

    def __init__(self, view: QTextEdit) -> None:
        super().__init__(view)
        self._view, self._document = view, view.document()
        self._viewport, self._bar = view.viewport(), view.verticalScrollBar()
        self.with_tables = False
        self._watched: tuple[QTextBlock, int, _Shape] | None = None
        self._kept_shaped = QTextCursor(self._document)
        self._kept_shaped.setKeepPositionOnInsert(True)
        layout = self._document.documentLayout()
        # Qt's own connection goes. The 2 marks a signal's name.
        QObject.disconnect(layout, "2update(QRectF)", None, None)  # type: ignore[call-overload]
        layout.update.connect(self._on_laid_out)

    def expect_change_at(self, position: int, typed: str = "") -> None:
        """Until `forget`, the next change is one character there, or the width of one."""
        block = self._document.findBlock(position)
        layout = block.layout()
        if not layout.cacheEnabled():
            # Or Qt shapes the paragraph's letters anew for the caret and for painting. One paragraph is worth keeping.
            self._kept_shaped.block().layout().setCacheEnabled(False)
            self._kept_shaped.setPosition(position)
            layout.setCacheEnabled(True)
        line = layout.lineForTextPosition(position - block.position())
        # Among letters that run both ways, one may reorder those on other lines.
        if line.isValid() and not _RIGHT_TO_LEFT.search(block.text() + typed):
            self._watched = block, line.lineNumber(), self._shape(block, line)

    def expect_too(self, start: int, stop: int) -> None:
        """The expected change also alters the look of this stretch. Positions are from before the change."""
        if self._watched and not self._watched[2].start <= start <= stop <= self._watched[2].stop:
            self.forget()

    def forget(self) -> None:
        self._watched = None

    def repaint(self, start: int, stop: int) -> None:
        """The lines from one position to another."""
        view, end = self._view, self._document.characterCount() - 1
        cursor = view.textCursor()
        cursor.setPosition(min(start, end))
        first = view.cursorRect(cursor)
        cursor.setPosition(min(stop, end))
        reach = first.height()  # Another script makes a line taller than its caret.
        self._update(first.top() - reach * 2 * _OVERHANG, view.cursorRect(cursor).bottom() + reach * 2 * _OVERHANG)

    def _shape(self, block: QTextBlock, line: QTextLine) -> _Shape:
        corner = _corner_of(block) if self.with_tables else block.layout().position()
        start, top = block.position() + line.textStart(), corner.y() + line.y()
        stop = start + line.textLength()
        return _Shape(start, top, line.height(), stop, self._document.characterCount() - stop)

    def _on_laid_out(self, area: QRectF | None = None) -> None:
        watched, self._watched = self._watched, None
        if self.with_tables:
            untuck_after_tables(self._document)
        if area is None or not area.isValid():
            self._viewport.update()
            return
        top, bottom = area.top(), area.bottom()
        if watched and watched[0].isValid() and watched[1] < (layout := watched[0].layout()).lineCount():
            block, number, was = watched
            now = self._shape(block, layout.lineAt(number))
            if now[:3] == was[:3]:
                top = now.top - now.height * _OVERHANG
                # The next line begins with the same word, so all that follows is as it was.
                if now.rest == was.rest:
                    bottom = now.top + now.height * (1 + _OVERHANG)
        scrolled = self._bar.value()
        self._update(top - scrolled, bottom - scrolled)

    def _update(self, top: float, bottom: float) -> None:
        viewport = self._viewport
        first, last = int(max(top, 0)), int(min(bottom, viewport.height())) + 1
        if first < last:
            viewport.update(0, first, viewport.width(), last - first)
