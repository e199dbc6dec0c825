"""Keeps features and graphs on disk in batches, so that memory does not grow with the amount of audio."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from models.speech.adaptation.decoders import Cepstra
from models.speech.adaptation.graphs import WordGraph

_BATCH_FRAMES = 12_000


class Spoken(NamedTuple):
    """A stretch of speech with its partly reliable transcript."""

    samples: NDArray[np.int16]
    words: list[str]
    weights: NDArray[np.float32]
    """For each 10 ms frame, from 0 (unreliable) to 1."""


class Example(NamedTuple):
    cepstra: Cepstra
    weights: NDArray[np.float32]
    words: list[str]
    numerator: WordGraph
    denominator: WordGraph | None = None


def in_batches(speech: Iterable[Spoken]) -> Iterator[list[Spoken]]:
    batch: list[Spoken] = []
    for spoken in speech:
        batch.append(spoken)
        if sum(len(member.weights) for member in batch) >= _BATCH_FRAMES:
            yield batch
            batch = []
    if batch:
        yield batch


def write_batch(examples: Sequence[Example], path: Path) -> None:
    with path.open("wb") as file:
        np.save(file, np.array([example.denominator is not None for example in examples]))
        for cepstra, weights, words, numerator, denominator in examples:
            for array in (cepstra, weights, np.array(words, str), *numerator, *(denominator or ())):
                np.save(file, array)


def read_batch(path: Path) -> list[Example]:
    with path.open("rb") as file:

        def graph() -> WordGraph:
            return WordGraph(*(np.load(file) for _ in WordGraph._fields))

        return [
            Example(np.load(file), np.load(file), np.load(file).tolist(), graph(), graph() if has_lattice else None)
            for has_lattice in np.load(file)
        ]
