"""The window's end of the intake: it keeps a watcher running on the work folder, and has the commands for it."""

from __future__ import annotations

import os
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from lattice.base.errors import RedraftError
from lattice.base.progress import Progress

if TYPE_CHECKING:
    from editor.child import Child
    from editor.job.editing import EditingJob
    from editor.ui.shell.window import Window

_CHECK_MS = 2000
"""The first check also lets the window start in peace."""
_PATIENCE_SECONDS = 1.5
_MOST_RESTARTS = 3
_GIVEN_UP = "Recordings are no longer recognised in the background. Open them by hand, or start Redraft again."


class _Setup(NamedTuple):
    folder: str
    engine: str
    model: str
    profile: str
    speaker_models: dict[str, str]


class IntakeDesk(QObject):
    _heard = Signal(object)

    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self._window = window
        self._child: Child | None = None
        self._setup: _Setup | None = None
        self._ending: threading.Thread | None = None
        self._restarts = 0
        self._timer = QTimer(self, interval=_CHECK_MS)
        self._timer.timeout.connect(self._follow_settings)
        self._heard.connect(self._show, Qt.ConnectionType.QueuedConnection)
        window.opener.opened.connect(self._learn_export_folder)
        self.commands: dict[str, Callable[[], object]] = {"folder-rule": self._edit_rule, "try-again": self._try_again}

    def begin(self) -> None:
        """Only a window that was launched recognises anything unasked."""
        self._timer.start()

    def close(self) -> None:
        self._timer.stop()
        self._end_watcher()
        if self._ending:
            self._ending.join()

    def _folder(self) -> Path:
        from editor.workspace import work_folder

        return work_folder(self._window.settings).absolute()

    def _follow_settings(self) -> None:
        settings, wanted = self._window.settings, None
        if settings.recognise_arrivals:
            model = settings.whisper_model if settings.engine == "whisper" else ""
            wanted = _Setup(settings.work_folder, settings.engine, model, settings.profile, {**settings.speaker_models})
        if wanted != self._setup:
            self._setup, self._restarts = wanted, 0
            self._end_watcher()
        elif self._child and not self._child.running:
            self._restarts += 1
            self._end_watcher()
            if self._restarts > _MOST_RESTARTS:
                self._window.notice.warn(_GIVEN_UP)
        if wanted and not self._child and self._restarts <= _MOST_RESTARTS:
            self._start_watcher(wanted)

    def _start_watcher(self, setup: _Setup) -> None:
        from editor.child import Child
        from lattice.base.cores import usable_cores

        threads = os.environ.get("OMP_NUM_THREADS") or str(max(1, usable_cores() - 1))  # A core is left to the typist.
        try:
            folder = str(self._folder())
            self._child = Child(
                "editor.office.intake.serving", "The recogniser", self._heard.emit, OMP_NUM_THREADS=threads
            )
        except RedraftError as error:
            self._restarts = _MOST_RESTARTS + 1
            self._window.notice.warn(f"{error} {_GIVEN_UP}")
        else:
            self._child.send(tuple(setup._replace(folder=folder)))

    def _end_watcher(self) -> None:
        def end(child: Child, earlier: threading.Thread | None) -> None:
            child.send("stop")
            child.close(_PATIENCE_SECONDS)
            if earlier:
                earlier.join()

        if self._child:
            self._ending = threading.Thread(target=end, args=(self._child, self._ending), name="ending the watcher")
            self._ending.start()
        self._child = None

    def _show(self, event: tuple[str, bool, bool] | None) -> None:
        """The queue shows every recording's state. Only what is urgent is worth a word to somebody who is typing."""
        if event and event[2] and not self._window.notice.text:
            text, is_trouble, _ = event
            self._window.notice.say(text if is_trouble else "An urgent job is ready in the queue.", warning=is_trouble)

    def _learn_export_folder(self, job: EditingJob) -> None:
        def learn(_: Progress) -> None:
            from editor.office.rules import share_folders_of

            with suppress(RedraftError):
                share_folders_of(path, self._folder())

        path = job.path
        self._window.worker.request("sharing", learn, lambda _: None)

    def _try_again(self) -> None:
        def work(progress: Progress) -> int:
            from editor.office.intake.arrivals import try_all_again

            return try_all_again(self._folder(), progress)

        def tell(count: int) -> None:
            again = f"{count} recording{'s' * (count != 1)} will be tried again."
            self._window.notice.say(again if count else "No recording has failed.")

        self._window.tasks.start("Looking for recordings that failed", work, tell)

    def _edit_rule(self) -> None:
        from editor.ui.office.intake.rule_dialog import edit_rules

        page = self._window.page
        edit_rules(self._window, self._window.tasks, self._folder(), page.job.path.parent if page else None)
