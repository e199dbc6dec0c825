"""Opens what the desktop sends to the running window, without cutting into what the typist is doing."""

from __future__ import annotations

import sys
import threading
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QObject, Qt, QTimer, Signal
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication

from editor.desktop.instance import PATIENCE_SECONDS, Reception, Request
from editor.ui.shell.bars import Notice

if TYPE_CHECKING:
    from editor.ui.shell.window import Window

_RETRY_MILLISECONDS = 200


class Arrivals(QObject):
    """The window holds one job. So of several files one is opened, and the others wait in `bar` to be asked for."""

    _arrived = Signal(object)
    _asked = Signal(object)

    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self._window = window
        self.bar = Notice()
        self._waiting: list[Path | str] = []
        """Files, and the names of demos."""
        self._latest: Path | str | None = None
        self._retry = QTimer(self, singleShot=True, interval=_RETRY_MILLISECONDS)
        self._retry.timeout.connect(self._open_when_free)
        self._arrived.connect(self.take, Qt.ConnectionType.QueuedConnection)
        self._asked.connect(self._answer, Qt.ConnectionType.QueuedConnection)

    def begin(self, request: Request, reception: Reception) -> None:
        """Opens what Redraft was started with, and listens for more."""
        self._waiting += _wanted(request)
        if self._waiting:
            self.open_next()
        reception.attach(self._arrived.emit, self._is_responding)
        if application := QApplication.instance():
            application.aboutToQuit.connect(reception.close)
            if sys.platform == "darwin":  # Only there, since this filter sees every event.
                application.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QFileOpenEvent):
            return False
        # macOS also takes the words of Python's own command line for documents.
        if event.file() and (path := Path(event.file())).exists() and not _is_same(path, Path(sys.argv[0])):
            self._arrived.emit(Request((path,)))
        return True

    def take(self, request: Request) -> None:
        front = QApplication.activeModalWidget() or self._window
        self._window.setWindowState(self._window.windowState() & ~Qt.WindowState.WindowMinimized)
        for window in (self._window, front):
            window.raise_()
            window.activateWindow()
        if new := [one for one in _wanted(request) if not self._is_open(one)]:
            # While a job is being opened they queue up. Otherwise the newest is the one that the typist wants now.
            earlier = [one for one in self._waiting if one not in new]
            self._waiting = earlier + new if self._is_opening else new + earlier
            self._open_when_free()

    def put_first(self, job: Path) -> None:
        self._waiting = [job, *(one for one in self._waiting if one != job)]
        self._show_waiting()

    def open_next(self) -> None:
        if not self._waiting:
            self._window.notice.say("No file is waiting to be opened.")
            return
        self._retry.stop()
        self._latest = self._waiting.pop(0)
        self._show_waiting()
        if isinstance(self._latest, Path):
            self._window.open_path(self._latest)
        else:
            self._window.open_demo(self._latest)

    @property
    def _is_opening(self) -> bool:
        return self._window.worker.is_working_on("open")

    def _is_open(self, wanted: Path | str) -> bool:
        if self._is_opening:
            return wanted == self._latest
        page = self._window.page
        return isinstance(wanted, Path) and page is not None and _is_same(wanted, page.job.path)

    def _open_when_free(self) -> None:
        if QApplication.activeModalWidget():
            self._retry.start()
        elif not self._is_opening and self._waiting:  # A recognition may have run for minutes, and is not cancelled.
            self.open_next()
            return
        self._show_waiting()

    def _show_waiting(self) -> None:
        if not self._waiting:
            self.bar.hide()
            return
        first, *others = self._waiting
        name = first.name if isinstance(first, Path) else f"The {first} demo"
        subject = f"{name} and {len(others)} more are" if others else f"{name} is"
        self.bar.say(f"{subject} waiting to be opened.", action=("Open it now", partial(self._window.run, "open-next")))

    def _is_responding(self) -> bool:
        """Asked on another thread."""
        answered = threading.Event()
        with suppress(RuntimeError):  # The window is gone.
            self._asked.emit(answered)
        return answered.wait(PATIENCE_SECONDS)

    def _answer(self, answered: threading.Event) -> None:
        if self._window.isVisible():
            answered.set()


def _wanted(request: Request) -> list[Path | str]:
    return [request.demo] if request.demo else list(dict.fromkeys(request.paths))


def _is_same(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)
    except OSError:
        return False
