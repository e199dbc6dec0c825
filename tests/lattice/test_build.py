import math

import numpy as np
import pytest

from lattice import RedraftError
from lattice.build import build_lattice
from tests.support.lattices import lattice_from, random_lattice


def build(arcs, finals, **options):
    source, target, cost = zip(*arcs, strict=True) if arcs else ([], [], [])
    ones = [1] * len(arcs)
    return build_lattice(source, target, ones, cost, ones, ones, finals, ["<eps>", "a"], **options)


def test_random_lattices_come_out_sorted_and_trimmed():
    rng = np.random.default_rng(1)
    for lattice in (random_lattice(rng) for _ in range(100)):
        assert (lattice.source < lattice.target).all()
        assert lattice.source.tolist() == np.repeat(range(lattice.state_count), np.diff(lattice.first_arc)).tolist()
        assert set(lattice.source) == set(range(lattice.state_count - 1))
        assert set(lattice.target) == set(range(1, lattice.state_count))


def test_a_final_weight_becomes_a_wordless_arc():
    lattice = build([(0, 1, 1.0)], {1: (2.0, 30.0, 9)}, lm_weight=10, word_penalty=0.5)
    assert lattice.label.tolist() == [1, 0]
    assert lattice.best_path().cost == pytest.approx(1 + 0.1 + 0.5 + 2 + 3)
    assert lattice.duration_seconds == pytest.approx(0.1)


def test_dead_ends_unreachable_states_and_impossible_arcs_are_left_out():
    lattice = build([(0, 9, 0), (0, 1, 1), (7, 1, 0), (0, 1, math.inf)], [1])
    assert (lattice.state_count, lattice.graph_cost.tolist()) == (2, [1])


@pytest.mark.parametrize(
    ("arcs", "finals", "cause"),
    [
        ([(0, 1, 0), (1, 0, 0)], [1], "cycle"),
        ([(0, 0, 0), (0, 1, 0)], [1], "cycle"),
        ([], [], "empty"),
        ([], [0], "empty"),
        ([(0, 1, 0)], [], "no final state"),
        ([(0, 1, 0)], [2], "reaches a final state"),
        ([(0, 1, math.nan)], [1], "not a number"),
        ([(0, 1, -math.inf)], [1], "not a number"),
    ],
)
def test_unusable_lattices_are_refused(arcs, finals, cause):
    with pytest.raises(RedraftError, match=cause):
        build(arcs, finals)


@pytest.mark.parametrize("option", [{"lm_weight": 0}, {"word_penalty": math.nan}, {"frame_shift": 30}])
def test_senseless_scales_are_refused(option):
    with pytest.raises(RedraftError, match="must be"):
        build([(0, 1, 0)], [1], **option)


def test_compacting_keeps_only_used_words_and_merges_equal_spellings():
    lattice = build_lattice([0, 0], [1, 1], [2, 3], [2, 1], [0, 0], [1, 1], [1], ["<eps>", "unused", "a", "a"])
    assert lattice.compacted().vocabulary == ["<eps>", "a"]
    assert lattice.best_path(["a"]).cost == 1


def test_a_single_weightless_final_state_adds_no_arc():
    assert lattice_from("0 1 a 1\n1 2 b 1").arc_count == 2
