"""The keys that take a numbered row. A bare digit is never one of them, since it may be the start of a dose."""

from __future__ import annotations

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QKeySequence

MOST_NUMBERED = 9


def numbered_key(row: int) -> str:
    """As this system writes it. Rows count from 0."""
    return QKeySequence(f"Alt+{row + 1}").toString(QKeySequence.SequenceFormat.NativeText)


def numbered_keys() -> str:
    return f"{numbered_key(0)}…{MOST_NUMBERED}"


def numbered_row(event: QKeyEvent) -> int | None:
    # Some keyboards need Shift for a digit. With Ctrl too it is AltGr, and on the keypad a character's code.
    with_alt = event.modifiers() & ~Qt.KeyboardModifier.ShiftModifier == Qt.KeyboardModifier.AltModifier
    row = event.key() - Qt.Key.Key_1
    return row if with_alt and 0 <= row < MOST_NUMBERED else None
