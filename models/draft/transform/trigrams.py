"""A trigram model over numbered segments, with interpolated Kneser-Ney smoothing."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from lattice.base.arrays import Doubles
from lattice.base.compiled import compiled
from models.draft.counting import Counts, Longs

BITS = 21
"""Of each number in a key."""
MASK = (1 << BITS) - 1
EDGE = 0
"""The number that stands before and after a document."""
_DISCOUNT = 0.85


def count(documents: Iterable[Sequence[int]]) -> Counts:
    """Each key holds three numbers."""
    keys = [np.zeros(0, np.int64)]
    for document in documents:
        numbers = np.array([EDGE, EDGE, *document, EDGE], np.int64)
        keys.append(numbers[:-2] << 2 * BITS | numbers[1:-1] << BITS | numbers[2:])
    return Counts.of(np.concatenate(keys))


class Trigrams(NamedTuple):
    """Sorted keys with the running sums of their counts. A probability is worked out only when it is asked for."""

    unigram: Doubles
    pairs: Longs
    pair_sums: Longs
    triples: Longs
    triple_sums: Longs

    @staticmethod
    def of(counted: Counts, size: int) -> "Trigrams":
        """`size` is how many numbers there are."""
        pairs, contexts = Counts.of(counted.keys & (1 << 2 * BITS) - 1)
        unigram = np.bincount(pairs & MASK, minlength=size) + 0.1
        return Trigrams(unigram / unigram.sum(), pairs, _sums(contexts), counted.keys, _sums(counted.counts))


def _sums(counts: Longs) -> Longs:
    return np.cumsum(np.append(0, counts), dtype=np.int64)


@compiled
def probabilities(model: Trigrams, history: int, numbers: Longs, found: Doubles) -> None:
    """Fills `found` with that of each number. `history` is the key of the two numbers before."""
    for k in range(len(numbers)):
        found[k] = model.unigram[numbers[k]]
    _interpolate(model.pairs, model.pair_sums, history & MASK, numbers, found)
    _interpolate(model.triples, model.triple_sums, history, numbers, found)


@compiled
def _interpolate(keys: Longs, sums: Longs, history: int, numbers: Longs, found: Doubles) -> None:
    """Replaces the probabilities of the lower order by those after `history`."""
    start = _place(keys, history << BITS, 0, len(keys))
    stop = _place(keys, history << BITS | MASK, start, len(keys))
    if start == stop:
        return
    total = sums[stop] - sums[start]
    for k in range(len(numbers)):
        key = history << BITS | numbers[k]
        at = _place(keys, key, start, stop)
        found[k] *= _DISCOUNT * (stop - start) / total
        if at < stop and keys[at] == key:
            found[k] += (sums[at + 1] - sums[at] - _DISCOUNT) / total


@compiled
def _place(keys: Longs, key: int, start: int, stop: int) -> int:
    """As `bisect_left`. Numba's `searchsorted` takes seconds to compile."""
    while start < stop:
        middle = (start + stop) // 2
        if keys[middle] < key:
            start = middle + 1
        else:
            stop = middle
    return start
