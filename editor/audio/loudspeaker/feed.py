"""One turn's sound, on its way from the main thread to the device's."""

from __future__ import annotations

import time
from array import array
from collections import deque


class Feed:
    """Needs no lock: each thread works on its own end of the two queues."""

    def __init__(self, turn: int, rate: int, channels: int) -> None:
        self.turn, self._rate, self._channels = turn, rate, channels
        self._waiting = bytearray()
        self._handed: deque[tuple[float, int]] = deque()
        """When each block starts to sound, and its frames."""
        self._heard = 0

    def add(self, mono: bytes) -> None:
        samples = array("h", mono)
        frames = array("h", bytes(len(mono) * self._channels))
        for channel in range(min(2, self._channels)):
            frames[channel :: self._channels] = samples
        self._waiting += frames.tobytes()

    def take(self, size: int, delay_seconds: float) -> bytes:
        """Up to that many bytes, which the device will play after that delay."""
        block = bytes(self._waiting[:size])
        del self._waiting[: len(block)]
        if block:
            self._handed.append((time.monotonic() + delay_seconds, len(block) // (2 * self._channels)))
        return block

    def frames_heard(self) -> int:
        now = time.monotonic()
        while self._handed:
            start, frames = self._handed[0]
            if (passed := int((now - start) * self._rate)) < frames:
                return self._heard + max(0, passed)
            self._heard += frames
            self._handed.popleft()
        return self._heard
