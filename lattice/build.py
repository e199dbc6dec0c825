"""Turns loose arcs into a `Lattice`: sorted, trimmed, and with one final state."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from lattice.base.arrays import Doubles, Floats, Ints
from lattice.base.compiled import compiled_if_worth_it
from lattice.base.errors import RedraftError
from lattice.graph import NO_WORD, Lattice, Timing

_SOUND, _CYCLE, _NO_WAY_THROUGH, _BAD_COST = range(4)
_FAULTS = {
    _CYCLE: "the lattice has a cycle",
    _NO_WAY_THROUGH: "no path through the lattice reaches a final state",
    _BAD_COST: "the lattice has a cost that is not a number",
}
_UNSEEN, _OPEN, _DEAD, _ALIVE = range(4)
_SMALLEST_SCALE, _LARGEST_SCALE = 1e-6, 1e9
"""Far beyond any decoder's, and near enough to 1 that scaled costs stay finite."""


class Final(NamedTuple):
    """What it takes to stop at a state."""

    graph_cost: float = 0.0
    acoustic_cost: float = 0.0
    frames: int = 0


class Scales(NamedTuple):
    """What turns a lattice's costs into one cost, and its frames into seconds."""

    lm_weight: float = 1.0
    word_penalty: float = 0.0
    frame_shift: float = 0.01

    def checked(self) -> "Scales":
        if not _SMALLEST_SCALE <= self.lm_weight <= _LARGEST_SCALE:
            raise RedraftError(f"The LM weight must be a positive number such as 10, not {self.lm_weight:g}.")
        if not abs(self.word_penalty) <= _LARGEST_SCALE:
            raise RedraftError(f"The word penalty must be a number such as 0.5, not {self.word_penalty:g}.")
        if not 0 < self.frame_shift <= 1:
            raise RedraftError(f"The frame shift must be in seconds, such as 0.01, not {self.frame_shift:g}.")
        return Scales(*map(float, self))


class LooseArcs(NamedTuple):
    """Arcs in any order between states 0 to `end`. Final weights are wordless arcs into `end`, which has no exit."""

    start: int
    end: int
    source: Ints
    target: Ints
    label: Ints
    graph_cost: Floats
    acoustic_cost: Floats
    frames: Ints


class Arranged(NamedTuple):
    lattice: Lattice
    origin: Ints
    """For each arc of the lattice, its index among the loose arcs."""
    dead_ends: int
    """How many states could be reached from the start but led nowhere."""


def build_lattice(
    source: ArrayLike,
    target: ArrayLike,
    label: ArrayLike,
    graph_cost: ArrayLike,
    acoustic_cost: ArrayLike,
    frames: ArrayLike,
    finals: Mapping[int, tuple[float, float, int]] | Iterable[int],
    vocabulary: Sequence[str],
    start: int = 0,
    *,
    lm_weight: float = 1.0,
    word_penalty: float = 0.0,
    frame_shift: float = 0.01,
    word_aligned: bool = False,
) -> Lattice:
    """Builds a lattice from one array or list per arc field. States may have any numbers, arcs any order.

    `finals` lists the final states, or maps each to its (graph cost, acoustic cost, frames). `word_aligned`
    promises that the frames of each word arc are exactly that word. Dead ends and arcs of infinite cost are left
    out. A lattice that is cyclic, empty or without a way to a final state raises `RedraftError`, to which the
    caller adds the file's name.
    """
    scales = Scales(lm_weight, word_penalty, frame_shift).checked()
    stops = finals if isinstance(finals, Mapping) else dict.fromkeys(finals, Final())
    loose = loose_arcs(source, target, label, graph_cost, acoustic_cost, frames, stops, start)
    if len(loose.label) and not 0 <= loose.label.min() <= loose.label.max() < max(1, len(vocabulary)):
        raise RedraftError("the lattice has a label that is not in its vocabulary")
    return arrange(loose, vocabulary, scales, Timing.WORD_ARCS if word_aligned else Timing.APPROXIMATE).lattice


def loose_arcs(
    source: ArrayLike,
    target: ArrayLike,
    label: ArrayLike,
    graph_cost: ArrayLike,
    acoustic_cost: ArrayLike,
    frames: ArrayLike,
    finals: Mapping[int, tuple[float, float, int]],
    start: int,
) -> LooseArcs:
    """Numbers the states without gaps, and appends an arc for each final state in the order of `finals`."""
    columns = [np.asarray(column) for column in (source, target, label, graph_cost, acoustic_cost, frames)]
    count = len(columns[0])
    if any(column.shape != (count,) for column in columns):
        raise ValueError("every arc field needs one value for each arc")
    named = np.concatenate([[start], columns[0], list(finals), columns[1]]).astype(np.int64)
    states, numbered = np.unique(named, return_inverse=True)
    stops = np.array(list(finals.values()), np.float64).reshape(-1, 3)
    sources_end = 1 + count + len(finals)
    with np.errstate(over="ignore"):
        loose = LooseArcs(
            int(numbered[0]),
            len(states),
            numbered[1:sources_end].astype(np.int32),
            np.concatenate([numbered[sources_end:], np.full(len(finals), len(states))]).astype(np.int32),
            np.concatenate([columns[2], np.zeros(len(finals))]).astype(np.int32),
            np.concatenate([columns[3], stops[:, 0]]).astype(np.float32),
            np.concatenate([columns[4], stops[:, 1]]).astype(np.float32),
            np.concatenate([columns[5], stops[:, 2]]).astype(np.int32),
        )
    if (loose.frames < 0).any():
        raise RedraftError("the lattice has an arc that goes back in time")
    return loose


def arrange(loose: LooseArcs, vocabulary: Sequence[str], scales: Scales, timing: Timing) -> Arranged:
    """Sorts and trims arcs whose states and labels are known to be in range."""
    if len(loose.source) == 0 or (len(loose.source) == 1 and loose.target[0] == loose.end and not loose.frames[0]):
        raise RedraftError("the lattice is empty")
    with np.errstate(invalid="ignore"):
        cost = np.add(loose.graph_cost, loose.acoustic_cost, dtype=np.float64)
    fault, dead_ends, origin, first_arc, source, target = _sort(
        loose.start, loose.end, loose.source, loose.target, cost
    )
    if fault == _NO_WAY_THROUGH and not (loose.target == loose.end).any():
        raise RedraftError("the lattice has no final state")
    if fault:
        raise RedraftError(_FAULTS[fault])
    last = origin[-1]
    only_way_in = len(origin) > 1 and np.count_nonzero(target == target[-1]) == 1
    if only_way_in and not (loose.label[last] or loose.frames[last] or loose.graph_cost[last] or cost[last]):
        # A single final state without weight can be the last state itself.
        origin, first_arc, source, target = origin[:-1], first_arc[:-1], source[:-1], target[:-1]
        first_arc[-1] = len(origin)
    lattice = Lattice(
        first_arc,
        source,
        target,
        loose.label.take(origin),
        loose.graph_cost.take(origin),
        loose.acoustic_cost.take(origin),
        loose.frames.take(origin),
        np.zeros(len(origin) + 1, np.int32),
        np.empty(0, np.int32),
        vocabulary,
        *scales,
        timing,
    )
    return Arranged(lattice, origin, dead_ends)


@compiled_if_worth_it(lambda start, end, source, *_: end + 3 * len(source))
def _sort(start: int, end: int, source: Ints, target: Ints, cost: Doubles) -> tuple[int, int, Ints, Ints, Ints, Ints]:
    """Returns a fault, the count of dead ends, and the new arcs' origins, offsets, sources and targets.

    A depth-first walk finishes states in reverse topological order, and knows by then which reach the end.
    Arcs that share a source keep their order.
    """
    nothing = np.empty(0, np.int32)
    head = np.empty(end + 1, np.int32)
    cursor = np.empty(end + 1, np.int32)
    mark = np.empty(end + 1, np.int32)
    following = np.empty(len(source), np.int32)
    for state in range(end + 1):
        head[state] = cursor[state] = -1
        mark[state] = _UNSEEN
    for arc in range(len(source) - 1, -1, -1):
        if not cost[arc] > -math.inf:
            return _BAD_COST, 0, nothing, nothing, nothing, nothing
        if cost[arc] < math.inf:
            following[arc] = head[source[arc]]
            head[source[arc]] = cursor[source[arc]] = arc

    stack = np.empty(end + 1, np.int32)
    finished = np.empty(end + 1, np.int32)
    stack[0] = start
    mark[start] = _OPEN
    depth, states, arcs, dead_ends = 1, 0, 0, 0
    while depth:
        state = stack[depth - 1]
        arc = cursor[state]
        if arc >= 0:
            cursor[state] = following[arc]
            if mark[target[arc]] == _OPEN:
                return _CYCLE, 0, nothing, nothing, nothing, nothing
            if mark[target[arc]] == _UNSEEN:
                mark[target[arc]] = _OPEN
                stack[depth] = target[arc]
                depth += 1
            continue
        depth -= 1
        useful = 0
        arc = head[state]
        while arc >= 0:
            useful += mark[target[arc]] == _ALIVE
            arc = following[arc]
        if useful or state == end:
            mark[state] = _ALIVE
            finished[states] = state
            states += 1
            arcs += useful
        else:
            mark[state] = _DEAD
            dead_ends += 1
    if arcs == 0:
        return _NO_WAY_THROUGH, 0, nothing, nothing, nothing, nothing

    number = np.empty(end + 1, np.int32)
    for place in range(states):
        number[finished[place]] = states - 1 - place
    origin = np.empty(arcs, np.int32)
    new_source = np.empty(arcs, np.int32)
    new_target = np.empty(arcs, np.int32)
    first_arc = np.empty(states + 1, np.int32)
    first_arc[0] = arcs = 0
    for state in range(states):
        arc = head[finished[states - 1 - state]]
        while arc >= 0:
            if mark[target[arc]] == _ALIVE:
                origin[arcs] = arc
                new_source[arcs] = state
                new_target[arcs] = number[target[arc]]
                arcs += 1
            arc = following[arc]
        first_arc[state + 1] = arcs
    return _SOUND, dead_ends, origin, first_arc, new_source, new_target


def lattice_of_words(words: Sequence[str]) -> Lattice:
    """One path, with no times."""
    vocabulary = {word: label for label, word in enumerate(dict.fromkeys([NO_WORD, *words]))}
    labels = [vocabulary[word] for word in words] or [0]
    count, nothing = len(labels), [0] * len(labels)
    return build_lattice(
        range(count), range(1, count + 1), labels, nothing, nothing, nothing, [count], list(vocabulary)
    )
