"""A document's title, people and dates, and the roster of speakers."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QTime
from PySide6.QtWidgets import (
    QComboBox,
    QFormLayout,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QPlainTextEdit,
    QPushButton,
    QTimeEdit,
    QVBoxLayout,
    QWidget,
)

from editor.document.details import Details
from editor.document.named_details import details_in_words, is_about_another
from editor.document.tokens import clean
from editor.kinds import MEDICAL, PARLIAMENT, VERBATIM
from editor.ui.dialogs.date_field import DateField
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
_KINDS = {PARLIAMENT: "Parliamentary", MEDICAL: "Medical", VERBATIM: "Other"}
_FOREIGN = {PARLIAMENT: ("patient", "patient_id", "birth_date"), MEDICAL: ("sitting",)}


class DetailsDialog(Dialog):
    def __init__(
        self,
        parent: QWidget,
        details: Details,
        named: dict[str, str],
        rosters: Mapping[str, list[str]],
        *,
        kind: str,
        usual_kind: str,
        doubtful: Collection[str] = (),
    ) -> None:
        """`named` is what the dictation says, by the name of its field. `usual_kind` is that of the job's profile."""
        super().__init__(parent, "Document details")
        self.details, self.kind, self.rosters, self._named = details, kind, dict(rosters), named
        self._doubtful = doubtful
        self.dates = {"date": DateField(birth=False), "birth_date": DateField(birth=True)}
        self.fields = {name: self.dates.get(name) or QLineEdit() for name in _LABELS}
        for name in _LABELS:
            self._fill(name, getattr(details, name))
        self.clock = QTimeEdit(QTime(0, 0).addSecs(round(details.clock_offset)))
        self.clock.setDisplayFormat("HH:mm:ss")
        self.kinds = QComboBox()
        for each in dict.fromkeys([*_KINDS, usual_kind, kind]):
            self.kinds.addItem(_KINDS.get(each) or f"Profile “{Path(each).name}”", each)
        self.kinds.setCurrentIndex(self.kinds.findData(kind))
        self.roster = QPlainTextEdit(tabChangesFocus=True, placeholderText="One speaker a line")
        self._form = QFormLayout()
        self._lay_out()
        if named:
            self._offer()
        self.add_buttons("OK")
        self.kinds.currentIndexChanged.connect(self._change_kind)
        self._show_kind()
        self.resize(920, 0)

    def accept(self) -> None:
        if wrong := [field for field in self.dates.values() if field.complain()]:
            wrong[0].setFocus()
            return
        values = {name: " ".join(clean(field.text()).split()) for name, field in self.fields.items()}
        values |= {name: field.stored for name, field in self.dates.items()}
        self.details = replace(self.details, clock_offset=float(QTime(0, 0).secsTo(self.clock.time())), **values)
        self._take_roster()
        super().accept()

    def _lay_out(self) -> None:
        for name, text in _LABELS.items():
            label = QLabel(text)
            self._form.addRow(label, self.dates[name].row if name in self.dates else self.fields[name])
            label.setBuddy(self.fields[name])
        self._form.addRow("&Clock time at the start", self.clock)
        self._form.addRow("&Kind of work", self.kinds)
        row, side, label = QHBoxLayout(), QVBoxLayout(), QLabel("&Roster for this kind of work")
        label.setBuddy(self.roster)
        self.roster.setFixedWidth(210)
        side.addWidget(label)
        side.addWidget(self.roster)
        row.addLayout(self._form, 1)
        row.addSpacing(12)
        row.addLayout(side)
        self.column.addLayout(row)

    def _fill(self, name: str, value: str) -> None:
        (self.dates[name].show_stored if name in self.dates else self.fields[name].setText)(value)

    def _offer(self) -> None:
        def fill() -> None:
            for name, value in self._named.items():
                if not self.fields[name].text().strip():
                    self._fill(name, value)

        warning = " ⚠ That differs from the patient above." * is_about_another(self._named, self.details)
        row, button = QHBoxLayout(), QPushButton("&Fill the empty fields", autoDefault=False)
        button.clicked.connect(fill)
        row.addWidget(plain_label(f"The dictation names {details_in_words(self._named, self._doubtful)}.{warning}"), 1)
        row.addWidget(button)
        self.column.addLayout(row)

    def _change_kind(self) -> None:
        self._take_roster()
        self.kind = self.kinds.currentData()
        self._show_kind()

    def _show_kind(self) -> None:
        """A field that holds something stays in view, since it is exported."""
        self.roster.setPlainText("\n".join(self.rosters.get(self.kind, ())))
        for row, (name, field) in enumerate(self.fields.items()):
            applies = name not in _FOREIGN.get(self.kind, ()) or name in self._named
            self._form.setRowVisible(row, applies or bool(field.text()))

    def _take_roster(self) -> None:
        lines = (" ".join(line.split()) for line in clean(self.roster.toPlainText()).split("\n"))
        self.rosters[self.kind] = list(dict.fromkeys(filter(None, lines)))
