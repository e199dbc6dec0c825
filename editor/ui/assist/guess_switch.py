"""Shows the other reading of a guess, and turns the one at the caret."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QLabel

from editor.assist.open_points import OpenPoints
from editor.document.edits.other_reading import turned
from editor.document.guesses import PASSAGES, Guess, other_in_words
from editor.document.navigation import segment_heard_at
from editor.document.tokens import said_words
from editor.ui.assist.left_out import LeftOutWords
from editor.ui.audio.playback import Playback
from editor.ui.text.binding import Binding
from editor.ui.text.inserts import Insert
from editor.ui.text.shelves import Shelved
from editor.ui.timers import single_shot
from models.text.words import capitalised

_REFRESH_MS = 80
_LINGER_SECONDS = 5.0
"""Words left out stay this long after they are heard: that is when the typist learns that they are needed."""
_LABEL_SECONDS = 1.5
_LONGEST_LABEL = 40


class GuessSwitch(QObject):
    changed = Signal()
    said = Signal(str)

    def __init__(self, binding: Binding, playback: Playback, points: OpenPoints, key: Callable[[str], str]) -> None:
        super().__init__(binding)
        self._binding, self._playback, self._points, self._key = binding, playback, points, key
        self._job, self._view = binding.job, binding.view
        self.current: Guess | None = None
        """What the key turns."""
        self._chosen: tuple[int, float] | None = None
        """Tells it from others at the same place."""
        self._lingering: set[Guess] = set()
        self._left_out = LeftOutWords(binding)
        self.label = QLabel(self._view.viewport(), textFormat=Qt.TextFormat.PlainText)
        self.label.setObjectName("reading")
        self.label.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.label.hide()
        self._soon = single_shot(self, _REFRESH_MS, self.refresh)
        # After Qt has scrolled to the caret.
        self._revealing = single_shot(self, 0, self._left_out.reveal_current)
        binding.settled.connect(self.refresh)
        binding.edited.connect(self._find_current)
        self._view.cursorPositionChanged.connect(self._find_current)
        self._view.selectionChanged.connect(self._find_current)
        self._view.viewport_changed.connect(self._on_scrolled)
        self._view.aside_clicked.connect(self._on_clicked)
        playback.tally.grew.connect(self._on_heard)
        playback.moved.connect(self._on_audio_moved)

    @property
    def offer(self) -> str:
        """What the key does now."""
        guess = self.current
        if guess is None:
            return ""
        other = other_in_words(guess)
        if guess.text:
            short = len(guess.text) <= _LONGEST_LABEL
            return f"make it {other}" if guess.other else f"leave “{guess.text}” out" if short else "leave this out"
        long = f"the {guess.kind}" if guess.kind in PASSAGES else "these words"
        return f"put {other if len(other) <= _LONGEST_LABEL else long} back"

    def as_alternatives(self) -> list[tuple[str, Callable[[], None]]]:
        return [(capitalised(self.offer), self.turn)] if self.current else []

    def turn(self) -> None:
        self._find_current()
        if (guess := self.current) is None:
            self.said.emit("There is no guess at the caret.")
            return
        job, self._chosen = self._job, guess.key
        with self._binding.changing_job():
            job.apply("turn", turned(job.document, guess, job.proposer.speak, job.proposer.converter.shown))
        if now := next((one for one in self._points.guesses.of_segment(guess.key[0]) if one.key == guess.key), None):
            self._binding.select(*[now.span(job.document)[1]] * 2)
            self.choose(now)

    def choose(self, guess: Guess) -> None:
        """Once the caret is on it."""
        self._chosen = guess.key
        self._find_current()

    def refresh(self) -> None:
        if self._binding.pending or self._job.store.closed:
            return
        shown = {guess.key for guess in self._left_out.guesses}
        left_out = self._left_out.worth_showing(self._points.guesses.all())
        passed = {guess for guess in left_out if not self._points.is_open(guess)}
        lingering = {guess for guess in passed if guess.key in shown and self._is_playing(guess, _LINGER_SECONDS)}
        self._lingering = lingering
        self._left_out.show([guess for guess in left_out if guess not in passed or guess in lingering])
        self._find_current()

    def _on_scrolled(self) -> None:
        self.label.hide()
        self._soon.start()

    def _on_heard(self) -> None:
        waiting = (guess for guess in self._left_out.guesses if guess not in self._lingering)
        if not self._soon.isActive() and any(
            self._is_playing(guess, _LINGER_SECONDS) and not self._points.is_open(guess) for guess in waiting
        ):
            self._soon.start()

    def _on_audio_moved(self) -> None:
        if not self._soon.isActive() and not all(self._is_playing(one, _LINGER_SECONDS) for one in self._lingering):
            self._soon.start()
        self._show_label()

    def _on_clicked(self, drawn: Insert | Shelved) -> None:
        if guess := self._left_out.guess_of(drawn):
            self.choose(guess)

    def _find_current(self) -> None:
        if self._binding.pending and self.current is None and self.label.isHidden():
            return  # On every keystroke.
        was, self.current = self.current, None
        if not self._binding.pending and not self._job.store.closed:
            start, stop = self._binding.selection
            near = self._points.guesses.touching(start, stop)
            # A long selection points to no guess in particular.
            if start == stop or len(near) == 1:
                self.current = min(near, key=self._rank, default=None)
        if self.current and not self.current.text and (was is None or was.key != self.current.key):
            self._revealing.start()
        if was or self.current:
            self._left_out.mark_current(self.current)
            self.changed.emit()
        self._show_label()

    def _rank(self, guess: Guess) -> tuple[bool, bool, bool]:
        return guess.key != self._chosen, not self._points.is_open(guess), not guess.text

    def _is_playing(self, guess: Guess, for_seconds: float) -> bool:
        """Or the audio is no further from it than that."""
        words, (recording, seconds) = said_words(guess.tokens), self._playback.moment
        own = self._job.document.recording_of(guess.key[0], guess.tokens[0]) == recording
        return own and bool(words) and words[0].start - for_seconds <= seconds <= words[-1].end + for_seconds

    def _being_played(self) -> Guess | None:
        if not self._playback.playing or self._binding.pending:
            return None
        here = segment_heard_at(self._job.document, self._playback.moment)
        indices = self._job.document.hosts | {max(0, here - 1), here}
        near = (one for index in indices for one in self._points.guesses.of_segment(index))
        playing = (one for one in near if one.text and one.is_marked and self._is_playing(one, _LABEL_SECONDS))
        return min(playing, key=lambda one: abs(one.key[1] - self._playback.moment[1]), default=None)

    def _show_label(self) -> None:
        """Over the guess that is being played, or else over the one at the caret."""
        guess = self._being_played() or self.current
        if guess is None or not guess.is_marked or not (guess.text or self._left_out.is_in_line(guess)):
            self.label.hide()
            return
        start = self._binding.to_view(guess.span(self._job.document)[0])
        line, room = self._view.cursorRect(self._view.cursor_over(start, start)), self._view.viewport().rect()
        font = self._view.font()
        font.setPointSizeF(font.pointSizeF() * 0.72)
        self.label.setFont(font)
        at_caret = f"{self._key('turn-guess')}  {self.offer}".strip()
        self.label.setText(at_caret if guess == self.current else f"or {other_in_words(guess)}")
        self.label.adjustSize()
        top = line.top() - self.label.height() - 1
        self.label.move(max(0, min(line.left(), room.width() - self.label.width())), top if top >= 0 else line.bottom())
        self.label.setVisible(room.intersects(line))
