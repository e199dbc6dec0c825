"""The strip under the draft that shows and steers playback."""

from PySide6.QtWidgets import QWidget

from editor.ui.listening import Listening
from editor.ui.theme import Theme


class Transport(QWidget):
    def __init__(self, listening: Listening) -> None:
        super().__init__()
        self._listening = listening

    def set_theme(self, theme: Theme) -> None:
        self._theme = theme
