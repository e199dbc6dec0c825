"""The constrained search on a prepared lattice, against OpenFst's compose and shortest path.

python -m tests.benchmarks.lattice_search

OpenFst's lattices and prefix acceptors are built and sorted before the clock starts, and its result is not read
out. Redraft's time includes looking up the prefix and listing the words found.
"""

import sys
from statistics import median
from time import perf_counter

import numpy as np

from lattice.base.compiled import compiling_everything
from tests.lattice import openfst
from tests.lattice.decodes import LM_WEIGHTS, lattices_of
from tests.support.shared_data import ROOT

TARGET_RATIO = 3
PREFIXES_PER_LATTICE = 3
ROUNDS = 5


def measure(name: str) -> float:
    rng = np.random.default_rng(0)
    searches, compositions = [], []
    for lattice in lattices_of(name).values():
        fst = openfst.to_fst(lattice)
        for prefix in (openfst.random_prefix(lattice, rng) for _ in range(PREFIXES_PER_LATTICE)):
            lattice.best_path(prefix)
            searches.append((lattice, prefix))
            compositions.append((fst, openfst.prefix_acceptor(lattice, prefix)))
    ours, theirs = [], []
    for _ in range(ROUNDS):
        start = perf_counter()
        for lattice, prefix in searches:
            lattice.best_path(prefix)
        middle = perf_counter()
        for fst, acceptor in compositions:
            openfst.shortest_path(fst, acceptor)
        ours.append((middle - start) / len(searches) * 1e6)
        theirs.append((perf_counter() - middle) / len(searches) * 1e6)
    ratio = median(theirs) / median(ours)
    print(f"{name}: {median(ours):.1f} µs a search, OpenFst {median(theirs):.1f} µs: {ratio:.1f} times as fast")
    return ratio


@compiling_everything()
def main() -> int:
    if not (ROOT / "kaldi").is_dir():
        sys.exit(f"{ROOT / 'kaldi'} is absent.")
    ratios = [measure(name) for name in LM_WEIGHTS]
    print(f"target: at least {TARGET_RATIO}")
    return min(ratios) < TARGET_RATIO


if __name__ == "__main__":
    sys.exit(main())
