"""Edits the rules of the work folder and its subfolders."""

from __future__ import annotations

import os
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QComboBox, QFormLayout, QHBoxLayout, QLabel, QLineEdit, QToolButton, QWidget

from editor.document.routing import PRIORITIES
from editor.exporters.formats import FORMATS
from editor.office.intake.places import watched_folders
from editor.office.rules import NAMED_PROFILES, PATH_KEYS, checked, readable_values, save_values
from editor.sharing import treat_as_shared
from editor.ui.dialogs.dialog import Dialog, plain_label
from editor.ui.dialogs.files import ask_for_file
from editor.ui.shell.tasks import Tasks
from lattice.base.progress import Progress

_Values = dict[str, Any]
_COLUMNS = (
    {
        "author": "&Author",
        "organisation": "&Organisation",
        "priority": "&Priority",
        "due_hours": "&Due within hours",
        "second_reader": "Second &reader",
        "recognise": "Recognise &unasked",
        "speakers": "&Number of speakers",
    },
    {
        "profile": "Pro&file",
        "language": "Spo&ken language",
        "glossary": "&Glossary",
        "letterhead": "&Letterhead",
        "export_folder": "&Export folder",
        "export_format": "E&xport format",
        "document_language": "Docu&ment language",
    },
)
_LABELS = _COLUMNS[0] | _COLUMNS[1]
_SWITCH = {True: "Yes", False: "No"}
_CHOICES: dict[str, dict[Any, str]] = {
    "priority": {name: name.capitalize() for name in PRIORITIES},
    "second_reader": _SWITCH,
    "recognise": _SWITCH,
    "export_format": {known.name: known.title for known in FORMATS},
}
_UNSET = {
    "priority": "Normal",
    "second_reader": "No",
    "recognise": "Yes",
    "export_format": FORMATS[0].title,
    "speakers": "As detected",
    "profile": f"{', '.join(NAMED_PROFILES)} or a folder",
    "language": "As detected, or a code such as de",
    "document_language": "Such as en-GB",
}
_HINT = "What is left empty is as in the folder above. Paths lead from this folder."


def edit_rules(parent: QWidget, tasks: Tasks, work_folder: Path, first: Path | None) -> None:
    def read(progress: Progress) -> dict[Path, tuple[_Values, str]]:
        found = {}
        for folder in sorted(one for one, _ in watched_folders(work_folder)) if work_folder.exists() else [work_folder]:
            progress("", 0)
            found[folder] = readable_values(folder)
        return found

    def save(changed: dict[Path, _Values], _: Progress) -> None:
        treat_as_shared(work_folder)
        for folder, values in changed.items():
            save_values(folder, values)

    def show(rules: dict[Path, tuple[_Values, str]]) -> None:
        dialog = RuleDialog(parent, rules, first)
        dialog.accepted.connect(lambda: tasks.start("Saving the rule", partial(save, dialog.changed), lambda _: None))
        dialog.open()

    tasks.start("Reading the rules", read, show)


class RuleDialog(Dialog):
    def __init__(self, parent: QWidget, rules: dict[Path, tuple[_Values, str]], first: Path | None) -> None:
        """`rules` has each folder's own values and its file's fault, and begins with the work folder."""
        super().__init__(parent, "Rule for a folder")
        self._rules, self._folders = rules, list(rules)
        self._folder = first if first in rules else self._folders[0]
        self.changed: dict[Path, _Values] = {}
        self.folders = QComboBox()
        self.folders.addItems(
            ["The whole work folder", *(str(f.relative_to(self._folders[0])) for f in self._folders[1:])]
        )
        self.folders.setCurrentIndex(self._folders.index(self._folder))
        self.folders.currentIndexChanged.connect(self._turn_to)
        self.fields = {key: QComboBox() if key in _CHOICES else QLineEdit() for key in _LABELS}
        self.message = plain_label()
        top, columns = QFormLayout(), QHBoxLayout()
        top.addRow("&Work in", self.folders)
        columns.setSpacing(24)
        for stretch, labels in enumerate(_COLUMNS, 2):
            columns.addLayout(form := QFormLayout(), stretch)
            form.setSpacing(6)
            for key, text in labels.items():
                form.addRow(label := QLabel(text), self._with_button(key))
                label.setBuddy(self.fields[key])
        self.column.addLayout(top)
        self.column.addLayout(columns)
        self.column.addWidget(self.message)
        self.add_buttons("&Save")
        self._show()
        self.resize(860, 0)

    def accept(self) -> None:
        if self._keep():
            super().accept()

    def _with_button(self, key: str) -> QHBoxLayout:
        row = QHBoxLayout()
        row.addWidget(self.fields[key], 1)
        if key in (*PATH_KEYS, "profile"):
            name = _LABELS[key].replace("&", "").lower()
            row.addWidget(button := QToolButton())
            button.setText("…")
            button.setAccessibleName(f"Choose the {name}")
            is_folder, chosen = key in ("export_folder", "profile"), partial(self._choose, key)
            button.clicked.connect(lambda: ask_for_file(self, name.capitalize(), chosen, folder=is_folder).open())
        return row

    def _choose(self, key: str, path: Path) -> None:
        field = self.fields[key]
        assert isinstance(field, QLineEdit)
        field.setText(self._from_here(key, str(path)))

    def _from_here(self, key: str, text: str) -> str:
        if Path(text).is_absolute():
            with suppress(ValueError):  # It is on another drive.
                relative = Path(os.path.relpath(text, self._folder)).as_posix()
                return f"./{relative}" if key == "profile" and relative.lower() in NAMED_PROFILES else relative
        return text

    def _values(self, folder: Path) -> _Values:
        return self.changed.get(folder, self._rules[folder][0])

    def _turn_to(self, index: int) -> None:
        if self._folders[index] == self._folder:
            return
        if self._keep():
            self._folder = self._folders[index]
            self._show()
        else:
            self.folders.setCurrentIndex(self._folders.index(self._folder))

    def _show(self) -> None:
        own, above = self._values(self._folder), [one for one in self._folder.parents if one in self._rules]
        for key, field in self.fields.items():
            inherited = self._inherited(key, above)
            if isinstance(field, QComboBox):
                field.clear()
                field.addItem(inherited or f"Not set: {_UNSET[key]}", None)
                for value, title in _CHOICES[key].items():
                    field.addItem(title, value)
                field.setCurrentIndex(max(0, field.findData(own[key])) if key in own else 0)
            else:
                field.setPlaceholderText(inherited or _UNSET.get(key, ""))
                field.setText(_in_words(key, own[key]) if key in own else "")
        fault = self._rules[self._folder][1]
        self.message.setText(f"{fault} Saving turns that line into a comment." if fault else _HINT)

    def _inherited(self, key: str, above: Sequence[Path]) -> str:
        values = next((values for values in map(self._values, above) if key in values), None)
        return f"As above: {_in_words(key, values[key])}" if values else ""

    def _keep(self) -> bool:
        """False, with the caret in the field, if one of them will not do."""
        before, fault = self._rules[self._folder]
        values = {key: value for key, value in before.items() if value == ""}  # These undo an outer rule.
        for key, field in self.fields.items():
            value = field.currentData() if isinstance(field, QComboBox) else self._typed(key, field.text().strip())
            try:
                values |= {} if value in (None, "") else {key: checked(key, value)}
            except ValueError as error:
                wanted = str(error).removeprefix(key).replace(", without quotes", "").replace(" in quotes", "")
                self.message.setText(f"{_LABELS[key].replace('&', '')}{wanted}")
                field.setFocus()
                return False
        self.changed.pop(self._folder, None)
        if values != before or fault:
            self.changed[self._folder] = values
        return True

    def _typed(self, key: str, text: str) -> object:
        with suppress(ValueError):
            if key in ("due_hours", "speakers"):
                return float(text.replace(",", ".")) if key == "due_hours" else int(text)
        return self._from_here(key, text) if key in (*PATH_KEYS, "profile") else text


def _in_words(key: str, value: object) -> str:
    return _CHOICES.get(key, {}).get(value) or (f"{value:g}" if isinstance(value, float) else str(value))
