"""The job as a whole: its details, its summary, finishing it and teaching the profile from it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import asdict
from functools import partial

from PySide6.QtWidgets import QDialogButtonBox, QFormLayout, QLabel

from editor.assist.open_points import in_words
from editor.assist.profiles import learn_from_job
from editor.clock import short_time
from editor.document.details import Details
from editor.settings import Settings
from editor.store.history import work_done
from editor.ui.dialogs.details import DetailsDialog
from editor.ui.dialogs.dialog import Dialog, plain_label
from editor.ui.shell.bars import Notice
from editor.ui.shell.job_page import JobPage
from editor.ui.shell.tasks import Tasks
from lattice.base.errors import RedraftError


class Finishing:
    def __init__(self, page: JobPage, settings: Settings, notice: Notice, tasks: Tasks) -> None:
        self._page, self._job, self._settings, self._notice, self._tasks = page, page.job, settings, notice, tasks

    def commands(self) -> dict[str, Callable[[], None]]:
        return {
            "details": self._ask_for_details,
            "summary": self._show_summary,
            "finish": self._ask_to_finish,
            "learn": self._learn,
        }

    def _ask_for_details(self) -> None:
        def store() -> None:
            self._settings.roster = dialog.roster
            self._set_facts(details=asdict(dialog.details))
            self._page.settings_changed.emit()

        dialog = DetailsDialog(self._page, Details.of(self._job.facts), self._settings.roster)
        dialog.accepted.connect(store)
        dialog.open()

    def _summary(self, title: str) -> Dialog:
        worked, length = self._page.bookmark.worked_seconds, self._page.listening.length_seconds
        done, dialog, form = work_done(self._job.store), Dialog(self._page, title), QFormLayout()
        rows = {
            "Editing time": f"{short_time(worked)}, which is {worked / max(length, 1):.2f} times the audio",
            "Audio": short_time(length),
            "Fixes typed": done["typing"],
            "Proposals taken": f"{done['accept']} of {done['accept'] + done['reject']} judged",
            "Alternatives taken": done["choose"],
        }
        for label, value in rows.items():
            form.addRow(label, QLabel(str(value)))
        form.setHorizontalSpacing(24)
        dialog.column.addLayout(form)
        return dialog

    def _show_summary(self) -> None:
        dialog = self._summary("Summary of the work")
        dialog.column.addWidget(plain_label("These figures stay in the job, and are in no export."))
        dialog.add_buttons(None, "Close")
        dialog.open()

    def _ask_to_finish(self) -> None:
        dialog, still_open = self._summary("Finish the job"), in_words(self._page.flags.points.all())
        dialog.column.addSpacing(8)
        dialog.column.addWidget(plain_label(f"Still open: {still_open}." if still_open else "Nothing is open."))
        buttons = dialog.add_buttons("&Finish anyway" if still_open else "&Finish")
        if still_open:
            show = buttons.addButton("&Show what is open", QDialogButtonBox.ButtonRole.RejectRole)
            show.setDefault(True)
            show.setFocus()
            show.clicked.connect(self._show_open_points)
        dialog.accepted.connect(self._finish)
        dialog.open()

    def _show_open_points(self) -> None:
        self._page.flags.show_panel(True)
        self._page.flags.go_to_next()

    def _finish(self) -> None:
        if self._set_facts(finished=True):
            offer = ("Learn from this job", self._learn) if self._job.facts.get("profile") else None
            self._notice.say("The job is finished. An edit reopens it.", action=offer)

    def _learn(self) -> None:
        facts = self._job.facts
        if not facts.get("profile"):
            self._notice.warn("This job is verbatim, so it has no profile to teach.")
        elif not self._job.finished:
            self._notice.warn("Finish the job first, or the profile would learn the mistakes that are still in it.")
        elif facts.get("learned"):
            self._notice.say("The profile has learned from this job already.")
        else:
            self._tasks.start("Learning", partial(learn_from_job, self._job.path, facts["profile"]), self._learned)

    def _learned(self, _: object) -> None:
        self._notice.say("Your copy of the profile has learned from this job. The next drafts will use it.")
        if not self._job.store.closed:
            self._set_facts(learned=True)

    def _set_facts(self, **facts: object) -> bool:
        try:
            self._job.set_facts(**facts)
        except RedraftError as error:
            self._notice.warn(str(error))
            return False
        return True
