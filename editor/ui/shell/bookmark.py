"""Remembers in the job where the typist was, how far they have come, and how long each person has worked."""

from __future__ import annotations

import time
from contextlib import suppress

from PySide6.QtCore import QObject, QTimer

from editor.document.navigation import moment_at
from editor.document.stages import hand_overs
from editor.office.counts.earnings import FINISHED_UNNAMED, last_worked_on
from editor.office.counts.time_spent import Share, as_entries, present_share, time_spent, unnamed_seconds
from editor.store.lock import login_name, user_name
from editor.ui.audio.playback import Playback
from editor.ui.text.binding import Binding
from lattice.base.errors import RedraftError

_SAVE_MS = 5000
_IDLE_SECONDS = 30.0
"""A longer gap with no key and no sound is a break, not work."""


class Bookmark(QObject):
    def __init__(self, binding: Binding, playback: Playback) -> None:
        super().__init__(binding)
        self._binding, self._playback, self._job = binding, playback, binding.job
        self._spent = time_spent(self._job.facts)
        self.worked_seconds = unnamed_seconds(self._job.facts) + sum(self._spent.values())
        self._unassigned = 0.0
        """Seconds since the last saving, which belong to `_share`."""
        self._share = present_share(self._job.facts, user_name())
        self._opened_at, self._under_login = time.time(), dict[Share, float]()
        """What was spent since the job was opened, with no name given."""
        self._finished_unnamed = self._time_of_unnamed_finish()
        self._progress = self._number("progress")
        self._last_active: float | None = None
        self._timer = QTimer(self, interval=_SAVE_MS)
        self._timer.timeout.connect(self.save)

    def resume(self) -> None:
        caret, track = int(self._number("caret")), int(self._number("track"))
        if track < len(self._job.recordings):
            self._playback.seek((track, self._number("seconds")))
        self._binding.select(caret, caret)
        self._binding.view.cursorPositionChanged.connect(self._note_activity)
        self._binding.edited.connect(self._note_activity)
        self._playback.moved.connect(self._note_activity)
        self._timer.start()

    def close(self) -> None:
        self._timer.stop()
        self.save()

    def _time_of_unnamed_finish(self) -> float:
        facts = self._job.facts
        with suppress(OSError):
            if FINISHED_UNNAMED not in facts and not hand_overs(facts) and self._job.finished:
                return last_worked_on(self._job.store)
        return 0.0

    def _number(self, name: str) -> float:
        value = self._job.facts.get(name)
        return float(value) if isinstance(value, int | float) and 0 <= value < 1e9 else 0.0

    def _note_activity(self) -> None:
        now, last = time.monotonic(), self._last_active
        if last is not None and now - last < _IDLE_SECONDS:
            self.worked_seconds += now - last
            self._unassigned += now - last
        self._last_active = now

    def _assign_time(self) -> None:
        share, who = self._share, user_name()
        if self._unassigned:
            spent = self._under_login if share.who == login_name() else self._spent
            spent[share] = spent.get(share, 0.0) + self._unassigned
        if self._under_login and who != login_name():
            self._name_the_time(who)
        self._unassigned, self._share = 0.0, present_share(self._job.facts, who)

    def _name_the_time(self, who: str) -> None:
        """Whoever gives their name before making an edit is the one who opened the job."""
        steps = self._job.store.steps()
        has_edited = any(step.who == login_name() and step.time >= self._opened_at for step in steps)
        for share, seconds in self._under_login.items():
            named = share if has_edited else present_share(self._job.facts, who)._replace(day=share.day)
            self._spent[named] = self._spent.get(named, 0.0) + seconds
        self._under_login = {}

    def save(self) -> None:
        playback, job = self._playback, self._job
        had_no_name = bool(self._under_login)
        self._assign_time()
        was_named = had_no_name and not self._under_login
        caret = self._binding.saved_position(self._binding.view.textCursor().position())
        here = job.document.segments[job.document.segment_at(caret - 1)]
        # Glancing at the end is no progress: a place counts once it has been heard or corrected.
        reached = [playback.moment, *([moment_at(job.document, caret)] if here.settled or here.confirmed else [])]
        share = max(map(playback.elapsed, reached)) / max(playback.length_seconds, 0.001)
        self._progress = round(min(1.0, max(self._progress, share)), 3)
        facts: dict[str, object] = {
            "caret": caret,
            "track": playback.moment[0],
            "seconds": round(playback.moment[1], 2),
        }
        facts |= {"progress": self._progress, "worked_seconds": round(self.worked_seconds)}
        reopened = self._finished_unnamed and FINISHED_UNNAMED not in job.facts and not job.finished
        if reopened or was_named or any(job.facts.get(name, 0) != value for name, value in facts.items()):
            unnamed = {share: self._spent.get(share, 0.0) + more for share, more in self._under_login.items()}
            facts["time_spent"] = as_entries(self._spent | unnamed)
            if self._finished_unnamed:
                facts[FINISHED_UNNAMED] = self._finished_unnamed
            with suppress(RedraftError):  # The typist is told if an edit cannot be saved. This is only a bookmark.
                job.set_facts(**facts)
