"""When each word of a text was said, by dynamic time warping over the decoder's attention, as Whisper's authors do."""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from lattice.base.arrays import Doubles, Floats
from models.speech.whisper.window import ForcedText

FRAME_SECONDS = 0.02
_SMOOTHED_FRAMES = 5


def word_times(text: ForcedText, seconds: float) -> list[tuple[float, float]]:
    """Each word lasts until its closing mark or the next word begins."""
    frames = max(_SMOOTHED_FRAMES, round(seconds / FRAME_SECONDS))
    attention = text.window.tree.attention(text.nodes)[:, :, :frames]
    starts = np.minimum(_first_frames(-_standardised(attention)) * FRAME_SECONDS, seconds).tolist()
    times = []
    for first, stop in pairwise(text.firsts):
        spelled = [at for at in range(first, stop) if _has_letters(text.window.tokens.spellings[text.tokens[at]])]
        times.append((round(starts[first], 3), round(starts[spelled[-1] + 1 if spelled else stop], 3)))
    return times


def _has_letters(spelling: bytes) -> bool:
    return any(byte > 127 or chr(byte).isalnum() for byte in spelling)


def _standardised(attention: Floats) -> Doubles:
    """By token and frame, over all heads."""
    attention = attention / (attention.sum(axis=2, keepdims=True) + 1e-12)
    scores = (attention - attention.mean(axis=1, keepdims=True)) / (attention.std(axis=1, keepdims=True) + 1e-12)
    padded = np.pad(scores.mean(axis=0, dtype=np.float64), [(0, 0), (_SMOOTHED_FRAMES // 2,) * 2], mode="edge")
    smoothed: Doubles = np.median(np.lib.stride_tricks.sliding_window_view(padded, _SMOOTHED_FRAMES, axis=1), axis=2)
    return smoothed


def _first_frames(cost: Doubles) -> Doubles:
    """Shares the frames among the tokens, in order and at least cost. Gives the frame at which each token begins."""
    before = np.concatenate([np.zeros((len(cost), 1)), cost.cumsum(axis=1)], axis=1)
    entering = np.empty_like(before)
    reached = np.where(np.arange(before.shape[1]) == 0, 0.0, np.inf)
    for token, sums in enumerate(before):
        entering[token] = reached - sums
        reached = np.minimum.accumulate(entering[token]) + sums
    firsts, frame = np.empty(len(cost)), before.shape[1] - 1
    for token in reversed(range(len(cost))):
        firsts[token] = frame = int(entering[token, : frame + 1].argmin())
    return firsts
