"""Shows the audio's place in the text, and keeps the caret with it while the two are joined."""

from __future__ import annotations

import math
import time
from collections.abc import Callable

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QColor, QGuiApplication, QTextCharFormat

from editor.document.navigation import Moment, TextSpan, word_heard_at
from editor.ui.text.binding import Binding
from editor.ui.timers import single_shot

_CARET_RESTS_MS = 120
_CARET_KEPT_SECONDS = 1.5
"""Time to start typing after moving the caret, before the audio takes it along again."""
_VIEW_KEPT_SECONDS = 6.0


class PlayheadFollower(QObject):
    caret_led = Signal(int)
    """While joined, the typist has moved the caret to another word."""

    def __init__(self, binding: Binding) -> None:
        super().__init__(binding)
        self._binding, self._view = binding, binding.view
        self.joined = False
        self.caret_in_use: Callable[[], bool] = lambda: False
        """For whatever hangs on the caret, such as an open list."""
        self._heard: TextSpan | None = None
        self._steering = False
        self._caret_moved_at = self._scrolled_at = -math.inf
        self._caret_rests = single_shot(self, _CARET_RESTS_MS, self._on_caret_rested)
        self._view.cursorPositionChanged.connect(self._on_caret_moved)
        self._view.verticalScrollBar().valueChanged.connect(self._on_scrolled)

    def yield_to_audio(self) -> None:
        """The typist has asked for a place in the audio, and wants to see it."""
        self._caret_rests.stop()
        self._caret_moved_at = self._scrolled_at = -math.inf
        self.forget_highlight()

    def forget_highlight(self) -> None:
        """Has the next `show` draw it afresh."""
        self._heard = None

    def show(self, moment: Moment, *, leading: bool) -> None:
        """Highlights the word. If the audio is `leading`, view and caret may go along."""
        if self._binding.pending:
            return
        heard = word_heard_at(self._binding.job.document, moment)
        if heard is not None and heard == self._heard:
            return
        self._heard = heard
        if heard is None:
            self._view.set_layer("heard", [])
            return
        style = QTextCharFormat()
        style.setBackground(QColor(self._view.theme.heard))
        start = self._binding.to_view(heard.start)
        self._view.set_layer("heard", [(start, self._binding.to_view(heard.stop), style)])
        if leading and not self._typist_is_busy():
            self._go_to(start)

    def close(self) -> None:
        self._caret_rests.stop()

    def _typist_is_busy(self) -> bool:
        dragging = self._view.underMouse() and QGuiApplication.mouseButtons() != Qt.MouseButton.NoButton
        return self._binding.typed_lately or self._view.composing or dragging or self.caret_in_use()

    def _go_to(self, position: int) -> None:
        left_alone = time.monotonic() - max(self._scrolled_at, self._caret_moved_at)
        if left_alone <= (_CARET_KEPT_SECONDS if self.joined else _VIEW_KEPT_SECONDS):
            return
        if self.joined and self._view.textCursor().hasSelection():
            return
        self._steering = True
        self._view.reveal(position)
        if self.joined:
            self._view.setTextCursor(self._view.cursor_over(position, position))
        self._steering = False

    def _on_scrolled(self) -> None:
        if not self._steering:
            self._scrolled_at = time.monotonic()

    def _on_caret_moved(self) -> None:
        if not self._steering:
            self._caret_moved_at = time.monotonic()
            if self.joined and not self._binding.pending:
                self._caret_rests.start()

    def _on_caret_rested(self) -> None:
        if self.joined and not self._view.composing:
            caret = self._binding.saved_position(self._view.textCursor().selectionStart())
            if not (self._heard and self._heard.start <= caret <= self._heard.stop):
                self.caret_led.emit(caret)
