"""The process in which Whisper hears segments again. It answers each line of JSON with another.

A process of its own can be stopped at once, leaves the typist's interpreter alone, and may crash on a damaged model.
"""

from __future__ import annotations

import json
import os
import sys
from functools import lru_cache
from pathlib import Path

import numpy as np

from editor.audio.decoding import Samples, decode, to_mono
from lattice.base.errors import RedraftError
from models.speech.pauses import RATE
from models.speech.whisper.recogniser import WhisperRecogniser, Window

_LONGEST_SECONDS = 30


class _Tape:
    """Reads on from the last request, since a typist mostly moves forward."""

    def __init__(self, path: str, channel: int | None) -> None:
        self._path, self._channel = Path(path), channel
        self._rewind()

    def _rewind(self) -> None:
        self._blocks, self._held, self._first = decode(self._path, RATE), np.zeros(0, np.int16), 0

    def read(self, start: int, stop: int) -> Samples:
        if start < self._first:
            self._rewind()
        while self._first + len(self._held) < stop and (block := next(self._blocks, None)) is not None:
            passed = min(start - self._first, len(self._held))
            self._held = np.concatenate([self._held[passed:], to_mono(block, self._channel)])
            self._first += passed
        return self._held[start - self._first : stop - self._first]


def _serve(folder: str, language: str) -> None:
    if hasattr(os, "nice"):
        os.nice(5)
    recogniser, tape = WhisperRecogniser(Path(folder), language or None), lru_cache(1)(_Tape)

    @lru_cache(2)
    def window(path: str, channel: int | None, start: float, end: float) -> Window | None:
        samples = tape(path, channel).read(round(start * RATE), round(min(end, start + _LONGEST_SECONDS) * RATE))
        return recogniser.encode(samples) if len(samples) else None

    for line in sys.stdin:
        *place, prefix = json.loads(line)
        try:
            heard = recogniser.continuation(encoded, prefix) if (encoded := window(*place)) else []
        except RedraftError:
            tape.cache_clear()
            heard = []
        print(json.dumps([(word.word, word.confidence) for word in heard]), flush=True)


if __name__ == "__main__":
    _serve(*sys.argv[1:])
