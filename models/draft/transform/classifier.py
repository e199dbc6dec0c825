"""Logistic regression on hashed features, which can go on learning from new examples."""

from array import array
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from zlib import crc32

import numpy as np
from numpy.typing import NDArray

from models.draft import storage

_SIZE = 1 << 20
_BATCH = 128
_EPOCHS = 4
_RATE = 0.12
_DAMPING = 0.3
"""Keeps the first steps of a rare feature small."""
_LEAST_STORED_WEIGHT = 0.002
"""Chosen, to keep a profile small."""


class Examples:
    """Rows with the same number of features each. A row's offset is its score before anything is learned."""

    def __init__(self) -> None:
        self._hashes, self._offsets, self._answers = array("I"), array("f"), array("b")

    def add(self, features: Sequence[str], offset: float = 0.0, answer: bool = False) -> None:
        try:
            self._hashes.fromlist([*map(crc32, map(str.encode, features))])
        except UnicodeEncodeError:
            self._hashes.fromlist([crc32(feature.encode("utf-8", "replace")) for feature in features])
        self._offsets.append(offset)
        self._answers.append(answer)

    @staticmethod
    def joined(parts: Sequence["Examples"]) -> "Examples":
        whole = Examples()
        for part in parts:
            whole._hashes += part._hashes
            whole._offsets += part._offsets
            whole._answers += part._answers
        return whole

    def __len__(self) -> int:
        return len(self._offsets)

    def arrays(self) -> tuple[NDArray[np.int32], NDArray[np.float32], NDArray[np.float32]]:
        hashes = np.array(self._hashes, np.uint32).reshape(len(self), -1)
        # A checksum is linear, so it is mixed with the column by a multiplication.
        mixed = (hashes + np.arange(hashes.shape[1], dtype=np.uint32) * np.uint32(40503)) * np.uint32(2654435761)
        rows = (mixed // ((1 << 32) // _SIZE)).astype(np.int32)
        return rows, np.array(self._offsets, np.float32), np.array(self._answers, np.float32)


@dataclass
class Classifier:
    weights: NDArray[np.float32] = field(default_factory=lambda: np.zeros(_SIZE, np.float32))
    squares: NDArray[np.float32] = field(default_factory=lambda: np.zeros(_SIZE, np.float32))
    """AdaGrad's sums: the more a feature has been seen, the less one new document moves it."""

    def log_odds(self, examples: Examples) -> list[float]:
        if not examples:
            return []
        rows, offsets, _ = examples.arrays()
        scores: list[float] = (self.weights[rows].sum(axis=1) + offsets).tolist()
        return scores

    def extended(self, examples: Examples, pace: float = 1.0) -> "Classifier":
        if not examples:
            return self
        rows, offsets, answers = examples.arrays()
        weights, squares = self.weights.copy(), self.squares.copy()
        random = np.random.default_rng(0)
        size = min(_BATCH, 1 + len(rows) // 100)
        for _ in range(_EPOCHS):
            for batch in np.array_split(random.permutation(len(rows)), len(rows) // size):
                features = rows[batch]
                scores = np.clip(weights[features].sum(axis=1) + offsets[batch], -30, 30)
                errors = np.repeat(answers[batch] - 1 / (1 + np.exp(-scores)), rows.shape[1])
                flat = features.ravel()
                np.add.at(squares, flat, errors * errors)
                np.add.at(weights, flat, pace * _RATE * errors / np.sqrt(squares[flat] + _DAMPING))
        return Classifier(weights, squares)

    def save(self, path: Path) -> None:
        used = np.abs(self.weights) > _LEAST_STORED_WEIGHT
        weights, roots = self.weights[used].astype(np.float16), np.sqrt(self.squares[used]).astype(np.float16)
        storage.write_arrays(path, {"used": np.packbits(used), "weights": weights, "roots": roots})

    @staticmethod
    def load(path: Path) -> "Classifier":
        arrays, loaded = storage.read_arrays(path), Classifier()
        used = np.flatnonzero(np.unpackbits(arrays["used"]))
        loaded.weights[used] = arrays["weights"]
        loaded.squares[used] = arrays["roots"].astype(np.float32) ** 2
        return loaded
