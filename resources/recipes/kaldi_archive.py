"""Writes lattices as Kaldi does."""

import gzip
import struct
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from lattice.base.errors import RedraftError
from lattice.graph import NO_WORD, Lattice
from lattice.kaldi.binary import COMPACT_ARCS, FST_MAGIC, HEADER_FIELDS

_VECTOR_FST_VERSION = 2
_EXPANDED_AND_MUTABLE = 3
_STATE = struct.Struct("<ffiq")
_ARC = struct.Struct("<iiffi")
_PLACEHOLDER_ID = struct.pack("<i", 1)


def write_archive(path: Path, entries: Iterable[tuple[str, Lattice]]) -> list[str]:
    """Writes a gzipped binary archive of compact lattices, and returns the words in the order of their ids.

    Costs are written unscaled. A `Lattice` keeps no transition ids, so each frame gets the id 1. The same
    lattices always give the same file.
    """
    ids = {NO_WORD: 0}
    try:
        with path.open("wb") as file, gzip.GzipFile("", "wb", compresslevel=6, fileobj=file, mtime=0) as archive:
            for key, lattice in entries:
                _check_symbol(key, path)
                numbers, label = lattice.own_words
                word_ids = np.array([0, *(ids.setdefault(word, len(ids)) for word in numbers)])
                archive.write(key.encode() + b" " + _fst(lattice, word_ids[label].tolist()))
    except OSError as error:
        raise RedraftError(f"{path} cannot be written: {error.strerror or error}.") from error
    return list(ids)


def write_words(path: Path, words: Sequence[str]) -> None:
    for word in words:
        _check_symbol(word, path)
    try:
        path.write_bytes("".join(f"{word} {number}\n" for number, word in enumerate(words)).encode())
    except OSError as error:
        raise RedraftError(f"{path} cannot be written: {error.strerror or error}.") from error


def _check_symbol(symbol: str, path: Path) -> None:
    if symbol.encode().split() != [symbol.encode()]:
        raise RedraftError(f"{path} cannot be written: Kaldi's keys and words cannot be empty or hold spaces.")


def _fst(lattice: Lattice, labels: list[int]) -> bytes:
    pieces = [FST_MAGIC, *(struct.pack("<i", len(name)) + name for name in (b"vector", COMPACT_ARCS))]
    pieces.append(HEADER_FIELDS.pack(_VECTOR_FST_VERSION, 0, _EXPANDED_AND_MUTABLE, 0, lattice.state_count, 0))
    first_arc, target, frames = lattice.first_arc.tolist(), lattice.target.tolist(), lattice.frames.tolist()
    graph_cost, acoustic_cost = lattice.graph_cost.tolist(), lattice.acoustic_cost.tolist()
    for state in range(lattice.state_count):
        arcs = range(first_arc[state], first_arc[state + 1])
        final_cost = np.inf if arcs else 0.0
        pieces.append(_STATE.pack(final_cost, final_cost, 0, len(arcs)))
        for arc in arcs:
            pieces.append(_ARC.pack(labels[arc], labels[arc], graph_cost[arc], acoustic_cost[arc], frames[arc]))
            pieces += [_PLACEHOLDER_ID * frames[arc], struct.pack("<i", target[arc])]
    return b"".join(pieces)
