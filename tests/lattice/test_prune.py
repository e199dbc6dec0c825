import numpy as np

from lattice.formats.packing import pack, unpack
from lattice.prune import prune
from tests.support.lattices import all_paths, lattice_from, random_lattice, sausage


def test_the_likeliest_arcs_stay():
    pruned = prune(lattice_from("0 1 a 3\n0 1 b 1\n0 1 c 2\n1 2 d 0"), 3)
    assert [words for words, _, _ in all_paths(pruned)] == [["b", "d"], ["c", "d"]]


def test_the_best_path_stays_and_the_result_is_a_sound_lattice():
    rng = np.random.default_rng(4)
    for lattice in (random_lattice(rng) for _ in range(200)):
        best, limit = lattice.best_path(), int(rng.integers(12))
        pruned = unpack(pack(prune(lattice, limit)))
        assert pruned.arc_count <= max(limit, len(best.arcs))
        assert (pruned.best_path().words, pruned.best_path().cost) == (best.words, best.cost)


def test_equal_costs_do_not_defeat_the_bound():
    lattice = sausage(200, 20)
    pruned = prune(lattice, 500)
    assert pruned.arc_count == 500
    assert pruned.best_path().words == lattice.best_path().words
