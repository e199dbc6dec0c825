"""Tells one recording from another by its sound, which outlasts a change of format or of tags."""

from __future__ import annotations

import base64
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from editor.audio.decoding import decode, duration_seconds, to_mono
from editor.files import content_digest
from lattice.base.errors import RedraftError

_RATE, _HOP, _WINDOW = 8000, 800, 4096
_BAND_EDGES = np.round(np.geomspace(250, 3300, 9) * _WINDOW / _RATE).astype(int)
"""Eight bands that a telephone codec keeps."""
_FLOOR = 1e-3
"""Of the mean power. What a codec does to near silence must not count."""
_LEAST_RISE = 1.05
_STRETCH = 100
"""Ten seconds are judged at a time, so that a passage recorded anew shows."""
_MOST_DIFFERENT = 0.45
"""The share of rises that only one of the two has. Unrelated sounds have 0.7 or more."""
_FEWEST_RISES = 20
_LENGTH_SLACK_SECONDS = 0.5


class Fingerprint(NamedTuple):
    file: str
    seconds: float
    rises: str
    """A byte for each tenth of a second from the start, in base 64: which bands grew louder."""


def fingerprint(path: Path, listened_seconds: float) -> Fingerprint:
    rises = base64.b64encode(_rises(path, round(listened_seconds * _RATE / _HOP)).tobytes()).decode()
    return Fingerprint(_digest(path), round(duration_seconds(path), 2), rises)


def is_same_recording(known: Fingerprint, path: Path) -> bool:
    if _digest(path) == known.file:
        return True
    if abs(duration_seconds(path) - known.seconds) > _LENGTH_SLACK_SECONDS:
        return False
    old = np.frombuffer(base64.b64decode(known.rises), np.uint8)
    new = _rises(path, len(old))
    # Some encoders begin with a moment of silence.
    return _agree(old, new) or _agree(old, new[1:]) or _agree(old[1:], new)


def _digest(path: Path) -> str:
    try:
        return content_digest(path)
    except OSError as error:
        raise RedraftError(f"The audio file {path} cannot be read: {error.strerror}.") from error


def _rises(path: Path, count: int) -> NDArray[np.uint8]:
    pending, taper = np.zeros(0, np.float32), np.hanning(_WINDOW).astype(np.float32)
    powers: list[NDArray[np.float32]] = []
    with closing(decode(path, _RATE)) as blocks:
        for block in blocks:
            pending = np.concatenate([pending, to_mono(block)], dtype=np.float32)
            if len(pending) >= _WINDOW:
                frames = np.lib.stride_tricks.sliding_window_view(pending, _WINDOW)[::_HOP]
                spectra = np.abs(np.fft.rfft(frames * taper)[:, : _BAND_EDGES[-1]]) ** 2
                powers.extend(np.add.reduceat(spectra, _BAND_EDGES[:-1], axis=1))
                pending = pending[len(frames) * _HOP :]
            if len(powers) > count:
                break
    if len(powers) < 2:
        return np.zeros(0, np.uint8)
    bands = np.array(powers[: count + 1])
    bands += _FLOOR * bands.mean() + 1
    return np.packbits(bands[1:] > _LEAST_RISE * bands[:-1], axis=1).ravel()


def _agree(old: NDArray[np.uint8], new: NDArray[np.uint8]) -> bool:
    """Sounds with nothing to go by, such as tones, do not."""
    length = min(len(old), len(new))
    if not length:
        return False
    starts = np.arange(0, max(1, length - _STRETCH // 2), _STRETCH)
    apart, either = (
        np.add.reduceat(np.bitwise_count(bits).astype(int), starts)
        for bits in (old[:length] ^ new[:length], old[:length] | new[:length])
    )
    telling = either >= _FEWEST_RISES
    return bool(telling.any() and (apart <= _MOST_DIFFERENT * either)[telling].all())
