"""Splits a stream of sound at its pauses, holding no more than one segment's worth at a time.

Loudness is judged against the surrounding sound, so the recording level does not matter. In doubt sound is
kept: the recogniser can pass over noise, but cannot recover speech that was cut.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

RATE = 16_000
FRAME_SECONDS = 0.01
LONGEST_SEGMENT_SECONDS = 20.0

_FRAME = round(RATE * FRAME_SECONDS)
_LONGEST_FRAMES = round(LONGEST_SEGMENT_SECONDS / FRAME_SECONDS)
_SHORTEST_FRAMES = 300  # The recogniser normalises each segment by its own mean, which takes a few seconds of speech.
_PAUSE_FRAMES = 35
_LONG_PAUSE_FRAMES = 150  # Ends a segment however short.
_MARGIN_FRAMES = 30
_SMOOTHING_FRAMES = 5
_SPEECH_OVER_NOISE_DB = 10.0
_LEAST_CONTRAST_DB = 6.0
_WIDEST_CONTRAST_DB = 50.0
_INAUDIBLE_DB = 12.0


@dataclass(frozen=True)
class Stretch:
    first_sample: int
    samples: NDArray[np.int16]

    @property
    def offset_seconds(self) -> float:
        return self.first_sample / RATE

    @property
    def duration_seconds(self) -> float:
        return len(self.samples) / RATE


def split_at_pauses(blocks: Iterable[NDArray[np.int16]]) -> Iterator[Stretch]:
    """The stretches of mono sound at RATE that may hold speech, in order and never overlapping."""
    source = iter(blocks)
    held = np.zeros(0, np.int16)
    first_sample = 0
    window = _LONGEST_FRAMES * _FRAME
    while True:
        while len(held) <= window and (block := next(source, None)) is not None:
            held = np.concatenate([held, block])
        if len(held) < _SMOOTHING_FRAMES * _FRAME:
            return
        start, stop = (frame * _FRAME for frame in _first_segment(held[:window], is_last=len(held) <= window))
        if stop > start:
            yield Stretch(first_sample + start, held[start:stop])
        held = held[stop:]
        first_sample += stop


def _first_segment(samples: NDArray[np.int16], is_last: bool) -> tuple[int, int]:
    """Its first frame and its end. An empty span means: pass over this much and look again."""
    levels = _levels_db(samples)
    loud = np.flatnonzero(levels > _speech_threshold_db(levels))
    if len(loud) == 0:
        passed = len(levels) if is_last else len(levels) - _MARGIN_FRAMES
        return passed, passed
    start = max(0, int(loud[0]) - _MARGIN_FRAMES)
    if start > _SHORTEST_FRAMES and not is_last:
        return start, start
    pause_frames = np.diff(loud, append=len(levels)) - 1
    long_enough = loud - loud[0] >= _SHORTEST_FRAMES
    endings = np.flatnonzero(pause_frames >= np.where(long_enough, _PAUSE_FRAMES, _LONG_PAUSE_FRAMES))
    if len(endings):
        ending = endings[0]
        return start, int(loud[ending] + 1 + min(pause_frames[ending] // 2, _MARGIN_FRAMES))
    if is_last:
        return start, min(len(levels), int(loud[-1]) + 1 + _MARGIN_FRAMES)
    return start, _quietest_frame(levels, after=start + _SHORTEST_FRAMES)


def _levels_db(samples: NDArray[np.int16]) -> NDArray[np.float64]:
    frames = samples[: len(samples) // _FRAME * _FRAME].reshape(-1, _FRAME)
    power = np.pad(frames.var(axis=1), _SMOOTHING_FRAMES // 2, mode="edge")
    smoothed = np.convolve(power, np.ones(_SMOOTHING_FRAMES) / _SMOOTHING_FRAMES, mode="valid")
    return np.asarray(10 * np.log10(smoothed + 1), np.float64)


def _speech_threshold_db(levels: NDArray[np.float64]) -> float:
    peak = float(levels.max())
    noise = max(float(np.percentile(levels, 3)), peak - _WIDEST_CONTRAST_DB)
    if peak - noise < _LEAST_CONTRAST_DB:
        return peak
    return max(noise + min(_SPEECH_OVER_NOISE_DB, (peak - noise) / 4), _INAUDIBLE_DB)


def _quietest_frame(levels: NDArray[np.float64], after: int) -> int:
    width = _PAUSE_FRAMES // 2
    return after + width // 2 + int(np.convolve(levels[after:], np.ones(width), mode="valid").argmin())
