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
