"""Looks at the work folder every so often, on a thread of its own, and says when the index has changed."""

from __future__ import annotations

import threading
import time
from collections.abc import Sequence
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from editor.office.queue.entry import Traces
from editor.office.queue.index import use_folder
from editor.settings import Settings, work_folder
from editor.ui.background import Worker
from editor.ui.timers import single_shot
from lattice.base.progress import Progress

if TYPE_CHECKING:
    from editor.office.queue.survey import Survey

_IN_VIEW_MS, _OUT_OF_VIEW_MS = 2000, 30_000
_TYPING_PAUSE_SECONDS = 0.4
_WAIT_SECONDS = 0.05


class FolderWatch(QObject):
    changed = Signal()
    news = Signal(str, bool)
    """What it is doing or could not do, and whether the look is over."""
    forgotten = Signal(object)
    """The traces of jobs that a colleague has deleted."""

    def __init__(self, parent: QObject, settings: Settings) -> None:
        super().__init__(parent)
        self._settings, self.worker = settings, Worker(self)
        self._survey: Survey | None = None
        self._turn = threading.Lock()
        self._in_view = self._again = False
        self._typed_at = 0.0
        self._timer = single_shot(self, _IN_VIEW_MS, self.look)
        self.worker.progressed.connect(lambda activity, _: self.news.emit(f"{activity}…", False))
        self.worker.failed.connect(lambda trouble: self._looked(([trouble], [])))

    def set_in_view(self, in_view: bool) -> None:
        self._in_view = in_view
        if in_view:
            self._typed_at = 0.0
            self.look()
        else:
            self._timer.start(_OUT_OF_VIEW_MS)

    def note_typing(self) -> None:
        """Python runs one thread at a time, so the look waits for a pause."""
        self._typed_at = time.monotonic()

    def look(self) -> None:
        self._again = self.worker.busy
        if not self._again:
            self._timer.stop()
            self.worker.request("look", self._look_and_tidy, self._looked)

    def start_again(self) -> None:
        """In another folder."""
        self.worker.cancel("look")
        self.look()

    def catch_up(self, progress: Progress, passing_over: Sequence[str] = ()) -> list[str]:
        """Brings the index up to date, on any thread but the UI's. Returns what could not be read."""
        from editor.office.queue.survey import Survey

        while not self._turn.acquire(timeout=_WAIT_SECONDS):
            progress("", 0)
        try:
            folder = work_folder(self._settings).resolve()
            if self._survey is None or self._survey.folder != folder:
                use_folder(folder)
                self._survey = Survey(folder)
                self.changed.emit()
            return self._survey.look([*self._settings.recent], progress, self.changed.emit, passing_over)
        finally:
            self._turn.release()

    def close(self) -> None:
        self._timer.stop()
        self.worker.close()

    def _look_and_tidy(self, progress: Progress) -> tuple[list[str], list[Traces]]:
        def giving_way(activity: str, share: float) -> None:
            progress(activity, share)
            while time.monotonic() - self._typed_at < _TYPING_PAUSE_SECONDS:
                time.sleep(_WAIT_SECONDS)
                progress("", 0)

        giving_way("", 0)
        from editor.office.queue.forgetting import forget_missing
        from editor.store.backups import sweep_backups

        # The open job is the latest. Reading it again would hold a second copy in memory, and stall the typing.
        troubles = self.catch_up(giving_way, () if self._in_view else self._settings.recent[:1])
        forgotten = forget_missing(work_folder(self._settings).resolve(), giving_way)
        sweep_backups(giving_way)
        return troubles, forgotten

    def _looked(self, outcome: tuple[list[str], list[Traces]]) -> None:
        troubles, forgotten = outcome
        self.news.emit(f"{troubles[0]} The list may be out of date." if troubles else "", True)
        if forgotten:
            self.forgotten.emit(forgotten)
        if self._again:
            self.look()
        else:
            self._timer.start(_IN_VIEW_MS if self._in_view else _OUT_OF_VIEW_MS)
