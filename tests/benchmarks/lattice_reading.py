"""Reading english-chain and finding every best path, against merely unpacking the same archives.

python -m tests.benchmarks.lattice_reading
"""

import gzip
import sys
from statistics import median
from time import process_time

from lattice import read_kaldi
from lattice.base.compiled import compiling_everything
from lattice.kaldi import symbols
from tests.support.shared_data import ROOT

TARGET_RATIO = 3
ROUNDS = 15
SET = ROOT / "kaldi" / "english-chain"


def best_paths(paths) -> int:
    symbols._latest.clear()  # Each round pays for words.txt, as a new process would.
    return sum(
        lattice.best_path() is not None
        for path in paths
        for _, lattice in read_kaldi(path, words=SET / "graph" / "words.txt", lm_weight=10)
    )


def unpack(packed):
    for data in packed:
        gzip.decompress(data)


def seconds(work, given):
    start = process_time()
    work(given)
    return process_time() - start


@compiling_everything()
def main() -> int:
    archives = sorted((SET / "decode").glob("lat.*.gz"))
    if not archives:
        sys.exit(f"{SET} is absent.")
    packed = [path.read_bytes() for path in archives]
    print(f"words.txt, {best_paths(archives)} lattices and their best paths")  # This loads the compiled loops.
    ratios = []
    for way, paths in {"the folder": [SET / "decode"], f"each of {len(archives)} archives": archives}.items():
        rounds = [(seconds(unpack, packed), seconds(best_paths, paths)) for _ in range(ROUNDS)]
        ratios.append(median(ours / theirs for theirs, ours in rounds))
        theirs, ours = (1000 * median(column) for column in zip(*rounds, strict=True))
        print(f"One call for {way}: {ours:.0f} ms, {ratios[-1]:.2f} times gzip.decompress ({theirs:.0f} ms)")
    print(f"Target: at most {TARGET_RATIO} times")
    return max(ratios) > TARGET_RATIO


if __name__ == "__main__":
    sys.exit(main())
