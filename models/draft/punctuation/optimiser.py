"""Turns gradients into changes of the tagger's weights."""

import numpy as np

from lattice.base.arrays import Floats, Ints
from lattice.base.compiled import compiled
from models.draft.punctuation.network import Weights

_MOMENTUM = 0.9
_EMBEDDING_RATE = 14.0
"""Relative to the other weights: a row is seldom touched."""
_SHRINKAGE = 0.05


class Optimiser:
    """Orthogonalised momentum (Muon) for the large matrices, Adagrad by row for embeddings, Adam for the rest."""

    def __init__(self, weights: Weights, row_uses: Floats) -> None:
        """Rows that will be used often start with smaller steps, as they would after a pass over the data."""
        self._weights = weights
        self._means = {name: np.zeros_like(value) for name, value in weights.items() if name != "embeddings"}
        self._squares = {name: np.zeros_like(value) for name, value in self._means.items()}
        self._row_squares = (1e-3 + 2e-5 * row_uses).astype(np.float32)
        self._steps = 0

    def step(self, gradients: Weights, rows: Ints, rate: float) -> None:
        self._steps += 1
        embeddings = self._weights["embeddings"]
        _move_rows(embeddings, self._row_squares, rows, gradients["embeddings"], rate * _EMBEDDING_RATE)
        for name, mean in self._means.items():
            gradient, weight = gradients[name], self._weights[name]
            mean += (1 - _MOMENTUM) * (gradient - mean)
            if name.endswith(("input", "recurrent", "this", "next")):
                weight *= 1 - rate * _SHRINKAGE
                weight -= rate * 0.2 * max(weight.shape) ** 0.5 * _orthogonal(mean + 0.1 * (gradient - mean))
                continue
            square = self._squares[name]
            square += 0.01 * (gradient * gradient - square)
            # The acoustic weights start from nothing, even when the others are only being adjusted.
            boost = 8 if name.endswith("cues") else 1
            weight -= rate * boost * mean / (np.sqrt(square / (1 - 0.99**self._steps)) + 1e-6)


def _orthogonal(matrix: Floats) -> Floats:
    """Brings the singular values near 1 by Newton-Schulz iteration."""
    if matrix.shape[0] > matrix.shape[1]:
        return _orthogonal(matrix.T).T
    matrix = matrix / np.float32(np.linalg.norm(matrix) + 1e-12)
    for _ in range(4):
        gram = matrix @ matrix.T
        polynomial = 2.0315 * (gram @ gram) - 4.775 * gram
        polynomial[np.diag_indices(len(gram))] += 3.4445
        matrix = (polynomial @ matrix).astype(np.float32, copy=False)
    return matrix


@compiled
def _move_rows(embeddings: Floats, squares: Floats, rows: Ints, gradients: Floats, rate: float) -> None:
    for word in range(len(rows)):
        gradient = gradients[word]
        square = np.float32(0)
        for value in gradient:
            square += value * value
        for place in range(rows.shape[1]):
            row = rows[word, place]
            if row >= 0:
                squares[row] += square / len(gradient)
                # The whole word comes first; its many pieces share a step between them.
                step = np.float32((0.4 if place else 1.0) * rate / np.sqrt(squares[row]))
                embedding = embeddings[row]
                for i in range(len(gradient)):
                    embedding[i] -= step * gradient[i]
