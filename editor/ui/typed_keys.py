"""Tells a key that types from a shortcut that nothing has taken, whose letter Qt would type too."""

from __future__ import annotations

import sys

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent

_ALT = Qt.KeyboardModifier.AltModifier.value
_TELLING = _ALT | Qt.KeyboardModifier.ControlModifier.value | Qt.KeyboardModifier.KeypadModifier.value


def is_stray_shortcut(event: QKeyEvent) -> bool:
    """A Mac's Option key types, and so do AltGr, which comes as Ctrl and Alt, and Alt with the number pad."""
    is_alt = event.keyCombination().toCombined() & _TELLING == _ALT
    return is_alt and sys.platform != "darwin" and bool(text := event.text()) and text.isprintable()
