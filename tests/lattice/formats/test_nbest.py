import random

import pytest

from lattice.formats.nbest import lattice_from_hypotheses
from lattice.search import find_path


@pytest.mark.parametrize("seed", range(10))
def test_every_hypothesis_keeps_its_cost(seed):
    pick = random.Random(seed)
    costs = {tuple(pick.choices("abc", k=pick.randint(0, 5))): cost - 3.0 for cost in range(12)}
    lattice = lattice_from_hypotheses(list(costs.items()))
    assert {words: find_path(lattice, words).cost for words in costs} == pytest.approx(costs)


def test_beginnings_and_endings_are_shared():
    assert lattice_from_hypotheses([(list("abcde"), 1), (list("abxde"), 2)]).arc_count == 7
