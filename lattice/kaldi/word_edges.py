"""Finds where words and pauses begin within the arcs of a decoder's lattice.

A decoder leaves words and frames each in order but out of step. The n-th word of a path truly starts at the n-th
phone that begins a word, on whatever arc that phone lies. Marking those places once gives true times for every
path, without the growth that aligning the lattice to words would bring.
"""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from lattice.base.arrays import Flags, Ints
from lattice.base.compiled import compiled_if_worth_it
from lattice.base.errors import RedraftError
from lattice.graph import Lattice, Timing
from lattice.kaldi.symbols import POSITION_SUFFIXES, read_symbols
from lattice.kaldi.tables import read_table
from lattice.kaldi.transitions import TransitionModel, read_transition_model
from lattice.search import cheapest_path

_PAUSE, _SPEECH, _NO_EDGE = 0, 1, -1
_EDGE_OF_POSITION = {"nonword": _PAUSE, "begin": _SPEECH, "singleton": _SPEECH, "internal": _NO_EDGE, "end": _NO_EDGE}
_EDGE_OF_SUFFIX = {"_B": _SPEECH, "_S": _SPEECH, "_I": _NO_EDGE, "_E": _NO_EDGE}
_WITHIN_PHONE = -1
_UNREACHED, _MIXED = -2, -1
_LAST_SILENCE_ID = 18
"""Kaldi's recipes make silence phone 1. Its usual five-state HMM has ids 1 to 18; in a chain model, those ids
belong to silence and noises."""
_MOST_DIGITS = 9
"""What a 32-bit id always holds."""


@dataclass(frozen=True)
class WordBoundaries:
    model: TransitionModel
    edge: Ints
    """By transition id, the kind of edge with which its phone begins."""


def read_word_boundaries(model_path: Path, positions_path: Path) -> WordBoundaries:
    """`positions_path` is word_boundary.int, or a phones.txt whose phones end in _B, _I, _E and _S."""
    model = read_transition_model(model_path)
    is_table = positions_path.name == "phones.txt"
    edges = _edges_by_suffix(positions_path) if is_table else _edges_by_position(positions_path)
    try:
        return WordBoundaries(model, np.array([_NO_EDGE, *(edges[p] for p in model.phone[1:].tolist())], np.int32))
    except KeyError as error:
        raise RedraftError(f"{positions_path} lacks phone {error.args[0]} of {model_path.name}.") from None


def _edges_by_position(path: Path) -> dict[int, int]:
    edges = {}
    for number, phone, position in read_table(path):
        if not (phone.isdecimal() and len(phone) <= _MOST_DIGITS) or position.lower() not in _EDGE_OF_POSITION:
            raise RedraftError(f"{path}, line {number}, should be a phone's number and its place in a word.")
        edges[int(phone)] = _EDGE_OF_POSITION[position.lower()]
    return edges


def _edges_by_suffix(path: Path) -> dict[int, int]:
    phones = read_symbols(path)
    if not any(phone.endswith(POSITION_SUFFIXES) for phone in phones):
        raise RedraftError(f"The phones in {path} do not show their place in a word.")
    return {number: _EDGE_OF_SUFFIX.get(phone[-2:], _PAUSE) for number, phone in enumerate(phones) if phone}


def with_word_edges(lattice: Lattice, first_id: Ints, ids: Ints, boundaries: WordBoundaries | None) -> Lattice:
    """Exact edges where the model fits the lattice. Otherwise only pauses are marked, and times stay approximate."""
    arcs = (lattice.source, lattice.target, lattice.frames, first_id, ids)
    first_edge = np.zeros(lattice.arc_count + 1, np.int32)
    room = np.empty(len(ids), np.int32)
    if boundaries is not None:
        model = boundaries.model
        if _mark_words(*arcs, model.state, model.is_self_loop, model.ends_phone, boundaries.edge, first_edge, room):
            edges = room[: first_edge[-1]].copy()
            marked = lattice.with_edges(first_edge, edges, Timing.WORD_EDGES)
            if _has_an_edge_for_each_word(marked):
                return marked
    _mark_pauses(*arcs, first_edge, room)
    return lattice.with_edges(first_edge, room[: first_edge[-1]].copy(), lattice.timing)


def _has_an_edge_for_each_word(lattice: Lattice) -> bool:
    path = cheapest_path(lattice)
    begun = np.append(0, np.cumsum(lattice.edges & 1))[lattice.first_edge]
    return bool(np.diff(begun)[path.arcs].sum() == len(path.words))


@compiled_if_worth_it(lambda source, target, frames, *_: 2 * (len(frames) + frames.sum()))
def _mark_words(
    source: Ints,
    target: Ints,
    frames: Ints,
    first_id: Ints,
    ids: Ints,
    transition_state: Ints,
    is_self_loop: Flags,
    ends_phone: Flags,
    edge: Ints,
    first_edge: Ints,
    edges: Ints,
) -> bool:
    """Fills `first_edge` and `edges`. False where the model lacks one of the transition ids.

    Kaldi usually reorders an HMM state's self-loops to follow its exit, so a phone runs on past the transition that
    ends it, perhaps into the next arc. `ended_in` carries the transition state of that exit along.
    """
    ended_in = np.empty(target[-1] + 1, np.int32)
    ended_in[0] = count = 0
    for arc in range(len(source)):
        ended = ended_in[source[arc]]
        for frame in range(frames[arc]):
            transition = ids[first_id[arc] + frame]
            if not 0 < transition < len(edge):
                return False
            if ended != _WITHIN_PHONE and not (is_self_loop[transition] and transition_state[transition] == ended):
                ended = _WITHIN_PHONE
                if edge[transition] != _NO_EDGE:
                    edges[count] = 2 * frame + edge[transition]
                    count += 1
            if ends_phone[transition]:
                ended = transition_state[transition]
        ended_in[target[arc]] = ended
        first_edge[arc + 1] = count
    return True


@compiled_if_worth_it(lambda source, target, frames, *_: 2 * len(frames) + frames.sum() / 2)
def _mark_pauses(
    source: Ints, target: Ints, frames: Ints, first_id: Ints, ids: Ints, first_edge: Ints, edges: Ints
) -> None:
    """Fills `first_edge` and `edges` with each change between speech and what is probably silence."""
    arriving = np.empty(target[-1] + 1, np.int32)
    for state in range(len(arriving)):
        arriving[state] = _UNREACHED
    arriving[0] = _SPEECH
    count = 0
    for arc in range(len(source)):
        current = arriving[source[arc]]
        own_ids = ids[first_id[arc] : first_id[arc] + frames[arc]]
        speech = 0
        for frame in range(len(own_ids)):  # With no branch it takes many frames a step, and most arcs need no more.
            speech += own_ids[frame] > _LAST_SILENCE_ID
        for frame in range(0 if speech == current * len(own_ids) else len(own_ids)):
            kind = _SPEECH if own_ids[frame] > _LAST_SILENCE_ID else _PAUSE
            if kind != current:
                current = kind
                edges[count] = 2 * frame + kind
                count += 1
        agreed = arriving[target[arc]] == _UNREACHED or arriving[target[arc]] == current
        arriving[target[arc]] = current if agreed else _MIXED
        first_edge[arc + 1] = count
