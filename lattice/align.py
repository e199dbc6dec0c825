"""Rebuilds a lattice that has word edges so that each arc is exactly one word or one pause.

This is the job of Kaldi's lattice-align-words. A state of the new lattice is a state of the old together with the
labels and edges that have been passed but not yet paired. Every path keeps its words, cost and times.
"""

from lattice.base.errors import RedraftError
from lattice.build import build_lattice
from lattice.graph import Lattice

_Place = tuple[int, tuple[int, ...], tuple[int, ...]]
"""A state, the labels that wait for their frames, and the edges (counted from frame 0) that wait for an arc."""


def align_words(lattice: Lattice, max_steps: int) -> Lattice | None:
    """None where it takes more than `max_steps`, as the growth can be exponential, or where no path pairs up."""
    exits = _exits(lattice)
    end = lattice.state_count - 1
    places: list[_Place] = [(0, (), ())]
    numbers = {places[0]: 0}
    arcs: list[tuple[int, int, int, float, float, int]] = []
    for source, place in enumerate(places):
        stack = [(*place, 0.0, 0.0)]
        while stack:
            if (max_steps := max_steps - 1) < 0:
                return None
            state, labels, edges, graph_cost, acoustic_cost = stack.pop()
            if len(edges) < 2 or (edges[0] & 1 and not labels):
                stack += [
                    (target, labels + label, edges + passed, graph_cost + graph, acoustic_cost + acoustic)
                    for target, label, passed, graph, acoustic in exits[state]
                ]
                continue
            word, waiting = (labels[0], labels[1:]) if edges[0] & 1 else (0, labels)
            onward = (state, waiting, edges[1:])
            if numbers.setdefault(onward, len(places)) == len(places):
                places.append(onward)
            arcs.append((source, numbers[onward], word, graph_cost, acoustic_cost, (edges[1] >> 1) - (edges[0] >> 1)))
    finals = [
        number for (state, labels, edges), number in numbers.items() if (state, labels, len(edges)) == (end, (), 1)
    ]
    if not finals:
        return None
    sources, targets, words, graph_costs, acoustic_costs, frames = zip(*arcs, strict=True)
    try:
        return build_lattice(
            *(sources, targets, words, graph_costs, acoustic_costs, frames),
            finals,
            lattice.vocabulary,
            lm_weight=lattice.lm_weight,
            word_penalty=lattice.word_penalty,
            frame_shift=lattice.frame_shift,
            word_aligned=True,
        )
    except RedraftError:  # The paths differ in length, so the edges have no common clock.
        return None


def start_frames(lattice: Lattice) -> list[int]:
    """For each state, how many frames lie before it."""
    before = [0] * lattice.state_count
    arcs = zip(lattice.source.tolist(), lattice.target.tolist(), lattice.frames.tolist(), strict=True)
    for source, target, frames in arcs:
        before[target] = before[source] + frames
    return before


def _exits(lattice: Lattice) -> list[list[tuple[int, tuple[int, ...], tuple[int, ...], float, float]]]:
    """By state, each arc's target, label if any, edges and costs. Pauses frame the whole, at frame 0 and the end."""
    before = start_frames(lattice)
    first_edge, edges = lattice.first_edge.tolist(), lattice.edges.tolist()
    columns = (lattice.source, lattice.target, lattice.label, lattice.graph_cost, lattice.acoustic_cost)
    exits: list[list[tuple[int, tuple[int, ...], tuple[int, ...], float, float]]] = [[] for _ in before]
    for arc, (source, target, label, graph, acoustic) in enumerate(zip(*(c.tolist() for c in columns), strict=True)):
        passed = [2 * before[source] + edge for edge in edges[first_edge[arc] : first_edge[arc + 1]]]
        if source == 0:
            passed.insert(0, 0)
        if target == len(before) - 1:
            passed.append(2 * before[target])
        exits[source].append((target, (label,) if label else (), tuple(passed), graph, acoustic))
    return exits
