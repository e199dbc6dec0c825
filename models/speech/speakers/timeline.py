"""Lets the overlapping windows vote on who has the floor at each moment."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from models.speech.speakers.appearances import Appearance
from models.speech.speakers.filterbank import FRAMES_A_SECOND
from models.speech.speakers.windows import OVERLAP, STEP_FRAMES, WINDOW_FRAMES

_LONG_PAUSE_FRAMES = 100
_SHORTEST_TURN_FRAMES = 15
# A window hears its middle best.
_VOTE = 0.2 + np.hanning(WINDOW_FRAMES)
_NOBODY = -1


def spoken_spans(appearances: Sequence[Appearance], voices: Sequence[int | None]) -> list[tuple[float, float, int]]:
    """(start, end, voice) in seconds. Where two speak at once, the one whom more windows hear has the floor."""
    spans: list[tuple[int, int, int]] = []
    for start, end, voice in _runs(appearances, voices):
        if spans and spans[-1][2] == voice and start - spans[-1][1] < _LONG_PAUSE_FRAMES:
            spans[-1] = (spans[-1][0], end, voice)
        elif end - start >= _SHORTEST_TURN_FRAMES:
            spans.append((start, end, voice))
    return [(start / FRAMES_A_SECOND, end / FRAMES_A_SECOND, voice) for start, end, voice in spans]


def _runs(appearances: Sequence[Appearance], voices: Sequence[int | None]) -> Iterator[tuple[int, int, int]]:
    frame = 0
    for voice, frames in groupby(_floor_holders(appearances, voices)):
        start, frame = frame, frame + sum(1 for _ in frames)
        if voice != _NOBODY:
            yield start, frame, voice


def _floor_holders(appearances: Sequence[Appearance], voices: Sequence[int | None]) -> Iterator[int]:
    """A voice for each frame, worked out a step at a time so that no array is as long as the recording."""
    by_window: dict[int, list[tuple[Appearance, int]]] = defaultdict(list)
    for appearance, voice in zip(appearances, voices, strict=True):
        if voice is not None:
            by_window[appearance.window_start // STEP_FRAMES].append((appearance, voice))
    holder = _NOBODY
    for step in range(max(by_window, default=-OVERLAP) + OVERLAP):
        votes: dict[int, NDArray[np.float64]] = defaultdict(lambda: np.zeros(STEP_FRAMES))
        speech_over_silence = np.zeros(STEP_FRAMES)
        for age in range(min(OVERLAP, step + 1)):
            part = slice(age * STEP_FRAMES, (age + 1) * STEP_FRAMES)
            anyone = np.zeros(STEP_FRAMES, bool)
            for appearance, voice in by_window.get(step - age, ()):
                speaking = _speaking(appearance)[part]
                votes[voice] += speaking * _VOTE[part]
                anyone |= speaking
            speech_over_silence += np.where(anyone, _VOTE[part], -_VOTE[part])
        for frame in range(STEP_FRAMES):
            if speech_over_silence[frame] < 0:
                yield _NOBODY
            else:
                # In a tie, whoever was speaking keeps the floor.
                holder = max((vote[frame], voice == holder, voice) for voice, vote in votes.items())[2]
                yield holder


def _speaking(appearance: Appearance) -> NDArray[np.bool_]:
    speaking = np.zeros(WINDOW_FRAMES, bool)
    for start, end in appearance.stretches:
        speaking[start:end] = True
    return speaking
