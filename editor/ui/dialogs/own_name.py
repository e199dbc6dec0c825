"""Asks under which name the typist works."""

from __future__ import annotations

from PySide6.QtWidgets import QLineEdit, QWidget

from editor.settings import LONGEST_NAME, Settings, tidy_name
from editor.store.lock import login_name
from editor.ui.dialogs.dialog import Dialog, plain_label


class OwnNameDialog(Dialog):
    def __init__(self, parent: QWidget, settings: Settings) -> None:
        super().__init__(parent, "Your name")
        self._settings = settings
        self.name = QLineEdit(settings.name, maxLength=LONGEST_NAME, placeholderText=login_name())
        self.name.setAccessibleName("Your name")
        self.name.selectAll()
        use = "Colleagues see this name on the jobs that you have open, your changes, your hand-overs and your counts."
        self.column.addWidget(plain_label(f"{use} If you share a login, change it whenever you take over."))
        self.column.addWidget(self.name)
        self.add_buttons("&Use this name")
        self.resize(440, 0)

    def accept(self) -> None:
        self._settings.name = tidy_name(self.name.text())
        super().accept()
