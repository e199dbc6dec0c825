"""A field that narrows a list, in which the arrow keys move through that list."""

from __future__ import annotations

from collections.abc import Iterable

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLineEdit, QWidget

from editor.ui.typed_keys import is_stray_shortcut

_LIST_KEYS = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown)


class SearchLine(QLineEdit):
    def __init__(self, name: str, rows: QWidget) -> None:
        super().__init__(placeholderText=name)
        self._rows = rows
        self.setAccessibleName(name)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in _LIST_KEYS:
            # Not by `sendEvent`: a key that the list ignores would climb to its parents, and could come back here.
            self._rows.event(event)
            event.accept()
        elif not is_stray_shortcut(event):
            super().keyPressEvent(event)


def matching(wanted: str, texts: Iterable[str]) -> list[int]:
    """The indices of the texts that hold every word wanted, in any case."""
    rows = list(enumerate(map(str.casefold, texts)))
    for word in wanted.casefold().split():
        rows = [row for row in rows if word in row[1]]
    return [index for index, _ in rows]
