"""Tells the assistant which segments the typist has left behind as right, with no key needed."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import QObject

from editor.document.navigation import segment_heard_at
from editor.ui.audio.listening import Listening
from editor.ui.background import Worker
from editor.ui.text.binding import Binding
from lattice.base.progress import Progress


class Passing(QObject):
    """A segment that was heard or corrected counts as read once the typist makes a fix further on."""

    def __init__(self, binding: Binding, listening: Listening, worker: Worker) -> None:
        super().__init__(binding)
        self._binding, self._listening, self._worker = binding, listening, worker
        self._visited: set[int] = set()
        self._states = list(binding.job.document.segments)
        listening.moved.connect(self._on_heard)
        binding.settled.connect(self._on_settled)

    def _on_heard(self) -> None:
        if self._listening.playing:
            self._visited.add(segment_heard_at(self._binding.job.document, self._listening.moment))

    def _on_settled(self) -> None:
        job = self._binding.job
        here = job.document.segment_at(self._binding.caret - 1)
        segment, was = job.document.segments[here], self._states[here]
        self._states[here] = segment
        if segment.settled and segment.spoken != was.spoken:
            passed = sorted(index for index in self._visited if index < here)
            self._visited = self._visited.difference(passed) | {here}
            for index in passed:
                self._worker.request(f"learn {index}", partial(self._learn, index), lambda _: None)

    def _learn(self, index: int, progress: Progress) -> None:
        self._binding.job.adviser.learn_from(index)
