"""Chooses the spelling dictionary, and shows the typist's own words."""

from __future__ import annotations

from pathlib import Path

from PySide6.QtCore import QLocale, Qt
from PySide6.QtWidgets import (
    QComboBox,
    QFileDialog,
    QGridLayout,
    QLabel,
    QPlainTextEdit,
    QPushButton,
    QWidget,
)

from editor.settings import Settings
from editor.ui.dialogs.dialog import Dialog, plain_label
from editor.writing.dictionaries import installed_dictionaries, locate_dictionary
from editor.writing.spelling import personal_words, save_personal_words
from lattice.base.errors import RedraftError

_ENGLISHES = {"en_GB": "English, British", "en_US": "English, American"}


class DictionaryDialog(Dialog):
    def __init__(self, parent: QWidget, settings: Settings) -> None:
        super().__init__(parent, "Spelling dictionary")
        self._settings = settings
        self.resize(560, 420)
        self.dictionaries = QComboBox()
        self.dictionaries.setAccessibleName("Dictionary")
        self.dictionaries.addItem("Do not check spelling", "")
        for name in sorted(installed_dictionaries(), key=_title):
            self.dictionaries.addItem(_title(name), name)
        self._choose(settings.spelling)
        browse = QPushButton("From a &file…", autoDefault=False)
        self.words = QPlainTextEdit(tabChangesFocus=True)
        self.words.setAccessibleName("My words")
        self.problem = plain_label()
        try:
            self.words.setPlainText("\n".join(personal_words()))
        except RedraftError as error:
            self.words.setEnabled(False)
            self.problem.setText(str(error))
        first, second = QLabel("&Dictionary"), QLabel("&My words, one a line. The glossary also counts as right.")
        first.setBuddy(self.dictionaries)
        second.setBuddy(self.words)
        grid = QGridLayout()
        self.column.addLayout(grid)
        grid.setColumnStretch(1, 1)
        for column, widget in enumerate((first, self.dictionaries, browse)):
            grid.addWidget(widget, 0, column)
        for row, wide in enumerate((second, self.words, self.problem), 1):
            grid.addWidget(wide, row, 0, 1, 3)
        browse.clicked.connect(self._ask_for_file)
        self.add_buttons("OK")

    def use_file(self, path: str) -> None:
        try:
            self._choose(str(locate_dictionary(path)))
            self.problem.clear()
        except RedraftError as error:
            self.problem.setText(str(error))

    def accept(self) -> None:
        try:
            words = self.words.toPlainText().splitlines()
            if self.words.isEnabled() and words != personal_words():
                save_personal_words(words)
        except RedraftError as error:
            self.problem.setText(str(error))
            return
        self._settings.spelling = self.dictionaries.currentData()
        super().accept()

    def _choose(self, name: str) -> None:
        if self.dictionaries.findData(name) < 0:
            self.dictionaries.addItem(Path(name).name, name)
        self.dictionaries.setCurrentIndex(self.dictionaries.findData(name))

    def _ask_for_file(self) -> None:
        dialog = QFileDialog(self, "Choose a dictionary", filter="Hunspell dictionaries (*.dic)")
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
        dialog.fileSelected.connect(self.use_file)
        dialog.open()


def _title(name: str) -> str:
    language = QLocale(name).language()
    if language == QLocale.Language.C:
        return name
    return f"{_ENGLISHES.get(name) or QLocale.languageToString(language)} ({name})"
