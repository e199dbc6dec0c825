import math

import numpy as np
import pytest

from lattice.posteriors import arc_posteriors, word_posteriors
from tests.lattice.decodes import expected_ctm, lattices_of
from tests.support.lattices import all_paths, lattice_from, random_lattice, sausage


def test_arc_posteriors_equal_brute_force():
    rng = np.random.default_rng(2)
    for lattice in (random_lattice(rng) for _ in range(100)):
        paths = all_paths(lattice)
        expected = np.zeros(lattice.arc_count)
        for _, cost, arcs in paths:
            expected[arcs] += math.exp(-cost)
        assert arc_posteriors(lattice) == pytest.approx(expected / sum(math.exp(-cost) for _, cost, _ in paths))


def test_a_word_is_summed_over_all_its_arcs_whatever_their_frames():
    lattice = lattice_from("0 1 the 0 90\n1 4 motion 0 0\n0 2 a 0 1\n2 3 new 0 1\n3 4 motion 0 88")
    assert word_posteriors(lattice, lattice.best_path(["the"])) == pytest.approx([0.5, 1.0])


def test_the_same_word_elsewhere_does_not_count():
    lattice = lattice_from("0 1 no 0\n0 1 yes 0\n1 2 said 0\n2 3 no 0")
    assert word_posteriors(lattice, lattice.best_path(["no"])) == pytest.approx([0.5, 1.0, 1.0])


def test_a_path_longer_than_the_band_is_followed_to_its_end():
    lattice = lattice_from("\n".join(f"{n} {n + 1} a{n} 0\n{n} {n + 1} - {math.log(3)}" for n in range(300)))
    assert word_posteriors(lattice, lattice.best_path()) == pytest.approx([0.75] * 300, abs=0.01)


def test_equal_costs_everywhere_give_low_posteriors():
    lattice = sausage(200, 20)
    assert word_posteriors(lattice, lattice.best_path()) == pytest.approx([0.05] * 200, abs=0.01)


@pytest.mark.parametrize(("name", "file"), [("vietnamese-gmm", "confidence.ctm"), ("swahili-gmm", "word-aligned.ctm")])
def test_word_posteriors_are_near_kaldis(name, file):
    expected = expected_ctm(name, file)
    errors = [
        abs(posterior - confidence)
        for key, lattice in lattices_of(name).items()
        for posterior, (_, _, confidence) in zip(
            word_posteriors(lattice, lattice.best_path()), expected[key], strict=True
        )
    ]
    assert np.mean(errors) < 0.005
    assert np.mean(np.array(errors) < 0.05) > 0.99
