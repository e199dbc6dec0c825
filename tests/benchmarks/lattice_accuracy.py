"""Word times and word posteriors, against those of Kaldi's own programs.

python -m tests.benchmarks.lattice_accuracy

The averaging of times and the widening of short arcs were set on the Swahili CTM, the only set with a model. So the
figures for times are not held out.
"""

import sys

import numpy as np

from editor.importers.kaldi.source import read_kaldi_source
from lattice.posteriors import word_posteriors
from lattice.times import path_times, word_times
from tests.lattice.decodes import expected_ctm, lattices_of
from tests.support.shared_data import ROOT


def report_times() -> None:
    expected = expected_ctm("swahili-gmm", "word-aligned.ctm")
    exact = {segment.id: segment.lattice for segment in read_kaldi_source(ROOT / "kaldi" / "swahili-gmm").segments}
    for title, lattices, times in (
        ("with the model", exact, word_times),
        ("with the model, by the best path's own frames", exact, path_times),
        ("without the model", lattices_of("swahili-gmm"), word_times),
    ):
        errors = np.array(
            [
                round(abs(round(start, 2) - row[1]), 3)
                for key, lattice in lattices.items()
                for (start, _), row in zip(times(lattice, lattice.best_path().arcs), expected[key], strict=True)
            ]
        )
        print(
            f"swahili-gmm, {len(errors)} word starts {title}: "
            f"{np.mean(errors <= 0.03):.1%} within 30 ms, {np.mean(errors <= 0.1):.1%} within 100 ms"
        )


def report_posteriors(name: str, file: str) -> None:
    expected = expected_ctm(name, file)
    errors = [
        abs(posterior - row[2])
        for key, lattice in lattices_of(name).items()
        for posterior, row in zip(word_posteriors(lattice, lattice.best_path()), expected[key], strict=True)
    ]
    print(f"{name}, {len(errors)} posteriors: mean difference {np.mean(errors):.4f}, largest {max(errors):.2f}")


if __name__ == "__main__":
    if not (ROOT / "kaldi").is_dir():
        sys.exit(f"{ROOT / 'kaldi'} is absent.")
    report_times()
    report_posteriors("vietnamese-gmm", "confidence.ctm")
    report_posteriors("swahili-gmm", "word-aligned.ctm")
