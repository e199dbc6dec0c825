"""What the window does about an exception that nothing expected: keeps the typist's work, and says so."""

from __future__ import annotations

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Qt, QUrl, Signal
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QDialogButtonBox, QWidget

from editor.ui.dialogs.dialog import Dialog, plain_label
from editor.ui.shell.recovery.fault_reports import described, write_report
from editor.ui.shell.window import Window
from lattice.base.errors import RedraftError

if TYPE_CHECKING:
    from editor.ui.shell.recovery.stranded_typing import StrandedTyping

_QUIET_SECONDS = 20.0
"""A fault is mentioned again only after it has stayed away this long. One in painting may come with every frame."""
_MOST_REPORTS = 10
_SHOW_REPORT = "Show the report"


class Faults(QObject):
    # Queued, since a fault may come on any thread, or in the midst of painting.
    _happened = Signal(str)
    _refused = Signal(str)

    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self._window = window
        self._last_seen: dict[str, float] = {}
        self._reports: dict[str, Path | None] = {}
        self._stranded: StrandedTyping | None = None
        self._happened.connect(self._handle, Qt.ConnectionType.QueuedConnection)
        self._refused.connect(window.notice.warn, Qt.ConnectionType.QueuedConnection)

    @contextmanager
    def caught(self) -> Iterator[None]:
        usual = sys.excepthook, threading.excepthook, sys.unraisablehook
        sys.excepthook = lambda _kind, error, _places: self.note(error)
        threading.excepthook = lambda fault: self.note(fault.exc_value)
        # Nothing waits for a finaliser, so the typist need not hear of it. Python would print its message.
        sys.unraisablehook = lambda fault: _print(described(fault.exc_value or fault.exc_type()))
        try:
            yield
        finally:
            sys.excepthook, threading.excepthook, sys.unraisablehook = usual
            self._secure_work()  # After a fault in closing, nothing that is queued runs.

    def note(self, error: BaseException | None) -> None:
        if error is None or isinstance(error, SystemExit):
            return
        if isinstance(error, RedraftError):
            self._refused.emit(str(error))
            return
        description, now = described(error), time.monotonic()
        last, self._last_seen[description] = self._last_seen.get(description), now
        if description not in self._reports and len(self._reports) < _MOST_REPORTS:
            # At once, since a crash may follow.
            self._reports[description] = write_report(description)
            _print(description)
        self._happened.emit(description if last is None or now - last >= _QUIET_SECONDS else "")

    def _handle(self, news: str) -> None:
        """`news` is empty for a repeat, of which nothing is said."""
        try:
            if self._secure_work() and news:
                saved = " Your work is saved, and you can go on." if self._window.page else " You can go on."
                report = self._reports.get(news)
                left = " A report was made, with none of your text in it." if report else ""
                action = (_SHOW_REPORT, partial(_show, report)) if report else None
                self._window.notice.say(
                    f"Something went wrong inside Redraft.{saved}{left}", warning=True, action=action
                )
        except Exception as error:  # Passed on, it would come back here without end.
            _print(described(error))

    def _secure_work(self) -> bool:
        """False while the job lacks some of the typing, which is then kept beside it."""
        page = self._window.page
        if page is None:
            return True
        from editor.ui.shell.recovery.stranded_typing import StrandedTyping

        if self._stranded is None or self._stranded.page is not page:
            self._stranded = StrandedTyping(page, self._window)
        return self._stranded.secure()


def mention_crash(parent: QWidget, report: Path) -> None:
    """In a dialog, since a notice would give way to those of the job that is being opened."""
    dialog = Dialog(parent, "Redraft stopped unexpectedly")
    text = (
        "Last time, Redraft stopped unexpectedly. Your work was saved as you typed, "
        "but check the last few words.\n\n"
        f"A report, with none of your text in it, is in {report}. It has not been sent anywhere."
    )
    dialog.column.addWidget(plain_label(text))
    dialog.add_buttons("OK", None).addButton(_SHOW_REPORT, QDialogButtonBox.ButtonRole.ActionRole).clicked.connect(
        lambda: _show(report)
    )
    dialog.setMinimumWidth(480)
    dialog.open()


def _show(report: Path) -> None:
    QDesktopServices.openUrl(QUrl.fromLocalFile(report))


def _print(description: str) -> None:
    if sys.stderr:
        print(description, file=sys.stderr)
