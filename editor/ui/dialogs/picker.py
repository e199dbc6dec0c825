"""A list that narrows as one types. Enter takes the highlighted row."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCheckBox, QHeaderView, QTreeWidget, QTreeWidgetItem, QWidget

from editor.ui.dialogs.dialog import Dialog
from editor.ui.dialogs.search_line import SearchLine, matching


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
        self.list = table(["", ""], "Matches")
        self.search = SearchLine("Type to search", self.list)
        self.search.setAccessibleName(title)
        self.list.setHeaderHidden(True)
        self.list.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.column.addWidget(self.search)
        self.column.addWidget(self.list)
        self.search.textChanged.connect(self._narrow)
        self.search.setFocus()
        self.list.itemActivated.connect(self.accept)
        self.accepted.connect(lambda: take(self.highlighted or ""))
        self.list.ensurePolished()  # Or the first rows are measured without the theme's padding.
        self._narrow("")

    @property
    def highlighted(self) -> str | None:
        row = self.list.currentIndex().row()
        return self._shown[row].value if 0 <= row < len(self._shown) else None

    def add_switch(self, label: str) -> QCheckBox:
        """A check box under the list, after which typing goes on in the search line."""
        switch = _Switch(label)
        switch.clicked.connect(lambda: self.search.setFocus(Qt.FocusReason.OtherFocusReason))
        self.column.addWidget(switch)
        return switch

    def accept(self) -> None:
        """With nothing highlighted it stays open, since closing would look like success."""
        if self.highlighted is not None:
            super().accept()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.accept()
        else:
            super().keyPressEvent(event)

    def _matching(self, typed: str) -> list[Row]:
        return [self._rows[at] for at in matching(typed, (f"{row.label} {row.aside}" for row in self._rows))]

    def _narrow(self, typed: str) -> None:
        typed = " ".join(typed.split())
        self._shown = sorted(
            self._matching(typed),
            key=lambda row: (row.label != typed, not row.label.casefold().startswith(typed.casefold())),
        )
        if self._new and typed and all(row.label != typed for row in self._shown):
            self._shown.append(Row(typed, typed, self._new))
        self.list.clear()
        self.list.addTopLevelItems([QTreeWidgetItem([row.label, row.aside]) for row in self._shown])
        self.list.setCurrentIndex(self.list.model().index(0, 0))


class _Switch(QCheckBox):
    def event(self, event: QEvent) -> bool:
        if event.type() != QEvent.Type.Shortcut:
            return super().event(event)
        self.click()  # Qt would take the focus and animate the click, and a quick Enter would come before it.
        return True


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
