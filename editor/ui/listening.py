"""Plays the job's audio and shows the word being spoken."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from itertools import accumulate

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QColor, QTextCharFormat

from editor.audio.player import Player, Track
from editor.job.navigation import Moment, Place, moment_at, word_heard_at
from editor.settings import Settings
from editor.ui.background import Worker
from editor.ui.binding import Binding

_TICK_MS = 33
_STEP_SECONDS = 3.0
_LEAD_IN_SECONDS = 0.05


class Listening(QObject):
    moved = Signal()
    failed = Signal(str)
    said = Signal(str)
    settings_changed = Signal()

    def apply_settings(self) -> None:
        self.moved.emit()

    def __init__(self, binding: Binding, settings: Settings, worker: Worker) -> None:
        super().__init__(binding)
        self.joined = False
        self._binding, self._view, self._job = binding, binding.view, binding.job
        lengths = [0.0] * len(self._job.recordings)
        for placement in self._job.document.placements:
            lengths[placement.recording] = max(lengths[placement.recording], placement.end)
        self._track_starts = list(accumulate(lengths, initial=0.0))
        self.moment: Moment = (0, 0.0)
        self._heard: Place | None = None
        self._player = self._new_player()
        self._ticker = QTimer(self, interval=_TICK_MS)
        self._ticker.timeout.connect(self._tick)
        self._view.play_requested.connect(self._play_from_click)

    def commands(self) -> dict[str, Callable[[], None]]:
        return {
            "play": self.toggle,
            "play-from-caret": lambda: self._play_word(self._binding.selection[0]),
            "back": partial(self._step, -_STEP_SECONDS),
            "forward": partial(self._step, _STEP_SECONDS),
        }

    @property
    def playing(self) -> bool:
        return self._player.playing

    @property
    def preparing(self) -> float | None:
        return self._player.preparing

    @property
    def length_seconds(self) -> float:
        """Of all recordings, laid end to end."""
        return self._track_starts[-1]

    def elapsed(self, moment: Moment) -> float:
        return self._track_starts[moment[0]] + moment[1]

    def moment_after(self, elapsed: float) -> Moment:
        elapsed = min(max(elapsed, 0.0), self.length_seconds)
        track = max(track for track, start in enumerate(self._track_starts[:-1]) if start <= elapsed)
        return track, elapsed - self._track_starts[track]

    def toggle(self) -> None:
        if self.playing:
            self._player.pause()
            self._tick()
        else:
            at_end = self.elapsed(self.moment) >= self.length_seconds - 0.05
            self.play((0, 0.0) if at_end else self.moment)

    def play(self, moment: Moment) -> None:
        self._player.play(*moment)
        self._ticker.start()
        self._tick()

    def seek(self, moment: Moment) -> None:
        if self.playing:
            self.play(moment)
        else:
            self._ticker.stop()
            self._show(moment)

    def reload(self) -> None:
        """After the audio has been relinked."""
        self.close()
        self._player = self._new_player()

    def close(self) -> None:
        self._ticker.stop()
        self._player.close()

    def _new_player(self) -> Player:
        player = Player([Track(recording.path, recording.channel) for recording in self._job.recordings])
        player.prepare(self.moment[0])
        return player

    def _play_from_click(self, position: int) -> None:
        if self._binding.flush():
            self._play_word(self._binding.to_job(position))

    def _play_word(self, position: int) -> None:
        track, seconds = moment_at(self._job.document, position)
        self.play((track, max(0.0, seconds - _LEAD_IN_SECONDS)))

    def _step(self, seconds: float) -> None:
        self.seek(self.moment_after(self.elapsed(self.moment) + seconds))

    def _tick(self) -> None:
        if not self.playing:
            self._ticker.stop()
        if problem := self._player.take_problem():
            self.failed.emit(problem)
        self._show(self._player.position)

    def _show(self, moment: Moment) -> None:
        self.moment = moment
        self.moved.emit()
        if self._binding.pending:
            return
        heard, before = word_heard_at(self._job.document, moment), self._heard
        if heard == before:
            return
        self._heard = heard
        if heard is None:
            self._view.set_layer("heard", [])
            return
        style = QTextCharFormat()
        style.setBackground(QColor(self._view.theme.heard))
        start = self._binding.to_view(heard.start)
        self._view.set_layer("heard", [(start, self._binding.to_view(heard.stop), style)])
        if not self._binding.typed_lately:
            self._view.reveal(start)
