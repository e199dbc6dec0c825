"""The question before a hand-over or a sweeping verdict."""

from __future__ import annotations

from collections.abc import Iterable

from PySide6.QtWidgets import QDialogButtonBox, QLabel, QLineEdit, QPushButton, QWidget

from editor.document.tokens import clean
from editor.ui.dialogs.dialog import Dialog, plain_label

_LONGEST_NOTE = 500


class Confirmation(Dialog):
    def __init__(self, parent: QWidget, title: str, lines: Iterable[str], accept: str, note_for: str = "") -> None:
        """With `note_for`, it takes a note to that person. Without, Enter cancels, since it is a warning."""
        super().__init__(parent, title)
        self._note = QLineEdit(maxLength=_LONGEST_NOTE)
        for line in filter(None, lines):
            self.column.addWidget(plain_label(line))
        if note_for:
            self.column.addWidget(label := QLabel(f"&Note for the {note_for}:"))
            self.column.addWidget(self._note)
            label.setBuddy(self._note)
        buttons = self.add_buttons(accept)
        for button in () if note_for else buttons.findChildren(QPushButton):
            if buttons.buttonRole(button) == QDialogButtonBox.ButtonRole.RejectRole:
                button.setDefault(True)
                button.setFocus()
        self.resize(480, 0)

    @property
    def note(self) -> str:
        return " ".join(clean(self._note.text()).split())
