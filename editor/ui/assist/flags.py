"""Flags for inaudible passages and queries, and the side panel that lists every open point."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from itertools import pairwise

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QColor, QTextCharFormat
from PySide6.QtWidgets import QFrame, QInputDialog, QLabel, QListWidget, QListWidgetItem, QVBoxLayout

from editor.assist.open_points import FLAGS, OpenPoints, Point, in_words, settled, unheard_in_words
from editor.document.edits import structure
from editor.document.edits.touch_ups import word_before
from editor.document.navigation import moment_at
from editor.document.tokens import INAUDIBLE, QUERY, clean, running_text
from editor.ui.assist.guess_switch import GuessSwitch
from editor.ui.audio.playback import Playback
from editor.ui.text.binding import Binding
from editor.ui.text.shading import Stretch
from editor.ui.timers import single_shot
from lattice.base.errors import RedraftError
from models.text.scripts import runs_on
from models.text.words import split_marks

_MOST_ROWS, _ROW_WIDTH = 500, 220
_HEARD_MS = 300


class Flags(QFrame):
    said = Signal(str)
    failed = Signal(str)

    def __init__(self, binding: Binding, playback: Playback, points: OpenPoints, guess_switch: GuessSwitch) -> None:
        super().__init__()
        self._binding, self._playback, self._job = binding, playback, binding.job
        self.points, self._guess_switch = points, guess_switch
        self._reached: tuple[tuple[int, int], float, int] = (-1, -1), 0, 0
        """The span, segment and place of the point that was last gone to."""
        self._listed: list[Point] = []
        self.setObjectName("side")
        self.setFixedWidth(280)
        self._title, self.list = QLabel(), QListWidget()
        self.list.setAccessibleName("Open points")
        self.list.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.list.setWordWrap(True)
        self.list.setFrameShape(QFrame.Shape.NoFrame)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.itemClicked.connect(lambda item: self._go(self._listed[self.list.row(item)]))
        column = QVBoxLayout(self)
        column.addWidget(self._title)
        column.addWidget(self.list)
        self.hide()
        # The first layer's colours prevail.
        binding.view.set_layer("flags", [])
        self._soon, self._heard = single_shot(self, 80, self.refresh), single_shot(self, _HEARD_MS, self.refresh)
        playback.tally.grew.connect(self._on_heard)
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
        self.refresh()

    def refresh_soon(self) -> None:
        self._soon.start()

    def tell_of_passed(self, index: int) -> None:
        if left := in_words(self.points.of_segment(index)):
            self.said.emit(f"Passed, but still open there: {left}.")

    def go_to_next(self) -> None:
        """Several points may stand at one place, since words left out take no room."""
        points, selection, document = self.points.all(), self._binding.selection, self._job.document
        after = (
            self._reached
            if self._reached[0] == selection
            else (selection, -1 if selection[0] == selection[1] else math.inf, 0)
        )
        ahead = (one for one in points if (one.span(document), one.segment, one.place) > after)
        if point := next(ahead, points[0] if points else None):
            self._go(point)
        else:
            unheard = unheard_in_words(self._playback.unheard())
            self.said.emit(f"No point is open, but {unheard}." if unheard else "Nothing is open.")

    def _go(self, point: Point) -> None:
        if self._binding.flush() and point in self.points.of_segment(point.segment):
            span = point.span(self._job.document)
            self._binding.select(*span)
            self._reached = span, point.segment, point.place
            if point.guess:
                self._guess_switch.choose(point.guess)
            told = ": ".join(filter(None, (point.kind.capitalize(), point.note)))
            self.said.emit("" if point.guess else told)  # A guess has its label, and its keys need the room.
            if point in self._listed:
                self.list.setCurrentRow(self._listed.index(point))

    def _flag_inaudible(self) -> None:
        """In place of the selection, or after the word at the caret."""
        (start, stop), text = self._binding.selection, self._job.document.text
        if start == stop and text[start - 1 : start].strip():
            start = stop = (word_before(text, start) or (start, stop))[1]
        before, after = text[start - 1 : start].strip(), text[stop : stop + 1]
        flag = " " * bool(before and not runs_on(before, INAUDIBLE)) + INAUDIBLE
        with self._binding.changing_job(), self._job.one_step("flag"):
            self._job.retype(start, stop, flag + " " * (after.isalnum() and not runs_on(INAUDIBLE, after)))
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
        document, (start, stop), guess = self._job.document, self._binding.selection, self._guess_switch.current
        if start == stop and guess and self.points.is_open(guess):
            cells = list(guess.cells)
        else:
            guesses = self.points.guesses.touching(start, stop) if start < stop else []
            cells = structure.words_between(document, start, stop) + [cell for one in guesses for cell in one.cells]
        places = {cell[:2] for cell in cells}
        near = (point for index in sorted({index for index, _ in places}) for point in self.points.of_segment(index))
        points = [point for point in near if (point.segment, point.place) in places]
        if not points:
            self.said.emit("There is no open point at the caret.")
            return
        with self._binding.changing_job():
            self._job.apply("flag", settled(document, points))
        self.go_to_next()

    def _on_heard(self) -> None:
        if not self._heard.isActive():
            self._heard.start()

    def refresh(self) -> None:
        binding, document = self._binding, self._job.document
        if binding.pending or self._job.store.closed:
            return
        first, last = (document.segment_at(binding.to_job(end)) for end in binding.view.visible_range())
        in_view = (point for index in range(max(0, first - 1), last + 1) for point in self.points.of_segment(index))
        binding.view.set_layer("flags", [mark for point in in_view if not point.refusal for mark in self._marks(point)])
        if self.isHidden():
            return
        points = self.points.all()
        self._title.setText(f"<b>Open points: {len(points)}</b>")
        if points[:_MOST_ROWS] != self._listed:
            self._listed = points[:_MOST_ROWS]
            scrolled = self.list.verticalScrollBar().value()
            self.list.clear()
            for text in map(self._describe, self._listed):
                # Qt wraps as if the rows had no padding, and then cuts them short.
                room = self.list.fontMetrics().boundingRect(0, 0, _ROW_WIDTH, 0, Qt.TextFlag.TextWordWrap, text)
                QListWidgetItem(text, self.list).setSizeHint(QSize(_ROW_WIDTH, room.height() + 10))
            self.list.doItemsLayout()
            self.list.verticalScrollBar().setValue(scrolled)

    def _marks(self, point: Point) -> Iterator[Stretch]:
        """Word by word without punctuation, as doubt is shaded, so that the two merge."""
        theme, style, document = self._binding.view.theme, QTextCharFormat(), self._job.document
        style.setBackground(QColor(theme.guess if point.guess else theme.caution))
        style.setUnderlineColor(QColor(theme.guess_text if point.guess else theme.caution_text))
        line = QTextCharFormat.UnderlineStyle
        style.setUnderlineStyle(line.DashUnderline if point.guess else line.SingleUnderline)
        edges = []
        for index, place, token in point.cells:
            if token.is_word:
                opening, core, _ = ("", "", "") if point.kind in FLAGS else split_marks(token.text)
                start = document.token_starts(index)[place] + len(opening)
                edges += [start, start + len(core or token.text)]
        return ((start, stop, style) for start, stop in pairwise(map(self._binding.to_view, edges)))

    def _describe(self, point: Point) -> str:
        document = self._job.document
        recording, said = document.recording_of(point.segment, point.cells[0][2]), point.cells[0][2].said
        moment = (recording, said[0].start) if said else moment_at(document, point.span(document)[0])
        around = document.segments[point.segment].tokens[max(0, point.place - 2) : point.place + 3]
        words = running_text(token for token in around if token.is_word)
        own = "" if point.kind in ("query", "guess") else f"“{split_marks(point.cells[0][2].text)[1]}” "
        time = self._playback.time_of(moment)
        return f"{time}  {point.kind.capitalize()}\n{own + point.note if point.note else words}"
