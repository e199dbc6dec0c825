"""Turns Whisper's beam into a lattice with times."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from lattice.formats.nbest import lattice_from_hypotheses
from lattice.graph import Lattice
from lattice.search import cheapest_path
from models.speech.whisper.recogniser import Hearing


def beam_lattice(hearing: Hearing, seconds: float) -> Lattice:
    """Only the best hypothesis is aligned. Another's words share the time between leaving it and rejoining it."""
    lattice = lattice_from_hypotheses(hearing.hypotheses)
    times = np.full(lattice.state_count, np.nan)
    times[0], ends = 0.0, (min(word.end or 0.0, seconds) for word in hearing.words)
    for arc in cheapest_path(lattice).arcs:
        times[lattice.target[arc]] = max(times[lattice.source[arc]], next(ends) if lattice.label[arc] else 0.0)
    times[-1] = seconds

    # For each state, when its ways rejoin the best path at the earliest, and after how many arcs.
    rejoins = [(float(time), 0) for time in times]
    unaligned = np.flatnonzero(np.isnan(times))
    for state in unaligned[::-1]:
        time, arcs = min(rejoins[target] for target in lattice.target[lattice.source == state])
        rejoins[state] = time, arcs + 1
    for state in unaligned:
        earliest, (latest, arcs) = times[lattice.source[lattice.target == state]].max(), rejoins[state]
        times[state] = earliest + (latest - earliest) / (arcs + 1)
    frames = np.rint(times / lattice.frame_shift).astype(np.int32)
    return replace(lattice, frames=frames[lattice.target] - frames[lattice.source])
