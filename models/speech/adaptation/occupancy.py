"""Forward-backward over a phone graph: how likely each senone is at each frame.

Paths add up where they meet between words. Inside a word the best path alone counts, as on a lattice's arc;
otherwise acoustic scaling would blur the alignment and favour words with many states.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from lattice.base.compiled import compiled
from models.speech.adaptation.acoustic_model import STATES, STREAMS, Floats, Integers
from models.speech.adaptation.graphs import (
    FIRST_END,
    FIRST_START,
    LAST_END,
    LAST_START,
    PHONE,
    SENONES,
    SOURCE,
    TARGET,
    PhoneGraph,
)
from models.speech.adaptation.mixtures import NEAREST, Mixtures, Shortlists, Singles, fill_shortlist

_NEVER = -1e30
_NEGLIGIBLE = 1e-4
_NEGLIGIBLE_NATS = 12.0


class Occupancy(NamedTuple):
    """An entry for each state that has a share of a frame, latest frame first. Empty if no path was found."""

    frames: Integers
    arcs: Integers
    senones: Integers
    shares: Floats
    log_likelihood: float


class _Trellis(NamedTuple):
    """A cell for each arc that is alive at a frame."""

    first_cells: Integers
    arcs: Integers
    moved_in: Singles
    """By cell and state: the share that came from the state before, and did not stay from the frame before."""
    leaving: Singles
    """The cell's share of all that reaches its target node."""
    last_nodes: Floats


def occupancy(
    graph: PhoneGraph,
    mixtures: Mixtures,
    transitions: Floats,
    features: Singles,
    shortlists: Shortlists,
    scale: float,
    beam: float,
    true_phones: Integers | None = None,
    boost: float = 0.0,
) -> Occupancy:
    """Acoustic scores are multiplied by `scale`. A path loses `boost` for each frame that has its true phone."""
    if true_phones is None:
        true_phones = np.full(len(features), -1, np.int32)
    trellis = _forward(graph, mixtures, transitions * scale, features, shortlists, scale, beam, true_phones, boost)
    endings = np.where(graph.is_last, trellis.last_nodes, _NEVER)
    total = float(np.logaddexp.reduce(endings))
    shares = np.exp(endings - total) * (total > _NEVER / 2)
    return Occupancy(*_backward(graph.arcs, trellis, shares), total)


@compiled
def _log_sum(a: float, b: float) -> float:
    gap = abs(a - b)
    return max(a, b) + (math.log1p(math.exp(-gap)) if 0 <= gap < _NEGLIGIBLE_NATS and a > _NEVER / 2 else 0.0)


@compiled
def _forward(
    graph: PhoneGraph,
    mixtures: Mixtures,
    transitions: Floats,
    features: Singles,
    shortlists: Shortlists,
    scale: float,
    beam: float,
    true_phones: Integers,
    boost: float,
) -> _Trellis:
    arcs, costs, weights = graph.arcs, graph.costs, mixtures.weights
    gaussians, densities, log_scales = shortlists
    frames = len(features)
    opens, closes = arcs[:, FIRST_START].copy(), arcs[:, LAST_END].copy()
    room = 0
    for arc in range(len(arcs)):
        room += max(0, min(closes[arc], frames) - max(opens[arc], 0) + 1)
    # Only the part that is written to takes up memory.
    cell_arcs, leaving = np.empty(room, np.int32), np.empty(room, np.float32)
    moved_in = np.empty((room, STATES), np.float32)
    first_cells = np.zeros(frames + 1, np.int32)
    scores, alive = np.full((len(arcs), STATES), _NEVER), np.zeros(len(arcs), np.bool_)
    exits = np.empty(len(arcs))
    nodes = np.where(graph.is_first > 0, 0.0, _NEVER)
    senone_scores, scored_at = np.zeros(len(weights)), np.full(len(weights), -1, np.int32)
    cell, floor = 0, -beam
    for frame in range(frames):
        best = _NEVER
        for arc in range(len(arcs)):
            if frame < opens[arc] or frame > closes[arc]:
                continue
            entering = nodes[arcs[arc, SOURCE]] - costs[arc] if frame <= arcs[arc, LAST_START] else _NEVER
            if entering < floor and not alive[arc]:
                continue
            phone = arcs[arc, PHONE]
            alive[arc] = False
            for state in range(STATES - 1, -1, -1):
                staying = scores[arc, state] + transitions[phone, state, 0]
                moving = scores[arc, state - 1] + transitions[phone, state - 1, 1] if state else entering
                score = max(staying, moving)
                moved_in[cell, state] = moving > staying
                if score < floor:
                    scores[arc, state] = _NEVER
                    continue
                if state == 0 and costs[arc] > 0 and abs(staying - moving) < _NEGLIGIBLE_NATS:
                    score = _log_sum(staying, moving)
                    moved_in[cell, state] = math.exp(moving - score)
                senone = arcs[arc, SENONES + state]
                if scored_at[senone] != frame:
                    if math.isnan(log_scales[frame, phone]):
                        fill_shortlist(mixtures, features, shortlists, frame, phone)
                    likelihood = 1.0
                    for stream in range(STREAMS):
                        mixed = 0.0
                        for rank in range(NEAREST):
                            weight = weights[senone, stream, gaussians[frame, phone, stream, rank]]
                            mixed += weight * densities[frame, phone, stream, rank]
                        likelihood *= mixed
                    senone_scores[senone] = scale * (math.log(likelihood) + log_scales[frame, phone])
                    senone_scores[senone] -= boost * (phone == true_phones[frame])
                    scored_at[senone] = frame
                scores[arc, state] = score + senone_scores[senone]
                best = max(best, scores[arc, state])
                alive[arc] = True
            if alive[arc]:
                cell_arcs[cell] = arc
                cell += 1
        first_cells[frame + 1] = cell
        floor = max(best - beam, _NEVER / 2)
        nodes[:] = _NEVER
        for index in range(first_cells[frame], cell):
            arc = cell_arcs[index]
            exits[arc] = scores[arc, STATES - 1] + transitions[arcs[arc, PHONE], STATES - 1, 1]
            if frame < arcs[arc, FIRST_END] or exits[arc] < floor:
                exits[arc] = _NEVER
            else:
                nodes[arcs[arc, TARGET]] = _log_sum(nodes[arcs[arc, TARGET]], exits[arc])
        for index in range(first_cells[frame], cell):
            arc = cell_arcs[index]
            leaving[index] = math.exp(exits[arc] - nodes[arcs[arc, TARGET]]) if exits[arc] > _NEVER else 0.0
    return _Trellis(first_cells, cell_arcs, moved_in, leaving, nodes)


@compiled
def _backward(arcs: Integers, trellis: _Trellis, nodes: Floats) -> tuple[Integers, Integers, Integers, Floats]:
    """Hands each frame's shares back along the ways they came, starting from those of the last `nodes`."""
    first_cells, cell_arcs, moved_in, leaving, _ = trellis
    room = STATES * first_cells[-1]
    frames, found_arcs, senones = np.empty(room, np.int32), np.empty(room, np.int32), np.empty(room, np.int32)
    shares, held = np.empty(room), np.zeros((len(arcs), STATES))
    found = 0
    for frame in range(len(first_cells) - 2, -1, -1):
        for cell in range(first_cells[frame], first_cells[frame + 1]):
            held[cell_arcs[cell], STATES - 1] += leaving[cell] * nodes[arcs[cell_arcs[cell], TARGET]]
        nodes[:] = 0.0
        for cell in range(first_cells[frame], first_cells[frame + 1]):
            arc = cell_arcs[cell]
            for state in range(STATES):
                share = held[arc, state]
                if share > _NEGLIGIBLE:
                    frames[found], found_arcs[found], shares[found] = frame, arc, share
                    senones[found] = arcs[arc, SENONES + state]
                    found += 1
                moved = share * moved_in[cell, state]
                held[arc, state] = share - moved
                if state:
                    held[arc, state - 1] += moved
                else:
                    nodes[arcs[arc, SOURCE]] += moved
    return frames[:found].copy(), found_arcs[:found].copy(), senones[:found].copy(), shares[:found].copy()
