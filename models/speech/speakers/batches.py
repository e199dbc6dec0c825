"""Voiceprints as arrays, some ten minutes at a time, so that no matrix grows with the recording."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from models.speech.speakers.embedding import Voiceprint
from models.speech.speakers.windows import OVERLAP

_MOST_PIECES = 400


class Batch(NamedTuple):
    first: int
    """The number of its first piece in the recording."""
    embeddings: NDArray[np.float64]
    seconds: NDArray[np.float64]
    heard_as_one: NDArray[np.float64]
    """For each two pieces, the share of windows that give both to one person."""
    heard_as_two: NDArray[np.float64]


def in_batches(prints: Sequence[Voiceprint]) -> Iterator[Batch]:
    """Of equal size, since a short last batch would hold too little of anyone's speech."""
    count = -(-len(prints) // _MOST_PIECES)
    for number in range(count):
        first = len(prints) * number // count
        part = prints[first : len(prints) * (number + 1) // count]
        as_one = _shared([each.piece.people for each in part]) / OVERLAP
        together = _shared([[window for window, _ in each.piece.people] for each in part]) / OVERLAP
        embeddings = np.array([each.embedding for each in part], np.float64)
        yield Batch(first, embeddings, np.array([each.seconds for each in part]), as_one, together - as_one)


def unit(vectors: NDArray[np.float64]) -> NDArray[np.float64]:
    """Each row scaled to length 1. A row of zeros stays so."""
    scaled: NDArray[np.float64] = vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-9)
    return scaled


def _shared(keys_of_rows: Sequence[Sequence[Hashable]]) -> NDArray[np.float64]:
    """How many keys each two rows have in common."""
    rows_of_key: dict[Hashable, list[int]] = {}
    for row, keys in enumerate(keys_of_rows):
        for key in keys:
            rows_of_key.setdefault(key, []).append(row)
    counts = np.zeros((len(keys_of_rows), len(keys_of_rows)))
    for rows in rows_of_key.values():
        counts[np.ix_(rows, rows)] += 1
    return counts
