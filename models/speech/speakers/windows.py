"""Slides a ten-second window over a recording, and finds when each of up to three people speaks inside it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from models.speech.speakers.filterbank import FRAME_STEP, FRAMES_A_SECOND
from models.speech.speakers.weights import SEGMENTATION, load_network

WINDOW_FRAMES = 10 * FRAMES_A_SECOND
OVERLAP = 4
"""How many windows hear each moment."""
STEP_FRAMES = WINDOW_FRAMES // OVERLAP

_WINDOW_SAMPLES = WINDOW_FRAMES * FRAME_STEP
# Each of the network's own frames hears 991 samples, and starts 270 after the one before.
_NETWORK_FRAME_LENGTH = 991
_NETWORK_FRAME_STEP = 270


class Window(NamedTuple):
    start: int
    """In frames of 10 ms."""
    samples: NDArray[np.int16]
    speaking: NDArray[np.bool_]
    """Shaped (people, frames). The order of the people means nothing outside this window."""


def segmented_windows(blocks: Iterable[NDArray[np.int16]]) -> Iterator[Window]:
    """A window at every step. The last few are cut short by the end of the recording."""
    network = load_network(SEGMENTATION)
    for index, samples in enumerate(_sliding(blocks)):
        waveform = np.zeros((1, 1, _WINDOW_SAMPLES), np.float32)
        waveform[0, 0, : len(samples)] = samples / 32768
        activity = network.run(None, {"waveforms": waveform})[0][0]
        centres = (np.arange(len(samples) // FRAME_STEP) + 0.5) * FRAME_STEP
        nearest = np.rint((centres - _NETWORK_FRAME_LENGTH / 2) / _NETWORK_FRAME_STEP).astype(int)
        yield Window(index * STEP_FRAMES, samples, activity[nearest.clip(0, len(activity) - 1)].T > 0.5)


def _sliding(blocks: Iterable[NDArray[np.int16]]) -> Iterator[NDArray[np.int16]]:
    step = STEP_FRAMES * FRAME_STEP
    pending = np.zeros(0, np.int16)
    for block in blocks:
        pending = np.concatenate([pending, block])
        while len(pending) >= _WINDOW_SAMPLES:
            yield pending[:_WINDOW_SAMPLES]
            pending = pending[step:]
    while len(pending) >= FRAME_STEP:
        yield pending
        pending = pending[step:]
