"""The queue's table. Its selection and its place follow the jobs, however the rows move."""

from __future__ import annotations

from collections.abc import Callable
from html import escape

from PySide6.QtCore import QEvent, QItemSelection, QItemSelectionModel, QRect, Qt, Signal
from PySide6.QtGui import QColor, QHelpEvent, QKeyEvent, QKeySequence, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableView, QToolTip

from editor.clock import day_and_time
from editor.office.queue.entry import Entry
from editor.ui.queue.model import (
    AUTHOR,
    DUE,
    FOLDER,
    JOB,
    LENGTH,
    PRIORITY,
    STATE,
    SUBJECT,
    WHO,
    QueueModel,
    cell,
    note,
)
from editor.ui.wording import for_typist

_WIDEST = {LENGTH: "Length 0", PRIORITY: "Priority 0", DUE: "Overdue 00 days 0", STATE: "Waiting to be recognised"}
_SHARES = {JOB: 0.29, AUTHOR: 0.16, SUBJECT: 0.23, WHO: 0.18, FOLDER: 0.14}
_PADDING = 7
_Flag = QItemSelectionModel.SelectionFlag


class QueueTable(QTableView):
    chosen = Signal(object)
    doomed = Signal()
    all_wanted = Signal(object)
    """With what to do once every row is there."""

    def __init__(self) -> None:
        super().__init__()
        self.rows = QueueModel(self)
        self.empty_text = ""
        self.setModel(self.rows)
        self.setObjectName("queue")
        self.setAccessibleName("The queue")
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollMode(QAbstractItemView.ScrollMode.ScrollPerItem)
        self.setTabKeyNavigation(False)
        self.setCornerButtonEnabled(False)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self._line + 2 * _PADDING)
        header = self.horizontalHeader()
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        header.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        header.setHighlightSections(False)
        header.setSortIndicatorShown(True)
        # Or a click on a heading would select its column.
        header.sectionPressed.disconnect()
        self.doubleClicked.connect(lambda index: self.chosen.emit(self.rows.entries[index.row()]))

    @property
    def current(self) -> Entry | None:
        return self.rows.entries[self.currentIndex().row()] if self.currentIndex().isValid() else None

    @property
    def selected(self) -> list[Entry]:
        spans = self.selectionModel().selection()
        rows = {row for at in range(spans.count()) for row in range(spans.at(at).top(), spans.at(at).bottom() + 1)}
        return [self.rows.entries[row] for row in sorted(rows)]

    @property
    def _line(self) -> int:
        return self.fontMetrics().height()

    def show_entries(self, entries: list[Entry], *, has_more: bool, go_to: str | None = None) -> None:
        """`go_to` is the path to select. One that is not among them stands for the first row."""
        before, selected = self.rows.entries, {one.path for one in self.selected}
        at, top = max(self.currentIndex().row(), 0), self.verticalScrollBar().value()
        moved = self.rows.show_entries(entries, has_more=has_more)
        for row, entry in enumerate(entries):
            if (has_note := bool(note(entry))) or self.rowHeight(row) > self._line + 2 * _PADDING:
                self.setRowHeight(row, self._line * (1 + has_note) + 2 * _PADDING + 2 * has_note)
        places = {one.path: row for row, one in enumerate(entries)}
        if entries and (go_to is not None or not before):
            self._select(row := places.get(go_to or "", 0), [row])
            self.updateGeometries()
            self.scrollTo(self.currentIndex())
        elif entries and moved:
            at = places.get(before[at].path, min(at, len(entries) - 1))
            self._select(at, sorted(places[path] for path in selected if path in places) or [at])
            self.updateGeometries()
            # At the very top, a new urgent job should come into view.
            self.verticalScrollBar().setValue(top and places.get(before[min(top, len(before) - 1)].path, top))
        self.viewport().update()

    def _select(self, current: int, rows: list[int]) -> None:
        selection, chosen = QItemSelection(), set(rows)
        firsts, lasts = ([row for row in rows if row + step not in chosen] for step in (-1, 1))
        for first, last in zip(firsts, lasts, strict=True):
            selection.select(self.rows.index(first, 0), self.rows.index(last, self.rows.columnCount() - 1))
        self.selectionModel().setCurrentIndex(self.rows.index(current, 0), _Flag.NoUpdate)
        self.selectionModel().select(selection, _Flag.ClearAndSelect)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, held = event.key(), event.modifiers() & Qt.KeyboardModifier.ShiftModifier
        if key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            if self.current:
                self.chosen.emit(self.current)
        elif key in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self.doomed.emit()
        elif event.matches(QKeySequence.StandardKey.SelectAll):
            self._with_every_row(self.selectAll)
        elif key == Qt.Key.Key_Home:
            self._to_end(key, held)
        elif key == Qt.Key.Key_End:
            self._with_every_row(lambda: self._to_end(key, held))
        elif event.text().strip() or key == Qt.Key.Key_Escape:
            event.ignore()  # For the page, which searches.
        else:
            super().keyPressEvent(event)

    def _to_end(self, key: int, held: Qt.KeyboardModifier) -> None:
        """Without Ctrl, Qt would stay in the row."""
        if self.rows.entries:
            at, end = self.currentIndex().row(), 0 if key == Qt.Key.Key_Home else len(self.rows.entries) - 1
            self._select(end, list(range(min(at, end), max(at, end) + 1)) if held else [end])

    def _with_every_row(self, then: Callable[[], None]) -> None:
        if self.rows.has_more:
            self.all_wanted.emit(then)
        else:
            then()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        widths = {column: self.fontMetrics().horizontalAdvance(text) + 18 for column, text in _WIDEST.items()}
        spare = max(self.viewport().width() - sum(widths.values()), 0)
        for column, width in (widths | {column: int(spare * share) for column, share in _SHARES.items()}).items():
            self.setColumnWidth(column, width)

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and (row := self.rowAt(event.y())) >= 0:
            entry = self.rows.entries[row]
            lines = [entry.path, *(cell(entry, column) for column in (AUTHOR, SUBJECT, WHO)), entry.words]
            lines += [f"Due {day_and_time(entry.due)}" * bool(entry.due), "Needs a second reader" * entry.second_reader]
            QToolTip.showText(event.globalPos(), f"<qt>{'<br>'.join(map(escape, filter(None, lines)))}</qt>", self)
            return True
        return super().viewportEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        with QPainter(self.viewport()) as painter:
            area, entries, theme = self.viewport().rect(), self.rows.entries, self.rows.theme
            if not entries:
                painter.setPen(QColor(theme.faint))
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(area.adjusted(120, 0, -120, -40), flags, self.empty_text)
            for row in range(max(self.rowAt(0), 0), len(entries)):
                if (top := self.rowViewportPosition(row)) > area.bottom():
                    break
                bottom = top + self.rowHeight(row) - 1
                painter.setPen(QColor(theme.chrome))
                painter.drawLine(0, bottom, area.right(), bottom)
                if text := for_typist(note(entries[row])):
                    line = QRect(24, bottom - self._line - _PADDING + 1, area.width() - 32, self._line)
                    painter.setPen(QColor(theme.text if self.selectionModel().isRowSelected(row) else theme.faint))
                    painter.drawText(
                        line, self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, line.width())
                    )
