"""Word times averaged over the paths of a lattice that has word edges.

Paths that agree on a word often disagree a little on when it was said. Weighting them by their posteriors gives
the times that Kaldi's lattice-align-words and lattice-to-ctm-conf give together.
"""

import numpy as np

from lattice.arrays import Doubles, Ints
from lattice.compiled import compiled
from lattice.graph import Lattice
from lattice.posteriors import forward_backward, sum_by_place

_REACH = 6
"""By how many words a label may be ahead of its frames, or behind them, and still count."""
_KNOWN, _START, _END = range(3)
_LEAST_PROBABILITY = 1e-6


def expected_times(lattice: Lattice, arcs: Ints, own: list[tuple[float, float]]) -> list[tuple[float, float]]:
    """Seconds for each word of a path. `own` holds the path's own times, which stand where averages cannot."""
    posterior, entry_share = forward_backward(lattice)
    leaving = np.add.reduceat(posterior, lattice.first_arc[:-2])
    exit_share = posterior / np.maximum(leaving, np.finfo(float).tiny)[lattice.source]
    graph = (lattice.source, lattice.target, lattice.label, lattice.frames, lattice.first_edge, lattice.edges)
    sums = sum_by_place(lattice, arcs, _arc_spans(*graph, entry_share, exit_share))

    shift = lattice.frame_shift
    times: list[tuple[float, float]] = []
    for (known, start, end), fallback in zip(sums.tolist(), own, strict=True):
        start, end = (start / known * shift, end / known * shift) if known > _LEAST_PROBABILITY else fallback
        if times and start < times[-1][1]:
            # Neighbours are averaged over different paths, so they can overlap. They share the time by length.
            earlier_start, earlier_end = times[-1]
            end = max(end, earlier_end)
            lengths = (earlier_end - earlier_start) + (end - start)
            start = earlier_start + (end - earlier_start) * (earlier_end - earlier_start) / lengths
            times[-1] = (earlier_start, start)
        times.append((start, max(start, end)))
    return times


@compiled
def _arc_spans(
    source: Ints,
    target: Ints,
    label: Ints,
    frames: Ints,
    first_edge: Ints,
    edges: Ints,
    entry_share: Doubles,
    exit_share: Doubles,
) -> Doubles:
    """For each word arc: the probability that its word's frames are found, and that times their start and end.

    `lead` counts the labels passed at a state whose words have yet to begin. So an arc's word is the speech edge
    that many on from its source: within the arc, `ahead` of its target or, for a negative count, `behind`.
    """
    states = target[-1] + 1
    time = np.zeros(states, np.float64)
    lead = np.zeros(states, np.float64)
    for arc in range(len(source)):
        time[target[arc]] = time[source[arc]] + frames[arc]
        lead[target[arc]] = lead[source[arc]] + (label[arc] != 0)
        for edge in range(first_edge[arc], first_edge[arc + 1]):
            lead[target[arc]] -= edges[edge] & 1

    spans = np.zeros((len(source), 3), np.float64)
    edge_span = np.zeros((len(edges), 3), np.float64)
    next_edge = np.zeros(states, np.float64)
    next_edge[states - 1] = time[states - 1]
    ahead = np.zeros((states, 3 * _REACH), np.float32)
    for arc in range(len(source) - 1, -1, -1):
        following = next_edge[target[arc]]
        for edge in range(first_edge[arc + 1] - 1, first_edge[arc] - 1, -1):
            edge_span[edge, _KNOWN] = 1.0
            edge_span[edge, _END] = following
            edge_span[edge, _START] = following = time[source[arc]] + (edges[edge] >> 1)
        next_edge[source[arc]] += exit_share[arc] * following
        edge = first_edge[arc]
        beyond = 0
        for count in range(_REACH):
            while edge < first_edge[arc + 1] and not edges[edge] & 1:
                edge += 1
            within = edge < first_edge[arc + 1]
            for part in range(3):
                value = edge_span[edge, part] if within else ahead[target[arc], 3 * beyond + part]
                ahead[source[arc], 3 * count + part] += exit_share[arc] * value
                if count == lead[source[arc]]:
                    spans[arc, part] = value
            edge += within
            beyond += not within

    behind = np.zeros((states, 3 * _REACH), np.float32)
    for arc in range(len(source)):
        edge = first_edge[arc + 1] - 1
        beyond = 0
        for count in range(_REACH):
            while edge >= first_edge[arc] and not edges[edge] & 1:
                edge -= 1
            within = edge >= first_edge[arc]
            for part in range(3):
                value = edge_span[edge, part] if within else behind[source[arc], 3 * beyond + part]
                behind[target[arc], 3 * count + part] += entry_share[arc] * value
                if -1 - count == lead[source[arc]]:
                    spans[arc, part] = behind[source[arc], 3 * count + part]
            edge -= within
            beyond += not within
    return spans
