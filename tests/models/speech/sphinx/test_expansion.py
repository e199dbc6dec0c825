import random

import pytest

from models.speech.sphinx.expansion import expand
from models.speech.sphinx.lattice_file import AcousticGraph, parse_sphinx_lattice
from models.speech.sphinx.lattices import LM_WEIGHT, to_lattice
from models.speech.sphinx.recogniser import DECODER_LM_WEIGHT
from models.speech.sphinx.thinning import thin

WRITTEN_BY_SPHINX = """# -logbase 1.000100e+00
Frames 100
Nodes 7 (NODEID WORD STARTFRAME FIRST-ENDFRAME LAST-ENDFRAME)
0 </s> 90 99 99 ; 0
1 [NOISE] 80 89 89 ; 0
2 you 41 79 79 ; 0
3 you(2) 40 79 79 ; 0
4 think 10 39 40 ; 0
5 thank 10 39 40 ; 0
6 <s> 0 9 9 ; 0
Initial 6
Final 0
BestSegAscr 0 (NODEID ENDFRAME ASCORE)
Edges (FROM-NODEID TO-NODEID ASCORE)
1 0 -10000
2 1 -20000
3 1 -10000
4 2 -10000
4 3 -10000
5 2 -30000
5 3 -30000
6 4 -10000
6 5 -10000
End
"""


def arbitrary_cost(words):
    return random.Random(" ".join(words)).uniform(0, 5)


def random_graph(seed, nodes=9):
    choose = random.Random(seed)
    words = ["", *choose.choices(["a", "b", "c", ""], k=nodes - 2), choose.choice(["", "a"])]
    links = [
        [
            (target, choose.uniform(0, 30))
            for target in range(node + 1, nodes)
            if target == node + 1 or choose.random() < 0.4
        ]
        for node in range(nodes)
    ]
    return AcousticGraph(words, [20 * node for node in range(nodes)], links, 0, nodes - 1, 20 * nodes)


def every_wording(graph):
    costs = {}

    def walk(node, words, acoustic_cost):
        words = (*words, graph.words[node]) if graph.words[node] else words
        if node == graph.last:
            padded = ("<s>", *words, "</s>")
            language = sum(arbitrary_cost(padded[max(0, end - 3) : end]) for end in range(2, len(padded) + 1))
            costs[words] = min(costs.get(words, 1e9), language + acoustic_cost / DECODER_LM_WEIGHT)
        for target, cost in graph.links[node]:
            walk(target, words, acoustic_cost + cost)

    walk(graph.first, (), 0.0)
    return costs


def test_the_language_model_overrules_the_sound_and_duplicates_go():
    graph = parse_sphinx_lattice(WRITTEN_BY_SPHINX, 1.0001)
    arcs = expand(graph, lambda words: 0.0 if words[-2:] == ("thank", "you") else 3.0, DECODER_LM_WEIGHT, beam=50)
    lattice = to_lattice(thin(arcs, DECODER_LM_WEIGHT, beam=50))
    best = lattice.best_path()
    assert best.words == ["thank", "you"]
    assert lattice.frames[best.arcs].tolist() == [10, 30, 40, 10, 10]
    assert lattice.best_path(prefix=["think"]).words == ["think", "you"]
    assert lattice.arc_count < len(arcs)
    assert to_lattice(thin(arcs, DECODER_LM_WEIGHT, beam=1)).best_path(prefix=["think"]) is None


@pytest.mark.parametrize("seed", range(25))
def test_costs_equal_brute_force_and_thinning_keeps_the_best_path_and_every_word(seed):
    graph = random_graph(seed)
    costs = every_wording(graph)
    arcs = expand(graph, arbitrary_cost, DECODER_LM_WEIGHT, beam=1000)
    thinned = thin(arcs, DECODER_LM_WEIGHT, beam=1000)
    for lattice in (to_lattice(arcs), to_lattice(thinned)):
        best = lattice.best_path()
        assert tuple(best.words) == min(costs, key=costs.get)
        assert best.cost == pytest.approx(min(costs.values()) * DECODER_LM_WEIGHT / LM_WEIGHT, abs=1e-4)
        assert lattice.frame_count == graph.frames
    assert {arc.word for arc in thinned} == set(graph.words)


def test_a_graph_with_no_way_through_gives_no_arcs():
    graph = AcousticGraph(["", "a", ""], [0, 10, 20], [[(1, 1.0)], [], []], 0, 2, 30)
    assert thin(expand(graph, arbitrary_cost, 10, beam=20), 10, beam=20) == []
