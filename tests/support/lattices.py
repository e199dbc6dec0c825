"""Small lattices written inline."""

from lattice.build import build_lattice
from lattice.graph import NO_WORD


def lattice_from(text, **options):
    """A word-aligned lattice from lines of "source target word cost [frames]".

    The word `-` is no word, an arc has 30 frames unless told, and the highest state is final.
    """
    rows = [line.split() for line in text.splitlines() if line.strip()]
    vocabulary = [NO_WORD, *dict.fromkeys(row[2] for row in rows if row[2] != "-")]
    labels = {word: label for label, word in enumerate(vocabulary)}
    targets = [int(row[1]) for row in rows]
    return build_lattice(
        source=[int(row[0]) for row in rows],
        target=targets,
        label=[labels.get(row[2], 0) for row in rows],
        graph_cost=[float(row[3]) for row in rows],
        acoustic_cost=[0.0] * len(rows),
        frames=[int(row[4]) if len(row) > 4 else 30 for row in rows],
        finals=[max(targets, default=0)],
        vocabulary=vocabulary,
        **{"word_aligned": True, **options},
    )


def random_lattice(rng, words="abc"):
    """Small enough to list every path; with shuffled states, wordless arcs, negative costs and several finals."""
    count = int(rng.integers(2, 8))
    names = rng.permutation(50)[:count].tolist()
    pairs = [(state, state + 1) for state in range(count - 1)]
    pairs += [tuple(sorted(rng.choice(count, 2, replace=False))) for _ in range(rng.integers(10))]
    rng.shuffle(pairs)
    arcs = len(pairs)
    return build_lattice(
        [names[source] for source, _ in pairs],
        [names[target] for _, target in pairs],
        rng.integers(0, len(words) + 1, arcs),
        rng.normal(0, 2, arcs),
        rng.normal(0, 10, arcs),
        rng.integers(0, 40, arcs),
        {names[state]: (rng.normal(), rng.normal(), 3) for state in (count - 1, rng.integers(count))},
        [NO_WORD, *words],
        start=names[0],
        lm_weight=7,
        word_penalty=0.5,
    )


def sausage(slots, width):
    """`width` words of equal cost in each of `slots` places."""
    lines = (f"{slot} {slot + 1} w{word} 1" for slot in range(slots) for word in range(width))
    return lattice_from("\n".join(lines))


def all_paths(lattice, state=0):
    """(words, cost, arcs) of every path, by brute force."""
    if state == lattice.state_count - 1:
        return [([], 0.0, [])]
    paths = []
    for arc in range(lattice.first_arc[state], lattice.first_arc[state + 1]):
        word = [lattice.vocabulary[lattice.label[arc]]] if lattice.label[arc] else []
        cost = float(lattice.graph_cost[arc]) + float(lattice.acoustic_cost[arc]) / lattice.lm_weight
        cost += lattice.word_penalty * len(word)
        paths += [(word + w, cost + c, [arc, *a]) for w, c, a in all_paths(lattice, lattice.target[arc])]
    return paths
