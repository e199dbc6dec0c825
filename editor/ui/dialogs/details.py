"""A document's title, people and dates, and the roster of speakers."""

from __future__ import annotations

from dataclasses import replace
from datetime import date

from PySide6.QtCore import QTime
from PySide6.QtWidgets import QFormLayout, QHBoxLayout, QLineEdit, QPlainTextEdit, QPushButton, QTimeEdit, QWidget

from editor.document.details import Details
from editor.document.named_details import details_in_words, is_about_another
from editor.document.tokens import clean
from editor.ui.dialogs.dialog import Dialog, plain_label

_LABELS = {
    "title": "&Title",
    "date": "&Date",
    "author": "&Author",
    "organisation": "&Organisation",
    "sitting": "&Sitting",
    "patient": "&Patient",
    "patient_id": "Patient's &number",
    "birth_date": "Date of &birth",
}
_DATES = ("date", "birth_date")


class DetailsDialog(Dialog):
    def __init__(self, parent: QWidget, details: Details, roster: list[str], named: dict[str, str]) -> None:
        """`named` is what the dictation says, by the name of its field."""
        super().__init__(parent, "Document details")
        self.details, self.roster = details, roster
        self.fields = {name: QLineEdit(getattr(details, name)) for name in _LABELS}
        self.clock = QTimeEdit(QTime(0, 0).addSecs(round(details.clock_offset)))
        self.clock.setDisplayFormat("HH:mm:ss")
        self._names, self._problem = QPlainTextEdit(tabChangesFocus=True), plain_label()
        self._names.setPlainText("\n".join(roster))
        self._names.setPlaceholderText("One speaker a line, kept for all jobs")
        form = QFormLayout()
        for name, label in _LABELS.items():
            self.fields[name].setPlaceholderText("YYYY-MM-DD" if name in _DATES else "")
            form.addRow(label, self.fields[name])
        form.addRow("&Clock time at the start", self.clock)
        form.addRow("&Roster", self._names)
        self.column.addLayout(form)
        if named:
            self._offer(named)
        self.column.addWidget(self._problem)
        self.add_buttons("OK")
        self.resize(520, 0)

    def _offer(self, named: dict[str, str]) -> None:
        def fill() -> None:
            for name, value in named.items():
                if not self.fields[name].text().strip():
                    self.fields[name].setText(value)

        warning = " ⚠ That differs from the patient above." * is_about_another(named, self.details)
        row, button = QHBoxLayout(), QPushButton("&Fill the empty fields", autoDefault=False)
        button.clicked.connect(fill)
        row.addWidget(plain_label(f"The dictation names {details_in_words(named)}.{warning}"), 1)
        row.addWidget(button)
        self.column.addLayout(row)

    def accept(self) -> None:
        values = {name: " ".join(clean(field.text()).split()) for name, field in self.fields.items()}
        for name in _DATES:
            try:
                values[name] = values[name] and date.fromisoformat(values[name]).isoformat()
            except ValueError:
                self._problem.setText(f"“{values[name]}” is not a date. Write it as year-month-day: 2031-01-31.")
                self.fields[name].setFocus()
                return
        self.details = replace(self.details, clock_offset=float(QTime(0, 0).secsTo(self.clock.time())), **values)
        lines = (" ".join(line.split()) for line in clean(self._names.toPlainText()).split("\n"))
        self.roster = list(dict.fromkeys(filter(None, lines)))
        super().accept()
