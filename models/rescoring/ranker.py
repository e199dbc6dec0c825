"""A choice among candidates by weighted features, whose weights go on learning from what the typist confirms.

What is minimised is the negative log probability of the right candidates, plus a Gaussian prior around the weights so
far. Each step's curvature joins that prior: an online Laplace approximation.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from lattice.base.arrays import Doubles

_PRIOR_PRECISION = 4.0
"""A job is expected to move a weight by about a half."""

Example = tuple[Doubles, int]
"""The candidates' features, and the row of the right one."""


class Ranker:
    """Multinomial logistic regression, updated by one Newton step a lesson from a Gaussian prior."""

    def __init__(self, prior: Mapping[str, float]) -> None:
        self._names = list(prior)
        self.weights = np.array(list(prior.values()))
        self._precision = np.eye(len(prior)) * _PRIOR_PRECISION

    def probabilities(self, features: Doubles) -> Doubles:
        scores = features @ self.weights
        odds: Doubles = np.exp(scores - scores.max())
        odds /= odds.sum()
        return odds

    def learn(self, examples: list[Example]) -> None:
        if not examples:
            return
        gradient = np.zeros_like(self.weights)
        for features, right in examples:
            probabilities = self.probabilities(features)
            centred = features - probabilities @ features
            gradient += centred[right]
            self._precision += centred.T @ (centred * probabilities[:, None])
            # A surprise has almost no curvature where the weights are, and would throw them far.
            self._precision += 0.5 * (1 - probabilities[right]) ** 4 * np.outer(centred[right], centred[right])
        self.weights = self.weights + np.linalg.solve(self._precision, gradient)

    def state(self) -> dict[str, Any]:
        return {"names": self._names, "weights": self.weights.tolist(), "precision": self._precision.round(3).tolist()}

    def restore(self, state: Mapping[str, Any]) -> None:
        """Features that the stored state lacks keep their prior."""
        pairs = [(self._names.index(name), at) for at, name in enumerate(state["names"]) if name in self._names]
        own, stored = [pair[0] for pair in pairs], [pair[1] for pair in pairs]
        weights = np.array(state["weights"], float)[stored]
        precision = np.array(state["precision"], float)[np.ix_(stored, stored)]
        if not (
            np.isfinite(weights).all() and np.isfinite(precision).all() and (np.linalg.eigvalsh(precision) > 0).all()
        ):
            raise ValueError("the weights make no sense")
        self.weights[own] = weights
        self._precision[np.ix_(own, own)] = precision
