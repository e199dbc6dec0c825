"""Flags for inaudible passages and queries, and the side panel that lists every open point."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor, QTextCharFormat
from PySide6.QtWidgets import QFrame, QInputDialog, QLabel, QListWidget, QVBoxLayout

from editor.assist.open_points import OpenPoints, Point, settled
from editor.clock import short_time
from editor.document import structure
from editor.document.navigation import moment_at
from editor.document.tokens import INAUDIBLE, QUERY, clean
from editor.document.touch_ups import word_span
from editor.ui.audio.listening import Listening
from editor.ui.text.binding import Binding, single_shot
from lattice.base.errors import RedraftError
from models.text.words import split_marks

_MOST_ROWS = 500
_FLAGS = ("inaudible", "query", "field")


class Flags(QFrame):
    said = Signal(str)
    failed = Signal(str)

    def __init__(self, binding: Binding, listening: Listening) -> None:
        super().__init__()
        self._binding, self._listening, self._job = binding, listening, binding.job
        self.points = OpenPoints(self._job.document)
        self._listed: list[Point] = []
        self.setObjectName("side")
        self.setFixedWidth(280)
        self._title, self.list = QLabel(), QListWidget()
        self.list.setAccessibleName("Open points")
        self.list.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.list.setFrameShape(QFrame.Shape.NoFrame)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.itemClicked.connect(lambda item: self._go(self._listed[self.list.row(item)]))
        column = QVBoxLayout(self)
        column.addWidget(self._title)
        column.addWidget(self.list)
        self.hide()
        self._soon = single_shot(self, 80, self._show)
        binding.settled.connect(self._soon.start)
        binding.view.viewport_changed.connect(self._soon.start)

    def commands(self) -> dict[str, Callable[[], None]]:
        return {
            "inaudible": self._flag_inaudible,
            "query": self._ask_for_query,
            "next-flag": self.go_to_next,
            "settle-flag": self._settle,
            "flags": lambda: self.show_panel(self.isHidden()),
        }

    def show_panel(self, shown: bool) -> None:
        self.setVisible(shown)
        self._show()

    def go_to_next(self) -> None:
        points, selection = self.points.all(), self._binding.selection
        if point := next((point for point in points if self._span(point) > selection), points[0] if points else None):
            self._go(point)
        else:
            self.said.emit("Nothing is open.")

    def _go(self, point: Point) -> None:
        if self._binding.flush() and point in self.points.of_segment(point.segment):
            self._binding.select(*self._span(point))
            self.said.emit(f"{point.kind.capitalize()}: {point.note}" if point.note else point.kind.capitalize())
            if point in self._listed:
                self.list.setCurrentRow(self._listed.index(point))

    def _span(self, point: Point) -> tuple[int, int]:
        document = self._job.document
        start = document.token_starts(point.segment)[point.place]
        return start, start + len(document.segments[point.segment].tokens[point.place].text)

    def _flag_inaudible(self) -> None:
        """In place of the selection, or after the word at the caret."""
        (start, stop), text = self._binding.selection, self._job.document.text
        if start == stop and text[start - 1 : start].strip():
            start = stop = (word_span(text, start) or (start, stop))[1]
        flag = " " * bool(text[start - 1 : start].strip()) + INAUDIBLE
        with self._binding.changing_job(), self._job.one_step("flag"):
            self._job.retype(start, stop, flag + " " * text[stop : stop + 1].isalnum())
        self._binding.select(start + len(flag), start + len(flag))

    def _ask_for_query(self) -> None:
        cells = structure.words_between(self._job.document, *self._binding.selection)[-1:]
        if not cells:
            self.said.emit("Put the caret on the word that the query is about.")
            return

        def store(note: str) -> None:
            note = " ".join(clean(note).split())
            changes = structure.retagged(self._job.document, cells, lambda token: token.with_value(QUERY, note))
            try:
                with self._binding.changing_job():
                    self._job.apply("flag", changes)
            except RedraftError as error:
                self.failed.emit(str(error))

        dialog = QInputDialog(self._binding.view)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.setWindowTitle("Query to the author")
        dialog.setLabelText("What is unclear about this word?")
        dialog.setTextValue(cells[0][2].value(QUERY) or "")
        dialog.textValueSelected.connect(store)
        dialog.resize(460, 0)
        dialog.open()

    def _settle(self) -> None:
        document = self._job.document
        words = structure.words_between(document, *self._binding.selection)
        cells = [cell for cell in words if any(point.place == cell[1] for point in self.points.of_segment(cell[0]))]
        if not cells:
            self.said.emit("There is no open point at the caret.")
            return
        with self._binding.changing_job():
            self._job.apply("flag", structure.retagged(document, cells, settled))
        self.go_to_next()

    def _show(self) -> None:
        binding, document = self._binding, self._job.document
        if binding.pending or self._job.store.closed:
            return
        first, last = (document.segment_at(binding.to_job(end)) for end in binding.view.visible_range())
        style = QTextCharFormat()
        style.setBackground(QColor(binding.view.theme.caution))
        style.setFontUnderline(True)
        flagged = (p for index in range(first, last + 1) for p in self.points.of_segment(index) if p.kind in _FLAGS)
        spans = map(self._span, flagged)
        binding.view.set_layer(
            "flags", [(binding.to_view(start), binding.to_view(stop), style) for start, stop in spans]
        )
        if self.isHidden():
            return
        points = self.points.all()
        self._title.setText(f"<b>Open points: {len(points)}</b>")
        if points[:_MOST_ROWS] != self._listed:
            self._listed = points[:_MOST_ROWS]
            self.list.clear()
            self.list.addItems([self._describe(point) for point in self._listed])

    def _describe(self, point: Point) -> str:
        document = self._job.document
        time = short_time(self._listening.elapsed(moment_at(document, self._span(point)[0])))
        around = document.segments[point.segment].tokens[max(0, point.place - 2) : point.place + 3]
        words = " ".join(token.text for token in around if token.is_word)
        own = document.segments[point.segment].tokens[point.place].text
        noted = point.note if point.kind == "query" else f"“{split_marks(own)[1]}” {point.note}"
        return f"{time}  {point.kind.capitalize()}\n{noted if point.note else words}"
