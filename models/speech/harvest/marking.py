"""Projects the marks of words onto frames."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from models.speech.harvest.listening import TimedWord

_WINDOW_SAMPLES = 400
_SHIFT_SAMPLES = 160


def kaldi_frames(samples: int) -> int:
    """Kaldi counts only the 25 ms windows that fit wholly."""
    return max(0, 1 + (samples - _WINDOW_SAMPLES) // _SHIFT_SAMPLES)


def reliable_frames(
    words: Sequence[TimedWord], reliable: Sequence[bool], after_gap: Sequence[bool], frames: int
) -> NDArray[np.bool_]:
    """An unreliable word, or a gap in the parse, takes with it the nearest phone on each side and any pause between.

    Those phones were modelled in a context that is probably wrong.
    """
    kept = np.ones(frames, np.bool_)
    last_phone_starts = [0, *(word.edges[-2] for word in words)]
    first_phone_ends = [*(word.edges[1] for word in words), frames]
    for index in range(len(words)):
        if not reliable[index]:
            kept[last_phone_starts[index] : first_phone_ends[index + 1]] = False
        elif after_gap[index]:
            kept[last_phone_starts[index] : first_phone_ends[index]] = False
    return kept
