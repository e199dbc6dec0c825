"""Learns from recognised lines beside the true ones, and corrects new lines."""

import json
import math
from collections.abc import Iterable, Sequence
from functools import cached_property
from pathlib import Path

from lattice.base.errors import RedraftError
from lattice.base.progress import Progress, no_progress
from lattice.base.textfile import read_bytes
from models.draft.characters.edits import Pair, edged
from models.draft.characters.judge import Judge, train_judge
from models.draft.characters.proposals import FEATURES, EditFinder

MOST_CHARACTERS = 1_500_000
"""In all the true lines and texts together."""
LONGEST_LINE = 2000
_FILE = "characters.json"
_VERSION = 1


class CharacterCorrector:
    """It keeps the lines that it learned from: its tables are quickly rebuilt, and it can go on learning."""

    def __init__(self, pairs: Sequence[Pair], texts: Sequence[str], judge: Judge | None) -> None:
        self._pairs, self._texts, self._judge = list(pairs), list(texts), judge

    @staticmethod
    def train(
        pairs: Sequence[Pair],
        *,
        base: "CharacterCorrector | None" = None,
        texts: Iterable[str] = (),
        progress: Progress = no_progress,
    ) -> "CharacterCorrector":
        """`pairs` are recognised and true lines. `texts` are further true text, of any number of lines each."""
        pairs = [*(base._pairs if base else ()), *pairs]
        lines = [*(base._texts if base else ()), *(line for text in texts for line in text.splitlines() if line)]
        if not pairs:
            raise RedraftError("There are no lines to learn from.")
        if any(len(line) > LONGEST_LINE for pair in pairs for line in pair):
            raise RedraftError(f"A line is over {LONGEST_LINE:,} characters long. Give one sentence a line.")
        if sum(len(true) for _, true in pairs) + sum(map(len, lines)) > MOST_CHARACTERS:
            raise RedraftError(f"Correction by characters learns from at most {MOST_CHARACTERS:,} characters.")
        return CharacterCorrector(pairs, lines, train_judge(*_edged(pairs, lines), progress))

    @cached_property
    def finder(self) -> EditFinder:
        return EditFinder(*_edged(self._pairs, self._texts))

    def correct(self, line: str) -> str:
        """No number changes its value. A very long line is corrected in parts."""
        if len(line) > LONGEST_LINE:
            cut = len(line) // 2
            while cut < len(line) - 1 and (line[cut].isnumeric() or line[cut - 1].isnumeric()):
                cut += 1
            return line if cut == len(line) - 1 else self.correct(line[:cut]) + self.correct(line[cut:])
        if not line.strip():
            return line
        line = edged(line)
        if self._judge is None:
            return self.finder.by_the_paper(line)[1:-1]
        return self._judge.corrected(line, self.finder.propose(line))[1:-1]

    def save(self, folder: Path) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        stored = {"version": _VERSION, "pairs": self._pairs, "texts": self._texts, "judge": self._judge}
        unfinished = folder / f"{_FILE}.part"
        unfinished.write_text(json.dumps(stored), encoding="ascii")
        unfinished.replace(folder / _FILE)

    @staticmethod
    def load(folder: Path) -> "CharacterCorrector":
        path = folder / _FILE
        try:
            stored = json.loads(read_bytes(path))
            if stored["version"] != _VERSION:
                raise RedraftError(f"{path} is from a later release of Redraft.")
            pairs = [(recognised, true) for recognised, true in stored["pairs"]]
            texts = list(stored["texts"])
            if not all(isinstance(line, str) for lines in (texts, *pairs) for line in lines):
                raise ValueError("a line is not text")
            judge = None
            if stored["judge"] is not None:
                weights, threshold = stored["judge"]
                judge = Judge([float(weight) for weight in weights], float(threshold))
                if len(weights) != FEATURES or not all(map(math.isfinite, [*judge.weights, judge.threshold])):
                    raise ValueError("the weights are unusable")
        except (ValueError, TypeError, KeyError, OverflowError, RecursionError) as error:
            raise RedraftError(f"{path} is damaged ({error}). Train the profile again.") from error
        return CharacterCorrector(pairs, texts, judge)


def _edged(pairs: Sequence[Pair], texts: Sequence[str]) -> tuple[list[Pair], list[str]]:
    return [(edged(recognised), edged(true)) for recognised, true in pairs], [edged(line) for line in texts]
