"""How probable arcs and words are, by forward-backward over `Lattice.cost`.

A decoder puts the same word at the same place on many arcs, whose frames do not tell where the word is. So a
word's place is found by aligning the whole lattice to the path, with the expected edit distance recursion of Xu,
Povey, Mangu and Zhu, "Minimum Bayes risk decoding and system combination based on a recursion for edit distance"
(2011). It needs no times. The path's places are its words, with an empty place before, between and after them.
"""

import math

import numpy as np

from lattice.base.arrays import Doubles, Ints
from lattice.base.compiled import compiled
from lattice.graph import Lattice, Path

_BAND = 48
"""How many places on the path each state is compared with, so that work grows with the arcs alone."""
_FROM_PAIRING, _FROM_EXTRA_ARC, _FROM_SKIPPED_PLACE = range(3)
_DELTA = 1e-5
"""The paper's δ: added for a word that pairs with no place, so that it takes an empty place where there is one."""
_ROUNDING = 1e-9
"""Distances closer than this are equal, so that ties go by rule and not by rounding error."""


def arc_posteriors(lattice: Lattice) -> Doubles:
    """For each arc, the probability that the path taken goes through it."""
    return _forward_backward(lattice.source, lattice.target, lattice.cost, lattice.state_count)[0]


def word_posteriors(lattice: Lattice, path: Path) -> list[float]:
    """For each word of the path, the probability that this word is at this place."""
    posteriors: list[float] = sum_by_place(lattice, path.arcs, np.ones((lattice.arc_count, 1)))[:, 0].tolist()
    return [min(posterior, 1.0) for posterior in posteriors]


def sum_by_place(lattice: Lattice, arcs: Ints, values: Doubles) -> Doubles:
    """Given a row of values for each arc, returns a row for each word of a path.

    That row sums the arcs which carry the word at that place, each weighted by the probability that it does.
    """
    label = lattice.own_words[1]
    words = label[arcs]
    places = np.zeros(2 * np.count_nonzero(words) + 1, np.int32)
    places[1::2] = words[words != 0]
    share = _forward_backward(lattice.source, lattice.target, lattice.cost, lattice.state_count)[1]
    return _sum_matches(lattice.first_arc, lattice.target, label, share, places, values)[1::2]


@compiled
def _forward_backward(source: Ints, target: Ints, cost: Doubles, states: int) -> tuple[Doubles, Doubles]:
    """Returns each arc's posterior, and its share of all the probability that arrives at its target."""
    forward = np.empty(states, np.float64)
    occupancy = np.empty(states, np.float64)
    for state in range(states):
        forward[state] = -np.inf
        occupancy[state] = 0.0
    forward[0] = 0.0
    for arc in range(len(source)):
        arriving, so_far = forward[source[arc]] - cost[arc], forward[target[arc]]
        forward[target[arc]] = max(arriving, so_far) + math.log1p(math.exp(-abs(arriving - so_far)))

    posterior = np.empty(len(source), np.float64)
    share = np.empty(len(source), np.float64)
    occupancy[states - 1] = 1.0
    for arc in range(len(source) - 1, -1, -1):
        share[arc] = math.exp(forward[source[arc]] - cost[arc] - forward[target[arc]])
        posterior[arc] = share[arc] * occupancy[target[arc]]
        occupancy[source[arc]] += posterior[arc]
    return posterior, share


@compiled
def _align_arc(
    before: Doubles, before_low: int, low: int, word: int, places: Ints, distance: Doubles, step: Ints
) -> None:
    """Extends the edit distances at an arc's source, for places from `before_low` on, to places from `low` on."""
    last = len(before) - 1
    for column in range(len(before)):
        place = low + column
        # Beyond its band, a state's distance is taken to grow by one for each word, which is two places.
        index = place - before_low
        inside = min(max(index, 0), last)
        best = before[inside] + abs(index - inside) / 2 + (1.0 + _DELTA if word else 0.0)
        step[column] = _FROM_EXTRA_ARC
        if place:
            inside = min(max(index - 1, 0), last)
            paired = before[inside] + abs(index - 1 - inside) / 2 + (word != places[place - 1])
            if paired < best + _ROUNDING:
                best = paired
                step[column] = _FROM_PAIRING
        if column and distance[column - 1] + (places[place - 1] != 0) < best - _ROUNDING:
            best = distance[column - 1] + (places[place - 1] != 0)
            step[column] = _FROM_SKIPPED_PLACE
        distance[column] = best


@compiled
def _sum_matches(first_arc: Ints, target: Ints, label: Ints, share: Doubles, places: Ints, values: Doubles) -> Doubles:
    """Computes expected edit distances forwards, then sends probability back along the cheapest alignments."""
    states = len(first_arc) - 1
    width = min(len(places) + 1, _BAND)
    expected = np.zeros((states, width), np.float64)
    low = np.empty(states, np.int32)
    distance = np.empty(width, np.float64)
    step = np.empty(width, np.int32)
    for state in range(states):
        low[state] = -1
    low[0] = 0
    for column in range(width):
        expected[0, column] = column // 2
    for state in range(states - 1):
        nearest = 0
        for column in range(width):
            if expected[state, column] <= expected[state, nearest]:
                nearest = column
        for arc in range(first_arc[state], first_arc[state + 1]):
            onward = target[arc]
            if low[onward] < 0:
                low[onward] = max(0, min(low[state] + nearest + 2 - width // 2, len(places) + 1 - width))
            _align_arc(expected[state], low[state], low[onward], label[arc], places, distance, step)
            for column in range(width):
                expected[onward, column] += share[arc] * distance[column]

    sums = np.zeros((len(places), values.shape[1]), np.float64)
    mass = np.zeros((states, width), np.float32)
    mass[states - 1, width - 1] = 1.0
    for state in range(states - 2, -1, -1):
        for arc in range(first_arc[state], first_arc[state + 1]):
            onward = target[arc]
            _align_arc(expected[state], low[state], low[onward], label[arc], places, distance, step)
            flowing = 0.0
            for column in range(width - 1, -1, -1):
                flowing += share[arc] * mass[onward, column]
                if step[column] == _FROM_SKIPPED_PLACE:
                    continue
                place = low[onward] + column
                if step[column] == _FROM_PAIRING:
                    place -= 1
                    if label[arc] == places[place]:
                        for kind in range(values.shape[1]):
                            sums[place, kind] += flowing * values[arc, kind]
                mass[state, min(max(place - low[state], 0), width - 1)] += flowing
                flowing = 0.0
    return sums
