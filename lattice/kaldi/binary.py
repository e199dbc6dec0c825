"""Binary archives: for each lattice a key, a space, and an OpenFst vector FST.

After the FST's header, every field is four bytes wide or a multiple of it, and little-endian:

    state     final weight, count of arcs (8 bytes), the arcs
    arc       input label, output label, weight, target state
    weight    graph cost, acoustic cost, and in a compact lattice a count of transition ids and those ids

In a state-level lattice the input label is a transition id, or 0 for none.
"""

import re
import struct
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from lattice.base.arrays import Floats, Ints
from lattice.base.compiled import compiled, compiled_if_worth_it
from lattice.build import LooseArcs
from lattice.kaldi import limits
from lattice.kaldi.raw import Entry, RawLattice, broken, join_chains
from lattice.kaldi.stream import Stream

FST_MAGIC = b"\xd6\xfd\xb2\x7e"
COMPACT_ARCS = b"compactlattice44"
STATE_LEVEL_ARCS = b"lattice4"
HEADER_FIELDS = struct.Struct("<iiQqqq")
"""Version, flags, properties, start state, count of states, count of arcs (left at 0 in a vector FST)."""

ENTRY_START = re.compile(rb"\s*([^\s\0]{1,4000}) (?:\0B)?(?=\xd6\xfd\xb2\x7e)")
_KEY_BYTES = 4096
_HEADER_BYTES = 256
_HAS_SYMBOL_TABLES = 3
_INFINITY_BITS = 0x7F800000
_WHOLE, _NEEDS_MORE, _NEGATIVE_LENGTH = range(3)
_BAD_LENGTH = "a length field is larger than the file"
_LONGEST_TYPE_NAME = 64
"""Of an FST or its arcs. Kaldi's are under 20 bytes."""


class Damage(Exception):
    """The end of this lattice cannot be found, and so neither can the next one's start."""


def read_binary(stream: Stream) -> Iterator[Entry]:
    whole = 0
    while (head := stream.peek(_KEY_BYTES)).strip():
        offset = stream.offset
        found = ENTRY_START.match(head)
        if not found:
            cut_short = len(head) < _KEY_BYTES and b"\0" not in head
            cause = stream.fault or ("it is cut short" if cut_short else "what follows is not a lattice")
            raise broken(stream.path, cause, _place(offset, stream), whole)
        key = found[1].decode("utf-8", "replace")
        stream.position += found.end()
        try:
            entry = read_fst(stream, key)
        except Damage as damage:
            place = f"in lattice {key}, which starts {_place(offset, stream)}"
            raise broken(stream.path, str(damage), place, whole) from None
        yield Entry(key, entry.raw, entry.fault, stream.share_read)
        whole += 1
    if stream.fault or stream.fill(_KEY_BYTES + 1):
        cause = stream.fault or "what follows is not a lattice"
        raise broken(stream.path, cause, f"after {stream.offset:,} bytes of lattices", whole)


def _place(offset: int, stream: Stream) -> str:
    return f"at byte {offset:,}" + (" of the unpacked data" if stream.gzipped else "")


def read_fst(stream: Stream, key: str) -> Entry:
    """Consumes the FST at the stream's position."""
    compact, start, states = _read_header(stream)
    body, arc_count = _read_body(stream, key, compact, states)
    if states == 0 or start == -1:
        return Entry(key, None, "the lattice is empty")
    in_range, count, columns, costs = _extract(body, body.view(np.float32), states, arc_count, compact)
    if not in_range or not 0 <= start < states:
        return Entry(key, None, "the lattice names a state or word that does not exist")
    source, target, label, frames, first_id = columns[:, :count]
    arcs = LooseArcs(start, states, source, target, label, costs[0, :count], costs[1, :count], frames)
    raw = RawLattice(arcs, first_id, body)
    return Entry(key, raw if compact else join_chains(raw))


def _read_header(stream: Stream) -> tuple[bool, int, int]:
    head = stream.peek(_HEADER_BYTES)
    position = len(FST_MAGIC)
    names = []
    try:
        for _ in range(2):
            (length,) = struct.unpack_from("<I", head, position)
            if length > _LONGEST_TYPE_NAME:
                raise Damage("a length field in its header is impossibly large")
            names.append(head[position + 4 : position + 4 + length])
            position += 4 + length
        _, flags, _, start, states, _ = HEADER_FIELDS.unpack_from(head, position)
    except struct.error:
        raise Damage(stream.fault or "it is cut short") from None
    if names[0] != b"vector" or names[1] not in (COMPACT_ARCS, STATE_LEVEL_ARCS):
        kind, arcs = (repr(name)[1:] for name in names)
        raise Damage(f"it holds a {kind} FST with {arcs} arcs, not a Kaldi lattice")
    if flags & _HAS_SYMBOL_TABLES:
        raise Damage("the FST has symbol tables inside it, which a Kaldi lattice never has")
    if not 0 <= states <= limits.LATTICE_BYTES // 16:
        raise Damage(f"a length field claims {states:,} states, so it is damaged or far too large")
    stream.position += position + HEADER_FIELDS.size
    return names[1] == COMPACT_ARCS, start, states


def _read_body(stream: Stream, key: str, compact: bool, states: int) -> tuple[Ints, int]:
    """Memory is only ever taken for bytes that are really there, whatever a length field claims."""
    while True:
        status, size, arc_count = _measure(np.frombuffer(stream.data, np.uint8), stream.position, states, compact)
        if status == _NEGATIVE_LENGTH:
            raise Damage("a length field is negative or impossibly large")
        had = stream.available
        if arc_count > limits.LATTICE_ARCS or min(size, had) > limits.LATTICE_BYTES:
            raise limits.TooLarge(
                f"{stream.path}: lattice {key} is too large. The limit is {limits.LATTICE_ARCS:,} arcs and "
                f"{limits.LATTICE_BYTES >> 20:,} MB; Kaldi's lattice-prune can make it smaller."
            )
        if status == _WHOLE:
            body = np.frombuffer(stream.data, "<i4", size // 4, stream.position).astype(np.int32)
            stream.position += size
            return body, arc_count
        if size > limits.LATTICE_BYTES:
            raise Damage(f"{_BAD_LENGTH} or than the limit of {limits.LATTICE_BYTES >> 20:,} MB for one lattice")
        stream.fill(min(max(size, 2 * had), limits.LATTICE_BYTES + 1))
        if stream.available == had:
            raise Damage(stream.fault or f"it is cut short, or {_BAD_LENGTH}")


@compiled
def _unsigned(data: NDArray[np.uint8], at: int) -> int:
    return int(data[at] + data[at + 1] * 0x100 + data[at + 2] * 0x10000 + data[at + 3] * 0x1000000)


@compiled_if_worth_it(lambda data, begin, *_: (len(data) - begin) / 20)
def _measure(data: NDArray[np.uint8], begin: int, states: int, compact: bool) -> tuple[int, int, int]:
    """Returns a status, the body's size in bytes (so far as known) and the count of arcs passed."""
    at, arcs, weight = begin, 0, 12 if compact else 8
    for _ in range(states):
        if compact and at + weight <= len(data):
            at += 4 * _unsigned(data, at + 8)
        at += weight + 8
        if at > len(data):
            return _NEEDS_MORE, at - begin, arcs
        exits = _unsigned(data, at - 8)
        if _unsigned(data, at - 4):
            return _NEGATIVE_LENGTH, 0, arcs
        if at + exits * (12 + weight) > len(data):
            return _NEEDS_MORE, at + exits * (12 + weight) - begin, arcs
        for _ in range(exits):
            if compact and at + 20 <= len(data):
                at += 4 * _unsigned(data, at + 16)
            at += 12 + weight
            if at > len(data):
                return _NEEDS_MORE, at - begin, arcs
        arcs += exits
    return _WHOLE, at - begin, arcs


@compiled_if_worth_it(lambda body, floats, states, arc_count, compact: 4 * (states + arc_count))
def _extract(body: Ints, floats: Floats, states: int, arc_count: int, compact: bool) -> tuple[bool, int, Ints, Floats]:
    """From a measured body: whether all is in range, the count of arcs and final weights, and their fields.

    The rows are source, target, label, frames and first id; and graph cost and acoustic cost.
    """
    columns = np.empty((5, arc_count + states), np.int32)
    costs = np.empty((2, arc_count + states), np.float32)
    at, count = 0, 0
    for state in range(states):
        final_at = at
        at += 3 + body[at + 2] if compact else 2
        exits = body[at]
        at += 2
        for _ in range(exits):
            columns[0, count] = state
            columns[2, count] = body[at + 1]
            costs[0, count] = floats[at + 2]
            costs[1, count] = floats[at + 3]
            columns[3, count] = body[at + 4] if compact else min(1, max(0, body[at]))
            columns[4, count] = at + 5 if compact else at
            at += 6 + body[at + 4] if compact else 5
            columns[1, count] = body[at - 1]
            if not 0 <= columns[1, count] < states or columns[2, count] < 0:
                return False, 0, columns, costs
            count += 1
        if body[final_at] != _INFINITY_BITS:
            columns[0, count] = state
            columns[1, count] = states
            columns[2, count] = 0
            columns[3, count] = body[final_at + 2] if compact else 0
            columns[4, count] = final_at + 3
            costs[0, count] = floats[final_at]
            costs[1, count] = floats[final_at + 1]
            count += 1
    return True, count, columns, costs
