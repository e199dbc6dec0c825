"""Character errors after each stage of correction, trained on `train` and measured on `dev`.

python -m tests.benchmarks.characters ../shared/data/pairs/japanese
"""

import sys
import time
from collections.abc import Callable
from pathlib import Path

from rapidfuzz.distance import Levenshtein

from lattice.base.textfile import read_text
from models.draft.characters.corrector import CharacterCorrector
from models.draft.characters.edits import edged
from models.draft.characters.proposals import safely_applied


def read_pairs(folder: Path) -> list[tuple[str, str]]:
    recognised, true = (read_text(folder / f"sentences.{kind}.txt").splitlines() for kind in ("asr", "final"))
    return list(zip(recognised, true, strict=True))


def main(folder: Path) -> None:
    began = time.process_time()
    corrector = CharacterCorrector.train(read_pairs(folder / "train"))
    finder = corrector.finder
    print(f"trained in {time.process_time() - began:.0f} s, {len(finder.patterns.corrections)} patterns")
    stages: dict[str, Callable[[str], str]] = {
        "untouched": lambda line: line,
        "patterns": lambda line: safely_applied(line, finder.patterns.edits(line)),
        "similar strings": lambda line: safely_applied(line, finder.similar.edits(line)),
        "both": finder.by_the_paper,
        "judged": lambda line: edged(corrector.correct(line[1:-1])),
    }
    pairs = read_pairs(folder / "dev")
    for name, stage in stages.items():
        began = time.process_time()
        lines = [(line, stage(edged(line))[1:-1], true) for line, true in pairs]
        errors = sum(Levenshtein.distance(ours, true) for _, ours, true in lines)
        harmed = [ours != true for line, ours, true in lines if line == true]
        print(f"{name}: {errors} errors, {sum(harmed)} of {len(harmed)} harmed, {time.process_time() - began:.2f} s")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
