"""What is painted beside the paragraphs: their times, list numbers, bullets and speakers."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from PySide6.QtCore import QPoint, QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QStaticText, QTextBlock, QTextCursor
from PySide6.QtWidgets import QTextEdit

from editor.ui.theme import Theme
from editor.ui.timers import single_shot

_Label = tuple[float, float, QPointF, QStaticText, QFont, QColor]
"""Its top and bottom, and how it is drawn."""


class Notes(NamedTuple):
    speaker: str = ""
    marker: str = ""
    """A list entry's number or bullet."""
    timed: bool = True


class Margin:
    """The labels in view are laid out once, so that a keystroke only draws them."""

    def __init__(self, view: QTextEdit, theme: Callable[[], Theme]) -> None:
        self._view, self._theme = view, theme
        self.time_of: Callable[[QTextBlock], str] = lambda block: ""
        self.notes_of: Callable[[QTextBlock], Notes] = lambda block: Notes()
        self._labels: list[_Label] | None = None
        self._speakers: list[tuple[QRectF, int]] = []
        self._laid_out_for: object = None
        self._set = lru_cache(256)(_set_in_type)
        self._painted: list[_Label] = []
        self._soon = single_shot(view, 0, self._repaint_changed)

    def renew(self) -> None:
        if not self._soon.isActive():
            self._painted = self._labels or []
            self._soon.start()
        self._labels = None

    def _repaint_changed(self) -> None:
        """Typing paints only its own line, but may change a time or a number beside another."""
        if not self._view.isVisible():
            return
        viewport = self._view.viewport()
        now = self.within(viewport.rect())
        for top, bottom, *_ in (one for one in (*now, *self._painted) if (one in now) != (one in self._painted)):
            if top < viewport.height():
                viewport.update(0, int(top) - 1, viewport.width(), int(bottom - top) + 3)

    def within(self, area: QRect) -> list[_Label]:
        view = self._view
        bar = view.verticalScrollBar()
        # The bar's range changes whenever a paragraph gains or loses a line, unless all the text fits in view.
        state = bar.value(), bar.maximum() or view.document().size().height()
        if self._labels is None or state != self._laid_out_for:
            self._labels, self._laid_out_for = self._lay_out(self._theme()), state
        top, bottom = area.top(), area.bottom()
        return [label for label in self._labels if label[1] >= top and label[0] <= bottom]

    def turn_at(self, point: QPointF) -> int | None:
        """The number of the paragraph whose speaker's name is painted there."""
        self.within(QRect())  # Lays the labels out if they are stale.
        return next((paragraph for area, paragraph in self._speakers if area.contains(point)), None)

    @staticmethod
    def paint(painter: QPainter, labels: list[_Label]) -> None:
        for _, _, corner, text, font, colour in labels:
            painter.setFont(font)
            painter.setPen(colour)
            painter.drawStaticText(corner, text)

    def _lay_out(self, theme: Theme) -> list[_Label]:
        view, labels = self._view, list[_Label]()
        self._speakers = []
        gutter = view.document().rootFrame().frameFormat().leftMargin()
        plain, small, bold = view.font(), view.font(), view.font()
        small.setPointSizeF(small.pointSizeF() * 0.68)
        bold.setPointSizeF(bold.pointSizeF() * 0.85)
        bold.setBold(True)

        def add(words: str, font: QFont, colour: str, x: float, baseline: float, *, ends_there: bool) -> QRectF:
            text, width, ascent, height = self._set(words, font)
            corner = QPointF(x - width * ends_there, baseline - ascent)
            labels.append((corner.y(), corner.y() + height, corner, text, font, QColor(colour)))
            return QRectF(corner.x(), corner.y(), width, height)

        block, ascent = view.cursorForPosition(QPoint(0, 0)).block(), QFontMetricsF(plain).ascent()
        while block.isValid() and (line := view.cursorRect(QTextCursor(block))).top() < view.height() + line.height():
            (speaker, marker, timed), baseline = self.notes_of(block), line.top() + ascent
            if timed:
                add(self.time_of(block), small, theme.faint, gutter - 22, baseline, ends_there=True)
            if marker:
                add(marker, plain, theme.text, gutter + 30, baseline, ends_there=True)
            if speaker:
                area = add(speaker, bold, theme.accent, gutter, baseline - line.height(), ends_there=False)
                self._speakers.append((area, block.blockNumber()))
            block = block.next()
        return labels


def _set_in_type(words: str, font: QFont) -> tuple[QStaticText, float, float, float]:
    """With its width, ascent and height."""
    metrics, text = QFontMetricsF(font), QStaticText(words)
    text.setTextFormat(Qt.TextFormat.PlainText)
    return text, metrics.horizontalAdvance(words), metrics.ascent(), metrics.height()
