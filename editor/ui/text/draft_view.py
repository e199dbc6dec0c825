"""The text editor in which the typist works."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import nullcontext

from PySide6.QtCore import QEvent, QMimeData, QPoint, QPointF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QContextMenuEvent,
    QDragEnterEvent,
    QDragLeaveEvent,
    QDragMoveEvent,
    QDropEvent,
    QFont,
    QInputMethodEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QTextCharFormat,
    QTextCursor,
)
from PySide6.QtWidgets import QFrame, QTextEdit

from editor.document.tokens import BREAK, clean
from editor.ui.text.inserts import Inserts
from editor.ui.text.lines import LineRepainter, lines_between, untuck_after_tables
from editor.ui.text.margin import Margin
from editor.ui.text.scroll_anchor import place_kept
from editor.ui.text.selection_drag import SelectionDrag
from editor.ui.text.shading import Shading, paint_fills, paint_underlines
from editor.ui.text.shelves import Shelves
from editor.ui.text.word_steps import select_word, step_by_word
from editor.ui.theme import Theme
from editor.ui.typed_keys import is_stray_shortcut

CELL_START, TABLE_END = "\ufdd0", "\ufdd1"
_COLUMN_LETTERS = 78
_GUTTER_LETTERS = 11
_INSIDE_TABLE = 3
_FAMILIES = ["Segoe UI", "Helvetica Neue", "Noto Sans", "DejaVu Sans"]
_FLEETING_LAYERS = ("found", "heard")
"""These cover the shading, so they are selections."""
_ESCAPE, BACKSPACE = Qt.Key.Key_Escape.value, Qt.Key.Key_Backspace.value
RETURNS = Qt.Key.Key_Return.value, Qt.Key.Key_Enter.value
TABS = Qt.Key.Key_Tab.value, Qt.Key.Key_Backtab.value
_COMMAND_MODIFIERS = (
    Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier | Qt.KeyboardModifier.MetaModifier
).value
_ALT = Qt.KeyboardModifier.AltModifier.value
"""Plain numbers, since Python's enumerations are slow enough to show in a keystroke."""


def typed_by(event: QKeyEvent) -> str:
    """AltGr comes as Ctrl and Alt together, and a Mac's Option key as Alt."""
    text, held = event.text(), event.keyCombination().toCombined() & _COMMAND_MODIFIERS
    return text if text.isprintable() and (not held or (held & _ALT and not is_stray_shortcut(event))) else ""


def with_breaks(raw: str) -> str:
    """Qt's text as the job has it. Qt has one character for each paragraph's end, cell's start and table's end."""
    return raw.replace("\u2029", BREAK).replace(CELL_START, BREAK).replace(TABLE_END, BREAK)


class DraftView(QTextEdit):
    """Positions here count UTF-16 units, as Qt does."""

    play_requested = Signal(int)
    speaker_clicked = Signal()
    aside_clicked = Signal(object)
    """With the insert or the shelved passage whose left-out words were clicked."""
    proposal_clicked = Signal(object)
    data_inserted = Signal(QMimeData)
    """By a drop or the middle button, for the caret's place."""
    menu_requested = Signal(QPoint)
    viewport_changed = Signal()
    typed = Signal(str)
    composition_ended = Signal()
    pressed = Signal()
    """Before a mouse button has its effect."""

    def __init__(self) -> None:
        super().__init__()
        self.claims_key: Callable[[QKeyEvent], bool] = lambda event: False
        self.handle_key: Callable[[QKeyEvent], bool] = lambda event: False
        self.before_key: Callable[[], None] = lambda: None
        self.margin = Margin(self, lambda: self.theme)
        self.composing = False
        self._composed = 0
        """The length of the text that an input method shows at the caret."""
        self._repainting = LineRepainter(self)
        self._shading, self._described_font = Shading(), self.font().toString()
        self.inserts = Inserts(self, self._repainting)
        self.shelves = Shelves(self, self.inserts)
        self.dragging = SelectionDrag(self)
        self._accepted_by_click = False
        self._layers: dict[str, list[QTextEdit.ExtraSelection]] = {name: [] for name in _FLEETING_LAYERS}
        # Or each key asks the widget for its resolution several times for every paragraph behind the caret.
        self.document().documentLayout().setPaintDevice(None)  # type: ignore[arg-type]
        self.setAccessibleName("Draft")
        self.setAcceptRichText(False)
        self.setUndoRedoEnabled(False)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setCursorWidth(2)
        self.viewport().setMouseTracking(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.verticalScrollBar().valueChanged.connect(self.viewport_changed)
        self.document().contentsChange.connect(self._follow_edit)

    @property
    def theme(self) -> Theme:
        return self.inserts.theme

    @property
    def has_tables(self) -> bool:
        return self._repainting.with_tables

    @has_tables.setter
    def has_tables(self, has: bool) -> None:
        self._repainting.with_tables = has

    def cursorForPosition(self, point: QPoint) -> QTextCursor:
        """Beside a table, Qt would give the place before or after all of it."""
        if self._repainting.with_tables:
            side = round(self.document().rootFrame().frameFormat().leftMargin()) + _INSIDE_TABLE
            point = QPoint(min(max(point.x(), side), self.viewport().width() - side), point.y())
        return super().cursorForPosition(point)

    def restyle(self, theme: Theme, font_size: int) -> None:
        self.inserts.theme = theme
        font = QFont(_FAMILIES, font_size)
        rewraps = font != self.font()
        with place_kept(self, self.viewport().height()) if rewraps else nullcontext():
            if rewraps:
                self.setFont(font)
                self._described_font = font.toString()
            self.fit_column()
            self.inserts.redraw()

    def cursor_over(self, start: int, stop: int) -> QTextCursor:
        cursor = QTextCursor(self.document())
        cursor.setPosition(start)
        cursor.setPosition(stop, QTextCursor.MoveMode.KeepAnchor)
        return cursor

    def text_between(self, start: int, stop: int) -> str:
        """As the job has it. A cursor's selection will not do, since Qt widens it to whole cells and tables."""
        if not self._repainting.with_tables:
            return self.cursor_over(start, stop).selectedText().replace("\u2029", BREAK)
        block, parts = self.document().findBlock(start), []
        while block.isValid() and (begin := block.position()) <= stop:
            end = begin + block.length() - 1
            whole = start <= begin and end <= stop
            parts.append(block.text() if whole else self.cursor_over(max(start, begin), min(stop, end)).selectedText())
            block = block.next()
        return BREAK.join(parts)

    def set_layer(self, name: str, stretches: list[tuple[int, int, QTextCharFormat]]) -> None:
        """Colours stretches of text without touching the document."""
        if name not in _FLEETING_LAYERS:
            if changed := self._shading.replace(name, stretches):
                self._repainting.repaint(*changed)
            return
        if not stretches and not self._layers[name]:
            return
        self._layers[name] = []
        for start, stop, style in stretches:
            selection = QTextEdit.ExtraSelection()
            selection.cursor, selection.format = self.cursor_over(start, stop), style
            selection.cursor.setKeepPositionOnInsert(True)
            self._layers[name].append(selection)
        self.setExtraSelections([selection for layer in self._layers.values() for selection in layer])

    def layer_texts(self, name: str) -> list[str]:
        shaded = (self.cursor_over(*span) for span in self._shading.spans(name))
        return [cursor.selectedText() for cursor in (*shaded, *(s.cursor for s in self._layers.get(name, ())))]

    def _follow_edit(self, position: int, removed: int, added: int) -> None:
        if dropped := self._shading.follow_edit(position, removed, added):
            self._repainting.expect_too(*dropped)

    def visible_range(self) -> tuple[int, int]:
        if not self.isVisible():  # Before it is laid out, Qt would have all the text in view.
            return 0, 0
        corners = QPoint(0, 0), QPoint(self.viewport().width(), self.viewport().height())
        top, bottom = (self.cursorForPosition(corner).position() for corner in corners)
        return top, max(top, bottom)

    def reveal(self, position: int) -> None:
        """Scrolls a position into view, with lines to read after it."""
        line, height = self.cursorRect(self.cursor_over(position, position)), self.viewport().height()
        if line.top() < 0 or line.bottom() > height * 0.8:
            bar = self.verticalScrollBar()
            wanted = bar.value() + line.top() - height // 3
            if wanted > bar.maximum():
                # A long document is laid out bit by bit, and the bar may not reach this far yet.
                bar.setMaximum(max(0, round(self.document().size().height()) - height))
            bar.setValue(wanted)

    def fit_column(self) -> None:
        """Keeps lines short enough to read, in the middle of the window."""
        self.margin.renew()
        letter = self.fontMetrics().averageCharWidth()
        side = max(_GUTTER_LETTERS * letter, (self.viewport().width() - _COLUMN_LETTERS * letter) // 2)
        self.shelves.fit(min(side, self.viewport().width() // 3))

    def event(self, event: QEvent) -> bool:
        # Claiming a key stops Qt's shortcuts from taking it, so it arrives in keyPressEvent, in order with typing.
        override = isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride
        if override and (self.composing or self.claims_key(event)):  # type: ignore[arg-type]
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        self.before_key()
        key, text = event.key(), event.text()
        if key == _ESCAPE and self.dragging.cancel():
            return
        ours = self.composing and key in (*TABS, _ESCAPE, *RETURNS)
        types = key == BACKSPACE or (bool(text) and text.isprintable())
        types = types and not event.keyCombination().toCombined() & _COMMAND_MODIFIERS
        if ours or self.handle_key(event) or (not types and step_by_word(self, event)):
            return
        if not types and is_stray_shortcut(event):
            return
        if key in RETURNS:
            self.insertPlainText("\n")
            self.ensureCursorVisible()
        elif key not in TABS:
            if types:
                self._expect_edit(text, backwards=key == BACKSPACE)
            super().keyPressEvent(event)
            self._repainting.forget()
        if text:
            self.typed.emit(text)

    def _expect_edit(self, text: str, *, backwards: bool) -> None:
        caret = self.textCursor()
        self.inserts.drop_before_edit("completion")
        if not (self.composing or caret.hasSelection() or (backwards and caret.atBlockStart())):
            self._repainting.expect_change_at(caret.position() - backwards, text)

    def inputMethodEvent(self, event: QInputMethodEvent) -> None:
        was, self.composing = self.composing, bool(event.preeditString())
        self._composed = len(event.preeditString().encode("utf-16-le")) // 2
        super().inputMethodEvent(event)
        if was and not self.composing:
            self.composition_ended.emit()

    def insertFromMimeData(self, source: QMimeData) -> None:
        self.data_inserted.emit(source)

    def canInsertFromMimeData(self, source: QMimeData) -> bool:
        """Files are for the window, which opens them."""
        return source.hasText() and not source.hasUrls()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        self.dragMoveEvent(event)

    def dragMoveEvent(self, event: QDragMoveEvent) -> None:
        event.setDropAction(Qt.DropAction.CopyAction)
        event.setAccepted(self.canInsertFromMimeData(event.mimeData()) and not self.isReadOnly())
        if event.isAccepted():
            self.dragging.point_at(event.position().toPoint())

    def dragLeaveEvent(self, event: QDragLeaveEvent) -> None:
        self.dragging.cancel()

    def dropEvent(self, event: QDropEvent) -> None:
        self.dragging.cancel()
        event.setDropAction(Qt.DropAction.CopyAction)
        event.setAccepted(self.canInsertFromMimeData(event.mimeData()))
        if event.isAccepted() and event.source() is self:  # It has been out of the window and come back.
            self.dragging.dropped.emit(self.cursorForPosition(event.position().toPoint()).position(), False)
        elif event.isAccepted():
            self.setTextCursor(self.cursorForPosition(event.position().toPoint()))
            self.setFocus()
            self.data_inserted.emit(event.mimeData())

    def createMimeDataFromSelection(self) -> QMimeData:
        copied = QMimeData()
        copied.setText(clean(with_breaks(self.textCursor().selectedText())))
        return copied

    def mousePressEvent(self, event: QMouseEvent) -> None:
        plain_click = event.button() == Qt.MouseButton.LeftButton and not event.modifiers()
        proposal = self.inserts.proposal_at(event.position()) if plain_click else None
        self._accepted_by_click = proposal is not None
        self.pressed.emit()
        if proposal:
            self.proposal_clicked.emit(proposal)
            return
        paragraph = self.margin.turn_at(event.position())
        if paragraph is not None and plain_click:
            self.setTextCursor(QTextCursor(self.document().findBlockByNumber(paragraph)))
            self.speaker_clicked.emit()
            return
        if (not event.modifiers() and self._go_to_aside(event.position())) or self.dragging.press(event):
            return
        super().mousePressEvent(event)
        in_gutter = event.position().x() < self.document().rootFrame().frameFormat().leftMargin() - 8
        modified = event.modifiers() & Qt.KeyboardModifier.ControlModifier
        if event.button() == Qt.MouseButton.LeftButton and (modified or in_gutter):
            self.play_requested.emit(self.cursorForPosition(event.position().toPoint()).position())

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        # The second click on a proposal must not select whatever has come to stand there.
        if not self._accepted_by_click:
            super().mouseDoubleClickEvent(event)
            select_word(self, event.position().toPoint())
            self.dragging.note_double_click()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if not self.dragging.release(event):
            super().mouseReleaseEvent(event)

    def _go_to_aside(self, point: QPointF) -> bool:
        aside = self.shelves.at(point) or self.inserts.left_out_at(point)
        if aside:
            self.setTextCursor(QTextCursor(aside.anchor))
            self.aside_clicked.emit(aside)
        return aside is not None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self.dragging.move(event):
            self.viewport().setCursor(Qt.CursorShape.DragMoveCursor)
            return
        super().mouseMoveEvent(event)
        on_speaker = self.margin.turn_at(event.position()) is not None
        clickable = not event.buttons() and (on_speaker or self.inserts.proposal_at(event.position()))
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor if clickable else Qt.CursorShape.IBeamCursor)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        by_mouse = event.reason() == QContextMenuEvent.Reason.Mouse
        if by_mouse and (paragraph := self.margin.turn_at(QPointF(event.pos()))) is not None:
            self.setTextCursor(QTextCursor(self.document().findBlockByNumber(paragraph)))
        elif by_mouse and not self._go_to_aside(QPointF(event.pos())):
            selection, pointed = self.textCursor(), self.cursorForPosition(event.pos())
            if proposal := self.inserts.proposal_at(QPointF(event.pos())):
                self.setTextCursor(self.cursor_over(*[proposal.anchor.selectionStart()] * 2))
            elif not selection.selectionStart() <= pointed.position() <= selection.selectionEnd():
                self.setTextCursor(pointed)
        self.menu_requested.emit(event.globalPos())

    def resizeEvent(self, event: QResizeEvent) -> None:
        rewraps = event.oldSize().width() != event.size().width()
        with place_kept(self, event.oldSize().height()) if rewraps else nullcontext():
            self.fit_column()
            super().resizeEvent(event)
        self.viewport_changed.emit()

    def paintEvent(self, event: QPaintEvent) -> None:
        area, patches, inserts = event.rect(), [], {}
        if self._repainting.with_tables:  # A long document is laid out bit by bit, and not always with a signal.
            untuck_after_tables(self.document())
        if lines := lines_between(self, area.top() - 1, area.bottom() + 1, with_tables=self._repainting.with_tables):
            composing = (self.textCursor().position(), self._composed) if self.composing else None
            inserts = self.inserts.between(lines[0].start - self._composed, lines[-1].stop)
            patches = self._shading.patches(lines, inserts.values(), composing)
        if any(patch.look.fill for patch in patches):
            with QPainter(self.viewport()) as painter:
                paint_fills(painter, patches)
        super().paintEvent(event)
        labels, passages, landing = self.margin.within(area), self.shelves.within(area), self.dragging.caret
        if patches or labels or passages or inserts or landing:
            with QPainter(self.viewport()) as painter:
                paint_underlines(painter, patches, self._described_font, self.devicePixelRatioF())
                self.margin.paint(painter, labels)
                if passages:
                    self.shelves.paint(painter, passages)
                if inserts:
                    self.inserts.paint(painter, inserts)
                if landing:
                    painter.fillRect(landing.x() - 1, landing.y(), 3, landing.height(), QColor(self.theme.accent))
