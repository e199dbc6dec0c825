"""Fits the weights with which every job starts."""

from collections.abc import Sequence

import numpy as np

from lattice.base.arrays import Doubles
from models.rescoring.ranker import Example
from models.rescoring.starting_weights import STARTING_WEIGHTS

_PULL = 20.0
"""Strong, because the voices that the weights are fitted on are synthetic."""
_STEPS = 15


def fit_weights(examples: Sequence[Example], pull: float = _PULL) -> dict[str, float]:
    """By Newton's method, with a Gaussian prior on the features' starting weights."""
    start = np.array(list(STARTING_WEIGHTS.values()))
    rows = np.vstack([features for features, _ in examples])
    sizes = np.array([len(features) for features, _ in examples])
    firsts = np.cumsum(sizes) - sizes
    right, example = firsts + [row for _, row in examples], np.repeat(np.arange(len(examples)), sizes)

    def assess(weights: Doubles) -> tuple[float, Doubles]:
        scores = rows @ weights
        scores -= np.maximum.reduceat(scores, firsts)[example]
        scores -= np.log(np.add.reduceat(np.exp(scores), firsts))[example]
        return pull / 2 * ((weights - start) ** 2).sum() - scores[right].sum(), np.exp(scores)[:, None]

    weights = start
    for _ in range(_STEPS):
        loss, shares = assess(weights)
        centred = rows - np.add.reduceat(rows * shares, firsts)[example]
        curvature = centred.T @ (centred * shares) + pull * np.eye(len(weights))
        step = np.linalg.solve(curvature, centred[right].sum(axis=0) - pull * (weights - start))
        while assess(weights + step)[0] > loss + 1e-6:
            step /= 2
        weights = weights + step
    return dict(zip(STARTING_WEIGHTS, weights.round(2).tolist(), strict=True))
