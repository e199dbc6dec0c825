"""Similar-string correction with its error detector (section 2.2 of the paper)."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import groupby

from rapidfuzz.distance import Levenshtein

from models.draft.characters.edits import EDGE, Edit, trimmed
from models.draft.characters.ngrams import CharacterModel

_LENGTH = 10
_LEAST_FREQUENCY = 3
_NEAR_EDGE = 4
"""The paper's T."""
_CONTEXT = 5
"""M."""
_ANCHOR = 2
"""K."""
_LEAST_SIMILARITY = 0.6
_MARKOV_ORDER = 2
_UNLIKELY = 0.003


class SimilarStrings:
    def __init__(self, true_lines: Iterable[str], model: CharacterModel) -> None:
        """The lines are `edged`."""
        self._model = model
        counts = Counter(line[i : i + _LENGTH] for line in true_lines for i in range(len(line) - _LENGTH + 1))
        self._holding: dict[str, list[str]] = defaultdict(list)
        for string, count in counts.most_common():
            if count >= _LEAST_FREQUENCY:
                for gram in {string[i : i + 2] for i in range(_LENGTH - 1)}:
                    self._holding[gram].append(string)

    def error_blocks(self, line: str) -> list[tuple[int, int]]:
        """Runs of characters that a second-order Markov model finds unlikely."""
        blocks = []
        indices = range(1, len(line) - 1)
        for unlikely, run in groupby(
            indices, lambda i: self._model.probability(line, i, _MARKOV_ORDER + 1) < _UNLIKELY
        ):
            if unlikely:
                found = list(run)
                # The right character after an error is unlikely too, given the wrong one.
                blocks.append((found[0], max(found[0] + 1, found[-1])))
        return blocks

    def edits(self, line: str) -> list[Edit]:
        found = (self._correction(line, start, stop) for start, stop in self.error_blocks(line))
        return [edit for edit in found if edit and line[edit.start : edit.stop] != edit.text]

    def _correction(self, line: str, start: int, stop: int) -> Edit | None:
        top, tail = start <= _NEAR_EDGE, len(line) - stop <= _NEAR_EDGE
        error = line[
            0 if top else max(1, start - _CONTEXT) : len(line) if tail else min(len(line) - 1, stop + _CONTEXT)
        ]
        if not (similar := self._most_similar(error, top, tail)):
            return None
        before, after = line[max(0, start - _ANCHOR) : start], line[stop : stop + _ANCHOR]
        left = similar.find(before)
        right = similar.find(after, left + len(before))
        if left < 0 or right < 0:
            return None
        return trimmed(line, Edit(start, stop, similar[left + len(before) : right]))

    def _most_similar(self, error: str, top: bool, tail: bool) -> str | None:
        """It must come from the same part of an utterance: the top, the middle or the tail."""
        best, fewest = None, int(_LENGTH * (1 - _LEAST_SIMILARITY) + 1e-9) + 1
        sharing = dict.fromkeys(s for i in range(len(error) - 1) for s in self._holding.get(error[i : i + 2], ()))
        for string in sharing:
            if (string[0] == EDGE, string[-1] == EDGE) == (top, tail):
                distance = Levenshtein.distance(error, string, score_cutoff=fewest)
                if distance < fewest:
                    best, fewest = string, distance
        return best
