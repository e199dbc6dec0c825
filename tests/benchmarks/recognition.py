"""Word errors, lattice richness, calibration and speed of the embedded recogniser.

    python -m tests.benchmarks.recognition ../shared/data/speech/bdl/test ../shared/data/speech/kathleen/test

Each folder holds recordings NAME.ogg with their exact words in NAME.final.txt.

Beams and the cost scale were chosen on the speakers' training recordings and on synthetic speech, not on these.
"""

import argparse
import os
import re
import time
from collections import Counter
from itertools import pairwise
from pathlib import Path

import numpy as np
from rapidfuzz.distance import Levenshtein

from editor.audio.decoding import duration_seconds
from editor.importers.recording import recognise_recording
from lattice.base.cores import usable_cores
from lattice.graph import Lattice
from lattice.posteriors import word_posteriors
from models.speech.sphinx.lattices import to_lattice

POSTERIOR_BANDS = (0.0, 0.5, 0.7, 0.9, 0.99, 1.0001)


def normalised(text: str) -> list[str]:
    return re.findall(r"[a-z0-9]+(?:'[a-z]+)*", text.lower())


def oracle_errors(lattices: list[Lattice], reference: list[str]) -> int:
    """The fewest errors of any way through the lattices, one after another."""
    places = np.arange(len(reference) + 1)
    expected = np.array(reference)
    row = places
    for lattice in lattices:
        rows = np.full((lattice.state_count, len(places)), 10**6)
        rows[0] = row
        for source, target, label in zip(lattice.source, lattice.target, lattice.label, strict=True):
            row = rows[source]
            for word in normalised(lattice.vocabulary[label]) if label else ():
                row = np.minimum(row + 1, np.append(10**6, row[:-1] + (expected != word)))
                row = np.minimum.accumulate(row - places) + places
            rows[target] = np.minimum(rows[target], row)
        row = rows[-1]
    return int(row[-1])


def judged_words(lattices: list[Lattice], reference: list[str]) -> tuple[int, list[tuple[float, bool]]]:
    """The best paths' errors, and for each of their words its posterior and whether it is right."""
    words, posteriors = [], []
    for lattice in lattices:
        path = lattice.best_path()
        for word, posterior in zip(path.words, word_posteriors(lattice, path), strict=True):
            words += normalised(word)
            posteriors += [posterior] * len(normalised(word))
    edits = Levenshtein.editops(words, reference)
    wrong = {edit.src_pos for edit in edits if edit.tag != "insert"}
    return len(edits), [(posterior, index not in wrong) for index, posterior in enumerate(posteriors)]


def processor_seconds() -> float:
    """Of this process and its finished workers. Windows does not count the workers."""
    return sum(os.times()[:4])


def measure(folder: Path) -> list[tuple[float, bool]]:
    total: Counter[str] = Counter()
    judged = []
    for audio in sorted(folder.glob("*.ogg")):
        reference = normalised(audio.with_suffix(".final.txt").read_text(encoding="utf-8"))
        started, processor_before = time.perf_counter(), processor_seconds()
        results = sorted(recognise_recording(audio), key=lambda result: result[0].first_sample)
        lattices = [to_lattice(recognition.arcs) for _, recognition in results if recognition.arcs]
        total.update(wall=time.perf_counter() - started, processor=processor_seconds() - processor_before)
        decoder_text = " ".join(word for _, recognition in results for word in recognition.decoder_words)
        errors, words = judged_words(lattices, reference)
        judged += words
        total.update(
            audio=duration_seconds(audio),
            words=len(reference),
            decoder=Levenshtein.distance(normalised(decoder_text), reference),
            best=errors,
            oracle=oracle_errors(lattices, reference),
            arcs=sum(lattice.arc_count for lattice in lattices),
        )
    if not total:
        raise SystemExit(f"{folder} holds no .ogg recordings.")
    print(f"{folder}: {total['words']} words, {total['audio']:.0f} s")
    for name in ("decoder", "best", "oracle"):
        print(f"  {name:8}{total[name]:5} errors {total[name] / total['words']:6.1%}")
    print(f"  {total['arcs'] / total['audio']:.0f} arcs for each second of audio")
    print(f"  {total['wall']:.0f} s on {usable_cores()} cores, {total['processor']:.0f} s of processor time")
    return judged


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folders", nargs="+", type=Path)
    posteriors, right = np.array([word for folder in parser.parse_args().folders for word in measure(folder)]).T
    print("posterior     words  mean  right")
    for low, high in pairwise(POSTERIOR_BANDS):
        band = (low <= posteriors) & (posteriors < high)
        if band.any():
            print(f"{low:.2f} to {high:.2f} {band.sum():6} {posteriors[band].mean():5.2f} {right[band].mean():6.2f}")


if __name__ == "__main__":
    main()
