from dataclasses import replace

import numpy as np
import pytest

from lattice import RedraftError
from lattice.align import align_words
from lattice.formats.packing import pack, unpack
from lattice.graph import Timing
from lattice.kaldi.layout import find_decode
from lattice.kaldi.reader import DEFAULT_SCALES, LatticeReader
from lattice.kaldi.transitions import read_transition_model
from lattice.kaldi.word_edges import read_word_boundaries
from lattice.times import path_times, word_times
from tests.lattice import models
from tests.support.lattices import all_paths, lattice_from, random_lattice


def read_timed(folder, archive, model=None, positions=("word_boundary.int", models.WORD_BOUNDARY)):
    (folder / "lat.1").write_text(archive)
    (folder / "words.txt").write_text(models.WORDS)
    (folder / "final.mdl").write_bytes(model or models.text_model(chain=False))
    (folder / positions[0]).write_text(positions[1])
    boundaries = read_word_boundaries(folder / "final.mdl", folder / positions[0])
    return next(LatticeReader(find_decode(folder), None, DEFAULT_SCALES, boundaries).read(folder / "lat.1")).lattice


def frames_of(lattice, prefix=()):
    return [(round(a * 100), round(b * 100)) for a, b in word_times(lattice, lattice.best_path(prefix).arcs)]


def test_word_aligned_arcs_are_their_words():
    assert frames_of(lattice_from("0 1 - 0 10\n1 2 a 0 20\n2 3 - 0 5\n3 4 b 0 7")) == [(10, 30), (35, 42)]


@pytest.mark.parametrize("archive", [models.REORDERED, models.IN_ORDER], ids=["reordered", "in order"])
@pytest.mark.parametrize("chain", [False, True])
@pytest.mark.parametrize("form", [models.text_model, models.binary_model])
def test_the_transition_model_gives_true_times(tmp_path, archive, chain, form):
    lattice = unpack(pack(read_timed(tmp_path, archive, form(chain))))
    assert lattice.exact_times
    assert frames_of(lattice) == models.WORD_FRAMES


def test_phone_names_stand_in_for_word_boundary(tmp_path):
    lattice = read_timed(tmp_path, models.REORDERED, positions=("phones.txt", models.PHONES))
    assert frames_of(lattice) == models.WORD_FRAMES


@pytest.mark.parametrize("ids", ["4_6_99", "4_6_8"], ids=["unknown id", "a word too many"])
def test_a_model_that_does_not_fit_leaves_times_approximate(tmp_path, ids):
    assert not read_timed(tmp_path, f"utt\n0 1 1 0,0,{ids}\n1\n\n").exact_times


RIVALS = "utt\n0 1 1 0,0,\n1 2 2 0,0,2_1_8_7_8_7\n1 2 3 0,0,8_7_7_7_8_7\n2\n\n"


def test_the_best_path_is_averaged_and_a_chosen_path_is_not(tmp_path):
    lattice = read_timed(tmp_path, RIVALS)
    assert frames_of(lattice)[0] == (1, 4)
    assert frames_of(lattice, ["the", "motion"])[0] == (0, 4)


def test_aligning_keeps_every_path_with_its_cost_and_times(tmp_path):
    def described(lattice):
        return sorted((words, cost, path_times(lattice, arcs)) for words, cost, arcs in all_paths(lattice))

    lattice = read_timed(tmp_path, RIVALS)
    assert described(align_words(lattice, 1000)) == described(lattice)
    assert align_words(lattice, 2) is None


def test_a_damaged_model_is_refused_wherever_it_is_cut(tmp_path):
    whole = models.binary_model(chain=True)
    for length in range(0, whole.index(b"</Tuples>"), 7):
        (tmp_path / "final.mdl").write_bytes(whole[:length])
        with pytest.raises(RedraftError, match=r"final\.mdl"):
            read_transition_model(tmp_path / "final.mdl")


def test_approximate_times_give_every_word_some_time_and_never_decrease():
    rng = np.random.default_rng(3)
    for lattice in (random_lattice(rng) for _ in range(50)):
        for words, _, arcs in all_paths(lattice):
            times = word_times(lattice, arcs)
            assert len(times) == len(words)
            assert all(start < end for start, end in times)
            assert (np.diff([0, *np.ravel(times), lattice.frames[arcs].sum() / 100]) > -1e-9).all()


def test_approximate_times_pass_over_pauses():
    lattice = lattice_from("0 1 a 0 100")
    edges = {"first_edge": np.array([0, 3], np.int32), "edges": np.array([0, 2 * 40 + 1, 2 * 70], np.int32)}
    assert frames_of(replace(lattice, timing=Timing.APPROXIMATE, **edges)) == [(40, 70)]


def test_a_lattice_without_frames_gets_nominal_rising_times():
    lattice = lattice_from("0 1 a 0 0\n1 2 b 0 0")
    assert frames_of(lattice) == [(0, 40), (40, 80)]
    assert lattice.duration_seconds == pytest.approx(0.8)
