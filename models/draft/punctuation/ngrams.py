"""A trigram model in which marks are words, counted over whole paragraphs (Chen 1999, section 5.2)."""

from collections.abc import Mapping, Sequence
from functools import cache, cached_property

import numpy as np
from numpy.typing import NDArray

from lattice.base.arrays import Doubles
from models.draft.counting import Counts
from models.draft.punctuation.labels import MARKS, key, mark_number
from models.draft.punctuation.passage import Passage

Codes = NDArray[np.int64]
"""An n-gram is its tokens' numbers in 16 bits each. Marks keep their own numbers, and no token is 0."""

BOUNDARY = len(MARKS)
_UNKNOWN_WORD = BOUNDARY + 1
_BITS = 16
LARGEST_CODE = (1 << 3 * _BITS) - 1
_DISCOUNT = 0.8
_MOST_NGRAMS = 900_000


def word_numbers(words: Sequence[str], known: Mapping[str, int]) -> Codes:
    return np.array([_UNKNOWN_WORD + 1 + known.get(word, -1) for word in map(_key, words)], np.int64)


def _key(word: str) -> str:
    return word if word.isascii() and word.islower() else key(word)


class Ngrams:
    """Counts, smoothed by interpolated absolute discounting. What pruning removed goes to the shorter history."""

    def __init__(self, codes: Codes, counts: Codes) -> None:
        """`codes` ascend."""
        self.codes, self.counts = codes, counts
        self.tokens = int(counts[: np.searchsorted(codes, 1 << _BITS)].sum())

    @cached_property
    def _kept(self) -> Doubles:
        """For each history, what is left of its continuations' counts after discounting."""
        longer = self.codes >> _BITS > 0
        histories = self._find(self.codes[longer] >> _BITS)[0]
        return np.asarray(np.bincount(histories, self.counts[longer] - _DISCOUNT, len(self.codes)), np.float64)

    @classmethod
    def count(cls, passages: Sequence[Passage], known: Mapping[str, int], earlier: "Ngrams | None") -> "Ngrams":
        number = cache(mark_number)
        parts = [np.array([BOUNDARY])]
        for passage in passages:
            assert passage.marks is not None
            table = np.zeros((len(passage.words), 3), np.int64)
            table[:, 0] = word_numbers(passage.words, known)
            table[:, 1] = [*map(number, passage.marks)]
            table[:, 2] = BOUNDARY * np.array(passage.breaks or False)
            table[-1, 2] = BOUNDARY
            parts.append(table[table > 0])
        tokens = np.concatenate(parts)
        pairs = tokens[:-1] << _BITS | tokens[1:]
        found = Counts.of(np.concatenate([tokens, pairs, pairs[:-1] << _BITS | tokens[2:]]))
        codes, counts = Counts(earlier.codes, earlier.counts).plus(found) if earlier else found
        if len(codes) > _MOST_NGRAMS:
            kept = (counts > np.sort(counts)[-_MOST_NGRAMS]) | (codes >> _BITS == 0)
            codes, counts = codes[kept], counts[kept]
        return cls(codes, counts)

    def probabilities(self, first: Codes, second: Codes, token: Codes) -> Doubles:
        """Of `token` after `first` and `second`. The arrays broadcast."""
        found = (self._count(token) + 0.1) / (self.tokens + 0.1 * (1 << _BITS))
        for history in (second, first << _BITS | second):
            place, seen = self._find(history)
            total = np.where(seen, self.counts[place], 1)
            spare = np.maximum(1 - seen * self._kept[place] / total, 1e-4)
            found = seen * np.maximum(self._count(history << _BITS | token) - _DISCOUNT, 0) / total + spare * found
        return found

    def _find(self, codes: Codes) -> tuple[NDArray[np.intp], NDArray[np.bool_]]:
        places = np.minimum(np.searchsorted(self.codes, codes), len(self.codes) - 1)
        return places, self.codes[places] == codes

    def _count(self, codes: Codes) -> Doubles:
        places, seen = self._find(codes)
        return np.where(seen, self.counts[places], 0.0)
