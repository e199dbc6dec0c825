"""Drags the selection to another place in the draft, or out of the window as a copy."""

from __future__ import annotations

import time
from collections.abc import Callable

from PySide6.QtCore import QMimeData, QObject, QPoint, QRect, Qt, QTimer, Signal
from PySide6.QtGui import QDrag, QMouseEvent
from PySide6.QtWidgets import QApplication, QTextEdit

_SCROLL_MS, _SCROLL_ZONE = 30, 28


class SelectionDrag(QObject):
    """Qt's own dragging would delete and insert letters behind the job's back."""

    dropped = Signal(int, bool)
    """With the position, and whether it is a copy."""

    def __init__(self, view: QTextEdit) -> None:
        super().__init__(view)
        self._view = view
        self.data: Callable[[], QMimeData] = QMimeData
        self._pressed: QPoint | None = None
        self._pointer: QPoint | None = None
        self._triple_click_until = 0.0
        self._scrolling = QTimer(self, interval=_SCROLL_MS)
        self._scrolling.timeout.connect(self._scroll)
        view.selectionChanged.connect(self.cancel)

    @property
    def caret(self) -> QRect | None:
        """Where the words would land."""
        return None if self._pointer is None else self._view.cursorRect(self._view.cursorForPosition(self._pointer))

    def note_double_click(self) -> None:
        self._triple_click_until = time.monotonic() + QApplication.doubleClickInterval() / 1000

    def press(self, event: QMouseEvent) -> bool:
        """Here and below, True if the event is part of a drag."""
        self.cancel()
        point, cursor = event.position().toPoint(), self._view.textCursor()
        inside = cursor.selectionStart() < self._view.cursorForPosition(point).position() < cursor.selectionEnd()
        plain = event.button() == Qt.MouseButton.LeftButton and not event.modifiers()
        if inside and plain and time.monotonic() > self._triple_click_until:
            self._pressed = point
        return self._pressed is not None

    def move(self, event: QMouseEvent) -> bool:
        if self._pressed is None:
            return False
        point, window = event.position().toPoint(), self._view.window()
        if not window.rect().contains(window.mapFromGlobal(event.globalPosition().toPoint())):
            self.cancel()
            drag = QDrag(self._view)
            drag.setMimeData(self.data())
            drag.exec(Qt.DropAction.CopyAction)
        elif self._pointer is not None or (point - self._pressed).manhattanLength() >= QApplication.startDragDistance():
            self.point_at(point)
        return True

    def release(self, event: QMouseEvent) -> bool:
        pressed, moved = self._pressed, self._pointer is not None
        self.cancel()
        cursor = self._view.cursorForPosition(event.position().toPoint())
        if pressed is not None and moved:
            self.dropped.emit(cursor.position(), bool(event.modifiers() & Qt.KeyboardModifier.ControlModifier))
        elif pressed is not None:
            self._view.setTextCursor(cursor)
        return pressed is not None

    def point_at(self, point: QPoint) -> None:
        self._pointer = point
        self._view.viewport().update()
        if not self._scrolling.isActive():
            self._scrolling.start()

    def cancel(self) -> bool:
        """False if nothing was being dragged."""
        dragged, self._pressed, self._pointer = self._pointer is not None, None, None
        if dragged:
            self._scrolling.stop()
            self._view.viewport().update()
        return dragged

    def _scroll(self) -> None:
        if self._pointer is not None:
            height, bar = self._pointer.y(), self._view.verticalScrollBar()
            beyond = min(0, height - _SCROLL_ZONE) + max(0, height + _SCROLL_ZONE - self._view.viewport().height())
            bar.setValue(bar.value() + beyond)
