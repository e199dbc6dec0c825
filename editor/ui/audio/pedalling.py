"""Runs commands from foot pedals."""

from collections.abc import Callable

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from editor.settings import Settings


class Pedalling(QObject):
    said = Signal(str)
    settings_changed = Signal()

    def __init__(self, window: QWidget, settings: Settings, run: Callable[[str], None]) -> None:
        super().__init__(window)

    def set_up(self) -> None:
        self.said.emit("No pedal was found.")

    def close(self) -> None:
        pass
