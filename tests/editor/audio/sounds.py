"""Small recordings whose every sample can be told from the others."""

import wave

import numpy as np


def noise(frames, seed=0):
    """Never zero, so that it stands out from silence."""
    random = np.random.default_rng(seed)
    return (random.integers(1, 8000, frames) * random.choice([-1, 1], frames)).astype(np.int16)


def write_wav(path, samples, rate):
    path.parent.mkdir(parents=True, exist_ok=True)
    with wave.open(str(path), "wb") as file:
        file.setparams((1 if samples.ndim == 1 else samples.shape[1], 2, rate, 0, "NONE", ""))
        file.writeframes(samples.astype("<i2").tobytes())
    return path
