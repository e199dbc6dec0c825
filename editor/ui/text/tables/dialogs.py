"""Asks for a new table's size, or for how words are to be split into cells."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QShortcut
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFormLayout,
    QHBoxLayout,
    QHeaderView,
    QPushButton,
    QSpinBox,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from editor.document.tables.grid import MOST_CELLS, MOST_COLUMNS
from editor.document.tables.pairs import Reading
from editor.document.tables.sheet import Row, empty_rows
from editor.document.tables.tabulating import Site, Split
from editor.ui.dialogs.dialog import Dialog, plain_label
from lattice.base.errors import RedraftError

_SPLITS = {
    Split.PAIRS: "Names and their values, a row for each",
    Split.ROWS: "A row for each line, split at commas, colons and semicolons",
    Split.LIST: "A list in columns, split at commas, semicolons and lines",
    Split.LIST_WITH_COMMAS: "A list in columns, split only at semicolons and lines",
}
_PREVIEWED_ROWS = 100
"""Names and values are all shown, since any may be in doubt."""
_DOUBT = QColor(255, 176, 0, 70)


class _TableForm(QFormLayout):
    """The fields that both dialogs have."""

    def __init__(self, dialog: Dialog, place: Callable[[list[Row]], object]) -> None:
        super().__init__()
        self._place = place
        dialog.column.addLayout(self)
        self.columns = QSpinBox(minimum=1, maximum=MOST_COLUMNS, value=3)
        self.header = QCheckBox("The first row is a &header")

    def place(self, rows: list[Row]) -> None:
        rows[0].header = self.header.isChecked()
        self._place(rows)


class NewTableDialog(Dialog):
    def __init__(self, parent: QWidget, place: Callable[[list[Row]], object]) -> None:
        super().__init__(parent, "Insert a table")
        self.form = _TableForm(self, place)
        self.rows = QSpinBox(minimum=1, maximum=MOST_CELLS // MOST_COLUMNS, value=2)
        self.form.addRow("&Columns", self.form.columns)
        self.form.addRow("&Rows", self.rows)
        self.form.addRow(self.form.header)
        self.add_buttons("Insert")
        self.form.columns.setFocus()
        self.form.columns.selectAll()

    def accept(self) -> None:
        super().accept()
        self.form.place(empty_rows(self.rows.value(), self.form.columns.value()))


class TextToTableDialog(Dialog):
    def __init__(self, parent: QWidget, site: Site, place: Callable[[list[Row]], object]) -> None:
        split = site.likely_split()
        super().__init__(parent, "Turn text into a table")
        self.form = _TableForm(self, place)
        self._site, self._rows = site, list[Row]()
        self._name_lengths: dict[int, int] = {}
        """For the rows in which the typist has moved a word."""
        self.split = QComboBox()
        self.split.addItems(list(_SPLITS.values()))
        self.split.setCurrentText(_SPLITS[split])
        self.downwards = QCheckBox("Fill &down the columns")
        self.at_and = QCheckBox("Split at “&and” too, and leave that word out")
        self.at_and.setChecked(True)
        self.preview, self._size, self._movers = _preview(), plain_label(), QWidget()
        self.form.addRow("The &text is", self.split)
        self.form.addRow("&Columns", self.form.columns)
        for box in (self.downwards, self.at_and, self.form.header):
            self.form.addRow(box)
        self.column.addWidget(self.preview, 1)
        self.column.addWidget(self._movers)
        self.column.addWidget(self._size)
        self._add_movers()
        self.add_buttons("Make the table")
        changes = self.split.currentIndexChanged, self.form.columns.valueChanged
        for changed in (*changes, self.downwards.toggled, self.at_and.toggled):
            changed.connect(self._start_again)
        self.resize(620, 480)
        self._start_again()
        if self._doubtful_rows():
            self.preview.setFocus()

    def accept(self) -> None:
        if self._rows:
            super().accept()
            self.form.place(self._rows)

    @property
    def _split(self) -> Split:
        return list(_SPLITS)[self.split.currentIndex()]

    def _add_movers(self) -> None:
        row = QHBoxLayout(self._movers)
        row.setContentsMargins(0, 0, 0, 0)
        for title, key, step in (
            ("← Move a word to the &name", Qt.Key.Key_Left, 1),
            ("Move a word to the &value →", Qt.Key.Key_Right, -1),
        ):
            row.addWidget(button := QPushButton(title, autoDefault=False))
            button.clicked.connect(lambda _=False, step=step: self._move_word(step))
            shortcut = QShortcut(key, self.preview, partial(self._move_word, step))
            shortcut.setContext(Qt.ShortcutContext.WidgetShortcut)

    def _readings(self) -> list[tuple[Reading, int]]:
        return self._site.readings(at_and=self.at_and.isChecked()) if self._rows and self._split is Split.PAIRS else []

    def _doubtful_rows(self) -> list[int]:
        return [row for row, (one, _) in enumerate(self._readings()) if one.doubtful and row not in self._name_lengths]

    def _move_word(self, step: int) -> None:
        if 0 <= (row := self.preview.currentRow()) < len(readings := self._readings()):
            reading, words = readings[row]
            self._name_lengths[row] = min(max(1, self._name_lengths.get(row, reading.name_length) + step), words)
            self._show()

    def _start_again(self) -> None:
        self._name_lengths = {}
        self._show()
        self.preview.setCurrentCell(min(self._doubtful_rows(), default=-1), 0)

    def _show(self) -> None:
        split = self._split
        self.form.setRowVisible(self.form.columns, split.fills_columns)
        self.form.setRowVisible(self.downwards, split.fills_columns)
        self.form.setRowVisible(self.at_and, self._site.has_and(split))
        self._movers.setVisible(split is Split.PAIRS)
        try:
            self._rows = self._site.rows(
                split,
                self.form.columns.value(),
                at_and=self.at_and.isChecked(),
                downwards=self.downwards.isChecked(),
                name_lengths=self._name_lengths,
            )
            self._size.setText(f"Rows: {len(self._rows)}. The words keep their times.")
        except RedraftError as error:
            self._rows = []
            self._size.setText(str(error))
        if doubtful := set(self._doubtful_rows()):
            self._size.setText(
                f"Rows: {len(self._rows)}. Check the {len(doubtful)} marked “?”: a number there may belong to the name "
                "or to the value. The left and right arrows move a word."
            )
        self._fill(self._rows if split is Split.PAIRS else self._rows[:_PREVIEWED_ROWS], doubtful)

    def _fill(self, rows: list[Row], doubtful: set[int]) -> None:
        self.preview.setRowCount(len(rows))
        self.preview.setColumnCount(len(rows[0].boxes) if rows else 0)
        self.preview.setVerticalHeaderLabels([" ? " if number in doubtful else "" for number in range(len(rows))])
        self.preview.verticalHeader().setVisible(bool(doubtful))
        for number, row in enumerate(rows):
            for column, box in enumerate(row.boxes):
                self.preview.setItem(number, column, item := QTableWidgetItem(box.text))
                if number in doubtful:
                    item.setBackground(_DOUBT)


def _preview() -> QTableWidget:
    preview = QTableWidget()
    preview.setAccessibleName("The table as it will be")
    preview.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
    preview.setSelectionBehavior(QTableWidget.SelectionBehavior.SelectRows)
    preview.setSelectionMode(QTableWidget.SelectionMode.SingleSelection)
    preview.setTabKeyNavigation(False)
    preview.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
    preview.horizontalHeader().hide()
    return preview
