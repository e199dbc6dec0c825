"""Keeps the text in the window and the text of the job the same."""

from __future__ import annotations

import re
import time
from bisect import bisect_left
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QTextCursor
from rapidfuzz.distance import Postfix, Prefix

from editor.document.edits.structure import TypedLooks
from editor.document.tables.grid import CellBlock
from editor.job.editing import EditingJob
from editor.ui.text.draft_view import DraftView, with_breaks
from editor.ui.text.tables.frames import TableFrames
from editor.ui.text.text_styler import TextStyler, is_plain
from editor.ui.timers import single_shot
from lattice.base.errors import RedraftError
from models.text.language import Language
from models.text.words import bare, ends_sentence

_PAUSE_MS = 250
"""Outside expanders send a burst of keys. Waiting for a pause treats the burst as one edit."""
_LONGEST_UNSAVED_MS = 600
_RETRY_MS = 3000
_UNDO_STEP_PAUSE_SECONDS = 3.0
_BEYOND_UTF16_UNIT = re.compile("[\U00010000-\U0010ffff]")


class Binding(QObject):
    """Typing goes to the view first, and to the job within a second. Commands go to the job, then to the view.

    The job counts code points and Qt counts UTF-16 units; `to_view` and `to_job` convert while nothing is pending.
    """

    edited = Signal()
    """The typist changed the view, and the job does not know yet."""
    settled = Signal()
    """View and job agree, and the typist has paused."""
    save_failed = Signal(str)
    save_recovered = Signal()

    def __init__(self, view: DraftView, job: EditingJob) -> None:
        super().__init__(view)
        self.view, self.job = view, job
        self.pending = False
        self.looks: TypedLooks | None = None
        self._failing = self._writing = False
        self._shown = ""
        self._wide: list[int] = []
        self._first_change: int | None = None
        self._last_saved = 0.0
        self._pause = single_shot(self, _PAUSE_MS, self._on_pause)
        self._deadline = single_shot(self, _LONGEST_UNSAVED_MS, self.flush)
        self._step_end = single_shot(self, 0, self._end_step)
        view.before_key = self._end_step
        self._step_is_over = False
        self._styler = TextStyler(view, job.document, self.to_view)
        self._frames = TableFrames(view)
        job.unshown.update(range(len(job.document.segments)))
        self._show_job()
        view.moveCursor(QTextCursor.MoveOperation.Start)
        view.document().contentsChange.connect(self._on_change)
        view.typed.connect(self._on_typed)
        view.cursorPositionChanged.connect(self._on_caret_moved)
        self._typing_at: int | None = None

    def to_view(self, position: int) -> int:
        return max(0, position) + bisect_left(self._wide, position)

    def to_job(self, position: int) -> int:
        return position - bisect_left(range(len(self._wide)), position, key=lambda count: self._wide[count] + count)

    def saved_position(self, position: int) -> int:
        """`to_job`, allowing for typing that is still pending."""
        if self._first_change is not None and position > self._first_change:
            grown = self.view.document().characterCount() - 1 - self.to_view(len(self._shown))
            position = max(self._first_change, position - grown)
        return self.to_job(position)

    @property
    def typed(self) -> str:
        """The view's text, which the job may not have yet."""
        return with_breaks(self.view.document().toRawText())

    @property
    def quiet(self) -> bool:
        return not self.pending and not self._pause.isActive()

    @property
    def typed_lately(self) -> bool:
        return self.pending or time.monotonic() - self._last_saved < _UNDO_STEP_PAUSE_SECONDS

    @property
    def caret(self) -> int:
        return self.to_job(self.view.textCursor().position())

    @property
    def selection(self) -> tuple[int, int]:
        """Of a block of cells with others between its rows, only the first row."""
        cursor, stretches = self.view.textCursor(), self.cell_stretches
        if not stretches:
            return self.to_job(cursor.selectionStart()), self.to_job(cursor.selectionEnd())
        gaps = (one[1] for one, following in pairwise(stretches) if following[0] > one[1] + 1)
        return stretches[0][0], next(gaps, stretches[-1][1])

    @property
    def cells(self) -> CellBlock | None:
        """Where the selection reaches across cells."""
        cursor = self.view.textCursor()
        if not (self.view.has_tables and cursor.hasComplexSelection()):
            return None
        table = self.job.document.table_at(self.to_job(cursor.position()))
        if table is None:
            return None
        ends = table.place_of(self.to_job(cursor.anchor())), table.place_of(self.to_job(cursor.position()))
        rows, columns = (range(min(pair), max(pair) + 1) for pair in zip(*ends, strict=True))
        return CellBlock(table, rows, columns)

    @property
    def cell_stretches(self) -> list[tuple[int, int]]:
        return block.spans() if (block := self.cells) else []

    def select(self, start: int, stop: int) -> None:
        start, stop = (self.to_view(min(position, len(self._shown))) for position in (start, stop))
        self.view.reveal(start)
        self.view.setTextCursor(self.view.cursor_over(start, stop))

    def flush(self) -> bool:
        """Stores what was typed. If that fails, the text stays in the view and is tried again."""
        self._deadline.stop()
        if not self.pending:
            return True
        text = self.typed
        start, old_stop, new_stop = _difference(self._shown, text, self.to_job(self._first_change or 0))
        try:
            if time.monotonic() - self._last_saved > _UNDO_STEP_PAUSE_SECONDS:
                self.job.end_run()
            if text != self._shown:
                self.job.retype(start, old_stop, text[start:new_stop], self.looks)
        except RedraftError as error:
            self._failing, self._step_is_over = True, False
            self._deadline.start(_RETRY_MS)
            self.save_failed.emit(f"{error} Your latest typing is not saved yet. Redraft keeps trying.")
            return False
        self._note(text)
        # Typing a word or a break over itself leaves the job as it was, but not the view's formats.
        self._unshow(self.to_job(self._first_change or 0) - 1, self.to_job(self._typing_at or 0))
        self.pending, self._first_change, self._last_saved = False, None, time.monotonic()
        self._show_job()
        if self._step_is_over:
            self._step_is_over = False
            self.job.end_run()
        if self._failing:
            self._failing = False
            self.save_recovered.emit()
            self.settled.emit()
        return True

    @contextmanager
    def changing_job(self) -> Iterator[None]:
        """For a command that changes the job, as an undo step of its own. Nothing may be pending."""
        self.job.end_run()
        try:
            yield
        finally:
            self.job.end_run()
            self._show_job()
            self.settled.emit()

    def replay(self, *, backwards: bool) -> bool:
        """Undoes or redoes, and puts the caret where that happened."""
        before = self._shown
        with self.changing_job():
            changes = self.job.replay(backwards=backwards)
        if changes:
            changed = before != self._shown
            place = _difference(before, self._shown)[2] if changed else self.job.document.starts[min(changes)]
            if changed or self.job.document.segment_at(self.caret - 1) not in changes:
                self.select(place, place)
        return changes is not None

    def close(self) -> None:
        self._pause.stop()
        self._step_end.stop()
        self._deadline.stop()

    def _show_job(self) -> None:
        """Changes as little as it can, so that the caret and every mark stay on their words."""
        self._writing = True
        try:
            if self.view.has_tables or self.job.document.tables:
                self._show_with_tables()
            else:
                self._show_text()
                self._styler.apply(self.job.unshown)
            self.job.unshown.clear()
            self.view.shelves.fit()
            self.view.margin.renew()
        finally:
            self._writing = False

    def _show_text(self) -> None:
        if (text := self.job.document.text) != self._shown:
            start, old_stop, new_stop = _difference(self._shown, text)
            self._frames.take_down_between(start, old_stop, new_stop - old_stop)
            self.view.cursor_over(self.to_view(start), self.to_view(old_stop)).insertText(text[start:new_stop])
            self._note(text)
            self._unshow(start, new_stop)

    def _show_with_tables(self) -> None:
        """As one edit, since Qt lays a whole table out again after each."""
        document, cursor, was = self.job.document, self.view.textCursor(), self._shown
        ends = [self.to_job(cursor.anchor()), self.to_job(cursor.position())]
        cursor.beginEditBlock()
        try:
            if self._frames.match_rows(document):
                self._note(self.typed)
            self._show_text()
            rebuilt = self._frames.match(document, self.to_view)
            for start, stop in rebuilt:
                self._unshow(start, stop)
            self._styler.apply(self.job.unshown)
        finally:
            cursor.endEditBlock()
        if rebuilt:
            start, old_stop, new_stop = _difference(was, self._shown)
            ends = [end if end <= start else max(end, old_stop) + new_stop - old_stop for end in ends]
            self.view.setTextCursor(self.view.cursor_over(*map(self.to_view, ends)))

    def _unshow(self, start: int, stop: int) -> None:
        first, last = map(self.job.document.segment_at, (start, stop))
        self.job.unshown.update(range(first, last + 1))

    def _note(self, text: str) -> None:
        self._shown = text
        narrow = len(text) + 1 == self.view.document().characterCount()
        self._wide = [] if narrow else [match.start() for match in _BEYOND_UTF16_UNIT.finditer(text)]

    def _on_change(self, position: int, removed: int, added: int) -> None:
        if self._writing or self.view.inserts.relaying:
            return
        self._first_change = position if self._first_change is None else min(self._first_change, position)
        self._typing_at = position + added
        self.pending = True
        self._pause.start()
        if not self._deadline.isActive():
            self._deadline.start(_LONGEST_UNSAVED_MS)
        self.edited.emit()

    def _on_typed(self, key: str) -> None:
        """An undo step ends with its sentence. A new paragraph must never wear the label of the one before."""
        if self._failing or not (key == "\r" or (key == " " and self._sentence_has_ended())):
            return
        self._step_is_over = True
        if self.pending and (key == " " or is_plain(self.view.textCursor().block())):
            self._step_end.start()  # The key is painted first.
        else:
            self._end_step()

    def _sentence_has_ended(self) -> bool:
        caret = self.view.textCursor().position()
        before = self.view.text_between(max(0, caret - 12), caret)
        word = before.split()[-1] if before[-2:].strip() else ""
        return ends_sentence(word) and bare(word) not in Language.named("en").abbreviations

    def _end_step(self) -> None:
        if self._step_is_over and self.flush():
            self._step_is_over = False
            self.job.end_run()

    def _on_caret_moved(self) -> None:
        # Typing in two places is two edits.
        if self.pending and not self._failing and self.view.textCursor().position() != self._typing_at:
            self.flush()
        if not self.pending and self.view.textCursor().hasSelection():
            self.job.end_run()

    def _on_pause(self) -> None:
        if not self._failing and self.flush():
            self.settled.emit()


def _difference(old: str, new: str, latest_start: int | None = None) -> tuple[int, int, int]:
    """Where two texts begin to differ, and where they stop differing in each."""
    start = Prefix.similarity(old, new)
    start = start if latest_start is None else min(start, latest_start)
    tail = min(Postfix.similarity(old, new), len(old) - start, len(new) - start)
    return start, len(old) - tail, len(new) - tail
