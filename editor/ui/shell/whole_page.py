"""A job's page together with the commands on its file. Importing this brings in all that showing a job takes."""

from __future__ import annotations

from importlib import import_module

from editor.job.editing import EditingJob
from editor.settings import Settings
from editor.ui.review.second_reader import SecondReader
from editor.ui.shell.actions import Actions
from editor.ui.shell.bars import Notice
from editor.ui.shell.details_commands import DetailsCommands
from editor.ui.shell.file_commands import FileCommands
from editor.ui.shell.finish_commands import FinishCommands, OpenNext
from editor.ui.shell.job_page import JobPage
from editor.ui.shell.recovery.waiting_typing import WaitingTyping
from editor.ui.shell.tasks import Tasks
from lattice.base.errors import RedraftError

_FIRST_PAINT_MS = 20


class WholePage:
    def __init__(
        self,
        job: EditingJob,
        settings: Settings,
        actions: Actions,
        tasks: Tasks,
        notice: Notice,
        typing_banner: Notice,
        open_next: OpenNext,
    ) -> None:
        self._actions, self._tasks, self._notice = actions, tasks, notice
        self.page = page = JobPage(job, settings, actions, notice)
        # Their work would take turns with the first painting and slow it.
        for worker in (page.worker, page.playback.sound_worker):
            worker.hold(_FIRST_PAINT_MS)
        self._files, self._details = FileCommands(page, notice), DetailsCommands(page, settings, notice)
        page.commands |= {"export": self._export, "print": self._print}
        page.commands |= self._files.commands() | self._details.commands()
        self._reader = SecondReader(page, actions, notice)
        page.commands |= self._reader.commands()
        page.commands |= FinishCommands(page, settings, notice, tasks, open_next, self._reader.show_unjudged).commands()
        self.waiting = WaitingTyping(page, typing_banner)

    def announce(self) -> None:
        """Once the page is on screen: whatever the typist should know about this job."""
        try:
            self._files.announce()
            self._details.announce(self._actions.key_name("take-details"))
            self._reader.announce()
        except RedraftError as error:
            self._notice.warn(str(error))

    def _export(self) -> None:
        from editor.ui.shell.export_dialog import ask_to_export

        import_module("editor.exporters.typesetting.pdf_file")  # Not on the worker: see `job_opener.py`.
        ask_to_export(self.page, self._notice, self._tasks)

    def _print(self) -> None:
        from editor.ui.shell.printing import ask_to_print

        ask_to_print(self.page, self._notice, self._tasks)
