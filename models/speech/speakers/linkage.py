"""Agglomerative clustering by weighted average linkage."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray


def link(similarity: NDArray[np.float64], weights: NDArray[np.float64], least: float, fewest: int) -> list[list[int]]:
    """Groups of row numbers. The most alike two are joined until none are as alike as `least`, or `fewest` are left."""
    similarity, weights = similarity.copy(), weights.copy()
    np.fill_diagonal(similarity, -np.inf)
    groups = {row: [row] for row in range(len(weights))}
    while len(groups) > fewest:
        kept, gone = divmod(int(similarity.argmax()), len(weights))
        if similarity[kept, gone] < least:
            break
        joined = np.average(similarity[[kept, gone]], axis=0, weights=weights[[kept, gone]])
        similarity[kept] = similarity[:, kept] = joined
        similarity[gone] = similarity[:, gone] = -np.inf
        weights[kept] += weights[gone]
        groups[kept] += groups.pop(gone)
    return list(groups.values())
