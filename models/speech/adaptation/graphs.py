"""Word graphs for training, and their expansion into triphones across word boundaries.

A numerator graph is a transcript with every pronunciation and optional pauses. A denominator graph is a
lattice's words with their times. It needs no links: under unigram scores, any word may follow any that ends
where it can begin.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from lattice.base.compiled import compiled
from models.speech.adaptation.acoustic_model import ALONE, BEGINNING, ENDING, INSIDE, Floats, Integers, Topology
from models.speech.adaptation.decoders import TimedWord

# Columns of a word graph. Frames are inclusive.
SOURCE, TARGET, FIRST_START, LAST_START, FIRST_END, LAST_END, _PHONES_AT, _PHONE_COUNT = range(8)
# Its phone graph keeps the first six, and goes on:
WORD, PHONE, SENONES = 6, 7, 8

_PAUSE_COST = 1.0
_SAME_START_FRAMES = 12
_SLACK_FRAMES = 3


class WordGraph(NamedTuple):
    """Runs from node 0 to the highest."""

    arcs: Integers
    costs: Floats
    phones: Integers


class PhoneGraph(NamedTuple):
    arcs: Integers
    costs: Floats
    is_first: Integers
    """For each node, 1 if a path may start there."""
    is_last: Integers


class GraphMaker:
    def __init__(
        self, topology: Topology, pronunciations: Mapping[str, Sequence[str]], unigram_cost: Callable[[str], float]
    ) -> None:
        self._numbers = {phone: number for number, phone in enumerate(topology.phones)}
        self._pronunciations = pronunciations
        self._unigram_cost = unigram_cost

    def numerator(self, words: Sequence[str], frames: int) -> WordGraph:
        """Word n leads from node n to node n + 1."""
        whenever = (0, frames, 0, frames)
        spoken = [(word, (index, index + 1, *whenever)) for index, word in enumerate(words)]
        return self._graph(spoken + [("", (node, node, *whenever)) for node in range(len(words) + 1)])

    def denominator(self, words: Iterable[TimedWord], frames: int) -> WordGraph:
        """Occurrences of a word that start close together become one arc, so that no wording counts twice."""
        merged: list[tuple[str, list[int]]] = []
        for word, start, first_end, last_end in sorted(words):
            if not merged or merged[-1][0] != word or start - merged[-1][1][1] > _SAME_START_FRAMES:
                merged.append((word, [start, start, first_end, last_end]))
            times = merged[-1][1]
            times[1:] = start, min(times[2], first_end), max(times[3], last_end)
        slack = _SLACK_FRAMES
        arcs = [(word, (0, 0, a - slack, b + slack, c - slack, d + slack)) for word, (a, b, c, d) in merged]
        return self._graph([*arcs, ("", (0, 0, 0, frames, 0, frames))])

    def _graph(self, words: Sequence[tuple[str, tuple[int, ...]]]) -> WordGraph:
        arcs, costs = [], []
        phones: list[int] = []
        for word, place in words:
            for pronunciation in self._pronunciations.get(word, ()) if word else ("SIL",):
                sounds = [self._numbers[phone] for phone in pronunciation.split()]
                arcs.append((*place, len(phones), len(sounds)))
                costs.append(self._unigram_cost(word) if word else _PAUSE_COST)
                phones += sounds
        return WordGraph(np.array(arcs, np.int32), np.array(costs, np.float64), np.array(phones, np.int32))


def to_phones(graph: WordGraph, topology: Topology) -> PhoneGraph:
    count, silence = len(topology.phones), topology.silence
    last = int(graph.arcs[:, TARGET].max())
    boundaries = (last + 1) * count * count
    arcs, costs = _triphones(graph.arcs, graph.costs, graph.phones, topology.senones, silence, boundaries)
    nodes, numbers = np.unique(arcs[:, :2], return_inverse=True)
    arcs[:, :2] = numbers.reshape(-1, 2)
    node, left, right = nodes // (count * count), nodes // count % count, nodes % count
    is_first, is_last = (node == 0) & (left == silence), (node == last) & (right == silence)
    return PhoneGraph(arcs, costs, is_first.astype(np.int32), is_last.astype(np.int32))


@compiled
def _triphones(
    words: Integers, word_costs: Floats, phones: Integers, senones: Integers, silence: int, free_node: int
) -> tuple[Integers, Floats]:
    """A node between words is split by the phones on its two sides. Nodes inside words start at `free_node`."""
    count = senones.shape[1]
    before, after = np.zeros((len(words), count), np.bool_), np.zeros((len(words), count), np.bool_)
    before[:, silence] = after[:, silence] = True
    for a in range(len(words)):
        for b in range(len(words)):
            meet = words[a, FIRST_END] < words[b, LAST_START] and words[b, FIRST_START] <= words[a, LAST_END] + 1
            if meet and words[a, TARGET] == words[b, SOURCE]:
                after[a, phones[words[b, _PHONES_AT]]] = True
                before[b, phones[words[a, _PHONES_AT] + words[a, _PHONE_COUNT] - 1]] = True
    room = 0
    for index in range(len(words)):
        lefts, rights, length = before[index].sum(), after[index].sum(), words[index, _PHONE_COUNT]
        room += lefts * rights if length == 1 else lefts + rights + length - 2
    arcs, costs = np.empty((room, SENONES + 3), np.int32), np.zeros(room)
    made = 0
    for index in range(len(words)):
        word = words[index]
        at, length = word[_PHONES_AT], word[_PHONE_COUNT]
        for position in range(length):
            phone, opens, closes = phones[at + position], position == 0, position == length - 1
            place = (ALONE if closes else BEGINNING) if opens else (ENDING if closes else INSIDE)
            for left in range(count):
                if not (before[index, left] if opens else left == phones[at + position - 1]):
                    continue
                for right in range(count):
                    if not (after[index, right] if closes else right == phones[at + position + 1]):
                        continue
                    arc = arcs[made]
                    arc[SOURCE] = (word[SOURCE] * count + left) * count + phone if opens else free_node - 1
                    arc[TARGET] = (word[TARGET] * count + phone) * count + right if closes else free_node
                    arc[FIRST_START] = word[FIRST_START]
                    arc[LAST_START] = word[LAST_START] if opens else word[LAST_END]
                    arc[FIRST_END] = word[FIRST_END] if closes else word[FIRST_START]
                    arc[LAST_END] = word[LAST_END] - 3 * (length - 1 - position)
                    arc[WORD], arc[PHONE] = index, phone
                    for state in range(3):
                        arc[SENONES + state] = senones[place, phone, left, right, state]
                    costs[made] = word_costs[index] if opens else 0.0
                    made += 1
            free_node += 1
    return arcs, costs
