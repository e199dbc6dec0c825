"""Cut, copy, paste and dropping, with everything that belongs to the words."""

from __future__ import annotations

import atexit
import json
from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import QMimeData, QObject, Signal
from PySide6.QtGui import QGuiApplication

from editor.document.direction import in_safe_order_at, order_warning
from editor.document.document import Changes
from editor.document.edits.moving import surplus_at
from editor.document.edits.passage import Passage, passage_of, passage_of_cells
from editor.document.edits.structure import starts_paragraph, turns_of
from editor.document.tables.grid import opens_cell
from editor.document.tables.sheet import Sheet, rows_of
from editor.document.tables.tabulating import Site, arriving
from editor.document.tokens import BREAK, SPEAKER, Segment, Token, clean
from editor.ui.text.binding import Binding
from editor.ui.text.rich_text.reading import from_html, from_tabs
from editor.ui.text.rich_text.writing import as_html, as_plain_text
from editor.ui.text.tables.commands import clear_cells
from lattice.base.damage import DAMAGED
from lattice.base.errors import RedraftError
from models.text.scripts import is_unspaced

_OWN_TYPE = "application/x-redraft-passage"
_LONGEST_COPIED_FIX = 5
"""In words. A copied name or term is pasted to fix a mishearing, so it takes the time of its new place."""
_SHARE_OF_UNIT = 0.5
"""Of a word, for an ideograph or a syllable."""
_LARGEST_HTML = 4 << 20


class _Cut(NamedTuple):
    passage: Passage
    position: int
    before: Changes
    after: list[Segment]


class Clipboard(QObject):
    failed = Signal(str)
    noted = Signal(str)
    """A warning that holds until the next edit."""

    def __init__(self, binding: Binding) -> None:
        super().__init__(binding)
        self._binding, self._job = binding, binding.job
        self._last_cut: _Cut | None = None
        self._cells_replaced = 0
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
            self.noted.emit(str(error))

    def _selected(self) -> Passage:
        document, block = self._job.document, self._binding.cells
        return passage_of_cells(document, block) if block else passage_of(document, *self._binding.selection)

    def _copy(self) -> None:
        if self._binding.pending:  # Typing that cannot be saved is in the view alone.
            self._binding.view.copy()
        elif self._binding.view.textCursor().hasSelection():
            QGuiApplication.clipboard().setMimeData(self._data(self._selected(), cut=False))

    def _cut(self) -> None:
        start, stop = self._binding.selection
        if block := self._binding.cells:
            data = self._data(self._selected(), cut=True)
            clear_cells(self._binding, block, "cut")
            QGuiApplication.clipboard().setMimeData(data)
            return
        if start == stop:
            return
        passage, segments = self._selected(), self._job.document.segments
        was = segments.copy()
        with self._binding.changing_job():
            self._job.cut(start, stop)
        QGuiApplication.clipboard().setMimeData(self._data(passage, cut=True))
        before = {index: state for index, state in enumerate(was) if state is not segments[index]}
        self._last_cut = _Cut(passage, start, before, segments.copy())
        self._binding.select(start, start)

    def _paste(self) -> None:
        if data := QGuiApplication.clipboard().mimeData():
            self._insert(data)

    def _insert(self, data: QMimeData) -> None:
        start, stop = self._binding.selection
        given = "" if data.hasUrls() and all(url.isLocalFile() for url in data.urls()) else data.text()
        safe = in_safe_order_at(given, self._job.document.text, start, stop)
        plain = clean(safe)
        self._cells_replaced = 0
        self._insert_at(start, stop, data, plain)
        if count := self._cells_replaced:
            self.noted.emit(f"The pasted cells took the place of other text in {count} of them. Undo brings it back.")
        if plain.count(DAMAGED) > given.count(DAMAGED):
            self.failed.emit(f"The pasted text has damaged characters, which are shown as {DAMAGED}.")
        elif safe != given:
            self.failed.emit(order_warning("The pasted text"))

    def _insert_at(self, start: int, stop: int, data: QMimeData, plain: str) -> None:
        passage, linked = self._passage_in(data, plain)
        if (block := self._binding.cells) and (passage or plain) and not (passage and passage.has_cells):
            clear_cells(self._binding, block, "paste", to_refill=True)
            stop = start
        if passage is None or not (passage.words or passage.has_cells):
            self._type(plain.strip(BREAK) if self._job.document.table_at(start) else plain)
            return
        last = self._last_cut if self._is_untouched_cut(passage) else None
        with self._binding.changing_job(), self._job.one_step("paste"):
            if last and start == stop == last.position:
                self._job.apply("paste", last.before)
                stop = start + len(passage.text)
            elif passage != self._selected():
                stop = self._put(start, stop, passage, linked=linked, gap=last.position if last else None)[1]
        self._binding.select(stop, stop)

    def _put(self, start: int, stop: int, passage: Passage, *, linked: bool, gap: int | None) -> tuple[int, int]:
        """The `gap` that the words left is closed only now, since the typist might have wanted to type there."""
        job = self._job
        first, last = (0, 0) if gap is None else surplus_at(job.document.text, gap)
        is_surplus = first < last and not job.document.walls_between(first, last)
        if is_surplus and (last <= start or stop <= first) and not start <= (gap or 0) <= stop:
            job.retype(first, last, "")
            start, stop = (at - (last <= at) for at in (start, stop))
        # A speaker may have been renamed since the words were taken.
        present = {token.value(SPEAKER) for _, _, token in turns_of(job.document)} if job.renamed else set()
        names = {old: new for old, new in job.renamed.items() if new in present and old not in present}
        passage = passage.renamed(names)
        if passage.has_cells:
            return self._put_table(start, stop, passage, linked=linked)
        return job.paste(start, stop, passage.as_lines() if job.document.table_at(start) else passage, linked=linked)

    def _put_table(self, start: int, stop: int, passage: Passage, *, linked: bool) -> tuple[int, int]:
        """In a table, its cells take the place of those from the caret's on, as in a spreadsheet."""
        job = self._job
        if table := job.document.table_at(start):
            slots = arriving(passage, linked=linked)
            if not all(opens_cell(token) for _, token in slots if starts_paragraph(token)):
                raise RedraftError("Text that has a table in it cannot go into a cell. Paste it outside the table.")
            sheet, (row, column) = Sheet(job.document, table), table.place_of(start)
            self._cells_replaced = sheet.fill(row, column, rows_of(slots))
            job.apply("paste", sheet.changes())
            grown = job.document.table_at(table.walls[0] + 1) or table
            return (grown.span(grown.rows[row][column])[0],) * 2
        if start < stop:
            job.retype(start, stop, "")
        following = len(job.document.text) - start
        job.apply("paste", Site(job.document, start, start).pasted(passage, linked=linked))
        end = max(0, len(job.document.text) - following)
        return end, end

    def _type(self, text: str) -> None:
        """As an undo step of its own."""
        if text:
            self._job.end_run()
            self._binding.view.insertPlainText(text)
            self._binding.view.ensureCursorVisible()
            self._binding.flush()
            self._job.end_run()

    def _is_untouched_cut(self, passage: Passage) -> bool:
        last = self._last_cut
        return last is not None and (last.passage, last.after) == (passage, self._job.document.segments)

    def _drop(self, position: int, *, copy: bool) -> None:
        job, (start, stop), target = self._job, self._binding.selection, self._binding.to_job(position)
        passage, length = self._selected(), len(job.document.text)
        if not passage.words or (not copy and start <= target <= stop):
            return
        if self._binding.cells or (passage.has_cells and job.document.table_at(target)):
            raise RedraftError("Cells cannot be dragged there. Cut and paste them.")
        with self._binding.changing_job(), job.one_step("move"):
            if not copy:
                job.cut(start, stop)
                target -= (length - len(job.document.text)) * (target > stop)
            placed = self._put(target, target, passage, linked=True, gap=None if copy else start)
        self._binding.select(*placed)

    def _data(self, passage: Passage, *, cut: bool) -> QMimeData:
        data = QMimeData()
        data.setText(as_plain_text(passage))
        if passage.words or passage.has_cells:
            data.setHtml(as_html(passage))
        data.setData(_OWN_TYPE, json.dumps([self._job.facts.get("id"), cut, *passage]).encode())
        return data

    def _passage_in(self, data: QMimeData, plain: str) -> tuple[Passage | None, bool]:
        """And whether its words keep their times, which mean nothing in another job."""
        if own := _decoded(bytes(data.data(_OWN_TYPE).data())):
            job, cut, passage = own
            length = sum(_SHARE_OF_UNIT if is_unspaced(word.text) else 1 for word in passage.words)
            long = length > _LONGEST_COPIED_FIX or BREAK in passage.text
            return passage, job == self._job.facts.get("id") and (cut or long)
        if data.hasHtml() and len(html := data.html()) <= _LARGEST_HTML and (read := from_html(html, plain)):
            if read[1]:
                self.failed.emit(read[1])
            return read[0], False
        return from_tabs(data.text()) if plain else None, False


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
