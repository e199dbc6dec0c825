"""Cut, copy, paste and dropping, with everything that belongs to the words."""

from __future__ import annotations

import atexit
import json
from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import QMimeData, QObject, Signal
from PySide6.QtGui import QGuiApplication

from editor.document.document import Changes
from editor.document.passage import Passage, passage_of, with_surplus_blank
from editor.document.tokens import BREAK, Token, clean
from editor.ui.text.binding import Binding
from editor.ui.text.rich_text import as_html, as_plain_text, from_html
from lattice.base.errors import RedraftError

_OWN_TYPE = "application/x-redraft-passage"
_LONGEST_COPIED_FIX = 5
"""In words. A copied name or term is pasted to fix a mishearing, so it takes the time of its new place."""
_LARGEST_HTML = 4 << 20


class _Cut(NamedTuple):
    passage: Passage
    position: int
    before: Changes
    after: Changes


class Clipboard(QObject):
    said = Signal(str)
    failed = Signal(str)

    def __init__(self, binding: Binding) -> None:
        super().__init__(binding)
        self._binding, self._job = binding, binding.job
        self._last_cut: _Cut | None = None
        binding.view.data_inserted.connect(lambda data: self._guarded(lambda: self._insert(data)))
        binding.view.dragging.dropped.connect(lambda at, copy: self._guarded(lambda: self._drop(at, copy=copy)))
        binding.view.dragging.data = lambda: self._data(self._selected(), cut=False)

    def commands(self) -> dict[str, Callable[[], None]]:
        return {"cut": self._cut, "copy": self._copy, "paste": self._paste}

    def _guarded(self, act: Callable[[], None]) -> None:
        try:
            if not self._binding.view.isReadOnly() and self._binding.flush():
                act()
        except RedraftError as error:
            self.failed.emit(str(error))

    def _selected(self) -> Passage:
        return passage_of(self._job.document, *self._binding.selection)

    def _copy(self) -> None:
        if self._binding.pending:  # Typing that cannot be saved is in the view alone.
            self._binding.view.copy()
        elif self._binding.view.textCursor().hasSelection():
            QGuiApplication.clipboard().setMimeData(self._data(self._selected(), cut=False))

    def _cut(self) -> None:
        start, stop = self._binding.selection
        if start == stop:
            return
        passage, segments = self._selected(), self._job.document.segments
        if passage.opens_structure and passage.ends_paragraph:  # Or an empty entry would stay in the list.
            start, stop = with_surplus_blank(self._job.document.text, start, stop)
            passage = passage_of(self._job.document, start, stop)
        was = segments.copy()
        with self._binding.changing_job():
            self._job.cut(start, stop)
        QGuiApplication.clipboard().setMimeData(self._data(passage, cut=True))
        changed = [index for index, state in enumerate(was) if state is not segments[index]]
        self._last_cut = _Cut(passage, start, {i: was[i] for i in changed}, {i: segments[i] for i in changed})
        self._binding.select(start, start)

    def _paste(self) -> None:
        if data := QGuiApplication.clipboard().mimeData():
            self._insert(data)

    def _insert(self, data: QMimeData) -> None:
        start, stop = self._binding.selection
        plain = "" if data.hasUrls() and all(url.isLocalFile() for url in data.urls()) else clean(data.text())
        passage, linked = self._passage_in(data, plain)
        if passage is None or not passage.words:
            self._type(plain)
            return
        with self._binding.changing_job():
            if self._last_cut and self._is_put_back(passage):
                self._job.apply("paste", self._last_cut.before)
                stop = start + len(passage.text)
            elif passage != self._selected():
                stop = self._job.paste(start, stop, passage, linked=linked)[1]
        self._binding.select(stop, stop)

    def _type(self, text: str) -> None:
        """As an undo step of its own."""
        if text:
            self._job.end_run()
            self._binding.view.insertPlainText(text)
            self._binding.view.ensureCursorVisible()
            self._binding.flush()
            self._job.end_run()

    def _is_put_back(self, passage: Passage) -> bool:
        last, segments = self._last_cut, self._job.document.segments
        if last is None or (last.passage, (last.position,) * 2) != (passage, self._binding.selection):
            return False
        return all(segments[index] == state for index, state in last.after.items())

    def _drop(self, position: int, *, copy: bool) -> None:
        job, selection, target = self._job, self._binding.selection, self._binding.to_job(position)
        start, stop = selection if copy else with_surplus_blank(job.document.text, *selection)
        passage, length = passage_of(job.document, start, stop), len(job.document.text)
        if not passage.words or (not copy and start <= target <= stop):
            return
        with self._binding.changing_job(), job.one_step("move"):
            if not copy:
                job.cut(start, stop)
                target -= (length - len(job.document.text)) * (target > stop)
            selection = job.paste(target, target, passage, linked=True)
        self._binding.select(*selection)

    def _data(self, passage: Passage, *, cut: bool) -> QMimeData:
        data = QMimeData()
        data.setText(as_plain_text(passage))
        if passage.words:
            data.setHtml(as_html(passage))
        data.setData(_OWN_TYPE, json.dumps([self._job.facts.get("id"), cut, *passage]).encode())
        return data

    def _passage_in(self, data: QMimeData, plain: str) -> tuple[Passage | None, bool]:
        """And whether its words keep their times, which mean nothing in another job."""
        if own := _decoded(bytes(data.data(_OWN_TYPE).data())):
            job, cut, passage = own
            long = len(passage.words) > _LONGEST_COPIED_FIX or BREAK in passage.text
            return passage, job == self._job.facts.get("id") and (cut or long)
        if data.hasHtml() and len(html := data.html()) <= _LARGEST_HTML and (read := from_html(html, plain)):
            self.said.emit(read[1])
            return read[0], False
        return None, False


@atexit.register
def _empty_private_clipboard() -> None:
    """With no display, Qt's clipboard outlives Python, and crashes when it frees what Python put there."""
    if QGuiApplication.instance() and QGuiApplication.platformName() in ("offscreen", "minimal"):
        QGuiApplication.clipboard().clear()


def _decoded(stored: bytes) -> tuple[object, bool, Passage] | None:
    """Any program may have written it, so the plain text is taken where it makes no sense."""
    try:
        job, cut, rows, text, speaker, ends_paragraph, number = json.loads(stored)
        tokens = tuple(
            Token(clean(word), " " * len(space), (), bool(touched), tuple(map(clean, tags)))
            for word, space, _, touched, tags in rows
        )
        passage = Passage(tokens, clean(text), clean(speaker), bool(ends_paragraph), number and int(number))
    except (ValueError, TypeError, RecursionError):
        return None
    whole = all(token.text == BREAK or not {" ", BREAK} & set(token.text) for token in tokens)
    return (job, bool(cut), passage) if whole else None
