"""The manual: its pages, or the sections that a search finds, beside the page being read."""

from __future__ import annotations

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import QDialogButtonBox, QHBoxLayout, QListWidget, QVBoxLayout, QWidget

from editor.ui.dialogs.dialog import Dialog, plain_label
from editor.ui.dialogs.search_line import SearchLine
from editor.ui.help.page_view import PageView
from editor.ui.help.pages import Section, anchor_of, search

_LIST_WIDTH = 250
_FIRST_PAGE = "correcting.md"


class ManualDialog(Dialog):
    def __init__(self, parent: QWidget, sections: list[Section]) -> None:
        super().__init__(parent, "Redraft's manual")
        self._sections, self._listed = sections, list[Section]()
        self.list, self.view = QListWidget(), PageView()
        self.list.setWordWrap(True)
        self.list.setSpacing(2)
        self.list.setAccessibleName("Pages")
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.search = SearchLine("Search the manual", self.list)
        self._nothing = plain_label("Nothing in the manual has all these words.")
        side, row = QVBoxLayout(), QHBoxLayout()
        for widget in (self.search, self._nothing, self.list):
            widget.setFixedWidth(_LIST_WIDTH)
            side.addWidget(widget)
        row.addLayout(side)
        row.addWidget(self.view, 1)
        self.column.addLayout(row)
        self._back = self.add_buttons(None, "Close").addButton("Back", QDialogButtonBox.ButtonRole.ResetRole)
        self._back.setShortcut(QKeySequence(QKeySequence.StandardKey.Back))
        self._back.clicked.connect(self.view.go_back)
        QShortcut(QKeySequence(QKeySequence.StandardKey.Find), self).activated.connect(self._return_to_search)
        self.search.textChanged.connect(self._list)
        self.list.currentRowChanged.connect(self._show)
        self.view.turned.connect(self._on_turning)
        self.resize(1000, 520)
        self._list("")
        self.list.setCurrentRow(next((row for row, one in enumerate(self._listed) if one.page.name == _FIRST_PAGE), 0))
        self.search.setFocus()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):  # It would close the dialog.
            self.view.show_next_mark()
        else:
            super().keyPressEvent(event)

    def _return_to_search(self) -> None:
        self.search.setFocus()
        self.search.selectAll()

    def _list(self, wanted: str) -> None:
        self.list.clear()
        self._listed = search(self._sections, wanted)
        self.list.addItems([section.label for section in self._listed])
        self._nothing.setVisible(not self._listed)
        self.list.setCurrentRow(0)

    def _show(self, row: int) -> None:
        if row >= 0:
            section = self._listed[row]
            self.view.show_page(section.page, anchor_of(section.heading))
            self.view.show_next_mark()

    def _on_turning(self) -> None:
        self.view.mark(self.search.text().split())
        self._back.setEnabled(bool(self.view.trail))
        pages = [section.page for section in self._listed]
        if not self.search.text().strip() and self.view.page in pages:
            self.list.blockSignals(True)
            self.list.setCurrentRow(pages.index(self.view.page))
            self.list.blockSignals(False)
