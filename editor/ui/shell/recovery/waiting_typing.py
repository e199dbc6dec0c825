"""Keeps typing on this computer while its job refuses it, and offers it at the job's next opening."""

from __future__ import annotations

import re
from contextlib import suppress
from functools import partial
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QObject, QUrl
from PySide6.QtGui import QDesktopServices
from rapidfuzz.distance import Levenshtein

from editor.store import unsaved
from editor.ui.background import Worker
from editor.ui.shell.bars import Notice
from editor.ui.shell.job_dialogs import offer_unsaved_typing
from editor.ui.shell.job_page import JobPage
from editor.ui.timers import single_shot
from lattice.base.errors import RedraftError

_LONGEST_UNKEPT_MS = 700
_PIECE = re.compile(r"\S+ ?|\s")


class _Earlier(NamedTuple):
    file: Path
    text: str
    edits: list[tuple[int, int, str]] | None
    """What makes the job's text into this. None once the job has gone another way."""


class WaitingTyping(QObject):
    def __init__(self, page: JobPage, notice: Notice) -> None:
        super().__init__(page)
        self._page, self._notice = page, notice
        self._file: Path | None = None
        self._kept: str | None = None
        self._worker = Worker(self)  # Of its own, since the page's may be waiting for the same share.
        self._soon = single_shot(self, _LONGEST_UNKEPT_MS, self._keep)
        self._worker.failed.connect(self._on_failure)
        page.binding.save_failed.connect(self._keep)
        page.binding.edited.connect(self._on_typing)
        page.binding.save_recovered.connect(self._forget)

    def offer_earlier(self) -> None:
        job, stored = self._page.job, self._page.job.document.text
        find = partial(_earlier, job.path, job.facts.get("id"), stored)
        self._worker.request("find", lambda _: find(), partial(self._offer, stored))

    def keep_at_once(self) -> bool:
        """For the last moment before closing."""
        job = self._page.job
        with suppress(RedraftError):
            # Under a name of its own, which no earlier text that is still being written can take.
            unsaved.write(unsaved.new_file(job.path, job.facts.get("id"), job.document.text), self._page.binding.typed)
            return True
        return False

    def close(self) -> None:
        """By now the typing is saved, given up or kept at once."""
        self._soon.stop()
        self._worker.close()
        self._notice.hide()
        if self._file:
            unsaved.remove(self._file)

    def _own_file(self) -> Path:
        job = self._page.job
        self._file = self._file or unsaved.new_file(job.path, job.facts.get("id"), job.document.text)
        return self._file

    def _on_typing(self) -> None:
        if self._kept is not None and not self._soon.isActive():
            self._soon.start()

    def _keep(self) -> None:
        if not self._page.job.store.read_only and (text := self._page.binding.typed) != self._kept:
            self._kept, file = text, self._own_file()
            self._worker.request(str(file), lambda _: unsaved.write(file, text), lambda _: None)

    def _forget(self) -> None:
        self._soon.stop()
        if file := self._file:
            self._kept = None  # The name stays until the removal is done, in case the job is closed first.
            self._worker.request(str(file), lambda _: unsaved.remove(file), self._on_forgotten)

    def _on_forgotten(self, _: None) -> None:
        self._file = None

    def _on_failure(self, cause: str) -> None:
        if self._kept:
            self._kept = ""  # So that it is tried again.
        if cause:
            self._notice.warn(f"Your latest typing cannot be kept on this computer either. {cause}")

    def _offer(self, stored: str, found: list[_Earlier]) -> None:
        if not found:
            return
        file, text, edits = found[0]
        told = unsaved.warning_of([one.file for one in found])
        self._notice.say(told, warning=True, action=("Show it", partial(_show, file)))
        can_put_back = edits is not None and not self._page.job.store.read_only
        put_back = partial(self._put_back, stored, found[0]) if can_put_back else None
        shown = "\n…\n".join(new for _, _, new in edits or () if new.strip()) or text
        offer_unsaved_typing(self._page, shown, put_back, partial(self._settle, file))

    def _put_back(self, stored: str, earlier: _Earlier) -> None:
        binding = self._page.binding
        if not binding.flush() or self._page.binding.typed != stored:
            return
        for start, stop, new in reversed(earlier.edits or []):
            if binding.job.document.walls_between(start, stop, of_whole_tables=True):  # Qt would empty whole cells.
                with binding.changing_job():
                    binding.job.retype(start, stop, new)
            else:
                self._page.view.cursor_over(binding.to_view(start), binding.to_view(stop)).insertText(new)
            if not binding.flush():
                return
        self._settle(earlier.file)

    def _settle(self, file: Path) -> None:
        unsaved.remove(file)
        self._notice.hide()
        self.offer_earlier()


def _show(file: Path) -> None:
    QDesktopServices.openUrl(QUrl.fromLocalFile(file))


def _earlier(job: Path, job_id: str | None, stored: str) -> list[_Earlier]:
    found = []
    for file in unsaved.files_of(job, job_id):
        with suppress(OSError):
            if (text := unsaved.read(file)) == stored:
                unsaved.remove(file)
            else:
                edits = _edits(stored, text) if unsaved.carries_on_from(file, job, stored) else None
                found.append(_Earlier(file, text, edits))
    return found


def _edits(old: str, new: str) -> list[tuple[int, int, str]]:
    """Word by word, so that the words between two places keep their times and flags."""
    was, now = _PIECE.findall(old), _PIECE.findall(new)
    starts = [0, *accumulate(map(len, was))]
    edits: list[tuple[int, int, str]] = []
    for step in Levenshtein.opcodes(was, now):
        if step.tag != "equal":
            start, text = starts[step.src_start], "".join(now[step.dest_start : step.dest_end])
            if edits and edits[-1][1] == start:
                start, _, before = edits.pop()
                text = before + text
            edits.append((start, starts[step.src_end], text))
    return edits
