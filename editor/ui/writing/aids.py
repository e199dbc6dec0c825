"""The writing aids of one open job."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from editor.settings import Settings
from editor.ui.background import Worker
from editor.ui.binding import Binding
from editor.ui.choices import Choices


class WritingAids(QObject):
    said = Signal(str)
    failed = Signal(str)

    def __init__(self, binding: Binding, worker: Worker, settings: Settings, choices: Choices) -> None:
        super().__init__(binding)
        self.bar = QWidget()
        self.bar.hide()

    def commands(self) -> dict[str, Callable[[], None]]:
        names = ("find", "find-next", "find-previous", "spelling-next", "template", "next-field")
        return dict.fromkeys(names, self.reload)

    def reload(self) -> None:
        """After settings or lists have changed."""

    def close(self) -> None:
        """Before the job is closed."""
