"""Parses what was heard against a document's grammar, allowing for edits and for passages that were moved.

A beam search over places in the grammar, so that the cost grows with the length and not with its square.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from enum import Enum, auto
from functools import cache
from typing import NamedTuple

from models.speech.harvest.grammar import Slot

_JUMP_COST = 3
"""Against 1 for each edit. Longer deletions are jumps too."""
_BEAM = _JUMP_COST + 1
_PLACES = 60
_OPTIONAL_REACH = 24
_NEIGHBOURS = 3
"""A match needs this many others among as many words on each side. A lone one is likely to be chance."""


class Mark(Enum):
    MATCH = auto()
    SUBSTITUTION = auto()
    INSERTION = auto()


class Parsed(NamedTuple):
    mark: Mark
    after_gap: bool = False
    """Words of the document were deleted just before this one, or a moved passage starts here."""


class _Trail(NamedTuple):
    cost: int
    step: Parsed | None = None
    before: _Trail | None = None


def parse(heard: Sequence[str], slots: list[Slot]) -> list[Parsed]:
    """One for each word heard."""
    graph = _Graph(slots)
    live = {0: _Trail(0)}
    for index, word in enumerate(heard):
        reached: dict[int, _Trail] = {}
        for place, trail in _moves(graph, live, word, heard[index + 1] if index + 1 < len(heard) else ""):
            if place not in reached or trail.cost < reached[place].cost:
                reached[place] = trail
        ranked = sorted(reached.items(), key=lambda entry: entry[1].cost)[:_PLACES]
        live = {place: trail for place, trail in ranked if trail.cost <= ranked[0][1].cost + _BEAM}
    steps, trail = [], next(iter(live.values()))
    while trail.step and trail.before:
        steps.append(trail.step)
        trail = trail.before
    return steps[::-1]


def reliable_words(parsed: Sequence[Parsed]) -> list[bool]:
    matches = [step.mark is Mark.MATCH for step in parsed]
    needed = min(_NEIGHBOURS + 1, len(matches))
    return [
        match and sum(matches[max(0, index - _NEIGHBOURS) : index + _NEIGHBOURS + 1]) >= needed
        for index, match in enumerate(matches)
    ]


def _moves(graph: _Graph, live: dict[int, _Trail], word: str, next_word: str) -> Iterator[tuple[int, _Trail]]:
    """`live` has its cheapest trail first."""
    for place, trail in live.items():
        for deleted, target in graph.matches(place).get(word, ()):
            yield target, _Trail(trail.cost + deleted, Parsed(Mark.MATCH, deleted > 0), trail)
        yield place, _Trail(trail.cost + 1, Parsed(Mark.INSERTION), trail)
        for _, target in graph.leaving(place):
            yield target, _Trail(trail.cost + 1, Parsed(Mark.SUBSTITUTION), trail)
    best = next(iter(live.values()))
    jump = _JUMP_COST if best.step else 1  # Speech often starts after the document's opening lines.
    for target in graph.pairs.get((word, next_word), ()):
        yield target, _Trail(best.cost + jump, Parsed(Mark.MATCH, True), best)


class _Graph:
    """Place N lies before slot N. Higher numbers lie between the words of a form."""

    def __init__(self, slots: list[Slot]) -> None:
        self._arcs: list[list[tuple[str, int]]] = [[] for _ in range(len(slots) + 1)]
        self._optional = {place for place, slot in enumerate(slots) if () in slot.forms}
        for start, slot in enumerate(slots):
            for form in filter(None, slot.forms):
                place = start
                for word in form[:-1]:
                    self._arcs[place].append((word, len(self._arcs)))
                    place = len(self._arcs)
                    self._arcs.append([])
                self._arcs[place].append((form[-1], start + 1))
        self.leaving = cache(self._leaving)
        self.matches = cache(self._matches)
        self.pairs: dict[tuple[str, str], list[int]] = defaultdict(list)
        """For two words in a row, the places between them."""
        for word, target in (arc for arcs in self._arcs for arc in arcs):
            for next_word in dict(self.leaving(target)):
                self.pairs[word, next_word].append(target)

    def _leaving(self, place: int) -> list[tuple[str, int]]:
        last = place
        while last in self._optional and last < place + _OPTIONAL_REACH:
            last += 1
        return [arc for arcs in self._arcs[place : last + 1] for arc in arcs]

    def _matches(self, place: int) -> dict[str, list[tuple[int, int]]]:
        """By word: how many words are deleted to reach it, and where it leads."""
        found: dict[str, list[tuple[int, int]]] = {}
        places, seen = [place], set()
        for deleted in range(_JUMP_COST):
            arcs = [arc for arc in dict.fromkeys(arc for at in places for arc in self.leaving(at)) if arc not in seen]
            seen.update(arcs)
            for word, target in arcs:
                found.setdefault(word, []).append((deleted, target))
            places = [target for _, target in arcs]
        return found
