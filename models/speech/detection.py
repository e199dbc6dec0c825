"""Finds speech with Silero's detector, and cuts it into windows for Whisper. Little sound is held at a time."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from faster_whisper.vad import get_vad_model
from numpy.typing import NDArray

from lattice.base.arrays import Floats
from models.speech.loudness import audible
from models.speech.pauses import RATE

_FRAME = 512
FRAME_SECONDS = _FRAME / RATE


def _frames(seconds: float) -> int:
    return round(seconds / FRAME_SECONDS)


_LONGEST, _SHORTEST = _frames(28.0), _frames(14.0)
"""Whisper pays for 30 seconds however few it is given, and gains from context."""
_LONGEST_GAP = _frames(5.0)
_MARGIN = _frames(0.35)
_MUTED_GAP = _frames(1.5)
_SHORTEST_SPEECH = _frames(0.15)
_SURE, _POSSIBLE = 0.5, 0.25
"""Speech must reach the first probability, and lasts while it stays above the second."""
_CHUNK, _WARM_UP = _frames(20.0) * _FRAME, _frames(2.0) * _FRAME


@dataclass(frozen=True)
class Speech:
    first_frame: int
    samples: NDArray[np.int16]
    probabilities: Floats
    """Of speech, for each frame."""

    @property
    def offset_seconds(self) -> float:
        return round(self.first_frame * FRAME_SECONDS, 3)

    @property
    def duration_seconds(self) -> float:
        return len(self.samples) / RATE

    def spoken_seconds(self, start: float = 0.0, end: float | None = None) -> float:
        frames = self.probabilities[_frames(start) : None if end is None else _frames(end)]
        return float((frames > _SURE).sum()) * FRAME_SECONDS

    def part(self, first: int, stop: int) -> Speech:
        samples = self.samples[first * _FRAME : stop * _FRAME]
        return Speech(self.first_frame + first, samples, self.probabilities[first:stop])

    def halves(self) -> list[Speech]:
        """Cut at the best pause in the middle half."""
        count = len(self.probabilities)
        cut = _best_cut(self, count // 4, count - count // 4)
        return [part for half in (self.part(0, cut), self.part(cut, count)) if (part := _trimmed(half))]


def speech_windows(blocks: Iterable[NDArray[np.int16]]) -> Iterator[Speech]:
    """From mono sound at RATE. Windows are in order and never overlap. Long gaps within them are made silent."""
    held = Speech(0, np.zeros(0, np.int16), np.zeros(0, np.float32))
    judged = _judged(blocks)
    while True:
        while len(held.probabilities) < 2 * _LONGEST and (more := next(judged, None)):
            samples, probabilities = np.append(held.samples, more[0]), np.append(held.probabilities, more[1])
            held = Speech(held.first_frame, samples, probabilities)
        count, runs = len(held.probabilities), _runs(held.probabilities)
        if not runs or runs[0][0] > _LONGEST:
            if not runs and count < 2 * _LONGEST:
                return
            held = held.part(_LONGEST - _MARGIN, count)
            continue
        first = max(0, runs[0][0] - _MARGIN)
        ends = (
            end
            for (_, end), (start, _) in zip(runs, [*runs[1:], (count + _LONGEST_GAP,) * 2], strict=True)
            if start - end >= _LONGEST_GAP
        )
        stop = min(next(ends) + _MARGIN, count)
        if stop - first > _LONGEST:
            # The last two windows share what is left, so that none is a scrap.
            stop = _best_cut(held, first + _SHORTEST, min(first + _LONGEST, stop - _SHORTEST // 3))
        if window := _trimmed(held.part(first, stop)):
            yield _muted(window)
        held = held.part(stop, count)


def _judged(blocks: Iterable[NDArray[np.int16]]) -> Iterator[tuple[NDArray[np.int16], Floats]]:
    """The sound in chunks, with their frames' probabilities. The detector first hears the end of the one before."""
    source, held, before = iter(blocks), np.zeros(0, np.int16), np.zeros(0, np.int16)
    while True:
        while len(held) < _CHUNK and (block := next(source, None)) is not None:
            held = np.append(held, block)
        if not len(held):
            return
        chunk, held = held[:_CHUNK], held[_CHUNK:]
        sound = np.pad(audible(np.append(before, chunk)), (0, -len(chunk) % _FRAME))
        yield chunk, get_vad_model()(sound).reshape(-1)[len(before) // _FRAME :]
        before = chunk[-_WARM_UP:]


def _runs(probabilities: Floats) -> list[tuple[int, int]]:
    edges = np.flatnonzero(np.diff(probabilities > _POSSIBLE, prepend=False, append=False)).reshape(-1, 2).tolist()
    return [(a, b) for a, b in edges if b - a >= _SHORTEST_SPEECH and probabilities[a:b].max() > _SURE]


def _trimmed(speech: Speech) -> Speech | None:
    runs = _runs(speech.probabilities)
    return speech.part(max(0, runs[0][0] - _MARGIN), runs[-1][1] + _MARGIN) if runs else None


def _muted(speech: Speech) -> Speech:
    samples, runs = speech.samples.copy(), _runs(speech.probabilities)
    for (_, end), (start, _) in pairwise(runs):
        if start - end > _MUTED_GAP:
            samples[(end + _MARGIN) * _FRAME : (start - _MARGIN) * _FRAME] = 0
    return Speech(speech.first_frame, samples, speech.probabilities)


def _best_cut(speech: Speech, first: int, stop: int) -> int:
    """The middle of the longest pause, which most often ends a sentence. With no pause, the quietest place."""
    quiet = np.flatnonzero(np.diff(speech.probabilities[first:stop] < _SURE, prepend=False, append=False))
    if len(quiet):
        # Of pauses that are nearly as long, a later one leaves fewer windows.
        start, end = max(quiet.reshape(-1, 2).tolist(), key=lambda run: (run[1] - run[0]) * (run[1] + _LONGEST))
        return int(first + (start + end) // 2)
    power = speech.samples[first * _FRAME : stop * _FRAME].reshape(-1, _FRAME).var(axis=1)
    return first + 1 + int(np.convolve(power, np.ones(3), "valid").argmin())
