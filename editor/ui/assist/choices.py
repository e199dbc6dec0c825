"""A short numbered list under a word, from which Alt and a digit takes one."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QListWidget

from editor.ui.numbered_keys import numbered_key, numbered_row
from editor.ui.text.draft_view import DraftView

_MODIFIER_KEYS = (Qt.Key.Key_Shift, Qt.Key.Key_Control, Qt.Key.Key_Alt, Qt.Key.Key_Meta)


class ChoiceList(QListWidget):
    """The draft keeps the focus, so any other key, a digit too, closes the list and types as usual."""

    def __init__(self, view: DraftView) -> None:
        super().__init__(view)
        self._view = view
        self._take: Callable[[int], None] = lambda row: None
        self.setObjectName("popup")
        self.setAccessibleName("Alternatives")
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.itemClicked.connect(lambda item: self._choose(self.row(item)))
        view.cursorPositionChanged.connect(self.hide)
        view.viewport_changed.connect(self.hide)
        self.hide()

    def offer(self, position: int, labels: list[str], take: Callable[[int], None]) -> None:
        self._take = take
        self.clear()
        self.setFont(self._view.font())
        self.addItems([f"{numbered_key(row)}    {label}" for row, label in enumerate(labels)])
        self.setCurrentRow(0)
        self.ensurePolished()
        room = self._view.viewport().rect()
        self.resize(min(room.width(), self.sizeHintForColumn(0) + 36), self.sizeHintForRow(0) * len(labels) + 12)
        line = self._view.cursorRect(self._view.cursor_over(position, position))
        below = line.bottom() + 4
        top = below if below + self.height() <= room.height() else line.top() - 4 - self.height()
        self.move(max(0, min(line.left() - 40, room.width() - self.width())), max(0, top))
        self.show()

    def handle_key(self, event: QKeyEvent) -> bool:
        key = event.key()
        if not self.isVisible() or key in _MODIFIER_KEYS:
            return False
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.hide()
            return False
        if (row := numbered_row(event)) is not None:
            if row < self.count():
                self._choose(row)
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Tab):
            self._choose(self.currentRow())
        elif key in (Qt.Key.Key_Down, Qt.Key.Key_Up):
            self.setCurrentRow((self.currentRow() + (1 if key == Qt.Key.Key_Down else -1)) % self.count())
        else:
            self.hide()
            return key == Qt.Key.Key_Escape
        return True

    def _choose(self, row: int) -> None:
        self.hide()
        self._take(row)
