"""Shows how far an opening has come: on a page of its own, or in a bar while a job is still open."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QProgressBar, QPushButton, QVBoxLayout, QWidget

from editor.ui.dialogs.dialog import plain_label
from editor.ui.shell.bars import Notice

if TYPE_CHECKING:
    from editor.ui.shell.window import Window


class OpeningProgress:
    def __init__(self, window: Window) -> None:
        self._window = window
        self.page, self.bar = ProgressPage(self.cancel), Notice()
        self.page.show_progress("Opening", 0)
        window.worker.progressed.connect(self._show)
        window.worker.failed.connect(self._on_failure)
        window.opener.started.connect(self._enter)
        window.opener.given_up.connect(self._leave)

    def cancel(self) -> None:
        window = self._window
        window.notice.say(
            "Opening was cancelled." if window.worker.is_working_on("open") else "Nothing is being opened."
        )
        window.opener.cancel()
        self._leave()

    def _on_failure(self, message: str) -> None:
        self._window.notice.warn(message)
        if not self._window.worker.is_working_on("open"):
            self._leave()

    def _enter(self) -> None:
        if self._window.page:
            self.bar.show_progress("Opening", 0, self.cancel)
        else:
            self._window.turn_to(self.page)

    def _show(self, activity: str, share: float) -> None:
        self.page.show_progress(activity, share)
        if self.bar.text:
            self.bar.show_progress(activity, share, self.cancel)

    def _leave(self) -> None:
        self.bar.hide()
        if self._window.front is self.page and not self._window.opener.return_to_earlier():
            self._window.turn_to(self._window.start)


class ProgressPage(QWidget):
    def __init__(self, cancel: Callable[[], None]) -> None:
        super().__init__()
        self._activity = plain_label()
        self._bar = QProgressBar(maximum=1000, textVisible=False)
        self._bar.setAccessibleName("Progress")
        button = QPushButton("Cancel")
        # The space or Enter of somebody who is still typing must not press it.
        button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        button.setShortcut(QKeySequence(Qt.Key.Key_Escape))
        button.clicked.connect(cancel)
        column = QVBoxLayout(self)
        column.addStretch(2)
        for widget in (self._activity, self._bar, button):
            widget.setMinimumWidth(360)
            column.addWidget(widget, alignment=Qt.AlignmentFlag.AlignHCenter)
        column.addStretch(3)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName("Opening. Escape cancels")

    def show_progress(self, activity: str, share: float) -> None:
        self._activity.setText(f"{activity}…")
        self._bar.setMaximum(1000 if share else 0)
        self._bar.setValue(round(share * 1000))
