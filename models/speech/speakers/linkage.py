"""Gathers embeddings into tight groups by average linkage, in bounded memory and in time linear in their number."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

_POOL = 600


class Group(NamedTuple):
    total: NDArray[np.float32]
    """The sum of its members' unit embeddings, each weighed by its seconds."""
    seconds: float
    members: list[int]

    def joined(self, other: Group) -> Group:
        return Group(self.total + other.total, self.seconds + other.seconds, self.members + other.members)


def link(groups: Iterable[Group], least_similarity: float, fewest: int = 1) -> list[Group]:
    """Joins the most alike two until none are so alike, or `fewest` are left."""
    pool: list[Group] = []
    kept = max(_POOL // 2, fewest)
    for group in groups:
        pool.append(group)
        if len(pool) == 2 * kept:
            pool = _linked(pool, -np.inf, kept)
    return _linked(pool, least_similarity, fewest)


def _linked(pool: list[Group], least_similarity: float, fewest: int) -> list[Group]:
    if not pool:
        return []
    left = dict(enumerate(pool))
    # The product of two groups' means is the mean cosine between their members.
    means = np.array([group.total / group.seconds for group in pool])
    similarity = means @ means.T
    np.fill_diagonal(similarity, -np.inf)
    while len(left) > fewest:
        kept, gone = divmod(int(similarity.argmax()), len(pool))
        if similarity[kept, gone] < least_similarity:
            break
        row = np.average(similarity[[kept, gone]], axis=0, weights=[left[kept].seconds, left[gone].seconds])
        similarity[kept] = similarity[:, kept] = row
        similarity[gone] = similarity[:, gone] = -np.inf
        left[kept] = left[kept].joined(left.pop(gone))
    return list(left.values())
