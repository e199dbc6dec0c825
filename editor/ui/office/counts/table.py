"""A sheet of counts, as a table's model."""

from __future__ import annotations

from decimal import Decimal

from PySide6.QtCore import QAbstractTableModel, QLocale, QModelIndex, QPersistentModelIndex, Qt

from editor.office.counts.sheet import Cell, Sheet

_Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
_TITLES = {
    "Lines of 65 characters": "Lines\nof 65",
    "Characters with spaces": "Characters\nwith spaces",
    "Visible characters": "Visible\ncharacters",
    "Audio minutes": "Audio\nminutes",
    "Editing minutes": "Editing\nminutes",
}
_NUMBERS = range(4, 11)


class SheetModel(QAbstractTableModel):
    sheet = Sheet((), [], [])

    def show_sheet(self, sheet: Sheet) -> None:
        self.beginResetModel()
        self.sheet = sheet
        self.endResetModel()

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.sheet.rows)

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.sheet.columns)

    def data(self, index: _Index, role: int = Qt.ItemDataRole.DisplayRole) -> object:
        if role == Qt.ItemDataRole.DisplayRole:
            return _shown(self.sheet.rows[index.row()][index.column()])
        return _alignment(index.column()) if role == Qt.ItemDataRole.TextAlignmentRole else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> object:
        if orientation != Qt.Orientation.Horizontal or section >= len(self.sheet.columns):
            return None
        if role == Qt.ItemDataRole.DisplayRole:
            return _TITLES.get(self.sheet.columns[section], self.sheet.columns[section])
        return _alignment(section) if role == Qt.ItemDataRole.TextAlignmentRole else None


def _alignment(column: int) -> Qt.AlignmentFlag:
    return Qt.AlignmentFlag.AlignVCenter | (
        Qt.AlignmentFlag.AlignRight if column in _NUMBERS else Qt.AlignmentFlag.AlignLeft
    )


def _shown(cell: Cell) -> str:
    if isinstance(cell, int | Decimal):
        return QLocale().toString(float(cell), "f", 2 * isinstance(cell, Decimal))
    return str(cell)
