"""The rows of the queue that have been fetched so far, as Qt's views ask for them."""

from __future__ import annotations

import time
from datetime import date, datetime
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QFont

from editor.clock import day_and_time, short_time
from editor.office.queue.entry import Entry, State
from editor.office.queue.listing import ORDERS
from editor.ui.theme import LIGHT

COLUMNS = tuple(ORDERS)[1:]
JOB, AUTHOR, SUBJECT, LENGTH, PRIORITY, DUE, STATE, WHO, FOLDER = range(len(COLUMNS))
_Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
_Role = Qt.ItemDataRole
_LEFT, _RIGHT = (side | Qt.AlignmentFlag.AlignTop for side in (Qt.AlignmentFlag.AlignLeft, Qt.AlignmentFlag.AlignRight))


class QueueModel(QAbstractTableModel):
    more_wanted = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.entries: list[Entry] = []
        self.has_more = False
        self.theme = LIGHT
        self._bold = QFont()
        self._bold.setBold(True)

    def show_entries(self, entries: list[Entry], *, has_more: bool) -> bool:
        """Returns whether rows have moved, which loses the view its selection."""
        had, self.has_more = len(self.entries), has_more
        if [one.path for one in entries[:had]] != [one.path for one in self.entries]:
            self.beginResetModel()
            self.entries = entries
            self.endResetModel()
            return True
        if len(entries) > had:
            self.beginInsertRows(_ROOT, had, len(entries) - 1)
            self.entries = entries
            self.endInsertRows()
        elif entries != self.entries:
            self.entries = entries
            self.dataChanged.emit(self.index(0, 0), self.index(had - 1, len(COLUMNS) - 1))
        return False

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.entries)

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(COLUMNS)

    def canFetchMore(self, parent: _Index) -> bool:
        return self.has_more and not parent.isValid()

    def fetchMore(self, parent: _Index) -> None:
        self.more_wanted.emit()

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        if role == _Role.TextAlignmentRole and section == LENGTH:
            return Qt.AlignmentFlag.AlignCenter
        return COLUMNS[section] if role == _Role.DisplayRole and orientation == Qt.Orientation.Horizontal else None

    def data(self, index: _Index, role: int = _Role.DisplayRole) -> Any:
        answer = _ANSWERS.get(role)
        return answer(self, self.entries[index.row()], index.column()) if answer else None

    def _text(self, entry: Entry, column: int) -> str:
        return cell(entry, column)

    def _note(self, entry: Entry, column: int) -> str:
        return note(entry)

    def _alignment(self, entry: Entry, column: int) -> Qt.AlignmentFlag:
        return _RIGHT if column == LENGTH else _LEFT

    def _font(self, entry: Entry, column: int) -> QFont | None:
        return self._bold if _is_pressing(entry, column) else None

    def _colour(self, entry: Entry, column: int) -> QColor | None:
        if _is_pressing(entry, column):
            return QColor(self.theme.struck)
        is_plain = column == PRIORITY and entry.priority in ("normal", "low")
        return QColor(self.theme.faint) if is_plain or entry.is_done else None


_ANSWERS: dict[int, Any] = {
    _Role.DisplayRole: QueueModel._text,
    _Role.AccessibleDescriptionRole: QueueModel._note,
    _Role.TextAlignmentRole: QueueModel._alignment,
    _Role.FontRole: QueueModel._font,
    _Role.ForegroundRole: QueueModel._colour,
}


def cell(entry: Entry, column: int) -> str:
    if column == LENGTH:
        return short_time(entry.seconds) if entry.seconds else ""
    if column == DUE:
        return _due(entry, time.time())
    if column == STATE:
        return entry.words.partition(": ")[0]
    if column == FOLDER:
        return entry.folder
    if column == WHO:
        is_open = entry.holder and not entry.is_recording and not entry.holder.endswith(")")
        return f"{entry.holder} (open)" if is_open else entry.who
    subject = ", ".join(filter(None, (f"Turn {entry.turn}" * bool(entry.turn), entry.subject)))
    return {JOB: entry.title, AUTHOR: entry.author, SUBJECT: subject, PRIORITY: entry.priority.capitalize()}[column]


def note(entry: Entry) -> str:
    """For a second line across the row: where a search matched, or the cause of a failure."""
    cause = entry.words.partition(": ")[2]
    return " · ".join(filter(None, (entry.match and f"Found in {entry.match}", cause[:1].upper() + cause[1:])))


def _due(entry: Entry, now: float) -> str:
    if entry.is_overdue(now):
        minutes = int(now - entry.due) // 60 + 1
        late = (
            f"{minutes} min" if minutes < 60 else f"{minutes // 60} h" if minutes < 2880 else f"{minutes // 1440} days"
        )
        return f"Overdue {late}"
    if not entry.due:
        return ""
    due = datetime.fromtimestamp(entry.due)
    days = (due.date() - date.fromtimestamp(now)).days
    if days in (0, 1):
        return f"{'Tomorrow' if days else 'Today'} {due:%H:%M}"
    return f"{due:%d %b %H:%M}" if abs(days) < 180 else day_and_time(entry.due)[:-6]


def _is_pressing(entry: Entry, column: int) -> bool:
    if column == PRIORITY:
        return entry.priority == "urgent" and not entry.is_done
    if column == STATE:
        return entry.needs_attention or (entry.state == State.RETURNED and not entry.archived)
    return column == DUE and entry.is_overdue(time.time())
