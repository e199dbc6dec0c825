"""The method of Rúnarsdóttir et al. (2019): the best path that begins with the confirmed words."""

from __future__ import annotations

from collections.abc import Sequence

from rapidfuzz.distance import LCSseq

from lattice.graph import Lattice
from models.assist.situation import Change, Situation
from models.text.words import fold


def differences(old: Sequence[str], new: Sequence[str]) -> list[Change]:
    changes, done, written = [], 0, 0
    for kept, at, count in LCSseq.opcodes(old, new).as_matching_blocks():
        if kept > done or at > written:
            changes.append(Change(done, kept, tuple(new[written:at])))
        done, written = kept + count, at + count
    return changes


class Advice:
    def __init__(self, lattice: Lattice | None, situation: Situation) -> None:
        self._lattice, self._situation = lattice, situation
        self._spelling = {fold(word): word for word in lattice.vocabulary} if lattice else {}
        path = self._through(situation.words[: situation.settled]) if situation.settled else None
        self.proposals = list(filter(situation.may_propose, differences(situation.words, path or situation.words)))
        self.confidences: list[float] | None = None

    def _through(self, words: Sequence[str]) -> list[str] | None:
        path = self._lattice and self._lattice.best_path([self._spelling.get(word, word) for word in words])
        return [fold(word) for word in path.words] if path else None

    def _continuations(self, index: int) -> list[list[str]]:
        if self._lattice is None:
            return []
        before = [self._spelling.get(word, word) for word in self._situation.words[:index]]
        paths = filter(None, (self._lattice.best_path([*before, word]) for word in self._spelling.values()))
        return [[fold(word) for word in path.words[index:]] for path in sorted(paths, key=lambda path: path.cost)]

    def alternatives(self, index: int) -> list[Change]:
        firsts = (differences(self._situation.words[index:], rest)[:1] for rest in self._continuations(index))
        return [Change(index, index + c.stop, c.words) for first in firsts for c in first if c.start == 0]

    def completions(self, index: int, letters: str) -> list[str]:
        return [rest[0] for rest in self._continuations(index) if rest[0].startswith(letters)]
