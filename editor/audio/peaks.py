"""The outline of a stretch of sound, for drawing. Only that stretch is read, however long the recording."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from editor.audio.cache import cached_audio
from editor.audio.decoding import to_mono
from editor.audio.tracks import Track
from lattice.base.errors import RedraftError
from lattice.base.progress import Progress

PEAKS_A_SECOND = 100
Peaks = NDArray[np.float32]


def read_peaks(
    tracks: Sequence[Track], track_starts: Sequence[float], start: float, stop: float, progress: Progress
) -> Peaks:
    """From 0 to 1, over the tracks laid end to end. What cannot be played is flat: playing it says why."""
    peaks = np.zeros(round((stop - start) * PEAKS_A_SECOND), np.float32)
    for track, begins, ends in zip(tracks, track_starts, track_starts[1:], strict=False):
        first, last = (round((seconds - start) * PEAKS_A_SECOND) for seconds in (max(start, begins), min(stop, ends)))
        if first >= last or track.path is None:
            continue
        progress("", 0)
        try:
            audio = cached_audio(track.path, progress)
            edges = ((start - begins + np.arange(first, last + 1) / PEAKS_A_SECOND) * audio.rate).astype(int).clip(0)
            block = audio.read(edges[0], edges[-1])
        except RedraftError:
            continue
        if len(block) and (track.channel or 0) < audio.channels:
            cells = edges[:-1][edges[:-1] - edges[0] < len(block)] - edges[0]
            heights = np.abs(to_mono(block, track.channel), dtype=np.float32)
            peaks[first : first + len(cells)] = np.maximum.reduceat(heights, cells) / 32768
    return peaks
