"""Keeps track, in the job, of what has been played."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

from PySide6.QtCore import QObject, Signal

from editor.audio.timeline import Sounded
from editor.document.navigation import position_heard_at
from editor.document.played import SEAM_SECONDS, Played, Stretch
from editor.ui.text.binding import Binding
from editor.ui.timers import single_shot
from lattice.base.errors import RedraftError

_COUNT_MS, _SAVE_MS = 100, 1000
_LONGEST_JOINED_SECONDS = 0.3
"""About a word, so that all of it is either in view or not."""


class PlayedTally(QObject):
    grew = Signal(Stretch)

    def __init__(self, binding: Binding, take_sounded: Callable[[], list[Sounded]]) -> None:
        super().__init__(binding)
        self._binding, self._job, self._take_sounded = binding, binding.job, take_sounded
        self.played = Played.of(self._job.facts, self._job.document.placements)
        self._counting = single_shot(self, _COUNT_MS, self.count)
        self._saving = single_shot(self, _SAVE_MS, self._store)

    def count_soon(self) -> None:
        if not self._counting.isActive():
            self._counting.start()

    def count(self) -> None:
        self._counting.stop()
        sounded, view = _joined(self._take_sounded()), self._binding.view
        if not sounded:
            return
        window = view.window().windowHandle()
        exposed = view.isVisible() and not view.window().isMinimized() and window is not None and window.isExposed()
        top, bottom = map(self._binding.saved_position, view.visible_range())
        for stretch in sounded:
            new = self.played.heard.add(stretch)
            if exposed and top <= position_heard_at(self._job.document, (stretch.recording, stretch.start)) <= bottom:
                new |= self.played.watched.add(stretch)
            if new:
                self.grew.emit(stretch)
                if not self._saving.isActive():
                    self._saving.start()

    def save(self) -> None:
        self.count()
        if self._saving.isActive():
            self._store()

    def _store(self) -> None:
        self._saving.stop()
        with suppress(RedraftError):  # What cannot be saved counts as unheard next time, which is the safe side.
            self._job.set_facts(**self.played.as_facts())


def _joined(pieces: list[Sounded]) -> list[Stretch]:
    joined: list[Stretch] = []
    for track, start, end in pieces:
        last = joined[-1] if joined else Stretch(-1, 0.0, 0.0)
        if (
            last.recording == track
            and abs(start - last.end) < SEAM_SECONDS
            and end - last.start < _LONGEST_JOINED_SECONDS
        ):
            joined[-1] = last._replace(end=end)
        else:
            joined.append(Stretch(track, start, end))
    return joined
