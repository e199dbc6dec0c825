"""Runs the constrained search of `lattice.search` on a prefix, to see where the best path goes from there.

The paper's method ends where the prefix leaves the lattice. Here the search starts again from the state to which the
aligner has brought the prefix. A rival's margin is the difference between two such searches' costs.
"""

from __future__ import annotations

import math
import weakref
from collections.abc import Iterable
from functools import lru_cache, partial
from typing import NamedTuple

from lattice.graph import Lattice
from lattice.search import constrained_path
from models.rescoring.aligner import END, StatePosterior

_KEPT_SEARCHES = 1000
_TRIED_AFTER_REFUSAL = 4
_WORDS_TO_REJOIN = 2
"""Once the lattice has held this many words in a row, the search is trusted again."""


class PartialPath(NamedTuple):
    """Words that are a path of the lattice from `origin`: its start, or the state at which they rejoined it."""

    origin: int = 0
    words: tuple[str, ...] = ()
    rejoined: bool = False

    @classmethod
    def rejoining(cls, posterior: StatePosterior) -> PartialPath:
        return cls(posterior.likeliest_state, rejoined=True)

    def then(self, word: str) -> PartialPath:
        return PartialPath(self.origin, (*self.words, word), self.rejoined)


class Continuation(NamedTuple):
    """The cheapest way on from a partial path."""

    words: tuple[str, ...]
    """END is the last."""
    cost: float


class Detour(NamedTuple):
    """The search's next word, where that is not the text's."""

    word: str
    margin: float
    """How much dearer the best path with the text's word is. Infinite where there is none."""
    firm: bool
    """The lattice holds the words before it. Otherwise the search starts from a guess by sound."""


class PrefixSearch:
    def __init__(self, lattice: Lattice) -> None:
        self._lattice = lattice
        # Without a cycle through the cache, a search is freed as soon as it is done with.
        self._continuation = lru_cache(_KEPT_SEARCHES)(partial(PrefixSearch._best_continuation, weakref.proxy(self)))

    def after(self, path: PartialPath, word: str, posterior: StatePosterior) -> PartialPath:
        """Where no path goes on with `word`, the path starts anew where `posterior` has aligned that word."""
        return path.then(word) if self.reaches(path, word) else PartialPath.rejoining(posterior)

    def onward(self, path: PartialPath) -> tuple[str, ...]:
        """The words of the best path after these, and END."""
        continuation = self._continuation(path)
        return continuation.words if continuation else (END,)

    def reaches(self, path: PartialPath, word: str) -> bool:
        return self._continuation(path.then(word)) is not None

    def detour(self, path: PartialPath, standing: str, posterior: StatePosterior) -> Detour | None:
        """None where the search agrees with the `standing` word. It avoids the words that `posterior` rules out."""
        continuation = self._continuation(path)
        if continuation and continuation.words[0] in posterior.ruled_out:
            rivals = (word for word in posterior.likeliest[:_TRIED_AFTER_REFUSAL] if word not in posterior.ruled_out)
            continuation = self._cheapest(path, [standing, *rivals])
        if continuation is None or continuation.words[0] == standing:
            return None
        kept = self._cheapest(path, [standing])
        firm = not path.rejoined or len(path.words) >= _WORDS_TO_REJOIN
        return Detour(continuation.words[0], kept.cost - continuation.cost if kept else math.inf, firm)

    def _cheapest(self, path: PartialPath, next_words: Iterable[str]) -> Continuation | None:
        continuations = [
            Continuation((word, *continuation.words) if word != END else continuation.words, continuation.cost)
            for word in next_words
            if (continuation := self._continuation(path.then(word)))
        ]
        return min(continuations, key=lambda continuation: continuation.cost, default=None)

    def _best_continuation(self, path: PartialPath) -> Continuation | None:
        ends = path.words[-1:] == (END,)
        words = path.words[:-1] if ends else path.words
        found = constrained_path(self._lattice, words, origin=path.origin, whole=ends)
        return Continuation((*found.words[len(words) :], END), found.cost) if found else None
