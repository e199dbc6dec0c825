"""Turns a confusion network, or sausage, into a lattice."""

import math
from collections.abc import Sequence

from lattice.base.errors import RedraftError
from lattice.build import build_lattice
from lattice.graph import Lattice

_LATEST_FRAME = 1e9


def lattice_from_sausage(
    bins: Sequence[Sequence[tuple[int, float]]],
    vocabulary: Sequence[str],
    times: Sequence[tuple[float, float]] | None = None,
    frame_shift: float = 0.01,
) -> Lattice:
    """Each bin lists labels with their probabilities. `times` has each bin's first and last frame."""
    if times is not None and (len(times) != len(bins) or not all(abs(t) < _LATEST_FRAME for p in times for t in p)):
        raise RedraftError("its times do not fit its bins")
    arcs, state, now = list[tuple[int, int, int, float, float, int]](), 0, 0
    for place, choices in enumerate(bins):
        start = max(now, round(times[place][0])) if times else 0
        end = max(start, round(times[place][1])) if times else 0
        if start > now:
            arcs.append((state, state + 1, 0, 0.0, 0.0, start - now))
            state += 1
        arcs += [(state, state + 1, label, -math.log(p), 0.0, end - start) for label, p in choices if p > 0]
        state, now = state + 1, end
    if not arcs:
        raise RedraftError("the lattice is empty")
    source, target, labels, costs, acoustic, frames = zip(*arcs, strict=True)
    return build_lattice(
        source,
        target,
        labels,
        costs,
        acoustic,
        frames,
        [state],
        vocabulary,
        frame_shift=frame_shift,
        word_aligned=bool(times),
    )
