"""Follows words through a lattice from left to right, also where they are not one of its paths.

This is the forward algorithm with a beam. A `StatePosterior` is the distribution over the states that a prefix may
have led to. A word that the lattice lacks there is aligned by sound with the next few words that it does hold: with
none of them (an insertion), with several (a join), or with the first part of one (a split). Each way is weighted by
`_STRAY * exp(-cost)`, where the cost is the edit distance in letters plus a little for a difference in length.
"""

from __future__ import annotations

import heapq
import math
import re
import weakref
from collections import defaultdict
from collections.abc import Iterable, Mapping
from copy import copy
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lattice.base.arrays import Doubles
from lattice.graph import Lattice
from lattice.posteriors import arc_posteriors
from lattice.prune import prune
from lattice.pushing import onward_probabilities
from models.rescoring.sound import distances, letters, sound_key
from models.text.words import fold, is_noise

END = ""
"""Stands for the end of the segment among words."""
COMPOUND_JOINT = re.compile(r"(?<=\w)[-_](?=\w)")

_WIDEST_STATE = 150
"""This and the limits below bound the time that a huge or flat lattice takes."""
_MOST_STATES = 10
_LONGEST_RUN = 4
_MOST_RUNS = 24
_LONGEST_RUN_LETTERS = 14
_MOST_HEARD_NEAR = 60
_LEAST_STATE_SHARE = 0.002
_LEAST_RUN_START, _LEAST_RUN_ONWARD = 1e-3, 0.004
_KEPT_POSTERIORS = 2000
_MOST_ARCS = 100_000
_SAME_START_SECONDS = 0.15
_SAME_END_SECONDS = 0.6
"""Generous, because a decoder's frames may sit on a neighbouring word's arc."""
_PIN_BONUS = 6.0
"""In nats: what a path gains by holding a word that the typist has touched."""
_STRAY = 0.001
"""The weight of leaving the lattice. Each letter of difference then costs one nat."""
_LENGTH_COST = 0.3
"""In nats a letter."""
_SPLIT = 0.1
"""The weight of cutting a word that has no joint."""
_BY_TIME_DRAFTED, _BY_TIME_TYPED = 3, 1e-3
"""The weight of finding a word by its time: for a drafted one, in multiples of its alignment's."""
_AS_TYPED = 5.0
"""Favours aligning a typed word with as many words as the typist replaced by it."""
_UNTYPED_INSERTION = 0.2
"""The weight of aligning a typed word with nothing, although it replaced something."""
_EXPECTED = 0.2
"""A word that is this likely to come next needs no alignment."""

States = dict[int, float]


class Run(NamedTuple):
    """A few words that the recogniser heard after a prefix."""

    words: tuple[str, ...]
    key: str
    probability: float
    states: States
    """Where it ends. The values add up to `probability`."""


class LatticeAligner:
    def __init__(self, lattice: Lattice, pins: Iterable[tuple[str, float]] = ()) -> None:
        """`pins` are words known to end at given seconds. Paths without them become unlikely."""
        lattice = (prune(lattice, _MOST_ARCS) if lattice.arc_count > _MOST_ARCS else lattice).compacted()
        self._lattice = lattice = replace(lattice, vocabulary=[fold(word) for word in lattice.vocabulary]).compacted()
        self._words = lattice.vocabulary
        cost = lattice.graph_cost.copy()
        for word, seconds in pins:
            cost[self._arcs_of(word, seconds)] -= _PIN_BONUS
        self.pinned_lattice = replace(lattice, graph_cost=cost)
        """What is walked: the likeliest arcs, with folded words, and cheaper where they hold a pin."""
        self._onward = onward_probabilities(lattice, self.pinned_lattice.cost)
        self._tables: dict[int, dict[str, States]] = {lattice.state_count - 1: {END: {lattice.state_count - 1: 1.0}}}
        self._totals: dict[int, list[tuple[str, float]]] = {}
        self._halfway: dict[tuple[str, int], int] = {}
        self._inside: dict[int, int] = {}
        self._state_posteriors: dict[tuple[tuple[int, float], ...], StatePosterior] = {}
        self.start, self.end = self.posterior({0: 1.0}), self.posterior({lattice.state_count - 1: 1.0})

    @cached_property
    def _state_seconds(self) -> Doubles:
        lattice = self._lattice
        seconds: Doubles = lattice.duration_seconds - _frames_to_end(lattice) * lattice.frame_shift
        return seconds

    @cached_property
    def _labels(self) -> dict[str, int]:
        return {word: label for label, word in enumerate(self._words)}

    def _arcs_of(self, word: str, seconds: float) -> NDArray[Any]:
        arcs = np.flatnonzero(self._lattice.label == self._labels.get(word, -1))
        near: NDArray[Any] = arcs[np.abs(self._state_seconds[self._lattice.target[arcs]] - seconds) < _SAME_END_SECONDS]
        return near

    def states_after(self, word: str, seconds: float) -> States:
        """Wherever in the lattice this word ends at about this time."""
        arcs = self._arcs_of(word, seconds)
        arcs = arcs[np.argsort(self._arc_posteriors[arcs])[-_MOST_STATES:]]
        return dict(zip(self._lattice.target[arcs].tolist(), self._arc_posteriors[arcs].tolist(), strict=True))

    @cached_property
    def _arc_posteriors(self) -> Doubles:
        return arc_posteriors(self._lattice)

    def heard_near(self, states: States) -> dict[str, float]:
        """The words that begin at about the time of these states on any path, likeliest first."""
        lattice, seconds = self._lattice, self._state_seconds
        real = {self.real_state(state): share for state, share in states.items()}
        now = float(seconds[list(real)] @ np.array(list(real.values()))) / sum(real.values())
        order, starts = self._by_time
        arcs = order[slice(*np.searchsorted(starts, (now - _SAME_START_SECONDS, now + _SAME_START_SECONDS)))]
        mass = np.bincount(lattice.label[arcs], self._arc_posteriors[arcs], 1)
        labels = np.flatnonzero(mass[1:]) + 1
        labels = labels[np.argsort(-mass[labels])[:_MOST_HEARD_NEAR]]
        return dict(zip([self._words[label] for label in labels.tolist()], mass[labels].tolist(), strict=True))

    @cached_property
    def _by_time(self) -> tuple[NDArray[Any], NDArray[Any]]:
        starts = self._state_seconds[self._lattice.source]
        order = np.argsort(starts)
        return order, starts[order]

    def holds(self, word: str) -> bool:
        return word in self._labels

    def words_starting(self, typed: str) -> list[str]:
        return [word for word in self._words[1:] if word.startswith(typed)]

    def posterior(self, states: Mapping[int, float]) -> StatePosterior:
        likeliest = heapq.nlargest(_MOST_STATES, states.items(), key=lambda item: item[1])
        total = sum(probability for _, probability in likeliest) or 1.0
        # Rounding lets walks that have met again share their work.
        shares = ((state, float(f"{probability / total:.1e}")) for state, probability in likeliest)
        key = tuple((state, share) for state, share in shares if share > _LEAST_STATE_SHARE) or (
            (likeliest[0][0], 1.0),
        )
        if key not in self._state_posteriors:
            if len(self._state_posteriors) > _KEPT_POSTERIORS:
                self._state_posteriors.clear()
            self._state_posteriors[key] = StatePosterior(self, dict(key))
        return self._state_posteriors[key]

    def halfway(self, rest: str, state: int) -> int:
        """A made-up state inside a word, from which `rest` leads to `state`."""
        if (rest, state) not in self._halfway:
            first, *others = COMPOUND_JOINT.split(rest, maxsplit=1)
            onward = self.halfway(others[0], state) if others else state
            self._halfway[rest, state] = inside = -1 - len(self._halfway)
            self._inside[inside] = self.real_state(state)
            self._tables[inside] = {first: {onward: 1.0}}
        return self._halfway[rest, state]

    def real_state(self, state: int) -> int:
        """For a made-up state inside a word, the state at which that word ends."""
        return self._inside.get(state, state)

    def table(self, state: int) -> dict[str, States]:
        """For each word that can come next, the states that it leads to."""
        if state not in self._tables:
            self._tables[state] = self._next_arcs(state)
        return self._tables[state]

    def totals(self, state: int) -> list[tuple[str, float]]:
        """The next words with their probabilities, likeliest first."""
        if state not in self._totals:
            totals = ((word, sum(states.values())) for word, states in self.table(state).items())
            self._totals[state] = sorted(totals, key=lambda item: -item[1])
        return self._totals[state]

    def _next_arcs(self, origin: int) -> dict[str, States]:
        lattice, table = self._lattice, defaultdict[str, States](dict)
        waiting, mass = [origin], {origin: 1.0}
        for _ in range(_WIDEST_STATE * 4):
            if not waiting:
                break
            state = heapq.heappop(waiting)
            if state == lattice.state_count - 1:
                table[END][state] = mass[state]
                continue
            first, last = lattice.first_arc[state : state + 2].tolist()
            wide = last - first > _WIDEST_STATE
            arcs = first + np.argsort(-self._onward[first:last])[:_WIDEST_STATE] if wide else slice(first, last)
            columns = lattice.label[arcs].tolist(), lattice.target[arcs].tolist(), self._onward[arcs].tolist()
            for label, target, probability in zip(*columns, strict=True):
                reached = table[self._words[label]] if label else mass
                if not label and target not in mass:
                    heapq.heappush(waiting, target)
                reached[target] = reached.get(target, 0.0) + max(mass[state] * probability, 1e-30)
        return dict(table) or {END: {lattice.state_count - 1: 1.0}}

    def next_words(self, states: States, least: float = 0.0) -> dict[str, float]:
        words: dict[str, float] = {}
        for state, share in states.items():
            for word, probability in self.totals(state):
                if share * probability < least:
                    break
                words[word] = words.get(word, 0.0) + share * probability
        return words

    def stepped(self, states: States, word: str) -> States:
        reached: States = {}
        for state, share in states.items():
            for target, probability in self.table(state).get(word, {}).items():
                reached[target] = reached.get(target, 0.0) + share * probability
        if len(reached) > _MOST_STATES:
            return dict(heapq.nlargest(_MOST_STATES, reached.items(), key=lambda item: item[1]))
        return reached


class StatePosterior:
    def __init__(self, aligner: LatticeAligner, states: States) -> None:
        # Weakly, or an aligner that is done with would keep its posteriors in memory until the next full collection.
        self._aligner: LatticeAligner = weakref.proxy(aligner)
        self._states = states
        self._after: dict[tuple[str, tuple[str, ...] | None], tuple[States, float]] = {}
        self.ruled_out: tuple[str, ...] = ()
        self._following: dict[str, str | None] = {}
        self.next_words = aligner.next_words(states)
        self.likeliest = sorted(self.next_words, key=self.next_words.__getitem__, reverse=True)

    @property
    def likeliest_state(self) -> int:
        return self._aligner.real_state(next(iter(self._states)))

    def following(self, word: str) -> str | None:
        """The likeliest word after `word`, where the lattice holds that here."""
        if word not in self._following:
            onward = self._aligner.next_words(self._aligner.stepped(self._states, word)) if word != END else {}
            self._following[word] = max(onward, key=onward.__getitem__, default=None)
        return self._following[word]

    @cached_property
    def heard_near(self) -> dict[str, float]:
        return self._aligner.heard_near(self._states)

    @cached_property
    def runs(self) -> list[Run]:
        """The likeliest runs of up to four words, likeliest first."""
        aligner, runs = self._aligner, list[Run]()
        waiting: list[tuple[float, tuple[str, ...], str, States]] = [
            (-p, (word,), "", self._states)
            for word, p in self.next_words.items()
            if p > _LEAST_RUN_START and word != END
        ]
        heapq.heapify(waiting)
        while waiting and len(runs) < _MOST_RUNS:
            negated, words, key, states = heapq.heappop(waiting)
            run = Run(words, key + sound_key(words[-1]), -negated, aligner.stepped(states, words[-1]))
            runs.append(run)
            if len(words) < _LONGEST_RUN and letters(run.key) < _LONGEST_RUN_LETTERS:
                for word, probability in aligner.next_words(run.states, _LEAST_RUN_ONWARD).items():
                    if word != END:
                        heapq.heappush(waiting, (-probability, (*words, word), run.key, run.states))
        return runs

    def after(
        self, word: str, seconds: float | None = None, *, replaced: tuple[str, ...] | None = None
    ) -> StatePosterior:
        """Where the lattice goes on once `word` has been said, ending at `seconds` if that is known.

        A typed word has `replaced` some of the recogniser's, or none, and its time counts only when the words so far
        have lost the lattice. The time of a word that the recogniser drafted itself is surer than any alignment.
        """
        (states, mass), drafted = self._alignment(word, replaced), replaced is None
        weight = _BY_TIME_DRAFTED * mass if drafted else _BY_TIME_TYPED
        if seconds is not None and mass < (_EXPECTED if drafted else weight):
            found = self._aligner.states_after(word, seconds)
            weight /= sum(found.values()) or 1.0
            states = states | {state: states.get(state, 0.0) + weight * p for state, p in found.items()}
        return self._aligner.posterior(states)

    def without(self, word: str) -> StatePosterior:
        """The same states, given that this word does not come next."""
        others = {other: probability for other, probability in self.next_words.items() if other != word}
        posterior, total = copy(self), sum(others.values())
        posterior.ruled_out = (*self.ruled_out, word)
        if not others:
            return posterior
        posterior.next_words = {other: probability / total for other, probability in others.items()}
        posterior.likeliest = [other for other in self.likeliest if other != word]
        posterior._after = {}
        return posterior

    def fit(self, word: str, replaced: tuple[str, ...] | None = None) -> float:
        """How much of the way on comes from the lattice holding this very word here."""
        return min(1.0, self.next_words.get(word, 0.0) / max(self._alignment(word, replaced)[1], 1e-30))

    def _alignment(self, word: str, replaced: tuple[str, ...] | None) -> tuple[States, float]:
        if (word, replaced) not in self._after:
            self._after[word, replaced] = self._aligned(word, replaced)
        return self._after[word, replaced]

    def _aligned(self, word: str, replaced: tuple[str, ...] | None) -> tuple[States, float]:
        aligner = self._aligner
        reached = defaultdict(float, aligner.stepped(self._states, word))
        if self.next_words.get(word, 0.0) > _EXPECTED:
            return reached, self.next_words[word]
        key = sound_key(word)
        ways = [("", _AS_TYPED if replaced == () else _UNTYPED_INSERTION if replaced else 1.0, self._states, "")]
        for run in self.runs:
            if run.words != (word,):
                ways.append((run.key, _AS_TYPED if len(run.words) == len(replaced or ()) else 1.0, run.states, ""))
            last = run.words[-1]
            before = run.key[: len(run.key) - len(sound_key(last))]
            for cut, weight in _cuts(last, round(letters(key) - letters(before))):
                ways.append((before + sound_key(last[:cut]), weight, run.states, last[cut:].lstrip("-_")))
        apart = distances([key], [way[0] for way in ways])[0].tolist()
        for (heard, weight, states, rest), distance in zip(ways, apart, strict=True):
            cost = distance + _LENGTH_COST * abs(letters(heard) - letters(key))
            weight *= _STRAY * math.exp(-cost)
            for state, probability in states.items():
                reached[aligner.halfway(rest, state) if rest else state] += weight * probability
        return reached, sum(reached.values())


def _cuts(word: str, wanted: int) -> list[tuple[int, float]]:
    """Where a word might split, with a weight: at the joints of a compound, or else after `wanted` letters."""
    if joints := [(joint.start(), 1.0) for joint in COMPOUND_JOINT.finditer(word)]:
        return joints
    return [(wanted, _SPLIT)] if 0 < wanted < len(word) - 1 and not is_noise(word) else []


def _frames_to_end(lattice: Lattice) -> NDArray[Any]:
    """By doubling the jumps along each state's best way on."""
    arcs = np.maximum(lattice.best_arc, 0)
    frames, onward = lattice.frames[arcs].astype(np.int64), lattice.target[arcs].astype(np.int64)
    frames[-1], onward[-1] = 0, lattice.state_count - 1
    while onward.min() < lattice.state_count - 1:
        frames, onward = frames + frames[onward], onward[onward]
    return frames
