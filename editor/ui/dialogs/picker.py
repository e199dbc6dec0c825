"""A list that narrows as one types. Enter takes the highlighted row."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QHeaderView, QLineEdit, QTreeWidget, QTreeWidgetItem, QWidget

from editor.ui.dialogs.dialog import Dialog

_LIST_KEYS = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown)


class Row(NamedTuple):
    value: str
    label: str
    aside: str = ""


class Picker(Dialog):
    def __init__(
        self, parent: QWidget, title: str, rows: Sequence[Row], take: Callable[[str], None], new: str | None = None
    ) -> None:
        """With `new`, what was typed can be taken too, and is offered with that remark."""
        super().__init__(parent, title)
        self._rows, self._new = rows, new
        self._shown: list[Row] = []
        self.resize(520, 420)
        self.search = QLineEdit(placeholderText="Type to search")
        self.search.setAccessibleName(title)
        self.list = table(["", ""], "Matches")
        self.list.setHeaderHidden(True)
        self.list.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.column.addWidget(self.search)
        self.column.addWidget(self.list)
        self.search.textChanged.connect(self._narrow)
        self.search.returnPressed.connect(self.accept)
        self.list.itemActivated.connect(self.accept)
        self.accepted.connect(lambda: take(self._shown[self.list.currentIndex().row()].value) if self._shown else None)
        self._narrow("")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in _LIST_KEYS:
            QApplication.sendEvent(self.list, event)
        else:
            super().keyPressEvent(event)

    def _narrow(self, typed: str) -> None:
        typed, parts = " ".join(typed.split()), typed.casefold().split()
        matching = (row for row in self._rows if all(part in f"{row.label} {row.aside}".casefold() for part in parts))
        self._shown = sorted(matching, key=lambda row: not row.label.casefold().startswith(typed.casefold()))
        if self._new and typed and all(row.label != typed for row in self._shown):
            self._shown.append(Row(typed, typed, self._new))
        self.list.clear()
        self.list.addTopLevelItems([QTreeWidgetItem([row.label, row.aside]) for row in self._shown])
        self.list.setCurrentIndex(self.list.model().index(0, 0))


def table(headers: list[str], name: str) -> QTreeWidget:
    """Flat rows, whose first column takes the spare width."""
    rows = QTreeWidget()
    rows.setAccessibleName(name)
    rows.setHeaderLabels(headers)
    rows.setRootIsDecorated(False)
    rows.setUniformRowHeights(True)
    rows.setAllColumnsShowFocus(True)
    rows.header().setStretchLastSection(False)
    rows.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
    rows.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
    return rows
