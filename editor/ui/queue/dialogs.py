"""What the typist is asked about the selected jobs."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from PySide6.QtCore import QDateTime, QLocale
from PySide6.QtWidgets import QCheckBox, QComboBox, QDateTimeEdit, QDialogButtonBox, QFormLayout, QWidget

from editor.document.routing import PRIORITIES, Routing
from editor.office.queue.entry import Entry, State
from editor.ui.dialogs.dialog import Dialog, plain_label

_UNCHANGED = "As each has it"
_NEVER, _AT = "No due time", "At this time:"
_HOURS = {"In 1 hour": 1, "In 4 hours": 4, "In 24 hours": 24, "In 3 days": 72}
_READERS = {"Not needed": False, "Needed": True}
_MOST_NAMES, _LONGEST_NAME, _WIDTH = 5, 40, 520


class RoutingDialog(Dialog):
    def __init__(self, parent: QWidget, routings: Sequence[Routing]) -> None:
        jobs = "the job" if len(routings) == 1 else f"{len(routings):,} jobs"
        super().__init__(parent, f"Priority and due time of {jobs}")
        dues = {one.due for one in routings}
        self._due = due = max(dues) if len(dues) == 1 else None
        self.priority = _box([name.capitalize() for name in PRIORITIES], {r.priority.capitalize() for r in routings})
        self.due = _box([_NEVER, *_HOURS, _AT], set() if due is None else {_AT if due else _NEVER})
        self.reader = _box(list(_READERS), {list(_READERS)[one.second_reader] for one in routings})
        self.time = QDateTimeEdit(QDateTime.fromSecsSinceEpoch(int(due or time.time() // 3600 * 3600 + 7200)))
        self.time.setDisplayFormat("d MMM yyyy  HH:mm")
        self.time.setLocale(QLocale(QLocale.Language.English))
        self.time.setAccessibleName("Due time")
        self.time.dateTimeChanged.connect(lambda: self.due.setCurrentText(_AT))
        self._shown_time = self.time.dateTime()
        form = QFormLayout()
        form.addRow("&Priority", self.priority)
        form.addRow("&Due", self.due)
        form.addRow("", self.time)
        form.addRow("Second &reader", self.reader)
        self.column.addLayout(form)
        self.add_buttons("OK")
        self.due.currentTextChanged.connect(lambda text: self.time.setEnabled(text == _AT))
        self.time.setEnabled(self.due.currentText() == _AT)
        self.setMinimumWidth(380)

    @property
    def changes(self) -> dict[str, Any]:
        """By the names of `Routing`."""
        is_as_it_was = self._due and self.time.dateTime() == self._shown_time
        dues = {_NEVER: 0.0, _AT: self._due if is_as_it_was else float(self.time.dateTime().toSecsSinceEpoch())}
        dues |= {title: time.time() + hours * 3600 for title, hours in _HOURS.items()}
        chosen = {
            "priority": {name.capitalize(): name for name in PRIORITIES}.get(self.priority.currentText()),
            "due": dues.get(self.due.currentText()),
            "second_reader": _READERS.get(self.reader.currentText()),
        }
        return {name: value for name, value in chosen.items() if value is not None}


class DeleteDialog(Dialog):
    def __init__(self, parent: QWidget, entries: Sequence[Entry], delete: Callable[[bool], None]) -> None:
        """`delete` is told whether the recordings go too."""
        super().__init__(parent, "Delete")
        names = list(map(_named, entries[:_MOST_NAMES]))
        more = [f"and {len(entries) - len(names):,} more"] * (len(entries) > len(names))
        has_jobs = not all(one.is_recording for one in entries)
        what = names[0] if len(entries) == 1 else f"these {len(entries):,}"
        question = f"Delete {what}?" if has_jobs else f"Take {what} off the queue?"
        lines = ["\n".join([question, *names, *more]) if len(entries) > 1 else question, *undelivered(entries)]
        if has_jobs:
            lines.append(
                "A job goes with its backups, its cached audio and what it taught. This cannot be undone. "
                "Counts for pay are kept, and so is anything that was exported."
            )
        self.column.setSpacing(12)
        for line in lines:
            self.column.addWidget(label := plain_label(line))
            label.setFixedWidth(_WIDTH)
        self.recordings = QCheckBox(f"Delete the &recording{'s' * (len(entries) > 1)} in the work folder too")
        self.column.addWidget(self.recordings)
        self.column.addWidget(plain_label("A recording that is kept leaves the queue, and is not recognised again."))
        buttons = self.add_buttons(None)
        buttons.buttons()[0].setFocus()  # Enter must not do it by accident.
        buttons.addButton(
            "&Delete" if has_jobs else "&Take off", QDialogButtonBox.ButtonRole.AcceptRole
        ).setAutoDefault(False)
        self.accepted.connect(lambda: delete(self.recordings.isChecked()))


def undelivered(entries: Sequence[Entry]) -> list[str]:
    """In whole sentences."""
    counts = {
        "not finished": sum(one.state < State.UNEXPORTED and not one.is_recording for one in entries),
        "not exported": sum(one.state == State.UNEXPORTED for one in entries),
    }
    return [
        f"It is {what}." if len(entries) == 1 else f"{what.capitalize()}: {count:,} of them."
        for what, count in counts.items()
        if count
    ]


def _named(entry: Entry) -> str:
    subject = f" ({entry.subject[:_LONGEST_NAME]})" if entry.subject else ""
    return f"“{Path(entry.path).name[:_LONGEST_NAME]}”{subject}"


def _box(choices: list[str], present: set[str]) -> QComboBox:
    box = QComboBox()
    box.addItems(choices if len(present) == 1 else [_UNCHANGED, *choices])
    if len(present) == 1:
        box.setCurrentText(min(present))
    return box
