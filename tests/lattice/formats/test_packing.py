import struct
import zlib

import numpy as np
import pytest

from lattice import RedraftError
from lattice.formats.packing import pack, unpack
from lattice.posteriors import word_posteriors
from lattice.times import word_times
from tests.support.lattices import all_paths, lattice_from, random_lattice


def test_a_lattice_survives_packing():
    rng = np.random.default_rng(5)
    for lattice in (random_lattice(rng, ["þing", "将", "a b"]) for _ in range(50)):
        restored = unpack(pack(lattice))
        assert all_paths(restored) == all_paths(lattice)
        assert restored.frames.tolist() == lattice.frames.tolist()
        assert (restored.frame_shift, restored.timing) == (lattice.frame_shift, lattice.timing)


def test_format_1_stays_as_stored_jobs_have_it():
    body = struct.pack("<BB4I3d", 1, 1, 2, 1, 0, 1, 1.0, 0.0, 0.01)
    body += bytes([1, 1, 0, 1, 1, 1, 1, 2, 44, 1, 0, 0, 1, 3]) + struct.pack("<2f", 1.5, 0) + b"aye"
    stored = body + struct.pack("<I", zlib.crc32(body))
    assert all_paths(unpack(stored)) == [(["aye"], 1.5, [0])]
    assert pack(lattice_from("0 1 aye 1.5 300")) == stored


def test_every_cut_and_every_flipped_byte_is_noticed():
    data = pack(lattice_from("0 1 a 1\n0 1 b 2\n1 2 c 0"))
    for at in range(len(data)):
        for damaged in (data[:at], data[:at] + bytes([data[at] ^ 16]) + data[at + 1 :]):
            with pytest.raises(RedraftError, match="damaged"):
                unpack(damaged)


def test_damage_behind_a_right_checksum_is_refused_or_harmless():
    rng = np.random.default_rng(6)
    refused = 0
    for _ in range(1500):
        body = bytearray(pack(random_lattice(rng))[:-4])
        body[rng.integers(len(body))] = rng.choice([0, 1, 2, 4, 255])
        try:
            lattice = unpack(bytes(body) + struct.pack("<I", zlib.crc32(body)))
        except RedraftError:
            refused += 1
            continue
        path = lattice.best_path()
        assert lattice.target[path.arcs[-1]] == lattice.target.max() == lattice.state_count - 1
        assert len(word_times(lattice, path.arcs)) == len(word_posteriors(lattice, path)) == len(path.words)
    assert refused > 300
