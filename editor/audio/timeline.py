"""Knows which moment of which track is being heard, while the output holds sound written ahead."""

from __future__ import annotations

import time
from collections import deque
from typing import NamedTuple

from editor.audio.tracks import Position


class _Stretch(NamedTuple):
    first_frame: int
    frames: int
    start: Position
    pace: float = 1.0


class Timeline:
    """Counts in frames of one output. Not thread-safe."""

    def __init__(self, start: Position, rate: int) -> None:
        self._rate = rate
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
        stretch = next(stretch for stretch in reversed(self._stretches) if stretch.first_frame <= frame)
        track, seconds = stretch.start
        return track, max(0.0, seconds + min(frame - stretch.first_frame, stretch.frames) * stretch.pace / self._rate)
