"""Makes quiet dictation louder, with a limiter so that loud moments do not clip."""

from __future__ import annotations

import numpy as np

from editor.audio.decoding import Samples
from lattice.base.compiled import compiled

CEILING = 30_000
_ATTACK_SECONDS = 0.003
_RELEASE_SECONDS = 0.25


class Booster:
    def __init__(self, decibels: float, rate: int) -> None:
        self._wanted = self._gain = float(10 ** (decibels / 20))
        self._attack, self._release = (1 + 1 / (seconds * rate) for seconds in (_ATTACK_SECONDS, _RELEASE_SECONDS))

    def boost(self, samples: Samples) -> Samples:
        louder, self._gain = _limited(samples.copy(), self._gain, self._wanted, self._attack, self._release)
        return louder


@compiled
def _limited(samples: Samples, gain: float, wanted: float, attack: float, release: float) -> tuple[Samples, float]:
    """The gain falls ahead of a peak, by a pass backwards, and recovers slowly after it."""
    allowed = np.empty(len(samples))
    ahead = wanted
    for at in range(len(samples) - 1, -1, -1):
        ahead = allowed[at] = min(ahead * attack, wanted, CEILING / max(abs(float(samples[at])), 1.0))
    for at in range(len(samples)):
        gain = min(gain * release, allowed[at])
        samples[at] = round(samples[at] * gain)
    return samples, gain
