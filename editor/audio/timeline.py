"""Knows which moment of which track is being heard, while the output holds sound written ahead."""

from __future__ import annotations

import time
from collections import deque
from collections.abc import Callable
from typing import NamedTuple

from editor.audio.tracks import Position

Sounded = tuple[int, float, float]
"""A track, and from when to when it has come out of the device."""


class _Stretch(NamedTuple):
    first_frame: int
    frames: int
    start: Position
    pace: float = 1.0


class Timeline:
    """Counts in frames of one output. Not thread-safe."""

    def __init__(self, start: Position, rate: int, note_sounded: Callable[[Sounded], None]) -> None:
        self._rate, self._note_sounded = rate, note_sounded
        self._noted = 0.0
        self._stretches = deque([_Stretch(0, 0, start)])
        self._written = 0
        self._heard = 0
        self._heard_at: float | None = None
        self._reported = 0.0

    def add_sound(self, start: Position, frames: int, pace: float) -> None:
        self._stretches.append(_Stretch(self._written, frames, start, pace))
        self._written += frames

    def add_silence(self, frames: int) -> None:
        self._written += frames

    def observe(self, queued: int) -> None:
        """Take the output's word for how many frames are yet to be heard."""
        heard = self._written - queued
        if heard > self._heard:
            self._heard, self._heard_at = heard, time.monotonic()
        self._note_until(self._heard)
        while len(self._stretches) > 1 and self._stretches[1].first_frame <= self._heard:
            self._stretches.popleft()

    @property
    def started(self) -> bool:
        return self._written > 0

    @property
    def all_heard(self) -> bool:
        last = self._stretches[-1]
        return self._heard >= last.first_frame + last.frames

    def position(self) -> Position:
        """Outputs report in coarse steps, so the clock fills in between them. It never runs backwards."""
        elapsed = 0.0 if self._heard_at is None else min(time.monotonic() - self._heard_at, 0.25)
        frame = self._reported = max(self._reported, self._heard + elapsed * self._rate)
        self._note_until(frame)
        stretch = next(stretch for stretch in reversed(self._stretches) if stretch.first_frame <= frame)
        track, seconds = stretch.start
        return track, max(0.0, seconds + min(frame - stretch.first_frame, stretch.frames) * stretch.pace / self._rate)

    def _note_until(self, frame: float) -> None:
        for first, frames, (track, seconds), pace in self._stretches:
            begin, end = max(self._noted, first) - first, min(frame - first, frames)
            if begin < end and pace:
                self._note_sounded((track, seconds + begin * pace / self._rate, seconds + end * pace / self._rate))
        self._noted = max(self._noted, min(frame, self._written))
