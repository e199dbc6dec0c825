"""Reads and writes PocketSphinx's phonetically tied mixture models.

Each base phone has a codebook of Gaussians for each feature stream. Its senones (tied states) share that
codebook and differ only in their mixture weights.
"""

from __future__ import annotations

import math
import shutil
import struct
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from lattice.base.errors import RedraftError

Floats = NDArray[np.float64]
Integers = NDArray[np.int32]

STREAMS, STREAM_WIDTH, STATES = 3, 13, 3
INSIDE, BEGINNING, ENDING, ALONE = range(4)
"""A phone's place in its word."""

VARIANCE_FLOOR = 1e-4
_WEIGHT_STEP_NATS = 1024 * math.log(1.0001)
_WEIGHT_STEPS = 159  # The decoder adds a density of up to 96 steps to this, within one byte.
_BYTE_ORDER_MARK = 0x11223344
_UNCHANGED_FILES = ("mdef", "transition_matrices", "feat.params", "noisedict", "README")
MODEL_FILES = (*_UNCHANGED_FILES, "means", "variances", "sendump")
_NEEDED_FEATURES = {"-feat": "1s_c_d_dd", "-svspec": "0-12/13-25/26-38", "-cmn": "batch", "-model": "ptm"}


@dataclass(frozen=True)
class Topology:
    """What adaptation leaves alone."""

    phones: list[str]
    senones: Integers
    """By place in the word, phone, left neighbour, right neighbour and state."""
    codebooks: Integers
    """Of each senone."""
    transitions: Floats
    """Log probabilities by phone and state: of staying, and of moving on."""

    @property
    def silence(self) -> int:
        return self.phones.index("SIL")


@dataclass(frozen=True)
class AcousticModel:
    topology: Topology
    means: Floats
    """By codebook, stream, Gaussian and dimension, as are the variances."""
    variances: Floats
    weights: Floats
    """By senone, stream and Gaussian."""


def read_model(folder: Path) -> AcousticModel:
    try:
        words = (folder / "feat.params").read_text(encoding="ascii").split()
        if not _NEEDED_FEATURES.items() <= dict(zip(words[::2], words[1::2], strict=True)).items():
            raise ValueError("other features")
        topology = _read_topology(folder)
        means, variances = (_read_gaussians(folder / name) for name in ("means", "variances"))
        weights = _read_weights(folder / "sendump")
        shape = (len(topology.phones), STREAMS, weights.shape[2], STREAM_WIDTH)
        if not means.shape == variances.shape == shape or len(weights) != len(topology.codebooks):
            raise ValueError("files of different models")
    except (OSError, ValueError, IndexError, struct.error) as error:
        raise RedraftError(
            f"{folder} cannot be adapted: it is damaged, or not a tied-mixture model like the built-in one."
        ) from error
    return AcousticModel(topology, means, np.maximum(variances, VARIANCE_FLOOR), weights)


def write_model(model: AcousticModel, base: Path, folder: Path) -> None:
    """`base` is the folder of the model that this one was adapted from."""
    folder.mkdir(exist_ok=True)
    for name in _UNCHANGED_FILES:
        if (base / name).is_file():
            shutil.copyfile(base / name, folder / name)
    for name, values in (("means", model.means), ("variances", model.variances)):
        sizes = np.array([_BYTE_ORDER_MARK, *values.shape[:3], *[STREAM_WIDTH] * STREAMS, values.size], "<i4")
        (folder / name).write_bytes(b"s3\nversion 1.0\n  endhdr\n" + sizes.tobytes() + values.astype("<f4").tobytes())
    steps = np.clip(np.rint(-np.log(model.weights) / _WEIGHT_STEP_NATS), 0, _WEIGHT_STEPS).astype(np.uint8)
    lines = (b"Mixture weights\0", b"Adapted\0", b"cluster_count 0\0", b"feature_count 3\0")
    header = b"".join(struct.pack("<i", len(line)) + line for line in lines)
    sizes_and_steps = struct.pack("<3i", 0, steps.shape[2], len(steps)) + steps.transpose(1, 2, 0).tobytes()
    (folder / "sendump").write_bytes(header + sizes_and_steps)


def _after_header(path: Path) -> bytes:
    body = path.read_bytes().split(b"endhdr\n", 1)[1]
    if struct.unpack_from("<i", body)[0] != _BYTE_ORDER_MARK:
        raise ValueError("other byte order")
    return body[4:]


def _read_gaussians(path: Path) -> Floats:
    body = _after_header(path)
    *shape, count = struct.unpack_from("<7i", body)
    values = np.frombuffer(body, "<f4", count, 28).reshape(shape[:4]).astype(np.float64)
    if not np.isfinite(values).all():
        raise ValueError("not numbers")
    return values


def _read_weights(path: Path) -> Floats:
    data, at = path.read_bytes(), 0
    while (length := struct.unpack_from("<i", data, at)[0]) > 0:
        at += 4 + length
    gaussians, senones = struct.unpack_from("<2i", data, at + 4)
    steps = np.frombuffer(data, np.uint8, offset=at + 12).reshape(STREAMS, gaussians, senones)
    weights = np.exp(-_WEIGHT_STEP_NATS * np.ascontiguousarray(steps.transpose(2, 0, 1)))
    return np.asarray(weights / weights.sum(axis=2, keepdims=True))


def _read_topology(folder: Path) -> Topology:
    data = (folder / "mdef").read_bytes()
    at = 12 + struct.unpack_from("<i", data, 8)[0]
    bases, count, states, _, senone_count, _, sequence_count, _, tree_nodes, _ = struct.unpack_from("<10i", data, at)
    if data[:4] != b"BMDF" or states != STATES or not 0 < bases < 128:
        raise ValueError("other topology")
    names = data[at + 40 :].split(b"\0", bases)[:bases]
    at += 40 + (sum(len(name) + 1 for name in names) + 3) // 4 * 4 + 8 * tree_nodes
    entries = np.frombuffer(data, np.dtype([("sequence", "<i4"), ("matrix", "<i4"), ("key", "u1", 4)]), count, at)
    sequences = np.frombuffer(data, "<u2", sequence_count * STATES, at + entries.nbytes + 4).reshape(-1, STATES)
    senones = sequences[entries["sequence"]].astype(np.int32)
    place, base, left, right = entries["key"][bases:].T

    # As in the decoder, an unseen triphone is taken from another place in the word, or else is the bare phone.
    table = np.empty((4, bases, bases, bases, STATES), np.int32)
    table[:] = senones[:bases, None, None]
    for other in (ALONE, ENDING, BEGINNING, INSIDE):
        there = place == other
        table[:, base[there], left[there], right[there]] = senones[bases:][there]
    table[place, base, left, right] = senones[bases:]
    codebooks = np.zeros(senone_count, np.int32)
    codebooks[senones] = np.concatenate([np.arange(bases), base])[:, None]

    body = _after_header(folder / "transition_matrices")
    counts = np.frombuffer(body, "<f4", struct.unpack_from("<4i", body)[3], 16).reshape(-1, STATES, STATES + 1)
    moves = np.stack([counts.diagonal(0, 1, 2), counts.diagonal(1, 1, 2)], axis=2)[entries["matrix"][:bases]]
    transitions = np.log(moves / moves.sum(axis=2, keepdims=True)).astype(np.float64, order="C")
    phones = [name.decode("ascii") for name in names]
    if "SIL" not in phones:
        raise ValueError("no silence")
    return Topology(phones, table, codebooks, transitions)
