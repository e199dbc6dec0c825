"""Keeps typing that a fault stops from reaching the job, in a text file beside it."""

from __future__ import annotations

from contextlib import suppress

from PySide6.QtCore import QEvent, QObject, Qt

from editor.files import written_atomically
from editor.store.job_files import unsaved_text_file
from editor.ui.shell.job_page import JobPage
from editor.ui.shell.window import Window
from editor.ui.timers import single_shot
from lattice.base.errors import RedraftError

_LONGEST_UNSAVED_MS = 700


class StrandedTyping(QObject):
    """From a page's first fault on, it checks after all typing that the job has it. A fault may do lasting harm."""

    def __init__(self, page: JobPage, window: Window) -> None:
        super().__init__(page)
        self.page, self._window = page, window
        self._file = unsaved_text_file(page.job.path)
        self._kept: str | None = None
        self._soon = single_shot(self, _LONGEST_UNSAVED_MS, self.secure)
        page.view.textChanged.connect(self._on_typing)
        window.installEventFilter(self)

    def secure(self) -> bool:
        """Whether the job holds all that the window shows."""
        if self._window.page is not self.page:
            return True
        with suppress(Exception):  # Most likely the very fault that brought us here.
            self.page.binding.flush()
        if (text := self.page.binding.typed) != self.page.job.document.text:
            self._keep(text)
            return False
        if self._kept is not None:
            self._kept = None
            with suppress(OSError):
                self._file.unlink()
            self._window.notice.say("Your typing is saved again.")
        return True

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() != QEvent.Type.Close or self._let_go():
            return False
        event.ignore()  # An exception in closing would leave it accepted, and the typing would go unasked.
        return False

    def _on_typing(self) -> None:
        if not self._soon.isActive():
            self._soon.start()

    def _keep(self, text: str) -> None:
        if text == self._kept:
            return
        trouble = "Something went wrong inside Redraft, and your latest typing is not in the job."
        try:
            with written_atomically(self._file) as scratch:
                scratch.write_text(text, encoding="utf-8", errors="replace")
        except RedraftError:
            self._window.notice.warn(f"{trouble} Copy it into another program before you close the job.")
            return
        self._kept = text
        self._window.notice.say(
            f"{trouble} The whole text is safe in {self._file}.", warning=True, action=("Reopen the job", self._reopen)
        )

    def _let_go(self) -> bool:
        """Gives up storing what the file holds, or the fault would stop the job from closing."""
        if self.secure():
            return True
        if self._kept != self.page.binding.typed:
            return False
        self.page.binding.pending = False
        return True

    def _reopen(self) -> None:
        window, path, kept = self._window, self.page.job.path, self._file

        def remind() -> None:
            if kept.exists():
                window.notice.warn(f"Your latest typing is not in this job. Copy it from {kept}.")

        if self._let_go():
            window.opener.opened.connect(remind, Qt.ConnectionType.SingleShotConnection)
            window.open_path(path)
