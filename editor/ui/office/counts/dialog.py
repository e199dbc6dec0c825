"""Shows the work folder's counts by typist and period, and saves them as CSV."""

from __future__ import annotations

from datetime import date
from pathlib import Path

from PySide6.QtCore import QLocale, Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialogButtonBox,
    QFileDialog,
    QGridLayout,
    QLabel,
    QPlainTextEdit,
    QTableView,
    QWidget,
)

from editor.office.counts.books import Books, read_books
from editor.office.counts.sheet import PERIODS, Scope, Sheet, sheet_of
from editor.office.counts.spreadsheet import write_csv
from editor.ui.background import Worker
from editor.ui.dialogs.date_field import DateField
from editor.ui.dialogs.dialog import Dialog, plain_label
from editor.ui.office.counts.table import SheetModel
from lattice.base.errors import RedraftError

_PERIOD_TITLES = ("Day", "Week, from Monday", "Month", "Whole time")
_ROWS_MEASURED = 50
_WARNING_LINES = 4
_PADDING = 14


class CountsDialog(Dialog):
    def __init__(self, parent: QWidget, folder: Path) -> None:
        super().__init__(parent, "Counts by typist")
        self._folder = folder
        self._books: Books | None = None
        self.first, self.last = DateField(birth=False), DateField(birth=False)
        self.first.setPlaceholderText("The beginning")
        self.last.setPlaceholderText("The end")
        self.period, self.by_job = QComboBox(), QCheckBox("A row for each &job")
        for title, period in zip(_PERIOD_TITLES, PERIODS, strict=True):
            self.period.addItem(title, period)
        self.period.setCurrentIndex(PERIODS.index(Scope().period))
        self.model, self.table = SheetModel(self), QTableView()
        self.warnings = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.status = plain_label("Counting…")
        self._lay_out()
        self._save = self.add_buttons(None, "Close").addButton("&Save as CSV…", QDialogButtonBox.ButtonRole.ActionRole)
        self._save.setDefault(True)
        self._save.setEnabled(False)
        self._save.clicked.connect(self._ask_where)
        for changed in (
            self.first.textChanged,
            self.last.textChanged,
            self.period.currentIndexChanged,
            self.by_job.toggled,
        ):
            changed.connect(self._sum_up)
        self.worker = Worker(self)
        self.worker.failed.connect(self.status.setText)
        self.worker.progressed.connect(lambda _, share: self.status.setText(f"Counting… {share:.0%}"))
        self.finished.connect(self.worker.close)
        self.worker.request(
            "read", lambda progress: read_books(folder, progress) if folder.exists() else Books([], [], []), self._use
        )
        self.resize(1000, 500)

    def save(self, name: str) -> None:
        """In the form that this computer's spreadsheet reads."""
        sheet, comma = self.model.sheet, QLocale().decimalPoint() == ","
        self.worker.request(
            "save",
            lambda _: write_csv(sheet, Path(name), decimal_comma=comma),
            lambda _: self.status.setText(f"Saved {name}"),
        )

    def _lay_out(self) -> None:
        grid = QGridLayout()
        grid.setHorizontalSpacing(12)
        places = (("&From", self.first, 0, 0), ("&To", self.last, 1, 0), ("Sum &by", self.period, 0, 2))
        for title, field, row, column in places:
            grid.addWidget(label := QLabel(title), row, column)
            label.setBuddy(field)
        grid.addLayout(self.first.row, 0, 1)
        grid.addLayout(self.last.row, 1, 1)
        grid.addWidget(self.period, 0, 3)
        grid.addWidget(self.by_job, 1, 3)
        grid.setColumnStretch(1, 1)
        self.table.setModel(self.model)
        self.table.setAccessibleName("Counts")
        self.table.setTabKeyNavigation(False)
        self.table.setWordWrap(False)
        self.table.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.table.verticalHeader().hide()
        self.table.horizontalHeader().setResizeContentsPrecision(_ROWS_MEASURED)
        self.table.horizontalHeader().setHighlightSections(False)
        self.warnings.setAccessibleName("Not counted")
        self.warnings.setMaximumHeight(_WARNING_LINES * self.fontMetrics().lineSpacing())
        self.warnings.hide()
        self.column.addLayout(grid)
        self.column.addWidget(self.table, 1)
        self.column.addWidget(self.warnings)
        self.column.addWidget(self.status)

    def _use(self, books: Books) -> None:
        self._books = books
        self._sum_up()

    def _sum_up(self) -> None:
        """Until the table shows what the fields say, it cannot be saved."""
        self._save.setEnabled(False)
        self.worker.cancel("sum")
        if (books := self._books) is None:
            return
        try:
            first, last = (date.fromisoformat(one.stored) if one.stored else None for one in (self.first, self.last))
        except RedraftError:
            self.status.setText("Finish the date, or leave it empty.")
            return
        scope = Scope(self.period.currentData(), first, last, self.by_job.isChecked())
        self.worker.request("sum", lambda _: sheet_of(books, scope), self._show)

    def _show(self, sheet: Sheet) -> None:
        self.model.show_sheet(sheet)
        self.table.resizeColumnsToContents()
        for column in range(len(sheet.columns)):
            self.table.setColumnWidth(column, self.table.columnWidth(column) + _PADDING)
        self.warnings.setPlainText("\n".join(f"Not counted: {warning}" for warning in sheet.warnings))
        self.warnings.setVisible(bool(sheet.warnings))
        found = "Text counts on the day it was first handed over." if sheet.rows else "There is no work in this time."
        self.status.setText(f"{found} Work folder: {self._folder}")
        self._save.setEnabled(True)

    def _ask_where(self) -> None:
        dialog = QFileDialog(self, "Save the counts", str(Path.home() / "counts.csv"), "CSV (*.csv)")
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix("csv")
        dialog.fileSelected.connect(self.save)
        dialog.open()
