"""The best path's word times, averaged over the paths of a lattice that has word edges.

Paths that agree on a word often disagree a little on when it was said. Weighting them by their posteriors is
what Kaldi's lattice-align-words and lattice-to-ctm-conf do together.
"""

import numpy as np

from lattice.align import align_words, start_frames
from lattice.graph import Lattice
from lattice.posteriors import sum_by_place
from lattice.prune import prune
from lattice.search import cheapest_path, find_path

_ARCS = 500
_ARCS_PER_WORD = 10
"""Only the likeliest arcs are aligned; the rest weigh too little to move an average."""
_STEPS_PER_ARC = 30
_LEAST_PROBABILITY = 1e-6


def expected_times(lattice: Lattice, own: list[tuple[float, float]]) -> list[tuple[float, float]]:
    """`own` holds the best path's own times, which stand where an average cannot be had."""
    max_arcs = _ARCS + _ARCS_PER_WORD * len(own)
    aligned = align_words(prune(lattice, max_arcs), _STEPS_PER_ARC * max_arcs)
    path = find_path(aligned, cheapest_path(lattice).words) if aligned else None
    if aligned is None or path is None:
        return own
    seconds = np.array(start_frames(aligned)) * lattice.frame_shift
    spans = np.column_stack([np.ones(aligned.arc_count), seconds[aligned.source], seconds[aligned.target]])

    times: list[tuple[float, float]] = []
    for (weight, start, end), fallback in zip(sum_by_place(aligned, path.arcs, spans).tolist(), own, strict=True):
        start, end = (start / weight, end / weight) if weight > _LEAST_PROBABILITY else fallback
        if times and start < times[-1][1]:
            # Neighbours are averaged over different paths, so they can overlap. They share the time by length.
            earlier_start, earlier_end = times[-1]
            share = (earlier_end - earlier_start) / max(earlier_end - earlier_start + end - start, 1e-9)
            end = max(end, earlier_end)
            start = earlier_start + (end - earlier_start) * share
            times[-1] = (earlier_start, start)
        times.append((start, max(start, end)))
    return times
