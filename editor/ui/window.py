"""The main window: opens jobs, and sends each command to whoever carries it out."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtGui import QCloseEvent, QGuiApplication
from PySide6.QtWidgets import QMainWindow, QMessageBox, QStackedWidget, QVBoxLayout, QWidget

from editor.job.editing import EditingJob
from editor.job.profiles import load_profile
from editor.settings import load_settings
from editor.ui.actions import Actions
from editor.ui.background import Worker
from editor.ui.bars import Notice
from editor.ui.file_commands import FileCommands, ask_for_file
from editor.ui.finishing import Finishing
from editor.ui.job_page import JobPage
from editor.ui.memory_dialog import MemoryDialog
from editor.ui.start_page import ProgressPage, StartPage
from editor.ui.tasks import Tasks
from editor.ui.theme import apply_theme, choose_theme
from editor.workspace import demo_job, job_for
from lattice.errors import RedraftError
from lattice.progress import Progress
from lattice.warm_up import warm_up

_WITHOUT_SAVING = ("copy", "select-all", "close-job", "quit")
"""What still works while the disk refuses the latest typing."""


class Window(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.settings, trouble = load_settings()
        self.page: JobPage | None = None
        self.notice = Notice()
        self.actions_ = Actions(self, self.run)
        self.worker, self.tasks = Worker(self), Tasks(self.notice)
        self._start, self._progress = StartPage(self.actions_), ProgressPage(self._cancel_opening)
        self._pages = QStackedWidget()
        self._pages.addWidget(self._start)
        self._pages.addWidget(self._progress)
        self._commands: dict[str, Callable[[], object]] = {
            "open": lambda: ask_for_file(self, "Open a job or recording", self.open_path).open(),
            "open-folder": lambda: ask_for_file(self, "Open a Kaldi decode", self.open_path, folder=True).open(),
            "demo-parliament": partial(self.open_demo, "parliament"),
            "demo-medical": partial(self.open_demo, "medical"),
            "choose-profile": lambda: ask_for_file(self, "Profile", self._use_profile, folder=True).open(),
            "memory": self._show_memory,
            "close-job": self.close_job,
            "quit": self.close,
            "larger": partial(self._resize_text, 1),
            "smaller": partial(self._resize_text, -1),
        }
        self.setCentralWidget(centre := QWidget())
        column = QVBoxLayout(centre)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self.notice)
        column.addWidget(self._pages, 1)
        self.resize(1100, 760)
        self.worker.progressed.connect(self._progress.show_progress)
        self.worker.failed.connect(self._on_failure)
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._apply_settings)
        self._turn_to(self._start)
        if trouble:
            self.notice.warn(trouble)

    def run(self, name: str) -> None:
        """Carries out a command, after storing what was typed before it."""
        if self.page and not self.page.binding.flush() and name not in _WITHOUT_SAVING:
            return
        setting, _, choice = name.partition("=")
        try:
            if hasattr(self.settings, setting):
                self._change_setting(setting, choice or not getattr(self.settings, setting))
            elif name in self._commands:
                self._commands[name]()
            elif self.page:
                self.page.commands[name]()
        except RedraftError as error:
            self.notice.warn(str(error))

    def open_path(self, path: Path) -> None:
        self._open(partial(job_for, path, self.settings.profile))

    def open_demo(self, name: str) -> None:
        self._open(partial(demo_job, name))

    def close_job(self) -> bool:
        """False if the typist would rather keep typing that cannot be saved."""
        if self.page is None:
            return True
        if not self.page.binding.flush() and not self._may_lose_typing():
            return False
        page, self.page = self.page, None
        page.shut()
        self._pages.removeWidget(page)
        page.deleteLater()
        self.notice.hide()
        self._turn_to(self._start)
        return True

    def closeEvent(self, event: QCloseEvent) -> None:
        event.setAccepted(self.close_job())
        if event.isAccepted():
            self.worker.close()
            self.tasks.worker.close()

    def _may_lose_typing(self) -> bool:
        button = QMessageBox.StandardButton
        question = "Your latest typing could not be saved. Close the job and lose it?"
        return QMessageBox.warning(self, "Not saved", question, button.Discard | button.Cancel) == button.Discard

    def _open(self, find: Callable[[Progress], Path]) -> None:
        def load(progress: Progress) -> EditingJob:
            progress("Getting ready (slow only the first time)", 0)
            warm_up()
            path = find(progress)
            progress("Opening", 0)
            return EditingJob.open(path)

        if self.close_job():
            self._turn_to(self._progress)
            self.worker.request("open", load, self._show_job, discard=EditingJob.close)

    def _cancel_opening(self) -> None:
        self.worker.cancel("open")
        self._turn_to(self._start)

    def _on_failure(self, message: str) -> None:
        self.notice.warn(message)
        if self.page is None:
            self._turn_to(self._start)

    def _show_job(self, job: EditingJob) -> None:
        self.page = page = JobPage(job, self.settings, self.actions_, self.notice)
        files = FileCommands(page, self.notice, self.tasks)
        page.commands.update(files.commands() | Finishing(job, self.notice, self.tasks).commands())
        self._pages.addWidget(page)
        self._turn_to(page)
        page.begin()
        try:
            files.announce()
        except RedraftError as error:
            self.notice.warn(str(error))

    def _turn_to(self, page: QWidget) -> None:
        self._apply_settings()
        self._pages.setCurrentWidget(page)
        page.setFocus()
        self.setWindowTitle(f"{self.page.job.facts.get('title', '')} – Redraft" if self.page else "Redraft")

    def _use_profile(self, folder: Path) -> None:
        self.tasks.start(
            "Checking the profile", lambda _: load_profile(str(folder)), lambda _: self.run(f"profile={folder}")
        )

    def _show_memory(self) -> None:
        if self.page:
            adviser = self.page.job.adviser
            dialog = MemoryDialog(self.page, self.page.worker, adviser.own_fixes, adviser.relearn)
            dialog.finished.connect(self.page.reviewing.refresh)
        else:
            dialog = MemoryDialog(self, self.worker, Counter, lambda: None)
        dialog.open()

    def _resize_text(self, step: int) -> None:
        self._change_setting("font_size", min(max(self.settings.font_size + step, 8), 48))

    def _change_setting(self, name: str, value: object) -> None:
        setattr(self.settings, name, value)
        self._apply_settings()
        self.settings.save()

    def _apply_settings(self) -> None:
        theme = choose_theme(self.settings.theme)
        apply_theme(theme)
        self.actions_.show_state(self.settings, job_open=self.page is not None)
        if self.page:
            self.page.apply_settings(theme)
