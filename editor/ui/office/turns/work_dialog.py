"""A form whose work goes on behind it, with progress. Closing it cancels the work."""

from __future__ import annotations

import os
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFormLayout, QHBoxLayout, QLabel, QLineEdit, QProgressBar, QPushButton, QWidget

from editor.ui.background import Result, Worker
from editor.ui.dialogs.dialog import Dialog, plain_label
from editor.ui.dialogs.files import ask_for_file
from lattice.base.progress import Progress


class WorkDialog(Dialog):
    reported = Signal(str, bool)
    """What was done, and whether that holds warnings."""

    def __init__(self, parent: QWidget, title: str) -> None:
        super().__init__(parent, title)
        self.worker, self.fields, self.status = Worker(self), QWidget(), plain_label()
        self.form, self._bar = QFormLayout(self.fields), QProgressBar(textVisible=False)
        self._focused: QWidget | None = None
        self.form.setContentsMargins(0, 0, 0, 0)
        self.column.addWidget(self.fields, 1)
        self.column.addWidget(self.status)
        self.column.addWidget(self._bar)
        self._bar.hide()
        self.worker.progressed.connect(self._show_progress)
        self.worker.failed.connect(self._on_failure)
        self.finished.connect(self.worker.close)

    def add_path(self, label: str, path: Path | None, *, folder: bool, parent_of: str = "") -> QLineEdit:
        """With `parent_of`, browsing chooses where something new goes, which has that name unless one is typed."""

        def take(chosen: Path) -> None:
            line.setText(str(chosen / (Path(line.text()).name or parent_of) if parent_of else chosen))
            line.editingFinished.emit()

        line, browse, row = QLineEdit(str(path or "")), QPushButton("Browse…", autoDefault=False), QHBoxLayout()
        name = label.replace("&", "")
        browse.setAccessibleName(f"Browse: {name}")
        browse.clicked.connect(lambda: ask_for_file(self, name, take, folder=folder).open())
        row.addWidget(line, 1)
        row.addWidget(browse)
        self.form.addRow(caption := QLabel(label), row)
        caption.setBuddy(line)
        return line

    def say(self, text: str, *, warning: bool = False) -> None:
        self.status.setObjectName("warning" if warning else "faint")
        self.status.style().polish(self.status)
        self.status.setText(text)

    def start(self, work: Callable[[Progress], Result], report: Callable[[Result], object]) -> None:
        """Closes the dialog once it has succeeded."""

        def finish(result: Result) -> None:
            self.done(Dialog.DialogCode.Accepted)
            report(result)

        if self.fields.isEnabled():
            self._focused = self.focusWidget()
            self.fields.setEnabled(False)
            self._bar.setValue(0)
            self._bar.show()
            self.worker.request("work", work, finish)

    def _show_progress(self, activity: str, share: float) -> None:
        if not self.fields.isEnabled():
            self.say(f"{activity}…")
            self._bar.setValue(round(100 * share))

    def _on_failure(self, message: str) -> None:
        self.say(message or "That did not work.", warning=True)
        if not (self.fields.isEnabled() or self.worker.is_working_on("work")):
            self.fields.setEnabled(True)
            self._bar.hide()
            (self._focused or self.fields).setFocus()


def typed_path(line: QLineEdit) -> Path | None:
    """Only a whole path, since a window has no folder that its user could know of."""
    path = Path(os.path.expanduser(line.text().strip().strip('"')))  # noqa: PTH111 - That raises for "~nobody".
    return path if path.is_absolute() and "\0" not in str(path) else None
