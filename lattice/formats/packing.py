"""A lattice as bytes, the way job files hold it.

Format 1, little-endian throughout:

    header     format (u8), timing (u8), states, arcs, edges, words (u32 each),
               LM weight, word penalty, frame shift (f64 each)
    columns    each a width in bytes (u8: 0, 1, 2 or 4; 0 means all zeros), then unsigned values of that width:
               arcs leaving each state; for each arc its target less its source, its label, its frames and
               its count of edges; the edges; each word's length in bytes
    costs      graph costs, then acoustic costs (f32 for each arc)
    words      UTF-8, from label 1 on
    checksum   CRC-32 of everything before (u32)

Stored jobs depend on this layout: a change needs a new format number, and a reader for the old one.
"""

import struct
import zlib
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from lattice.base.arrays import Ints, offsets
from lattice.base.errors import RedraftError
from lattice.build import Scales
from lattice.graph import NO_WORD, Lattice, Timing

FORMAT = 1
_HEADER = struct.Struct("<BB4I3d")
_CHECKSUM = struct.Struct("<I")
_COLUMN_TYPES = {1: "u1", 2: "<u2", 4: "<u4"}


def pack(lattice: Lattice) -> bytes:
    """Self-contained, with only the lattice's own words. Arcs keep their indices."""
    numbers, label = lattice.own_words
    words = [word.encode("utf-8", "surrogatepass") for word in numbers]
    counts = (lattice.state_count, lattice.arc_count, len(lattice.edges), len(words))
    columns = (
        np.diff(lattice.first_arc),
        lattice.target - lattice.source,
        label,
        lattice.frames,
        np.diff(lattice.first_edge),
        lattice.edges,
        np.array([len(word) for word in words], np.int32),
    )
    body = b"".join(
        [
            _HEADER.pack(FORMAT, lattice.timing, *counts, lattice.lm_weight, lattice.word_penalty, lattice.frame_shift),
            *map(_pack_column, columns),
            lattice.graph_cost.astype("<f4").tobytes(),
            lattice.acoustic_cost.astype("<f4").tobytes(),
            *words,
        ]
    )
    return body + _CHECKSUM.pack(zlib.crc32(body))


def unpack(data: bytes) -> Lattice:
    """Checks everything that compiled loops rely on, since a checksum only guards against accidents."""
    if data and data[0] > FORMAT:
        raise RedraftError("A stored lattice is damaged, or was written by a newer version of Redraft.")
    try:
        return _unpack(data)
    except (ValueError, IndexError, KeyError, struct.error, RedraftError) as error:
        raise RedraftError("A stored lattice is damaged.") from error


def _pack_column(values: NDArray[np.integer]) -> bytes:
    largest = int(values.max(initial=0))
    if largest == 0:
        return b"\0"
    width = 1 if largest < 1 << 8 else 2 if largest < 1 << 16 else 4
    return bytes([width]) + values.astype(_COLUMN_TYPES[width]).tobytes()


def _unpack_column(body: memoryview, position: int, count: int) -> tuple[Ints, int]:
    width = body[position]
    if width == 0:
        return np.zeros(count, np.int32), position + 1
    values = np.frombuffer(body, _COLUMN_TYPES[width], count, position + 1).astype(np.int32)
    _require(width < 4 or values.min() >= 0)
    return values, position + 1 + width * count


def _unpack(data: bytes) -> Lattice:
    body = memoryview(data)[: -_CHECKSUM.size]
    version, timing, states, arcs, edge_count, word_count, *scales = _HEADER.unpack_from(body)
    _require(version == FORMAT and _CHECKSUM.unpack_from(data, len(body))[0] == zlib.crc32(body))
    _require(2 <= states <= arcs + 1 and 8 * arcs < len(body) and word_count <= arcs and edge_count < len(body))
    position = _HEADER.size
    columns = []
    for count in (states, arcs, arcs, arcs, arcs, edge_count, word_count):
        column, position = _unpack_column(body, position, count)
        columns.append(column)
    exits, stride, label, frames, edges_within, edges, word_lengths = columns
    costs = np.frombuffer(body, "<f4", 2 * arcs, position).astype(np.float32)
    spelling = bytes(body[position + 8 * arcs :])

    _require(exits.sum(dtype=np.int64) == arcs and exits[:-1].all())
    source = np.repeat(np.arange(states, dtype=np.int32), exits)
    _require(stride.all() and (stride < states - source).all())
    target = source + stride
    _require(np.bincount(target, minlength=states)[1:].all())
    _require(label.max() <= word_count and np.isfinite(costs).all())
    _require(edges_within.sum(dtype=np.int64) == edge_count and word_lengths.sum(dtype=np.int64) == len(spelling))
    _require(((edges >> 1) < np.repeat(frames, edges_within)).all())
    words = [spelling[a:b].decode("utf-8", "surrogatepass") for a, b in pairwise(offsets(word_lengths).tolist())]
    return Lattice(
        offsets(exits),
        source,
        target,
        label,
        costs[:arcs],
        costs[arcs:],
        frames,
        offsets(edges_within),
        edges,
        [NO_WORD, *words],
        *Scales(*scales).checked(),
        Timing(timing),
    )


def _require(condition: object) -> None:
    if not condition:
        raise ValueError("the fields of the lattice disagree")
