"""Samples as the neural models take them."""

import numpy as np
from numpy.typing import NDArray

from lattice.base.arrays import Floats

_USUAL_PEAK = 0.25
_MOST_GAIN = 100.0


def audible(samples: NDArray[np.int16]) -> Floats:
    """Between -1 and 1. A quiet recording is raised, as the models miss faint speech. A click does not prevent that."""
    sound = samples.astype(np.float32) / 32768
    peak = float(np.percentile(np.abs(sound[::7]), 99.5)) if len(sound) else 1.0
    raised: Floats = (sound * np.float32(np.clip(_USUAL_PEAK / (peak + 1e-9), 1.0, _MOST_GAIN))).clip(-1, 1)
    return raised
