"""What a job shows of its sitting: the neighbours' words around a turn, or who typed each part of a joined one."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLabel, QSizePolicy, QToolButton, QWidget

from editor.document.turn import Turn, joined_turns
from editor.ui.audio.excerpts import Excerpt
from editor.ui.audio.playback import Playback
from editor.ui.background import Worker
from editor.ui.text.binding import Binding

_EXCHANGE_MS = 3000
_OWN_SECONDS = 2.0
"""Of the turn itself, played with the lead-in or the run-out."""


class SittingBars(QObject):
    names_changed = Signal()
    said = Signal(str)
    failed = Signal(str)

    def __init__(self, page: QWidget, binding: Binding, playback: Playback) -> None:
        super().__init__(page)
        self._binding, self._playback, self._job = binding, playback, binding.job
        self._turn, self._joined = Turn.of(self._job.facts), joined_turns(self._job.facts)
        self._worker: Worker | None = None
        self._trouble = self._job.proposer.sitting.trouble
        self._timer = QTimer(self, interval=_EXCHANGE_MS)
        self._timer.timeout.connect(self.exchange_names)
        self.above, self.below = _Bar(page, Qt.TextElideMode.ElideLeft), _Bar(page, Qt.TextElideMode.ElideRight)
        if self._turn:
            self._show_neighbours(self._turn)
            if self._turn.number > 1:
                self.above.offer("Play the lead-in", partial(self._play, before=True))
            self.below.offer("Play the run-out", partial(self._play, before=False))
            self._timer.start()
        elif self._joined:
            binding.view.cursorPositionChanged.connect(self._show_typist)
            self._show_typist()
        elif self._job.facts.get("split"):
            self.above.say("This sitting was split into turns.", "What is typed here does not reach them.")

    def commands(self) -> dict[str, Callable[[], None]]:
        return {"lead-in": partial(self._play, before=True), "run-out": partial(self._play, before=False)}

    def exchange_names(self) -> None:
        """On a thread of its own, since a share may be slow and proposals must not wait for it."""
        if self._worker is None:
            self._worker = Worker(self)
            self._worker.failed.connect(self.failed)
        if not self._worker.busy:
            self._worker.request("names", lambda _: self._job.proposer.exchange_names(), self._on_exchanged)

    def close(self) -> None:
        self._timer.stop()
        if self._worker:
            self._worker.close()

    def _on_exchanged(self, has_news: bool) -> None:
        if (trouble := self._job.proposer.sitting.trouble) and trouble != self._trouble:
            self._trouble = trouble
            self.failed.emit(trouble)
        if has_news:
            if self._turn:
                self._show_neighbours(self._turn)
            self.names_changed.emit()

    def _show_neighbours(self, turn: Turn) -> None:
        heading = f"Turn {turn.number} of {turn.total}  ·  {turn.times()}"
        before, after = self._job.proposer.sitting.neighbours_words(turn)
        if turn.number > 1:
            self.above.say(f"{heading}  ·  Turn {turn.number - 1} ends:", before and f"…{before}")
        else:
            self.above.say(heading, "")
        if turn.number < turn.total:
            self.below.say(f"Turn {turn.number + 1} goes on:", after and f"{after}…")

    def _show_typist(self) -> None:
        position = self._binding.saved_position(self._binding.view.textCursor().position())
        segment = self._job.document.segment_at(position)
        turn = self._joined[max(0, bisect_right(self._joined, segment, key=lambda one: one.segment) - 1)]
        heading = f"Turn {turn.number} of {len(self._joined)}  ·  {turn.times}"
        self.above.say(heading, turn.typist and f"Typed by {turn.typist}")

    def _play(self, *, before: bool) -> None:
        if not (turn := self._turn) or turn.number == (1 if before else turn.total):
            self.said.emit(f"There is no turn {'before' if before else 'after'} this job.")
            return
        track, seconds = turn.begins if before else turn.ends
        start, stop = (0.0, seconds + _OWN_SECONDS) if before else (seconds - _OWN_SECONDS, turn.lengths[track])
        self._playback.replay(Excerpt((track, max(0.0, start)), (track, stop)))


class _Bar(QFrame):
    """One line of fixed height, so that the draft never moves. What does not fit goes at the end far from the seam."""

    def __init__(self, page: QWidget, elision: Qt.TextElideMode) -> None:
        super().__init__(page)
        self.setObjectName("bar")
        self._elision, self.words = elision, ""
        self.heading, self._words = (QLabel(textFormat=Qt.TextFormat.PlainText) for _ in range(2))
        self._words.setObjectName("faint")
        self._words.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(16, 4, 8, 4)
        self._row.addWidget(self.heading)
        self._row.addWidget(self._words, 1)
        self.hide()

    def say(self, heading: str, words: str) -> None:
        self.words = words
        self.heading.setText(heading)
        self._words.setAccessibleName(words)
        self._fit()
        self.show()

    def offer(self, title: str, act: Callable[[], None]) -> None:
        button = QToolButton(autoRaise=True)
        button.setText(title)
        button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        button.clicked.connect(act)
        self._row.addWidget(button)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def _fit(self) -> None:
        self._words.setText(self._words.fontMetrics().elidedText(self.words, self._elision, self._words.width()))
