"""When the words of a path were said."""

from collections.abc import Sequence

import numpy as np

from lattice.base.arrays import Doubles, Flags, Ints, take_runs
from lattice.expected_times import expected_times
from lattice.graph import Lattice, Timing
from lattice.search import cheapest_path

_LEAST_SHARE = 0.7
"""Without exact times, a word gets at least this much of the time that its length in letters would earn it."""


def word_times(lattice: Lattice, arcs: Sequence[int] | Ints) -> list[tuple[float, float]]:
    """The start and end of each word on a path, in seconds from the lattice's start. Times never decrease.

    In a decoder's lattice with exact times, the best path's are averaged over all paths that agree on the word, as
    in Kaldi's CTM files. Any other path was chosen by ruling paths out, so it gets its own times.
    """
    times = path_times(lattice, arcs)
    if times and lattice.timing == Timing.WORD_EDGES and np.array_equal(arcs, cheapest_path(lattice).arcs):
        return expected_times(lattice, times)
    return times


def path_times(lattice: Lattice, arcs: Sequence[int] | Ints) -> list[tuple[float, float]]:
    """As `word_times`, by this one path's frames alone."""
    path = np.asarray(arcs, np.int32)
    labels = lattice.label[path]
    has_word = labels != 0
    if not has_word.any():
        return []
    arc_ends = np.cumsum(lattice.frames[path], dtype=np.float64)
    arc_starts = arc_ends - lattice.frames[path]
    if arc_ends[-1] == 0:
        bounds = np.linspace(0, lattice.duration_seconds / lattice.frame_shift, np.count_nonzero(has_word) + 1)
        starts, ends = bounds[:-1], bounds[1:]
    elif lattice.timing == Timing.WORD_ARCS:
        starts, ends = arc_starts[has_word], arc_ends[has_word]
    else:
        first, edges = take_runs(lattice.first_edge, lattice.edges, path)
        edge_frames = np.append(np.repeat(arc_starts, np.diff(first)) + (edges >> 1), arc_ends[-1])
        is_speech = (edges & 1) == 1
        if lattice.exact_times and np.count_nonzero(is_speech) == np.count_nonzero(has_word):
            starts, ends = edge_frames[:-1][is_speech], edge_frames[1:][is_speech]
        else:
            letters = np.array([len(lattice.vocabulary[label]) + 1.0 for label in labels[has_word].tolist()])
            starts, ends = _estimate(arc_starts[has_word], letters, edge_frames, is_speech)
    shift = lattice.frame_shift
    return list(zip((starts * shift).tolist(), (ends * shift).tolist(), strict=True))


def _estimate(arc_starts: Doubles, letters: Doubles, edge_frames: Doubles, is_speech: Flags) -> tuple[Doubles, Doubles]:
    """Starts each word with its arc, on a clock that stands still in pauses, and then makes room for short arcs.

    A determinised lattice holds frames back until its paths agree on them, so arcs start early far more often
    than late, and room is made by pushing the following words later.
    """
    knots = np.append(0.0, edge_frames)
    speaking = np.append(True, is_speech)
    if not np.diff(knots)[speaking].any():
        speaking[:] = True
    clock = np.append(0.0, np.cumsum(np.diff(knots) * speaking))
    least = np.append(0.0, np.cumsum(letters)) * (_LEAST_SHARE * clock[-1] / letters.sum())
    bounds = np.append(np.interp(arc_starts, knots, clock), clock[-1])
    bounds[0] = 0.0
    bounds = least + np.minimum(np.maximum.accumulate(bounds - least), clock[-1] - least[-1])
    bounds = np.clip(bounds.round(6), 0.0, clock[-1])

    # A boundary that falls on a pause ends one word before the pause and starts the next after it.
    starting = np.minimum(np.searchsorted(clock, bounds[:-1], "right") - 1, len(knots) - 1)
    ending = np.maximum(np.searchsorted(clock, bounds[1:], "left") - 1, 0)
    starts = knots[starting] + (bounds[:-1] - clock[starting])
    ends = knots[ending] + (bounds[1:] - clock[ending])
    return starts, np.maximum(starts, ends)
