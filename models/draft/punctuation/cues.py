"""What the times and the sounds between words say, as numbers."""

import numpy as np

from lattice.base.arrays import Doubles, Floats
from models.draft.punctuation.network import CUES
from models.draft.punctuation.passage import Passage

_PAUSE_KNOTS = (0.0, 0.03, 0.08, 0.16, 0.3, 0.5, 0.8, 1.4, 3.0)
"""Seconds. A pause is shared between the two knots around it."""
_LEAST_PAUSE_SECONDS = 0.1


def pauses(passage: Passage) -> Doubles:
    """Seconds from each word to the next; NaN where that is unknown, as after the last."""
    starts, ends = _times(passage)
    found = np.full(len(starts), np.nan)
    found[:-1] = np.maximum(starts[1:] - ends[:-1], 0)
    return found


def acoustic_cues(passage: Passage) -> Floats:
    """A row for each word: all zero without times or sounds."""
    cues = np.zeros((len(passage.words), CUES), np.float32)
    if passage.sounds is not None:
        cues[:, -1] = [sound is not None for sound in passage.sounds]
    starts, ends = _times(passage)
    timed = ends > starts
    if not timed.any():
        return cues
    gaps = pauses(passage)
    for column, peak in enumerate(np.eye(len(_PAUSE_KNOTS))):
        cues[:, column] = np.nan_to_num(np.interp(gaps, _PAUSE_KNOTS, peak))
    cues[:, 0] = 0.2 * np.isfinite(gaps)  # Most words have no pause; a large constant input would only disturb.
    words = [word for word, has_times in zip(passage.words, timed, strict=True) if has_times]
    lengths = np.log(np.clip((ends - starts)[timed], 0.02, 3))
    stretch = lengths - 0.75 * np.log([len(word) + 1 for word in words])
    stretch -= stretch.mean()
    # Speakers draw out the last word of a phrase: compare each word with its other uses, and with its neighbours.
    numbers: dict[str, int] = {}
    kinds = np.array([numbers.setdefault(word, len(numbers)) for word in words])
    drawn_out = stretch - (np.bincount(kinds, stretch) / (np.bincount(kinds) + 1))[kinds]
    pace = np.convolve(drawn_out, np.full(15, 1 / 15))[7:-7]
    paused = np.convolve(gaps[timed] > _LEAST_PAUSE_SECONDS, np.full(41, 1 / 41))[20:-20]
    # The offsets and factors only bring the cues to like sizes. The stored weights depend on them.
    columns = [0.5 * (lengths + 1.3), stretch, 1.5 * (drawn_out - pace), 2 * pace, 3 * (paused - 0.12)]
    cues[timed, len(_PAUSE_KNOTS) : -2] = np.stack(columns, axis=1)
    if passage.confidences is not None:
        cues[:, -2] = 2 * (1 - np.clip(np.nan_to_num(passage.confidences, nan=1), 0, 1))
    return cues


def _times(passage: Passage) -> tuple[Doubles, Doubles]:
    if passage.starts is None or passage.ends is None:
        return np.full(len(passage.words), np.nan), np.full(len(passage.words), np.nan)
    times = np.array([passage.starts, passage.ends], np.float64)
    times[~np.isfinite(times)] = np.nan
    return times[0], times[1]
