"""Log mel energies as Kaldi computes them, which is what the embedding network was trained on."""

from __future__ import annotations

from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from models.speech.pauses import RATE

FRAMES_A_SECOND = 100
FRAME_STEP = RATE // FRAMES_A_SECOND
_FRAME_LENGTH = 400
_FFT_LENGTH = 512
_BANDS = 80
_LOWEST_HERTZ = 20
_PRE_EMPHASIS = 0.97
# About the rounding noise of 16 bits, so that digital silence is not an outlier.
_LEAST_ENERGY = 1.0


def log_mel_energies(samples: NDArray[np.int16]) -> NDArray[np.float32]:
    """One row for each whole 10 ms of the samples."""
    padded = np.pad(samples.astype(np.float32), (_FRAME_LENGTH - FRAME_STEP) // 2, mode="reflect")
    frames = sliding_window_view(padded, _FRAME_LENGTH)[::FRAME_STEP]
    frames = frames - frames.mean(axis=1, keepdims=True)
    frames -= _PRE_EMPHASIS * np.concatenate([frames[:, :1], frames[:, :-1]], axis=1)
    power = np.abs(np.fft.rfft(frames * np.hamming(_FRAME_LENGTH), _FFT_LENGTH)) ** 2
    # Not a matrix product: that would wake the BLAS threads, which then spin on the other cores.
    energies = np.einsum("fb,mb->fm", power, _mel_filters())
    logarithms: NDArray[np.float32] = np.log(np.maximum(energies, _LEAST_ENERGY)).astype(np.float32)
    return logarithms


@cache
def _mel_filters() -> NDArray[np.float64]:
    bins = np.log1p(np.fft.rfftfreq(_FFT_LENGTH, 1 / RATE) / 700)
    corners, spacing = np.linspace(np.log1p(_LOWEST_HERTZ / 700), bins[-1], _BANDS + 2, retstep=True)
    triangles: NDArray[np.float64] = np.maximum(0, 1 - np.abs(bins - corners[1:-1, None]) / spacing)
    return triangles
