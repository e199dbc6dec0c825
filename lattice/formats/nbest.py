"""Joins whole hypotheses into one lattice."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lattice.base.errors import RedraftError
from lattice.build import build_lattice
from lattice.graph import NO_WORD, Lattice, Timing

_Exits = tuple[tuple[int, float, int], ...]
"""All that can follow a state: each arc's label, cost and target."""


def lattice_from_hypotheses(hypotheses: Sequence[tuple[Sequence[str], float]]) -> Lattice:
    """Exactly these word sequences at these costs, sharing their beginnings and endings. It has no times.

    A repeated sequence keeps its lowest cost. Of hypotheses that tie for best, the first is the best path.
    """
    usable = sorted((one for one in hypotheses if math.isfinite(one[1])), key=lambda one: one[1])
    if not usable:
        raise RedraftError("the lattice is empty")
    labels = {NO_WORD: 0}
    tree: list[dict[int, tuple[float, int]]] = [{}]
    for rank, (words, cost) in enumerate(usable):
        # Cheapest first, so each hypothesis pays what it still owes on the arc by which it leaves the others.
        state, owed = 0, max(cost - usable[0][1], 1e-3 if rank else 0.0)
        for label in [*(labels.setdefault(word, len(labels)) for word in words if word != NO_WORD), 0]:
            if label not in tree[state]:
                tree[state][label] = (max(owed, 0.0), len(tree))
                tree.append({})
            paid, state = tree[state][label]
            owed -= paid

    merged: dict[_Exits, int] = {}
    number = [0] * len(tree)
    for state in reversed(range(len(tree))):
        exits = tuple((label, round(cost, 6), number[target]) for label, (cost, target) in tree[state].items())
        number[state] = merged.setdefault(exits, len(merged))
    arcs = [
        (state, target, label, cost + (usable[0][1] if state == number[0] else 0.0), 0.0, 0)
        for exits, state in merged.items()
        for label, cost, target in exits
    ]
    source, target, label_column, costs, acoustic, frames = zip(*arcs, strict=True)
    return build_lattice(source, target, label_column, costs, acoustic, frames, [merged[()]], list(labels), number[0])


def with_times(lattice: Lattice, starts: Sequence[float], end: float) -> Lattice:
    """Gives frames to a lattice of hypotheses, from the seconds at which its best path's words start and the last ends.

    Other words share the time between leaving the best path and joining it again.
    """
    path = lattice.best_path()
    assert path is not None
    word_states = [int(lattice.source[arc]) for arc in path.arcs if lattice.label[arc]]
    fixed = dict.fromkeys(lattice.target[path.arcs].tolist(), end) | dict(zip(word_states, starts, strict=True))
    fixed[0] = 0.0
    arcs = list(zip(lattice.source.tolist(), lattice.target.tolist(), (lattice.label != 0).tolist(), strict=True))
    since = [(fixed.get(state, 0.0), 0) for state in range(lattice.state_count)]
    until = [(fixed.get(state, math.inf), 0) for state in range(lattice.state_count)]
    for source, target, is_word in arcs:
        if target not in fixed:
            since[target] = max(since[target], (since[source][0], since[source][1] + is_word))
    for source, target, is_word in reversed(arcs):
        if source not in fixed:
            until[source] = min(until[source], (until[target][0], until[target][1] + is_word))
    seconds = [a + (b - a) * done / max(1, done + left) for (a, done), (b, left) in zip(since, until, strict=True)]
    for source, target, _ in arcs:
        seconds[target] = max(seconds[target], seconds[source])
    frame = np.rint(np.array(seconds) / lattice.frame_shift).astype(np.int32)
    return replace(lattice, frames=frame[lattice.target] - frame[lattice.source], timing=Timing.WORD_ARCS)
