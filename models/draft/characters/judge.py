"""Decides which proposed edits to make, having seen how proposals fare on lines that their finder never saw."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Levenshtein

from lattice.base.progress import Progress
from models.draft.characters.edits import Edit, Pair, applied
from models.draft.characters.proposals import FEATURES, EditFinder, safely_applied

_FOLDS = 5
_MOST_HELD_OUT = 1000
"""Lines in a fold."""
_FEWEST_OF_EACH = 40
"""With fewer good or bad proposals than this, nothing can be told of them."""
_RIDGE = 2.0
_HARMED_SHARE = 0.002
"""Of right lines. Well under the 1% promised, which is to hold on a few hundred new lines too."""
_THRESHOLDS = [step / 5 for step in range(21)]

Proposals = dict[Edit, list[float]]
_MOST_STEPS, _CONVERGED = 25, 1e-6


class Judge(NamedTuple):
    weights: list[float]
    threshold: float
    """The least log odds that an edit lowers the number of errors."""

    def corrected(self, line: str, proposals: Proposals) -> str:
        odds = {edit: float(np.dot(evidence, self.weights)) for edit, evidence in proposals.items()}
        return safely_applied(line, sorted((e for e in odds if odds[e] > self.threshold), key=lambda e: -odds[e]))


def train_judge(pairs: Sequence[Pair], texts: Sequence[str], progress: Progress) -> Judge | None:
    """None if there is too little to learn from."""
    trials = _cross_validated(pairs, texts, progress)
    evidence = [row for _, proposals in trials for row in proposals.values()]
    helped = [
        Levenshtein.distance(applied(line, [edit]), true) < Levenshtein.distance(line, true)
        for (line, true), proposals in trials
        for edit in proposals
    ]
    if min(sum(helped), len(helped) - sum(helped)) < _FEWEST_OF_EACH:
        return None
    weights = _logistic_regression(evidence, helped)
    right = [(line, proposals) for (line, true), proposals in trials if line == true]
    for threshold in _THRESHOLDS:
        judge = Judge(weights, threshold)
        if sum(judge.corrected(line, proposals) != line for line, proposals in right) <= _HARMED_SHARE * len(right):
            break
    return judge


def _cross_validated(pairs: Sequence[Pair], texts: Sequence[str], progress: Progress) -> list[tuple[Pair, Proposals]]:
    trials = []
    # Lines with the same true text share a fold, or each would give the other away.
    folds = {true: index % _FOLDS for index, true in enumerate(dict.fromkeys(true for _, true in pairs))}
    for fold in range(_FOLDS):
        progress("Trying corrections on held-out lines", fold / (_FOLDS + 1))
        held = [pair for pair in pairs if folds[pair[1]] == fold]
        finder = EditFinder([p for p in pairs if folds[p[1]] != fold], [t for t in texts if folds.get(t) != fold])
        trials += [(pair, finder.propose(pair[0])) for pair in held[:: len(held) // _MOST_HELD_OUT + 1]]
    return trials


def _logistic_regression(rows: Sequence[Sequence[float]], outcomes: Sequence[bool]) -> list[float]:
    """By Newton's method."""
    x, y, weights = np.array(rows), np.array(outcomes, dtype=float), np.zeros(FEATURES)
    for _ in range(_MOST_STEPS):
        chance = (1 + np.tanh(x @ weights / 2)) / 2
        curvature = (x.T * (chance * (1 - chance))) @ x + _RIDGE * np.eye(FEATURES)
        step = np.linalg.solve(curvature, x.T @ (y - chance) - _RIDGE * weights)
        weights += step
        if np.abs(step).max() < _CONVERGED:
            break
    return [float(weight) for weight in weights]
