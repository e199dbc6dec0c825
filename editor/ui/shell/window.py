"""The main window: shows the queue or a job, and sends each command to whoever carries it out.

It is shown before anything that a job needs is imported, so such imports stand where they are used.
"""

from __future__ import annotations

import gc
from collections import Counter
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QCoreApplication, QEvent, Qt, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QGuiApplication
from PySide6.QtWidgets import QApplication, QDialog, QMainWindow, QMessageBox, QStackedWidget, QVBoxLayout, QWidget

from editor.settings import load_settings
from editor.ui.audio.pedal_control import PedalControl
from editor.ui.background import Worker
from editor.ui.dialogs.files import ask_for_file
from editor.ui.dialogs.picker import Picker, Row
from editor.ui.help.menu import help_commands
from editor.ui.office.intake.desk import IntakeDesk
from editor.ui.office.turns.menu import turn_commands
from editor.ui.queue.desk import QueueDesk
from editor.ui.shell.actions import Actions
from editor.ui.shell.bars import Notice
from editor.ui.shell.commands import COMMANDS, MENU_OF, setting_of
from editor.ui.shell.job_dialogs import ask_to_take_over, tell_before_quitting
from editor.ui.shell.keymap import load_keymap
from editor.ui.shell.opening.arrivals import Arrivals
from editor.ui.shell.opening.job_opener import JobOpener
from editor.ui.shell.opening.progress import OpeningProgress
from editor.ui.shell.reading_only import REFUSAL, ReadingOnly, edits
from editor.ui.shell.tasks import Tasks
from editor.ui.theme import apply_theme, choose_theme
from lattice.base.errors import RedraftError
from lattice.base.progress import Progress

if TYPE_CHECKING:
    from editor.job.editing import EditingJob
    from editor.ui.shell.job_page import JobPage
    from editor.ui.shell.recovery.waiting_typing import WaitingTyping

_WITHOUT_SAVING = ("copy", "select-all", "close-job", "quit", "hold-stop")
"""What still works while the disk refuses the latest typing."""
_MUST_WAIT = "That has to wait until your latest typing is saved."
_NOT_SAVING = f"{_MUST_WAIT} To carry on now, go on in a copy of the job."
_RECENT_JOBS = 20


class Window(QMainWindow):
    _news = Signal(str)
    """From the job's store, on any thread."""

    def __init__(self, *, about_to_open: bool = False) -> None:
        super().__init__()
        self.settings, settings_trouble = load_settings()
        self._keymap, keymap_trouble = load_keymap()
        self.page: JobPage | None = None
        self._waiting: WaitingTyping | None = None
        self._is_unattended = False
        self.notice = Notice()
        self.banner = Notice()
        """What holds for the job's file. Passing notices do not replace it."""
        self._typing_banner = Notice()
        self.actions_ = Actions(self, self.run)
        self.actions_.bind(self._keymap.keys)
        self.worker, self.tasks = Worker(self), Tasks(self.notice)
        self.opener = JobOpener(self)
        self.pedal_control = PedalControl(self, self.settings, self.run)
        self._progress, self.queue = OpeningProgress(self), QueueDesk(self)
        self.start, self.opening_bar = self.queue.page, self._progress.bar
        self.arrivals = Arrivals(self)
        self._commands = self._own_commands() | help_commands(self, self.settings)
        self.intake = IntakeDesk(self)
        self._commands |= self.intake.commands | self.queue.commands()
        self._pages = QStackedWidget()
        self._pages.addWidget(self.start)
        self._pages.addWidget(self._progress.page)
        self.setCentralWidget(centre := QWidget())
        self._column = QVBoxLayout(centre)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.setSpacing(0)
        self._column.addWidget(self.notice)
        self._column.addWidget(self.banner)
        self._column.addWidget(self._typing_banner)
        self._column.addWidget(self.opening_bar)
        self._column.addWidget(self.arrivals.bar)
        self._column.addWidget(self._pages, 1)
        self.resize(1100, 780)
        self.setAcceptDrops(True)
        self.opener.held_back.connect(self.arrivals.put_first)
        self.opener.opened.connect(self._show_job)
        self._news.connect(self._show_news, Qt.ConnectionType.QueuedConnection)
        self.pedal_control.said.connect(self.notice.say)
        self.pedal_control.settings_changed.connect(self._save_settings)
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._apply_settings)
        self.turn_to(self._progress.page if about_to_open else self.start)
        if trouble := " ".join(filter(None, (settings_trouble, keymap_trouble))):
            self.notice.warn(trouble)

    def _own_commands(self) -> dict[str, Callable[[], object]]:
        def asking(title: str, chosen: Callable[[Path], None], *, folder: bool = True) -> Callable[[], None]:
            return lambda: ask_for_file(self, title, chosen, folder=folder).open()

        return {
            "open": asking("Open a job, a recording or a transcript", self.opener.offer, folder=False),
            "open-folder": asking("Open a Kaldi decode", self.opener.offer),
            "open-next": self.arrivals.open_next,
            "cancel-opening": self._progress.cancel,
            "queue": self._toggle_queue,
            "work-folder": asking("Work folder", self._use_work_folder),
            "choose-profile": asking("Profile", self._use_profile),
            "demo-parliament": partial(self.open_demo, "parliament"),
            "demo-medical": partial(self.open_demo, "medical"),
            "memory": self._show_memory,
            "counts": self._show_counts,
            "pedals": self.pedal_control.set_up,
            "abbreviations": self._edit_abbreviations,
            "dictionary": self._choose_dictionary,
            "your-name": self._ask_for_name,
            **turn_commands(self),
            "palette": self._show_palette,
            "keys": self._show_keys,
            "close-job": self.close_job,
            "quit": self.close,
            "larger": partial(self._resize_text, 1),
            "smaller": partial(self._resize_text, -1),
        }

    def run(self, name: str) -> None:
        """Carries out a command, after storing what was typed before it."""
        self.opener.note_work()
        if self.page and not self.page.binding.flush() and name not in _WITHOUT_SAVING:
            self.page.say(_MUST_WAIT)
            self.banner.say(_NOT_SAVING, warning=True, action=("Go on in a copy", self._go_on_in_a_copy))
            return
        if self.page and self.front is self.page and self.page.job.store.read_only and edits(name):
            self.page.say(REFUSAL)
            return
        try:
            if setting := setting_of(name, self.settings):
                setattr(self.settings, *setting)
                self._save_settings()
            elif name in self._commands:
                self._commands[name]()
            elif self.page and self.front is self.page:
                self.page.commands[name]()
        except RedraftError as error:
            self.notice.warn(str(error))

    def open_path(self, path: Path) -> None:
        self.opener.open_path(path)

    def open_demo(self, name: str) -> None:
        self.opener.open_demo(name)

    def close_job(self) -> bool:
        """False if the typist would rather keep typing that cannot be saved."""
        if self.page is None:
            return True
        if not self.page.binding.flush() and not self._may_leave_typing():
            return False
        page, self.page = self.page, None
        if self._waiting:
            self._waiting.close()
        self.notice.hide()
        self.banner.hide()
        self._column.insertWidget(0, self.notice)
        self.start.go_to(None if page.job.finished else page.job.path)
        page.shut()
        gc.unfreeze()
        self._pages.removeWidget(page)
        page.deleteLater()
        self.turn_to(self._progress.page if self.opening_bar.text else self.start)
        self.opening_bar.hide()
        return True

    def close_unattended(self) -> None:
        """As when the computer shuts down. Nobody is asked anything, unless typing can be kept nowhere."""
        if isinstance(question := QApplication.activeModalWidget(), QMessageBox):
            question.reject()  # It may be holding up an earlier closing.
            QTimer.singleShot(0, self, self.close_unattended)
            return
        self._is_unattended = True
        self._is_unattended = self.close()

    def closeEvent(self, event: QCloseEvent) -> None:
        had_job = self.page is not None
        event.setAccepted(self.close_job())
        if had_job and event.isAccepted() and not self._is_unattended:
            QCoreApplication.sendPostedEvents(self, QEvent.Type.MetaCall)  # The news of the closing itself.
            if self.banner.text and self.isVisible():
                event.ignore()
                tell_before_quitting(self, self.banner.text, self.close)
        if event.isAccepted():
            for part in (self.intake, self.pedal_control, self.worker, self.tasks.worker, self.queue):
                part.close()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(any(url.isLocalFile() for url in event.mimeData().urls()))

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        if len(paths) > 1:
            self.notice.say(f"Opening {paths[0].name}. To queue several recordings, put them in the work folder.")
        for path in paths[:1]:
            self.opener.offer(path)

    def _may_leave_typing(self) -> bool:
        if self._is_unattended and self._waiting and self._waiting.keep_at_once():
            return True
        button = QMessageBox.StandardButton
        question = "Your latest typing could not be saved in this job. Save it all as a copy before closing?"
        answer = QMessageBox.warning(self, "Not saved", question, button.Save | button.Discard | button.Cancel)
        if answer != button.Save:
            return answer == button.Discard
        return self._saved_in_a_copy()

    def _go_on_in_a_copy(self) -> None:
        if self.page and not self.page.binding.flush():
            self._saved_in_a_copy()

    def _saved_in_a_copy(self) -> bool:
        page = self.page
        assert page
        try:
            page.job.store.move_to_copy()
        except RedraftError as error:
            self.notice.warn(str(error))
            return False
        self._note_recent(page.job.path)
        self._news.emit(f"Your work is kept in {page.job.path}.")
        return page.binding.flush()

    def _show_news(self, news: str) -> None:
        self.banner.warn(news)
        if self.page:
            self._note_recent(self.page.job.path)
            self._show_title()

    def _note_recent(self, job: Path) -> None:
        self._keep_recent(list(dict.fromkeys([str(job), *self.settings.recent]))[:_RECENT_JOBS])

    def forget_recent(self, jobs: list[Path]) -> None:
        names = {str(job.resolve()) for job in jobs}
        self._keep_recent([name for name in self.settings.recent if name not in names])

    def _keep_recent(self, names: list[str]) -> None:
        self.settings.recent = names
        try:
            self.settings.save()
        except RedraftError as error:
            self.notice.warn(str(error))

    def _show_reading_only(self, page: JobPage) -> None:
        ReadingOnly(page, self.notice)
        store = page.job.store
        text = f"Reading only: {store.refusal} You can play, search, copy and export. {store.warning}".strip()
        self.banner.say(text, warning=True, action=("Edit…", partial(self._try_editing, page.job.path)))

    def _try_editing(self, job: Path) -> None:
        from editor.store.lock import held

        if (other := held(job)) and other.is_stale:
            ask_to_take_over(self, other.holder.who, partial(self.opener.take_over, job))
        else:
            self.open_path(job)

    def _show_job(self, job: EditingJob) -> None:
        from editor.ui.shell.whole_page import WholePage

        whole = WholePage(
            job, self.settings, self.actions_, self.tasks, self.notice, self._typing_banner, self.queue.open_next
        )
        self.page = page = whole.page
        page.settings_changed.connect(self._save_settings)
        page.binding.save_recovered.connect(lambda: self.banner.withdraw(_NOT_SAVING))
        page.binding.edited.connect(self.opener.note_work)
        page.binding.edited.connect(self.queue.watch.note_typing)
        self._waiting = whole.waiting
        job.store.tell(self._news.emit, move_when_displaced=True)
        if job.store.read_only:
            self._show_reading_only(page)
        elif job.store.newer:
            newer = partial(self.opener.open_newer_version, job.path, job.store.newer)
            self.banner.say(job.store.warning, warning=True, action=("Open the newer version", newer))
        elif job.store.warning:
            self.banner.warn(job.store.warning)
        self._pages.addWidget(page)
        self.turn_to(page)
        page.begin()
        # A full collection would walk every word of the job, and the typist would feel it.
        gc.freeze()
        whole.announce()
        self._note_recent(job.path)
        self._waiting.offer_earlier()

    @property
    def front(self) -> QWidget | None:
        """The queue, the open job or the progress of an opening."""
        return self._pages.currentWidget()

    def turn_to(self, page: QWidget) -> None:
        self._pages.setCurrentWidget(page)
        if self.page and page is self.page:
            self.page.take_notice()
        else:
            self._column.insertWidget(0, self.notice)
        self._apply_settings()
        page.setFocus()
        self.queue.set_in_view(page is self.start)

    def _toggle_queue(self) -> None:
        if self.page and self.front is self.page:
            if self.page.playback.playing:
                self.run("play")
            self.start.go_to(self.page.job.path)
            self.turn_to(self.start)
        elif self.page:
            self.turn_to(self.page)

    def _use_work_folder(self, folder: Path) -> None:
        self.run(f"work_folder={folder}")
        self.queue.watch.start_again()

    def _use_profile(self, folder: Path) -> None:
        def check(_: Progress) -> None:
            from editor.assist.profiles import load_profile

            load_profile(str(folder))

        self.tasks.start("Checking the profile", check, lambda _: self.run(f"profile={folder}"))

    def _show_memory(self) -> None:
        from editor.ui.dialogs.memory import MemoryDialog

        if self.page:
            proposer = self.page.job.proposer
            dialog = MemoryDialog(self.page, self.page.worker, proposer.own_fixes, proposer.relearn)
            dialog.finished.connect(self._apply_settings)
        else:
            dialog = MemoryDialog(self, self.worker, Counter, lambda: None)
        dialog.open()

    def _show_counts(self) -> None:
        from editor.ui.office.counts.dialog import CountsDialog
        from editor.workspace import work_folder

        if self.page:
            self.page.bookmark.save()
        CountsDialog(self, work_folder(self.settings)).open()

    def _show_palette(self) -> None:
        usable = (name for name, action in self.actions_.by_id.items() if action.isEnabled())
        rows = [Row(n, f"{COMMANDS[n].title} ({MENU_OF[n]})", self.actions_.key_name(n)) for n in usable]
        # The command may open a dialog of its own, so the palette closes first.
        Picker(self, "Find a command", rows, lambda name: QTimer.singleShot(0, self, partial(self.run, name))).open()

    def _show_keys(self) -> None:
        from editor.ui.dialogs.keys import KeysDialog

        def store() -> None:
            self._keymap = dialog.keymap
            self.actions_.bind(self._keymap.keys)
            self._save(self._keymap.save)

        dialog = KeysDialog(self, self._keymap)
        dialog.accepted.connect(store)
        dialog.open()

    def _edit_abbreviations(self) -> None:
        from editor.ui.writing.dialogs import edit_abbreviations

        self._open_settings(edit_abbreviations(self))

    def _choose_dictionary(self) -> None:
        from editor.ui.writing.dialogs import choose_dictionary

        self._open_settings(choose_dictionary(self, self.settings))

    def _ask_for_name(self) -> None:
        from editor.ui.dialogs.own_name import OwnNameDialog

        if self.page:
            self.page.job.end_run()  # What was typed so far stays the last person's.
        self._open_settings(OwnNameDialog(self, self.settings))

    def _open_settings(self, dialog: QDialog) -> None:
        dialog.accepted.connect(self._save_settings)
        dialog.open()

    def _resize_text(self, step: int) -> None:
        self.settings.font_size = min(max(self.settings.font_size + step, 8), 48)
        self._save_settings()

    def _save_settings(self) -> None:
        self._save(self.settings.save)

    def _save(self, save: Callable[[], None]) -> None:
        self._apply_settings()
        try:
            save()
        except RedraftError as error:
            self.notice.warn(str(error))

    def _apply_settings(self) -> None:
        theme = choose_theme(self.settings.theme)
        apply_theme(theme)
        self.actions_.show_state(self.settings, job_open=self.page is not None and self.front is self.page)
        self.start.show_state(theme, job_open=self.page is not None)
        self._show_title()
        if self.page:
            self.page.apply_settings(theme)

    def _show_title(self) -> None:
        if self.page is None:
            self.setWindowTitle("Redraft")
            return
        from editor.document.details import Details
        from editor.store.overview import job_label

        job = self.page.job
        manner = " (reading only)" if job.store.read_only else ""
        self.setWindowTitle(f"{job_label(Details.of(job.facts).title, job.path)}{manner} – Redraft")
