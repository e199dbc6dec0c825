"""Lists a word's alternatives: those that are stored at once, and the recogniser's when they come."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, Signal

from editor.assist.proposals import Proposal
from editor.assist.proposer import wider_search
from editor.assist.whisper.question import Question
from editor.document.navigation import word_index
from editor.ui.assist.answers import RecogniserAnswers
from editor.ui.assist.choices import ChoiceList
from editor.ui.background import Worker
from editor.ui.numbered_keys import MOST_NUMBERED
from editor.ui.text.binding import Binding
from lattice.base.errors import RedraftError
from lattice.base.progress import Progress
from models.text.scripts import join_words


class AlternativesList(QObject):
    shown = Signal()
    said = Signal(str)
    failed = Signal(str)

    def __init__(
        self,
        binding: Binding,
        worker: Worker,
        answers: RecogniserAnswers,
        choices: ChoiceList,
        take: Callable[[Proposal], None],
    ) -> None:
        super().__init__(binding)
        self._binding, self._job, self._worker = binding, binding.job, worker
        self._choices, self._take = choices, take
        self._listed: list[Proposal] = []
        self._awaited: Question | None = None
        self.first_rows: Callable[[], list[tuple[str, Callable[[], None]]]] = list
        """Readings that are not the recogniser's, each with what takes it."""
        answers.arrived.connect(self._on_answer)
        for moving_on in (binding.view.cursorPositionChanged, binding.edited):
            moving_on.connect(self._stop_waiting)

    def open(self) -> None:
        self._listed = []
        self._look()

    def search_at_caret(self) -> Callable[[Progress], list[Proposal]]:
        index, word = self._word_at_caret()
        return lambda _: self._job.proposer.alternatives(index, word)

    def row_for(self, alternative: Proposal) -> tuple[str, Callable[[], None]]:
        return self._describe(alternative), partial(self._take, alternative)

    def _stop_waiting(self) -> None:
        self._awaited = None

    def _on_answer(self, question: Question) -> None:
        if question == self._awaited and (self._choices.isVisible() or not self._listed):
            self._look()

    def _look(self) -> None:
        index, word = self._word_at_caret()
        self._awaited = wider_search(index, self._job.document.segments[index], word)
        offer = partial(self._offer, self._binding.selection)
        self._worker.request("alternatives", self.search_at_caret(), offer, urgent=True)

    def _word_at_caret(self) -> tuple[int, int]:
        index, place = self._job.document.word_at(self._binding.selection[0])
        return index, word_index(self._job.document, index, place)

    def _offer(self, selection: tuple[int, int], found: list[Proposal]) -> None:
        if self._binding.pending or selection != self._binding.selection:
            return
        if self._listed and not self._choices.isVisible():
            return
        first = self.first_rows()
        # A row keeps its number, since the typist's finger may be on the way to it.
        row = self._choices.currentRow() if self._listed else 0
        self._listed = list(dict.fromkeys([*self._listed, *found]))[: MOST_NUMBERED - len(first)]
        if not self._listed and not first:
            coming = self._awaited and self._job.proposer.recogniser.will_answer(self._awaited)
            self.said.emit("Listening again…" if coming else "The recogniser heard nothing else here.")
            return
        start = self._binding.to_view(self._job.span(self._listed[0])[0] if self._listed else selection[0])
        rows = first + list(map(self.row_for, self._listed))
        self._choices.offer(start, [label for label, _ in rows], lambda row: self._choose(rows[row][1]))
        self._choices.setCurrentRow(row)
        self.shown.emit()

    def _choose(self, take: Callable[[], None]) -> None:
        try:
            take()
        except RedraftError as error:
            self.failed.emit(str(error))

    def _describe(self, alternative: Proposal) -> str:
        old = self._job.words(alternative.segment)[alternative.start : alternative.stop]
        new = ("⚠ " if alternative.marked else "") + join_words(alternative.words)
        if not alternative.words:
            return f"{new}(delete “{join_words(old)}”)"
        return new if len(old) == 1 else f"{new}   (for “{join_words(old)}”)" if old else f"{new}   (insert)"
