"""A field for a date, which shows beside it how the typing is read."""

from __future__ import annotations

from contextlib import suppress
from datetime import date

from PySide6.QtCore import QLocale
from PySide6.QtWidgets import QHBoxLayout, QLineEdit

from editor.ui.dialogs.dates import Reading, read_date, written
from editor.ui.dialogs.dialog import plain_label
from lattice.base.errors import RedraftError


class DateField(QLineEdit):
    def __init__(self, *, birth: bool) -> None:
        super().__init__()
        self._birth = birth
        self.remark = plain_label()
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("September 30, 2000") + 24)
        self.row = QHBoxLayout()
        self.row.addWidget(self)
        self.row.addWidget(self.remark, 1)
        self.textChanged.connect(self._show_reading)
        self.editingFinished.connect(self.complain)

    def show_stored(self, stored: str) -> None:
        with suppress(ValueError):
            stored = written(date.fromisoformat(stored), QLocale())
        self.setText(stored)

    @property
    def stored(self) -> str:
        """Raises if what is typed is no date."""
        return self._read().day.isoformat() if self.text().strip() else ""

    @property
    def guess(self) -> str:
        """How figures with two readings were read, if they have two."""
        with suppress(RedraftError):
            day, rival = self._read()
            if rival:
                return f"{written(day, QLocale())}, not {written(rival, QLocale())}"
        return ""

    def complain(self) -> bool:
        """Says why what is typed is no date, if it is none. Not while typing, when it is merely unfinished."""
        try:
            _ = self.stored
        except RedraftError as error:
            self._say(str(error), caution=True)
            return True
        return False

    def _read(self) -> Reading:
        return read_date(self.text(), QLocale(), date.today(), birth=self._birth)

    def _show_reading(self) -> None:
        shown = ""
        with suppress(RedraftError):
            shown = self.guess or written(self._read().day, QLocale())
        self._say(f"Read as {shown}" if shown not in ("", self.text()) else "", caution=bool(self.guess))

    def _say(self, text: str, *, caution: bool) -> None:
        self.remark.setText(text)
        self.remark.setObjectName("warning" if caution else "faint")
        self.remark.style().polish(self.remark)
        self.setAccessibleDescription(text)
