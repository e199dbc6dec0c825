"""A trigram model over numbered segments, with interpolated Kneser-Ney smoothing."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

BITS = 21
"""Of each number in a key."""
MASK = (1 << BITS) - 1
EDGE = 0
"""The number that stands before and after a document."""
_DISCOUNT = 0.85


class Counts(NamedTuple):
    keys: NDArray[np.int64]
    """Sorted. Each holds three numbers."""
    counts: NDArray[np.int64]


def count(documents: Iterable[Sequence[int]], *added: Counts) -> Counts:
    keys, counts = [np.zeros(0, np.int64)], [np.zeros(0, np.int64)]
    for document in documents:
        numbers = np.array([EDGE, EDGE, *document, EDGE], np.int64)
        keys.append(numbers[:-2] << 2 * BITS | numbers[1:-1] << BITS | numbers[2:])
        counts.append(np.ones(len(numbers) - 2, np.int64))
    all_keys = np.concatenate([*keys, *(more.keys for more in added)])
    all_counts = np.concatenate([*counts, *(more.counts for more in added)])
    distinct, which = np.unique(all_keys, return_inverse=True)
    return Counts(distinct, np.bincount(which, all_counts, len(distinct)).astype(np.int64))


class Trigrams:
    def __init__(self, counted: Counts, size: int) -> None:
        """`size` is how many numbers there are."""
        pairs, pair_of, contexts = np.unique(
            counted.keys & (1 << 2 * BITS) - 1, return_inverse=True, return_counts=True
        )
        unigram = np.bincount(pairs & MASK, minlength=size) + 0.1
        unigram /= unigram.sum()
        bigram, self._bigram_left = _discounted(pairs, contexts, unigram[pairs & MASK])
        trigram, self._trigram_left = _discounted(counted.keys, counted.counts, bigram[pair_of])
        self._unigram: list[float] = unigram.tolist()
        self._bigram: dict[int, float] = dict(zip(pairs.tolist(), bigram.tolist(), strict=True))
        self._trigram: dict[int, float] = dict(zip(counted.keys.tolist(), trigram.tolist(), strict=True))

    def probabilities(self, history: int, numbers: Sequence[int]) -> list[float]:
        """`history` is the key of the two numbers before."""
        last = history & MASK
        bigram, unigram, left, key = self._bigram.get, self._unigram, self._bigram_left.get(last, 1.0), last << BITS
        lower = [bigram(key | number) or left * unigram[number] for number in numbers]
        left = self._trigram_left.get(history, 0.0)
        if not left:
            return lower
        trigram, key = self._trigram.get, history << BITS
        return [trigram(key | number) or left * p for number, p in zip(numbers, lower, strict=True)]


def _discounted(
    keys: NDArray[np.int64], counts: NDArray[np.int64], lower: NDArray[np.float64]
) -> tuple[NDArray[np.float64], dict[int, float]]:
    """The probability of each key, and the share that each history leaves to the lower order."""
    histories, which, kinds = np.unique(keys >> BITS, return_inverse=True, return_counts=True)
    totals = np.bincount(which, counts, len(histories))
    left = _DISCOUNT * kinds / totals
    probabilities = (counts - _DISCOUNT) / totals[which] + left[which] * lower
    return probabilities, dict(zip(histories.tolist(), left.tolist(), strict=True))
