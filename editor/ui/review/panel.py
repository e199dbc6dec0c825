"""The side panel that lists the changes. It only shows, and says which command a key or a button asks for."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from html import escape

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QComboBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QListView,
    QPushButton,
    QSizePolicy,
    QTextBrowser,
    QVBoxLayout,
    QWidget,
)

from editor.document.stages import HandOver
from editor.review.wording import hand_over_in_words
from editor.ui.key_names import shown
from editor.ui.review.items import Item
from editor.ui.review.rows import ChangeModel, Row, RowPainter, quotation_html
from editor.ui.theme import Theme

_WIDTH, _BUTTON_MARGINS, _LINES_IN_FULL = 360, 14, 6
_KEYS = {
    "Return": "accept",
    "Enter": "accept",
    "Shift+Return": "accept all",
    "Shift+Enter": "accept all",
    "Del": "reverse",
    "Backspace": "reverse",
    "Space": "hear",
    "Esc": "leave",
}
_BUTTONS = {"accept": "Accept", "reverse": "Reverse", "query": "Query…", "accept all": "Accept the rest…"}


class ChangePanel(QFrame):
    asked = Signal(str)
    """One of `_KEYS` or `_BUTTONS`."""
    chosen = Signal()
    """A person has moved to another row."""
    recoloured = Signal()

    def __init__(self, describe: Callable[[Item], Row], theme: Callable[[], Theme]) -> None:
        super().__init__()
        self.setObjectName("side")
        self._theme, self._is_placing = theme, False
        self.setFixedWidth(_WIDTH)
        self.title, self.since, self.list = QLabel(wordWrap=True), QComboBox(), QListView(uniformItemSizes=True)
        self._whole = QTextBrowser(openLinks=False)
        self._whole.setAccessibleName("This change in full")
        self._keys = QLabel(wordWrap=True, textFormat=Qt.TextFormat.RichText)
        self._keys.setObjectName("faint")
        self.model = ChangeModel(self, describe)
        self.since.setAccessibleName("Changes since")
        self.since.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.list.setAccessibleName("Changes")
        self.list.setModel(self.model)
        self.list.setItemDelegate(RowPainter(self.model, theme))
        self.list.setFrameShape(QFrame.Shape.NoFrame)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.selectionModel().currentChanged.connect(self._on_moved)
        self._ring: list[QWidget] = [self.list, self._whole, self.since]
        """Tab goes round these."""
        for widget in self._ring:
            widget.installEventFilter(self)
        self._lay_out()
        self.hide()

    def _lay_out(self) -> None:
        column, buttons = QVBoxLayout(self), QHBoxLayout()
        for name, title in _BUTTONS.items():
            button = QPushButton(title)
            button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            button.clicked.connect(partial(self._ask, name))
            button.setMinimumWidth(self.fontMetrics().horizontalAdvance(title) + _BUTTON_MARGINS)
            buttons.addWidget(button, len(title) + 3)
        line = self.fontMetrics().lineSpacing()
        self._whole.setMinimumHeight(2 * line)
        self._whole.setMaximumHeight(_LINES_IN_FULL * line)
        for widget, share in ((self.title, 0), (self.since, 0), (self.list, 4), (self._whole, 1)):
            column.addWidget(widget, share)
        column.addLayout(buttons)
        column.addWidget(self._keys)

    @property
    def current(self) -> int | None:
        index = self.list.currentIndex()
        return index.row() if index.isValid() else None

    @property
    def has_keyboard(self) -> bool:
        return any(widget.hasFocus() for widget in self._ring)

    def offer_hand_overs(self, hand_overs: Sequence[HandOver], chosen: int | None) -> None:
        self.since.clear()
        self.since.addItems(["Since the first draft", *(f"Since: {hand_over_in_words(one)}" for one in hand_overs)])
        self.since.setCurrentIndex(0 if chosen is None else chosen + 1)

    def name_keys(self, query: str) -> None:
        keys = [("↑ ↓", "move"), (shown("Space"), "hear"), (shown("Return"), "accept"), (shown("Del"), "reverse")]
        keys += [(query, "query"), (shown("Shift+Return"), "accept the rest"), (shown("Esc"), "to the text")]
        hints = (f"<b>{escape(key)}</b> {meaning}".replace(" ", "&nbsp;") for key, meaning in keys if key)
        self._keys.setText("&nbsp;&nbsp; ".join(hints))

    def show_items(self, items: list[Item], current: int | None) -> None:
        scrolled = self.list.verticalScrollBar().value()
        self.model.replace(items)
        self.list.doItemsLayout()
        self.list.verticalScrollBar().setValue(scrolled)
        self.place(current)

    def place(self, row: int | None) -> None:
        self._is_placing = True
        if row is not None:
            self.list.setCurrentIndex(self.model.index(row))
        self._is_placing = False
        self.redraw()

    def redraw(self) -> None:
        self.list.viewport().update()
        if self.current is None:
            self._whole.clear()
            return
        row = self.model.row(self.current)
        lines = (escape(line) for line in (row.remark, *row.story) if line)
        self._whole.setHtml(
            "<br>".join(
                [*(quotation_html(one, self._theme(), is_query=row.is_query) for one in row.quotations), *lines]
            )
        )

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            self.recoloured.emit()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Esc and Tab are the window's keys elsewhere."""
        if not isinstance(event, QKeyEvent) or event.type() == QEvent.Type.KeyRelease:
            return False
        name = _command_for(event)
        if name is None or (watched is not self.list and name not in ("leave", "switch")):
            return False
        event.accept()
        if event.type() == QEvent.Type.KeyPress and not event.isAutoRepeat():
            if name == "switch":
                here = [widget is watched for widget in self._ring].index(True)
                self._ring[(here + (-1 if event.key() == Qt.Key.Key_Backtab else 1)) % len(self._ring)].setFocus()
            else:
                self.asked.emit(name)
        return True

    def _ask(self, name: str, checked: bool = False) -> None:
        self.asked.emit(name)

    def _on_moved(self) -> None:
        if not self._is_placing and self.current is not None:
            self.redraw()
            self.chosen.emit()


def _command_for(event: QKeyEvent) -> str | None:
    held = event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier
    if held & ~Qt.KeyboardModifier.ShiftModifier:
        return None
    if event.key() in (Qt.Key.Key_Tab, Qt.Key.Key_Backtab):
        return "switch"
    return _KEYS.get("Shift+" * bool(held) + QKeySequence(event.key()).toString())
