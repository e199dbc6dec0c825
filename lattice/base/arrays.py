"""The array types of a lattice, and lists of lists stored as one array with offsets."""

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int32]
Floats = NDArray[np.float32]
Doubles = NDArray[np.float64]
Flags = NDArray[np.bool_]


def offsets(lengths: NDArray[np.integer]) -> Ints:
    """Where each of consecutive runs begins, and lastly where the final one ends."""
    first = np.zeros(len(lengths) + 1, np.int32)
    np.cumsum(lengths, out=first[1:])
    return first


def take_runs(first: Ints, values: Ints, chosen: NDArray[np.integer]) -> tuple[Ints, Ints]:
    """The offsets and values of the chosen runs, where run i is `values[first[i]:first[i + 1]]`."""
    lengths = first[chosen + 1] - first[chosen]
    new_first = offsets(lengths)
    return new_first, values[np.repeat(first[chosen] - new_first[:-1], lengths) + np.arange(new_first[-1])]
