"""The constrained search as OpenFst does it: the tests' oracle and the benchmark's peer."""

import pynini


def to_fst(lattice):
    """Sorted for composition, with the lattice's own word numbers as labels."""
    fst = pynini.Fst()
    fst.add_states(lattice.state_count)
    columns = (lattice.source, lattice.target, lattice.own_words[1], lattice.cost)
    for source, target, label, cost in zip(*(column.tolist() for column in columns), strict=True):
        fst.add_arc(source, pynini.Arc(label, label, cost, target))
    fst.set_start(0)
    fst.set_final(lattice.state_count - 1)
    return fst.arcsort("olabel")


def prefix_acceptor(lattice, prefix):
    """Accepts the prefix followed by any of the lattice's words."""
    numbers = lattice.own_words[0]
    fst = pynini.Fst()
    fst.add_states(len(prefix) + 1)
    for state, word in enumerate(prefix):
        fst.add_arc(state, pynini.Arc(numbers[word], numbers[word], 0, state + 1))
    for label in numbers.values():
        fst.add_arc(len(prefix), pynini.Arc(label, label, 0, len(prefix)))
    fst.set_start(0)
    fst.set_final(len(prefix))
    return fst.arcsort("ilabel")


def shortest_path(fst, acceptor):
    return pynini.shortestpath(pynini.compose(fst, acceptor))


def words_and_cost(lattice, path):
    """None for an empty result."""
    if path.num_states() == 0:
        return None
    words = ["", *lattice.own_words[0]]
    only = path.paths()
    return [words[label] for label in only.olabels() if label], float(only.weight())


def random_prefix(lattice, rng):
    """The start of a random walk, so that some path begins with it."""
    state, words = 0, []
    while state < lattice.state_count - 1:
        arc = rng.integers(lattice.first_arc[state], lattice.first_arc[state + 1])
        if lattice.label[arc]:
            words.append(lattice.vocabulary[lattice.label[arc]])
        state = lattice.target[arc]
    return words[: rng.integers(1, len(words) + 1)] if words else []
