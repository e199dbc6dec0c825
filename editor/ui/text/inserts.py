"""Words shown in the running text that are not part of it: proposals, completions, words left out.

Extra letter spacing opens a gap in the line, and the words are painted into it. The document itself never
changes, so the caret, the selection, copying and input methods know nothing of them.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum, auto
from functools import lru_cache

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen, QSyntaxHighlighter, QTextCharFormat, QTextCursor
from PySide6.QtWidgets import QTextEdit

from editor.ui.text.lines import LineRepainter
from editor.ui.theme import LIGHT, Theme

_PADDING, _MARGIN = 6.0, 4.0


class Kind(Enum):
    PROPOSAL = auto()
    MARKED = auto()
    COMPLETION = auto()
    LEFT_OUT = auto()


@dataclass(eq=False)
class Insert:
    anchor: QTextCursor
    """Its selection is struck through, and the words follow it. It moves with the text."""
    text: str
    """Empty for a deletion."""
    kind: Kind
    current: bool = False

    @property
    def label(self) -> str:
        return ("⚠ " if self.kind is Kind.MARKED else "") + (self.text or "delete")


def aside_font(view: QTextEdit) -> QFont:
    """For words that are left out."""
    font = view.font()
    font.setItalic(True)
    font.setPointSizeF(font.pointSizeF() * 0.85)
    return font


class Inserts(QSyntaxHighlighter):
    def __init__(self, view: QTextEdit, repainting: LineRepainter) -> None:
        super().__init__(view)
        self.setDocument(view.document())
        self._view, self._repainting = view, repainting
        self.theme: Theme = LIGHT
        self._layers: dict[str, list[Insert]] = {}
        self.shown: list[Insert] = []
        self._width = lru_cache(1024)(self._measure)
        self.relaying = False
        """True while lines are laid out again, which Qt reports as a change of the document."""

    def show(self, layer: str, inserts: list[Insert]) -> None:
        affected = [insert.anchor for insert in (*self._layers.get(layer, ()), *inserts)]
        self._layers[layer] = inserts
        self._gather()
        positions = {position for anchor in affected for position in (anchor.selectionStart(), anchor.selectionEnd())}
        if len(positions) == 1:
            self._repainting.expect_change_at(min(positions))
        self._reformat(positions)
        self._repainting.forget()
        for anchor in affected:
            # Qt repaints the lines that it lays out again, but a gap may have kept its width.
            line = self._view.cursorRect(anchor)
            self._view.viewport().update(0, line.top() - 2, self._view.viewport().width(), line.height() + 4)

    def drop_before_edit(self, layer: str) -> None:
        """For inserts at the caret. The edit lays out their paragraph anyway."""
        if self._layers.pop(layer, None):
            self._gather()

    def _gather(self) -> None:
        """Words left out come last, behind any other insert in the same place."""
        inserts = (insert for shown in self._layers.values() for insert in shown)
        self.shown = sorted(inserts, key=lambda insert: insert.kind is Kind.LEFT_OUT)

    def fits_in_line(self, left_out: str) -> bool:
        """Their gap is a wide blank, which at the end of a line hangs into the margin."""
        room = self._view.document().rootFrame().frameFormat().rightMargin()
        return self._aside_width(left_out) <= room

    def _aside_width(self, words: str) -> float:
        return self._width(words, True) + 2 * _PADDING + _MARGIN

    def _measure(self, words: str, aside: bool) -> float:
        return QFontMetricsF(aside_font(self._view) if aside else self._view.font()).horizontalAdvance(words)

    def left_out_at(self, point: QPointF) -> Insert | None:
        return next(
            (one for one in self.shown if one.kind is Kind.LEFT_OUT and self.area(one)[0].contains(point)), None
        )

    def proposal_at(self, point: QPointF) -> Insert | None:
        proposals = (one for one in self.shown if one.kind in (Kind.PROPOSAL, Kind.MARKED))
        return next((one for one in proposals if self.area(one)[0].adjusted(_MARGIN, 0, 0, 0).contains(point)), None)

    def between(self, start: int, stop: int) -> dict[Insert, tuple[int, int]]:
        """Those that touch this part of the text, each with the letters that it strikes or widens."""
        spans = ((one, one.anchor.selectionStart(), one.anchor.selectionEnd()) for one in self.shown)
        return {one: (first, max(last, first + 1)) for one, first, last in spans if last >= start and first <= stop}

    def _reformat(self, positions: set[int]) -> None:
        self.relaying = True
        for block in {block.position(): block for block in map(self._view.document().findBlock, positions)}.values():
            self.rehighlightBlock(block)
        self.relaying = False

    def redraw(self) -> None:
        self._width.cache_clear()
        for layer, inserts in list(self._layers.items()):
            self.show(layer, inserts)

    def highlightBlock(self, text: str) -> None:
        if not self.shown:
            return
        block = self.currentBlock()
        offset, length = block.position(), block.length() - 1
        for insert in self.shown:
            start, stop = insert.anchor.selectionStart() - offset, insert.anchor.selectionEnd() - offset
            if stop < 0 or start > length:
                continue
            style = QTextCharFormat()
            if stop > start:
                style.setFontStrikeOut(True)
                style.setForeground(QColor(self.theme.struck))
                self.setFormat(max(start, 0), stop - max(start, 0), style)
            if stop > start or stop < length:
                style.setFontLetterSpacingType(QFont.SpacingType.AbsoluteSpacing)
                style.setFontLetterSpacing(self._gaps_before(insert) + self._gap(insert))
                last = self._last_letter(insert) - offset if stop > start else stop
                self.setFormat(last, max(1, stop - last), style)

    def _last_letter(self, insert: Insert) -> int:
        stop, letter_at = insert.anchor.selectionEnd(), self._view.document().characterAt
        if letter_at(stop - 1).isascii():  # Anything else may be part of a letter, which Qt is slow to tell.
            return stop - 1
        cursor = QTextCursor(insert.anchor)
        cursor.setPosition(stop)
        cursor.movePosition(QTextCursor.MoveOperation.PreviousCharacter)
        return cursor.position()

    def _gaps_before(self, insert: Insert) -> float:
        if insert.kind is not Kind.LEFT_OUT:
            return 0.0
        position, earlier = insert.anchor.position(), self.shown[: self.shown.index(insert)]
        return sum(self._gap(one) for one in earlier if one.anchor.position() == position == one.anchor.anchor())

    def _gap(self, insert: Insert) -> float:
        if insert.kind is Kind.LEFT_OUT:
            return self._aside_width(insert.text)
        width = self._width(insert.label, not insert.text)
        return width if insert.kind is Kind.COMPLETION else width + 2 * _PADDING + _MARGIN

    def area(self, insert: Insert) -> tuple[QRectF, float]:
        """The gap in the viewport's coordinates, and its baseline."""
        document, stop = self._view.document(), insert.anchor.selectionEnd()
        block = document.findBlock(stop)
        origin = document.documentLayout().blockBoundingRect(block).topLeft()
        origin -= QPointF(self._view.horizontalScrollBar().value(), self._view.verticalScrollBar().value())
        struck = insert.anchor.hasSelection()
        line = block.layout().lineForTextPosition(max(0, stop - block.position() - struck))
        if not line.isValid():
            return QRectF(), 0.0
        edge: float = line.cursorToX(stop - block.position())[0]  # type: ignore[index]
        gap, edge = self._gap(insert), edge + self._gaps_before(insert)
        leftward = struck != (block.textDirection() == Qt.LayoutDirection.RightToLeft)
        left = min(max(0.0, origin.x() + edge - (gap if leftward else 0)), self._view.viewport().width() - gap)
        return QRectF(left, origin.y() + line.y(), gap, line.height()), origin.y() + line.y() + line.ascent()

    def paint_aside_box(self, painter: QPainter, area: QRectF, *, current: bool) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setBrush(QColor(self.theme.page))
        style = Qt.PenStyle.SolidLine if current else Qt.PenStyle.DashLine
        painter.setPen(QPen(QColor(self.theme.guess_text), 1.5 if current else 1.0, style))
        painter.drawRoundedRect(area, 5, 5)

    def paint(self, painter: QPainter, inserts: Iterable[Insert]) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        theme, fonts = self.theme, (self._view.font(), aside_font(self._view))
        for insert in inserts:
            area, baseline = self.area(insert)
            if area.isEmpty():
                continue
            # A proposal to delete must not look like one to write the word "delete".
            painter.setFont(fonts[insert.kind is Kind.LEFT_OUT or not insert.text])
            if insert.kind is Kind.LEFT_OUT:
                self.paint_aside_box(painter, area.adjusted(_MARGIN, 1, 0, 0), current=insert.current)
                painter.setPen(QColor(theme.faint))
                painter.drawText(QPointF(area.left() + _MARGIN + _PADDING, baseline), insert.text)
                continue
            if insert.kind is Kind.COMPLETION:
                painter.setPen(QColor(theme.faint))
                painter.drawText(QPointF(area.left() + 1, baseline), insert.text)
                continue
            painter.fillRect(area.adjusted(1, 0, 0, 0), QColor(theme.page))
            marked = insert.kind is Kind.MARKED
            fill, ink = (theme.caution, theme.caution_text) if marked else (theme.offer, theme.offer_text)
            ink = ink if insert.text or marked else theme.struck
            fill = fill if insert.text or marked else theme.page
            pill = area.adjusted(_MARGIN, 0, 0, 0)
            painter.setBrush(QColor(fill))
            style = Qt.PenStyle.SolidLine if insert.current else Qt.PenStyle.DotLine
            painter.setPen(QPen(QColor(ink), 2.0 if insert.current else 1.0, style))
            painter.drawRoundedRect(pill, 5, 5)
            painter.drawText(QPointF(pill.left() + _PADDING, baseline), insert.label)
