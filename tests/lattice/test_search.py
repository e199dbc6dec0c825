from itertools import product

import numpy as np
import pytest

from lattice.search import find_path
from tests.lattice.decodes import LM_WEIGHTS, expected_paths, lattices_of
from tests.support.lattices import all_paths, lattice_from, random_lattice, sausage


def test_a_fix_changes_what_follows():
    lattice = lattice_from("0 1 wreck 1\n1 3 a 1\n0 2 recognise 2\n2 3 speech 1")
    assert lattice.best_path().words == ["wreck", "a"]
    assert lattice.best_path(["recognise"]).words == ["recognise", "speech"]
    assert lattice.best_path(["speech"]) is None
    assert lattice.best_path(["unheard"]) is None
    assert lattice.best_path(["<eps>"]) is None


@pytest.mark.parametrize("seed", range(4))
def test_search_equals_brute_force(seed):
    rng = np.random.default_rng(seed)
    for lattice in (random_lattice(rng) for _ in range(60)):
        paths = all_paths(lattice)
        for words in (list(words) for length in range(4) for words in product("abc", repeat=length)):
            for found, fitting in (
                (lattice.best_path(words), [path for path in paths if path[0][: len(words)] == words]),
                (find_path(lattice, words), [path for path in paths if path[0] == words]),
            ):
                best = min(fitting, key=lambda path: path[1], default=None)
                assert (found is None) == (best is None)
                if best:
                    assert (found.words, found.arcs.tolist()) == (best[0], best[2])
                    assert found.cost == pytest.approx(best[1])


def test_exponentially_many_matching_paths_are_not_listed():
    lattice = lattice_from("\n".join(f"{slot} {slot + 1} {word} 1" for slot in range(300) for word in "aa-"))
    assert len(find_path(lattice, ["a"] * 150).words) == 150
    assert lattice.best_path(["a"] * 301) is None


def test_a_long_lattice_needs_no_recursion():
    assert sausage(20_000, 1).best_path(["w0"] * 19_999).cost == 20_000


@pytest.mark.parametrize("name", LM_WEIGHTS)
def test_best_paths_equal_kaldis(name):
    assert {key: lattice.best_path().words for key, lattice in lattices_of(name).items()} == expected_paths(name)


@pytest.mark.parametrize("name", LM_WEIGHTS)
def test_constrained_paths_equal_openfsts(name):
    pytest.importorskip("pynini")
    from tests.lattice import openfst

    rng = np.random.default_rng(0)
    for lattice in lattices_of(name).values():
        fst = openfst.to_fst(lattice)
        prefixes = [openfst.random_prefix(lattice, rng) for _ in range(3)]
        for prefix in [*prefixes, prefixes[0][::-1]]:
            shortest = openfst.shortest_path(fst, openfst.prefix_acceptor(lattice, prefix))
            theirs, ours = openfst.words_and_cost(lattice, shortest), lattice.best_path(prefix)
            assert (ours is None) == (theirs is None)
            if ours:
                assert ours.cost == pytest.approx(theirs[1], rel=1e-5, abs=1e-3)
                # OpenFst adds in single precision, so the words may differ only where it cannot tell the costs apart.
                assert ours.words == theirs[0] or find_path(lattice, theirs[0]).cost == pytest.approx(ours.cost)
