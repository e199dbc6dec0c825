"""Gives an acoustic word graph its trigram costs, by splitting each node according to the words before it.

A full expansion is far too large. Bigram costs first pick out the links that lie near a good path; then each
node keeps its cheapest histories. Every cost in the result is an exact trigram cost.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

from models.speech.sphinx.lattice_file import SENTENCE_END, SENTENCE_START, AcousticGraph

History = tuple[str, ...]
LanguageCost = Callable[[History], float]
"""The cost in nats of the last word, given those before it."""

_HISTORIES_PER_NODE = 10
_LINKS_PER_FRAME = 12


class WordArc(NamedTuple):
    """State 0 is the start and the highest state is the only final one. Arcs lead to higher states."""

    source: int
    target: int
    word: str
    """Empty for silence and noise."""
    graph_cost: float
    acoustic_cost: float
    start_frame: int
    frames: int


class _Arrival(NamedTuple):
    """An arc whose target has no number yet, because that state may not be kept."""

    source: int
    node: int
    graph_cost: float
    acoustic_cost: float


def expand(graph: AcousticGraph, language_cost: LanguageCost, lm_weight: float, beam: float) -> list[WordArc]:
    """Arcs in order of their target state, all on a path to the end. Empty where there is no such path.

    An arc bears the language cost of the word that follows it, which keeps the number of states down.
    """
    links = _promising_links(graph, language_cost, lm_weight, beam)
    opening = graph.words[graph.first]
    first_history = (SENTENCE_START, opening) if opening else (SENTENCE_START,)
    costs: list[dict[History, float]] = [{} for _ in graph.words]
    arrivals: list[dict[History, list[_Arrival]]] = [{} for _ in graph.words]
    costs[graph.first][first_history] = 0.0
    arcs: list[WordArc] = []
    endings: list[_Arrival] = []
    state = 0
    for node, start_frame in enumerate(graph.start_frames):
        for history in sorted(costs[node], key=costs[node].__getitem__)[:_HISTORIES_PER_NODE]:
            arcs += (_arc(graph, arrival, state, start_frame) for arrival in arrivals[node].get(history, ()))
            if node == graph.last:
                endings.append(_Arrival(state, node, language_cost((*history, SENTENCE_END)), 0.0))
            for target, acoustic_cost in links[node]:
                word = graph.words[target]
                graph_cost = language_cost((*history, word)) if word else 0.0
                next_history = (history[-1], word) if word else history
                cost = costs[node][history] + graph_cost + acoustic_cost / lm_weight
                if cost < costs[target].get(next_history, math.inf):
                    costs[target][next_history] = cost
                arrivals[target].setdefault(next_history, []).append(_Arrival(state, node, graph_cost, acoustic_cost))
            state += 1
        arrivals[node].clear()
    arcs += (_arc(graph, ending, state, graph.frames) for ending in endings)
    return _without_dead_ends(arcs, state)


def _arc(graph: AcousticGraph, arrival: _Arrival, target: int, end_frame: int) -> WordArc:
    source, node, graph_cost, acoustic_cost = arrival
    start_frame = graph.start_frames[node]
    return WordArc(source, target, graph.words[node], graph_cost, acoustic_cost, start_frame, end_frame - start_frame)


def _without_dead_ends(arcs: list[WordArc], final: int) -> list[WordArc]:
    alive = {final}
    for arc in reversed(arcs):
        if arc.target in alive:
            alive.add(arc.source)
    return [arc for arc in arcs if arc.target in alive]


def _promising_links(
    graph: AcousticGraph, language_cost: LanguageCost, lm_weight: float, beam: float
) -> list[list[tuple[int, float]]]:
    """The links within `beam` of the best path under bigram costs, and no more than a bounded number."""
    scored = []
    for node, links in enumerate(graph.links):
        history = (graph.words[node],) if graph.words[node] else ()
        for target, acoustic_cost in links:
            word = graph.words[target]
            cost = acoustic_cost / lm_weight + (language_cost((*history, word)) if word else 0.0)
            scored.append((node, target, acoustic_cost, cost))
    from_start = [math.inf] * len(graph.words)
    to_end = [math.inf] * len(graph.words)
    from_start[graph.first] = to_end[graph.last] = 0.0
    for node, target, _, cost in scored:
        from_start[target] = min(from_start[target], from_start[node] + cost)
    for node, target, _, cost in reversed(scored):
        to_end[node] = min(to_end[node], cost + to_end[target])
    totals = [from_start[node] + cost + to_end[target] for node, target, _, cost in scored]
    limit = to_end[graph.first] + beam
    if len(totals) > (room := _LINKS_PER_FRAME * graph.frames):
        limit = min(limit, sorted(totals)[room])
    kept: list[list[tuple[int, float]]] = [[] for _ in graph.words]
    for (node, target, acoustic_cost, _), total in zip(scored, totals, strict=True):
        if total < limit + 1e-6:
            kept[node].append((target, acoustic_cost))
    return kept
