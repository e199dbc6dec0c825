"""The part of a lattice between two of its states."""

from dataclasses import replace

import numpy as np

from lattice.base.arrays import take_runs
from lattice.build import LooseArcs, Scales, arrange
from lattice.graph import Lattice


def between(lattice: Lattice, first: int, last: int) -> Lattice:
    """All the paths from one state to the other, with their costs, frames and edges."""
    arcs = np.flatnonzero((lattice.source >= first) & (lattice.target <= last)).astype(np.int32)
    costs = lattice.graph_cost[arcs], lattice.acoustic_cost[arcs]
    source, target = lattice.source[arcs] - np.int32(first), lattice.target[arcs] - np.int32(first)
    loose = LooseArcs(0, last - first, source, target, lattice.label[arcs], *costs, lattice.frames[arcs])
    scales = Scales(lattice.lm_weight, lattice.word_penalty, lattice.frame_shift)
    part, origin, _ = arrange(loose, lattice.vocabulary, scales, lattice.timing)
    first_edge, edges = take_runs(lattice.first_edge, lattice.edges, arcs[origin])
    return replace(part, first_edge=first_edge, edges=edges)
