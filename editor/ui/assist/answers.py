"""Brings the recogniser's answers to the UI thread, and has it work ahead of the typist."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import QObject, Signal

from editor.assist.proposer import wider_search
from editor.document.document import Document
from editor.document.navigation import doubtful_places, word_index
from editor.ui.background import Worker
from editor.ui.text.binding import Binding
from editor.ui.timers import single_shot
from lattice.base.progress import Progress

_RESTING_MS = 120
_PLACES_AHEAD = 5
_SEGMENTS_AHEAD = 4


class RecogniserAnswers(QObject):
    arrived = Signal(object)
    """With the question."""
    failed = Signal(str)

    def __init__(self, binding: Binding, worker: Worker) -> None:
        super().__init__(binding)
        self._binding, self._worker, self._proposer = binding, worker, binding.job.proposer
        self._proposer.recogniser.on_answer = self.arrived.emit
        self._proposer.recogniser.on_trouble = self.failed.emit
        self._proposer.recogniser.on_missing_audio = lambda message: None  # The window offers to locate it.
        self._rested = single_shot(self, _RESTING_MS, self._work_ahead)
        if self._proposer.recogniser.possible:
            for moved in (binding.view.cursorPositionChanged, binding.settled):
                moved.connect(self._rested.start)
            self.arrived.connect(self._on_answer)
            binding.edited.connect(lambda: worker.cancel("ahead"))
            self._rested.start()

    def close(self) -> None:
        self._proposer.recogniser.close()
        self._rested.blockSignals(True)  # A last answer may still be on its way.
        self._rested.stop()

    def _on_answer(self) -> None:
        self._rested.start()

    def _work_ahead(self) -> None:
        if not self._binding.pending and self._proposer.recogniser.possible:
            work = partial(self._ask_about_doubts, self._binding.job.document.copy(), self._binding.selection[0])
            self._worker.request("ahead", work, lambda _: None)

    def _ask_about_doubts(self, document: Document, caret: int, progress: Progress) -> None:
        """About the places to which "next doubtful word" leads from here."""
        here, questions = document.segment_at(caret), []
        for index in range(here, min(here + _SEGMENTS_AHEAD, len(document.segments))):
            progress("", 0)
            assessment = self._proposer.assess(index)
            if assessment.basis is not document.segments[index]:
                return
            for place, _ in doubtful_places(document, index, assessment.confidences):
                if place.stop >= caret:
                    word = word_index(document, *document.word_at(place.start))
                    questions.append(wider_search(index, assessment.basis, word))
            if len(questions) >= _PLACES_AHEAD:
                break
        self._proposer.recogniser.work_ahead(questions[:_PLACES_AHEAD])
