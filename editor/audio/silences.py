"""Finds the long silences of a recording by its sound, so that speech the recogniser missed is never skipped."""

from __future__ import annotations

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from editor.audio.cache import CachedAudio
from editor.audio.decoding import Samples, to_mono

KEPT_SECONDS = 0.4
"""Of a silence, at each of its ends."""
_CELL_SECONDS = 0.04
_SAMPLED_CELLS = 500


def sounding(audio: CachedAudio, channel: int | None, first: int, stop: int) -> list[tuple[int, int]]:
    """The ranges of frames between `first` and `stop` that are not deep inside a silence."""
    cell, reach = round(_CELL_SECONDS * audio.rate), round(KEPT_SECONDS / _CELL_SECONDS)
    origin = max(0, first // cell - reach) * cell
    levels = _levels(to_mono(audio.read(origin, stop + (reach + 1) * cell), channel), cell)
    if not len(levels):
        return [(first, stop)]
    near_sound = np.convolve(levels > _quiet_level(audio, channel), np.ones(2 * reach + 1))[reach:-reach] > 0
    edges = origin + cell * np.flatnonzero(np.diff(near_sound, prepend=False, append=False))
    return [(start, end) for start, end in edges.clip(first, stop).reshape(-1, 2).tolist() if start < end]


@lru_cache(16)
def _quiet_level(audio: CachedAudio, channel: int | None) -> float:
    """Just above the recording's own noise, and always well below its speech, however faint that is."""
    cell = round(_CELL_SECONDS * audio.rate)
    levels = _levels(to_mono(audio.spread(_SAMPLED_CELLS, cell), channel), cell)
    noise, speech = np.percentile(levels, [5, 98]) if len(levels) else (0.0, 0.0)
    return float(min(max(2.5 * noise, 0.01 * speech), 0.1 * speech))


def _levels(samples: Samples, cell: int) -> NDArray[np.float32]:
    levels: NDArray[np.float32] = samples[: len(samples) // cell * cell].reshape(-1, cell).std(axis=1, dtype=np.float32)
    return levels
