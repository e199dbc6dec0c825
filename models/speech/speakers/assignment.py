"""Gives each piece to its nearest voice. A brief piece leans on those that windows heard as the same person."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from models.speech.speakers.batches import in_batches, unit
from models.speech.speakers.embedding import Voiceprint

_CONTEXT_SECONDS = 0.5
"""The other pieces of the same person count for as much as this length of a piece's own speech."""


def assign_voices(prints: Sequence[Voiceprint], voices: NDArray[np.float64]) -> list[int | None]:
    """A row of `voices` for each piece, or None for one about which nothing is known."""
    if not len(voices):
        return [0] * len(prints)
    # The voices were made from clear pieces only. A second round lets all of their speech describe them.
    _, totals = _nearest(prints, voices)
    return _nearest(prints, np.where(totals.any(axis=1, keepdims=True), unit(totals), voices))[0]


def _nearest(prints: Sequence[Voiceprint], voices: NDArray[np.float64]) -> tuple[list[int | None], NDArray[np.float64]]:
    """Each piece's voice, and the weighed sum of each voice's pieces."""
    chosen: list[int | None] = []
    totals = np.zeros_like(voices)
    for batch in in_batches(prints):
        own = batch.embeddings * batch.seconds[:, None]
        in_context = own + _CONTEXT_SECONDS * unit(batch.heard_as_one @ own)
        nearest = (in_context @ voices.T).argmax(axis=1)
        np.add.at(totals, nearest, own)
        chosen += [int(voice) if sound.any() else None for voice, sound in zip(nearest, in_context, strict=True)]
    return chosen, totals
