"""Turns whatever the typist opens into an open job, off the UI thread.

Most of the program is first imported there too, so that the window is up and answers meanwhile. An open job
stays editable until the next one has been made and found readable. It is closed before that one is loaded, since
closing stores what it taught.

Modules that define Qt classes are imported on the UI thread only. Under Python 3.11, PySide keeps its classes in a
table with no lock, which the event loop reads without the interpreter's, and a class added meanwhile can crash it.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from editor.store.errors import Damaged, InUse, Unproven
from editor.store.schema import SUFFIX
from editor.ui.shell.job_dialogs import ask_to_rescue, ask_to_use_backup, tell_of_rescue
from lattice.base.progress import Progress

if TYPE_CHECKING:
    from editor.job.editing import EditingJob
    from editor.store.rescue import Rescued
    from editor.store.store import Store
    from editor.ui.shell.window import Window

_FOR_A_JOB = (
    *("editor.job.editing", "editor.audio.player", "editor.assist.open_points", "editor.writing.spelling"),
    *("editor.document.edits.other_reading", "editor.document.tables.tabulating", "editor.office.counts.sheet"),
)
_FOR_A_SOURCE = ("editor.importers.detection", "editor.importers.job_json", "editor.office.intake.making")


class JobOpener(QObject):
    started = Signal()
    opened = Signal(object)
    given_up = Signal()
    held_back = Signal(Path)
    """A job is ready, but the typist has gone on in the open one, and their next keys must not land in another."""

    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self.window, self.worker, self.settings = window, window.worker, window.settings
        self._has_gone_on = False
        self._closed_for_it: Path | None = None

    def note_work(self) -> None:
        """The typist has done something in the open job."""
        self._has_gone_on = True

    def open_path(self, path: Path) -> None:
        """Takes whatever is detected, and asks only about a code page or an unknown format."""
        if path.suffix == SUFFIX:
            self.open_job(lambda _: path)
        else:
            self._look_at(path, asking=False)

    def offer(self, path: Path) -> None:
        """Shows what was detected first, unless the path has a job already."""
        self._look_at(path, asking=True)

    def open_demo(self, name: str) -> None:
        def find(progress: Progress) -> Path:
            from editor import workspace

            return workspace.demo_job(name, workspace.demos_folder(), progress)

        self.open_job(find)

    def take_over(self, job: Path) -> None:
        self._load(lambda _: job, take_over=True)

    def open_newer_version(self, job: Path, backup: Path) -> None:
        from editor.store.rescue import write_newer_version

        self._load(lambda _: write_newer_version(job, backup))

    def open_claimed(
        self, claim: Callable[[Progress], Store | None], tell: Callable[[bool], None], *, or_return: bool
    ) -> None:
        """`tell` hears whether there was a job to claim. If not, `or_return` brings back the one that was open."""

        def load(progress: Progress) -> EditingJob | None:
            _preload(_FOR_A_JOB)
            store = claim(progress)
            return _job_in(store) if store else None

        def show(job: EditingJob | None) -> None:
            if job:
                self._closed_for_it = None
                self.opened.emit(job)
            else:
                self.given_up.emit()
            tell(job is not None)

        if self._make_way():
            self._closed_for_it = self._closed_for_it if or_return else None
            self.worker.request("open", load, show, discard=lambda job: job.close() if job else None)

    def cancel(self) -> None:
        self.worker.cancel("open")

    def begin(self) -> None:
        if self.window.page:
            self.window.page.binding.flush()
        self._has_gone_on = False
        self.started.emit()

    def return_to_earlier(self) -> bool:
        """Opens the job again that made way for one that then did not open, if there is such a job."""
        earlier, self._closed_for_it = self._closed_for_it, None
        if earlier:
            self._load(lambda _: earlier)
        return earlier is not None

    def open_job(self, find: Callable[[Progress], Path]) -> None:
        def prepare(progress: Progress) -> Callable[[], None]:
            from editor.store.store import Store

            progress("Opening", 0)
            path = find(progress)
            try:
                with suppress(InUse):
                    Store(path, read_only=True).close()
            except Damaged:
                return partial(self._offer_rescue, path)
            return partial(change_to, path)

        def change_to(path: Path) -> None:
            if self.window.page and self._has_gone_on:
                self.given_up.emit()
                self.held_back.emit(path)
            else:
                self._load(lambda _: path)

        if self.window.page:
            self.begin()
            self.worker.request("open", prepare, lambda step: step())
        else:
            self._load(find)

    def _load(self, find: Callable[[Progress], Path], *, take_over: bool = False) -> None:
        def load(progress: Progress) -> EditingJob | Path:
            """A path is that of a damaged job."""
            progress("Opening", 0)
            path = find(progress)
            progress("Opening", 0)
            _preload(_FOR_A_JOB)
            progress("Opening", 0)
            try:
                return _opened(path, take_over=take_over)
            except Damaged:
                return path

        def show(outcome: EditingJob | Path) -> None:
            if isinstance(outcome, Path):
                if outcome == self._closed_for_it:
                    self._closed_for_it = None
                self._offer_rescue(outcome)
            else:
                self._closed_for_it = None
                self.opened.emit(outcome)

        if self._make_way():
            self.worker.request("open", load, show, discard=lambda job: None if isinstance(job, Path) else job.close())

    def _make_way(self) -> bool:
        earlier = self.window.page.job.path if self.window.page else self._closed_for_it
        if not self.window.close_job():
            self.given_up.emit()
            return False
        self._closed_for_it = earlier
        self.begin()
        return True

    def _offer_rescue(self, damaged: Path) -> None:
        self.given_up.emit()
        ask_to_rescue(self.window, damaged, partial(self._rescue, damaged))

    def _look_at(self, path: Path, *, asking: bool) -> None:
        def choose(_: Progress) -> Callable[[], None]:
            from editor import workspace

            if job := workspace.existing_job(path, workspace.work_folder(self.settings)):
                return partial(self.open_job, lambda _: job)
            _preload(_FOR_A_SOURCE)
            return look_inside

        def look_inside() -> None:
            from editor.ui.shell.opening.source_opener import next_step

            self.worker.request("open", lambda _: next_step(self, path, asking=asking), lambda step: step())

        if self.worker.is_working_on("open"):  # That is replaced, and its progress must go too.
            self.given_up.emit()
        self.worker.request("open", choose, lambda step: step())

    def _rescue(self, damaged: Path, *, use_backup: bool = False) -> None:
        def work(progress: Progress) -> Rescued | Unproven:
            from editor.store.rescue import rescue

            progress("Rescuing the job", 0)
            try:
                return rescue(damaged, use_backup=use_backup)
            except Unproven as question:
                return question

        def show(outcome: Rescued | Unproven) -> None:
            if isinstance(outcome, Unproven):
                self.given_up.emit()
                ask_to_use_backup(self.window, damaged, outcome.backup, partial(self._rescue, damaged, use_backup=True))
            else:
                self.open_job(lambda _: outcome.path)
                tell_of_rescue(self.window, outcome)

        self.begin()
        self.worker.request("open", work, show)


def _preload(modules: tuple[str, ...]) -> None:
    """The bulk of what the UI thread's own import would take."""
    for module in modules:
        import_module(module)


def _opened(path: Path, *, take_over: bool) -> EditingJob:
    """For reading, if somebody else has it."""
    from editor.store.store import Store

    try:
        store = Store(path, take_over=take_over, backed_up=True)
    except InUse as in_use:
        store = Store(path, read_only=True)
        store.refusal = str(in_use).removeprefix(f"{store.path}: ")
    return _job_in(store)


def _job_in(store: Store) -> EditingJob:
    from editor.job.editing import EditingJob
    from editor.office.queue.sound_faults import OVERWRITTEN, sound_fault

    with ExitStack() as unless_opened:
        unless_opened.callback(store.close)
        job = EditingJob(store)
        if "routing" in job.facts and sound_fault(store) == OVERWRITTEN:  # Other jobs are checked once they are shown.
            job.withheld = [one.path for one in job.recordings if one.path]
        unless_opened.pop_all()
    return job
