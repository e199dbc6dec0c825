"""Tells the proposer which segments the typist has left behind as right, with no key needed."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import QObject, Signal

from editor.document.navigation import segment_heard_at
from editor.document.tokens import Segment
from editor.ui.audio.playback import Playback
from editor.ui.background import Worker
from editor.ui.text.binding import Binding
from lattice.base.progress import Progress
from models.text.scripts import may_touch


class AutoConfirmer(QObject):
    """A segment that was heard or corrected counts as read once the typist makes a fix further on."""

    learned = Signal()

    def __init__(self, binding: Binding, playback: Playback, worker: Worker) -> None:
        super().__init__(binding)
        self._binding, self._playback, self._worker = binding, playback, worker
        self._visited: set[int] = set()
        self._states = list(binding.job.document.segments)
        playback.moved.connect(self._on_heard)
        binding.settled.connect(self._on_settled)

    def _on_heard(self) -> None:
        if self._playback.playing:
            self._visited.add(segment_heard_at(self._binding.job.document, self._playback.moment))

    def _on_settled(self) -> None:
        job = self._binding.job
        caret = self._binding.caret
        here = job.document.segment_at(caret - 1)
        segment, was = job.document.segments[here], self._states[here]
        # A word that is being added before another is still joined to it, which looks like a fix.
        before, after = job.document.text[caret - 1 : caret], job.document.text[caret : caret + 1]
        if before not in ("", " ") and after.isalnum() and not may_touch(before, after):
            return
        self._states[here] = segment
        if segment.settled and segment.spoken != was.spoken:
            passed = sorted(index for index in self._visited if index < here)
            self._visited.add(here)
            learn = partial(self._learn, here, was, segment, passed)
            self._worker.request(f"pass {id(segment)}", learn, self._on_learned)

    def _on_learned(self, passed: list[int]) -> None:
        self._visited.difference_update(passed)
        if passed:  # Otherwise what follows from it would seem to follow from the typist's next key.
            self.learned.emit()

    def _learn(self, here: int, was: Segment, now: Segment, passed: list[int], progress: Progress) -> list[int]:
        """Returns the segments that it learned from: none after a mere edit."""
        proposer = self._binding.job.proposer
        if not proposer.is_fix(here, was, now):
            return []
        for index in passed:
            proposer.learn_from(index)
        return passed
