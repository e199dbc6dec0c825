"""The queue's page: the table, with what searches, filters and sorts it. Rows are fetched off the UI thread."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QHBoxLayout, QLabel, QMenu, QPushButton, QVBoxLayout, QWidget

from editor.office.queue.entry import Entry
from editor.office.queue.listing import FILTERS, ORDERS, Query, Tally, listed, tally
from editor.store.lock import user_name
from editor.ui.background import Worker
from editor.ui.dialogs.dialog import plain_label
from editor.ui.dialogs.search_line import SearchLine
from editor.ui.queue.table import QueueTable
from editor.ui.shell.actions import Actions
from editor.ui.theme import Theme
from editor.ui.timers import single_shot
from editor.ui.typed_keys import is_stray_shortcut
from lattice.base.progress import Progress

_FIRST_ROWS = 60
_SEARCH_AFTER_MS = 120
_ON_SELECTION = {"routing": "&Priority and due time…", "archive": "Arch&ive", "delete-jobs": "&Delete…"}
_MORE = ("open-folder", "work-folder", "demo-parliament", "demo-medical")


class QueuePage(QWidget):
    def __init__(self, actions: Actions) -> None:
        super().__init__()
        self._actions = actions
        self.worker, self.table = Worker(self), QueueTable()
        self.search = SearchLine("Search the columns and the text", self.table)
        self.filter, self.order, self.reverse = QComboBox(), QComboBox(), QCheckBox("Reversed")
        self.status = plain_label()
        self.buttons: dict[str, QPushButton] = {}
        self._limit: int | None = _FIRST_ROWS
        self._go_to: str | None = None
        self._then: Callable[[], None] | None = None
        self._tally, self._folder, self._news = Tally(), Path(), ""
        self._has_looked = self._is_stale = False
        self._shown_search = ""
        self._search_soon = single_shot(self, _SEARCH_AFTER_MS, self._ask_anew)
        self._lay_out()
        self._connect()
        self._show_order()
        self._show_selection()

    @property
    def query(self) -> Query:
        return Query(self.filter.currentText(), self.order.currentText(), self.reverse.isChecked(), self.search.text())

    @property
    def busy(self) -> bool:
        return self.worker.busy or self._search_soon.isActive()

    def _lay_out(self) -> None:
        self.filter.addItems(list(FILTERS))
        self.order.addItems(list(ORDERS))
        self.search.setClearButtonEnabled(True)
        self.status.setObjectName("faint")
        more = QPushButton("&More", autoDefault=True)
        more.setMenu(menu := QMenu(more))
        menu.addActions([self._actions.by_id[name] for name in _MORE])
        top, choices, bottom = QHBoxLayout(), QHBoxLayout(), QHBoxLayout()
        top.addWidget(QLabel("<h2>The queue</h2>"))
        top.addSpacing(16)
        self._add_buttons(top, {"take-next": "Take the &next job", "queue": "Back to the open &job"})
        top.addStretch()
        self._add_buttons(top, {"open": "Open…", "demo-parliament": "Parliament demo", "demo-medical": "Medical demo"})
        top.addWidget(more)
        choices.addWidget(self.search, 1)
        for title, box in ("Sho&w", self.filter), ("Sort &by", self.order):
            choices.addSpacing(10)
            choices.addWidget(label := QLabel(title))
            choices.addWidget(box)
            label.setBuddy(box)
            for part in (box, box.view()):
                part.setAccessibleName(title.replace("&", ""))
        choices.addWidget(self.reverse)
        bottom.addWidget(self.status, 1)
        self._add_buttons(bottom, _ON_SELECTION)
        column = QVBoxLayout(self)
        column.setContentsMargins(20, 14, 20, 12)
        column.setSpacing(10)
        column.addLayout(top)
        column.addLayout(choices)
        column.addWidget(self.table, 1)
        column.addLayout(bottom)
        self.table.addActions([self._actions.by_id[name] for name in (*_ON_SELECTION, "split-sitting")])
        self.table.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.setFocusProxy(self.table)

    def _add_buttons(self, row: QHBoxLayout, titles: dict[str, str]) -> None:
        for name, title in titles.items():
            button = self.buttons[name] = QPushButton(title, autoDefault=True)
            button.clicked.connect(self._actions.by_id[name].trigger)
            if name in _ON_SELECTION:
                button.clicked.connect(lambda: self.table.setFocus(Qt.FocusReason.OtherFocusReason))
            row.addWidget(button)

    def _connect(self) -> None:
        self.search.textChanged.connect(lambda: self._search_soon.start())
        self.search.returnPressed.connect(self._open_found)
        for changed in (self.filter.currentIndexChanged, self.order.currentIndexChanged, self.reverse.toggled):
            changed.connect(self._ask_anew)
        self.table.horizontalHeader().sectionClicked.connect(self._sort_by)
        self.table.selectionModel().selectionChanged.connect(self._show_selection)
        self.table.selectionModel().currentChanged.connect(self._stay)
        self.table.rows.more_wanted.connect(self._fetch_more)
        self.table.all_wanted.connect(self._fetch_all)
        self.table.doomed.connect(self._actions.by_id["delete-jobs"].trigger)

    def show_state(self, theme: Theme, *, job_open: bool) -> None:
        self.table.rows.theme = theme
        self.buttons["queue"].setVisible(job_open)
        for name in ("demo-parliament", "demo-medical"):
            self.buttons[name].setVisible(not job_open)

    def show_news(self, folder: Path, news: str, *, has_looked: bool) -> None:
        """Of the look at the work folder."""
        self._folder, self._news, self._has_looked = folder, news, has_looked
        self._show_status()
        if has_looked and self.isVisible():  # Jobs fall due with no change to any file.
            self.table.viewport().update()
            self._count()

    def go_to(self, job: Path | None) -> None:
        """Selects it once it is listed, unless the typist moves first. None stands for the first row."""
        self._go_to = str(job or "")

    def on_change(self) -> None:
        """A search that is under way is not begun again, or it might never end."""
        self._is_stale = self.worker.is_working_on("rows")
        if not self._is_stale and self.isVisibleTo(self.window()):
            self.refresh()

    def refresh(self) -> None:
        def fetch(progress: Progress) -> list[Entry]:
            return listed(query, user_name(), limit and limit + 1, progress)

        def show(entries: list[Entry]) -> None:
            wanted, then, self._then = self._go_to, self._then, None
            is_there = not wanted or any(one.path == wanted for one in entries[:limit])
            has_more = len(entries) > (limit or len(entries))
            self.table.show_entries(entries[:limit], has_more=has_more, go_to=wanted if is_there else None)
            self._go_to, self._shown_search = None if is_there else wanted, query.search
            self._show_selection()
            self._count()
            if then:
                then()
            if self._is_stale:
                self.refresh()

        query, limit, self._is_stale = self.query, self._limit, False
        self.worker.request("rows", fetch, show, urgent=True)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """The job's own keys do the like here."""
        command = self._actions.command_for(event)
        if command == "finish-next":
            self._actions.by_id["take-next"].trigger()
        elif command == "find":
            self.search.setFocus()
            self.search.selectAll()
        elif event.key() == Qt.Key.Key_Escape:
            if not self.search.text() and self.table.hasFocus() and self.buttons["queue"].isVisible():
                self._actions.by_id["queue"].trigger()
            else:
                self.search.clear()
                self.table.setFocus()
        elif self.table.hasFocus() and event.text().strip() and event.text().isprintable() and command is None:
            if not is_stray_shortcut(event):
                self.search.setFocus()
                self.search.setText(event.text())
        else:
            super().keyPressEvent(event)

    def _ask_anew(self) -> None:
        self._limit, self._go_to, self._then = _FIRST_ROWS, "", None
        self._show_order()
        self.refresh()

    def _open_found(self) -> None:
        """Where Enter outruns the search, the typist has not seen the rows, so only a lone one is opened."""

        def open_selected(*, is_seen: bool = False) -> None:
            if self.table.current and (is_seen or len(self.table.rows.entries) == 1):
                self.table.chosen.emit(self.table.current)

        self.table.setFocus()
        if self._shown_search == self.search.text():
            open_selected(is_seen=True)
        else:
            self._search_soon.stop()
            self._ask_anew()
            self._then = open_selected

    def _stay(self) -> None:
        self._go_to = None

    def _sort_by(self, column: int) -> None:
        self.reverse.setChecked(self.order.currentIndex() == column + 1 and not self.reverse.isChecked())
        self.order.setCurrentIndex(column + 1)
        self._show_order()

    def _show_order(self) -> None:
        order = Qt.SortOrder.DescendingOrder if self.reverse.isChecked() else Qt.SortOrder.AscendingOrder
        self.table.horizontalHeader().setSortIndicator(self.order.currentIndex() - 1, order)

    def _fetch_more(self) -> None:
        if self._limit == len(self.table.rows.entries):
            self._limit, self._go_to = 2 * self._limit, None
            self.refresh()

    def _fetch_all(self, then: Callable[[], None]) -> None:
        self._limit, self._then = None, then
        self.refresh()

    def _show_selection(self) -> None:
        selected = self.table.selected
        jobs = [one for one in selected if one.is_sound_job]
        for name in _ON_SELECTION:
            self.buttons[name].setEnabled(bool(selected))
        self.buttons["archive"].setText("Br&ing back" if jobs and all(one.archived for one in jobs) else "Arch&ive")
        self._show_status()

    def _count(self) -> None:
        self.worker.request("tally", lambda _: tally(), self._show_tally)

    def _show_tally(self, counted: Tally) -> None:
        self._tally = counted
        self._show_status()

    def _show_status(self) -> None:
        counted, selected = self._tally, len(self.table.selected)
        counts = {"to type": counted.to_type, "overdue": counted.overdue, "to review": counted.to_review}
        counts |= {"not exported": counted.unexported, "failed": counted.failed}
        counts |= {"in all": counted.total, "selected": selected * (selected > 1)}
        summary = " · ".join(f"{count:,} {what}" for what, count in counts.items() if count)
        self.status.setText(" · ".join(filter(None, (summary, self._news))))
        if (text := self._empty_text()) != self.table.empty_text:
            self.table.empty_text = text
            self.table.setAccessibleDescription("" if self.table.rows.entries else text)
            self.table.viewport().update()

    def _empty_text(self) -> str:
        query = self.query
        if self.table.rows.entries or not self._has_looked:
            return ""
        if not self._tally.total:
            return (
                f"No jobs yet.\n\nPut recordings in the work folder, and they appear here:\n{self._folder}\n\n"
                "You can also drop a recording, a transcript or a decode on this window. To see how fixing one word "
                "makes the rest of a draft better, try a demo."
            )
        elsewhere = "" if query.filter == "All" else " Show “All” to look further."
        if query.search.strip():
            return f"Nothing under “{query.filter}” matches “{query.search.strip()}”.{elsewhere}"
        return f"There is nothing under “{query.filter}”."
