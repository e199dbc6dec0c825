"""What the dialogs have in common."""

from __future__ import annotations

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QLabel, QVBoxLayout, QWidget

from editor.ui.screens import fit_to_screen
from editor.ui.wording import for_typist

_NARROWEST_LABEL, _NARROWEST_BOX = 120, 200


class Dialog(QDialog):
    """Freed when closed. Its widgets go into `column`."""

    def __init__(self, parent: QWidget, title: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.column = QVBoxLayout(self)

    def add_buttons(self, accept: str | None, reject: str | None = "Cancel") -> QDialogButtonBox:
        buttons = QDialogButtonBox()
        if accept:
            buttons.addButton(accept, QDialogButtonBox.ButtonRole.AcceptRole).setDefault(True)
        if reject:
            buttons.addButton(reject, QDialogButtonBox.ButtonRole.RejectRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.column.addWidget(buttons)
        return buttons

    def showEvent(self, event: QShowEvent) -> None:
        # Or the longest name of a device, a dictionary or a speaker would set the dialog's least width.
        for box in self.findChildren(QComboBox):
            box.setMinimumWidth(min(box.minimumSizeHint().width(), _NARROWEST_BOX))
        self.column.activate()
        # Qt leaves a window too low for its wrapped lines.
        self.resize(self.width(), max(self.height(), self.column.totalHeightForWidth(self.width())))
        super().showEvent(event)
        fit_to_screen(self)


class _PlainLabel(QLabel):
    def setText(self, text: str) -> None:
        super().setText(for_typist(text))


def plain_label(text: str = "") -> QLabel:
    """For messages, and for text that may hold a user's words, which Qt would otherwise read as HTML."""
    label = _PlainLabel(textFormat=Qt.TextFormat.PlainText, wordWrap=True)
    label.setMinimumWidth(_NARROWEST_LABEL)  # Or a long path, which cannot be broken, would widen the window.
    label.setText(text)
    return label
