"""A list of templates that narrows as the typist types."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtWidgets import QListWidget, QPlainTextEdit, QWidget

from editor.ui.dialogs.dialog import Dialog
from editor.ui.dialogs.search_line import SearchLine, matching
from editor.writing.abbreviations import Entry


class TemplatePicker(Dialog):
    def __init__(self, parent: QWidget, templates: list[Entry], insert: Callable[[str], None]) -> None:
        super().__init__(parent, "Insert a template")
        self._templates, self._listed = templates, templates
        self.resize(560, 440)
        self.names = QListWidget()
        self.names.setAccessibleName("Templates")
        self.names.setUniformItemSizes(True)
        self.search = SearchLine("Search the templates", self.names)
        self._preview = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self._preview.setAccessibleName("Text of the template")
        for widget in (self.search, self.names, self._preview):
            self.column.addWidget(widget)
        self._insert = self.add_buttons("Insert").buttons()[0]
        self.names.itemDoubleClicked.connect(self.accept)
        self.names.currentRowChanged.connect(self._show)
        self.search.textChanged.connect(self._narrow)
        self.accepted.connect(lambda: insert(self._listed[self.names.currentRow()].text))
        self._narrow("")

    def _narrow(self, wanted: str) -> None:
        self.names.clear()
        rows = matching(wanted, (f"{entry.name} {entry.abbreviation}" for entry in self._templates))
        self._listed = [self._templates[row] for row in rows]
        self.names.addItems([f"{name}   ({short})" if short else name for short, _, name in self._listed])
        self.names.setCurrentRow(0)
        self._insert.setEnabled(bool(rows))

    def _show(self, row: int) -> None:
        self._preview.setPlainText(self._listed[row].text if row >= 0 else "")
