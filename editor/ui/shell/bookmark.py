"""Remembers in the job where the typist was, how far they have come, and how long they have worked."""

from __future__ import annotations

import time
from contextlib import suppress

from PySide6.QtCore import QObject, QTimer

from editor.document.navigation import moment_at
from editor.ui.audio.listening import Listening
from editor.ui.text.binding import Binding
from lattice.base.errors import RedraftError

_SAVE_MS = 5000
_IDLE_SECONDS = 30.0
"""A longer gap with no key and no sound is a break, not work."""


class Bookmark(QObject):
    def __init__(self, binding: Binding, listening: Listening) -> None:
        super().__init__(binding)
        self._binding, self._listening, self._job = binding, listening, binding.job
        self.worked_seconds = self._number("worked_seconds")
        self._progress = self._number("progress")
        self._last_active: float | None = None
        self._timer = QTimer(self, interval=_SAVE_MS)
        self._timer.timeout.connect(self._save)

    def resume(self) -> None:
        caret, track = int(self._number("caret")), int(self._number("track"))
        if track < len(self._job.recordings):
            self._listening.seek((track, self._number("seconds")))
        self._binding.select(caret, caret)
        self._binding.view.cursorPositionChanged.connect(self._note_activity)
        self._binding.edited.connect(self._note_activity)
        self._listening.moved.connect(self._note_activity)
        self._timer.start()

    def close(self) -> None:
        self._timer.stop()
        self._save()

    def _number(self, name: str) -> float:
        value = self._job.facts.get(name)
        return float(value) if isinstance(value, int | float) and 0 <= value < 1e9 else 0.0

    def _note_activity(self) -> None:
        now, last = time.monotonic(), self._last_active
        if last is not None and now - last < _IDLE_SECONDS:
            self.worked_seconds += now - last
        self._last_active = now

    def _save(self) -> None:
        listening, job = self._listening, self._job
        caret = self._binding.saved_position(self._binding.view.textCursor().position())
        here = job.document.segments[job.document.segment_at(caret - 1)]
        # Glancing at the end is no progress: a place counts once it has been heard or corrected.
        reached = [listening.moment, *([moment_at(job.document, caret)] if here.settled or here.confirmed else [])]
        share = max(map(listening.elapsed, reached)) / max(listening.length_seconds, 0.001)
        self._progress = round(min(1.0, max(self._progress, share)), 3)
        facts = {"caret": caret, "track": listening.moment[0], "seconds": round(listening.moment[1], 2)}
        facts |= {"progress": self._progress, "worked_seconds": round(self.worked_seconds)}
        if any(job.facts.get(name, 0) != value for name, value in facts.items()):
            with suppress(RedraftError):  # The typist is told if an edit cannot be saved. This is only a bookmark.
                job.set_facts(**facts)
