"""Asks for a new table's size, or for how words are to be split into cells."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFormLayout,
    QHeaderView,
    QSpinBox,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from editor.document.tables.grid import MOST_CELLS, MOST_COLUMNS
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
        self.split = QComboBox()
        self.split.addItems(list(_SPLITS.values()))
        self.split.setCurrentText(_SPLITS[split])
        self.preview, self._size = QTableWidget(), plain_label()
        self.preview.setAccessibleName("The table as it will be")
        self.preview.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.preview.setTabKeyNavigation(False)
        self.preview.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.preview.horizontalHeader().hide()
        self.preview.verticalHeader().hide()
        self.form.addRow("The &text is", self.split)
        self.form.addRow("&Columns", self.form.columns)
        self.form.addRow(self.form.header)
        self.column.addWidget(self.preview, 1)
        self.column.addWidget(self._size)
        self.add_buttons("Make the table")
        self.split.currentIndexChanged.connect(self._show)
        self.form.columns.valueChanged.connect(self._show)
        self.resize(620, 420)
        self._show()

    def accept(self) -> None:
        if self._rows:
            super().accept()
            self.form.place(self._rows)

    def _show(self) -> None:
        split = list(_SPLITS)[self.split.currentIndex()]
        self.form.setRowVisible(self.form.columns, split.fills_columns)
        try:
            self._rows = self._site.rows(split, self.form.columns.value())
            self._size.setText(f"Rows: {len(self._rows)}. The words keep their times.")
        except RedraftError as error:
            self._rows = []
            self._size.setText(str(error))
        shown = self._rows[:_PREVIEWED_ROWS]
        self.preview.setRowCount(len(shown))
        self.preview.setColumnCount(len(shown[0].boxes) if shown else 0)
        for number, row in enumerate(shown):
            for column, box in enumerate(row.boxes):
                self.preview.setItem(number, column, QTableWidgetItem(box.text))
