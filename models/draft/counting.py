"""Counts of numbers, kept as two arrays in the order of the numbers."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Longs = NDArray[np.int64]


class Counts(NamedTuple):
    keys: Longs
    counts: Longs

    @staticmethod
    def of(keys: Longs) -> "Counts":
        distinct, counts = np.unique(keys, return_counts=True)
        return Counts(distinct, counts.astype(np.int64, copy=False))

    def plus(self, more: "Counts") -> "Counts":
        """Copies what is here once, and sorts nothing."""
        if not len(self.keys):
            return more
        places = np.searchsorted(self.keys, more.keys)
        new = self.keys.take(places, mode="clip") != more.keys
        counts = np.insert(self.counts, places[new], 0)
        counts[places + np.cumsum(new) - new] += more.counts
        return Counts(np.insert(self.keys, places[new], more.keys[new]), counts)
