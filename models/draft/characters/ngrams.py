"""The probability of a character after those before it."""

import math
from collections import Counter
from collections.abc import Iterable

from models.draft.characters.edits import Edit

ORDER = 5
_DISCOUNT = 0.85


class CharacterModel:
    """Interpolated absolute discounting over `edged` lines."""

    def __init__(self, lines: Iterable[str]) -> None:
        self._counts = Counter(
            line[start:stop]
            for line in lines
            for stop in range(2, len(line) + 1)
            for start in range(max(0, stop - ORDER), stop)
        )
        self._totals: Counter[str] = Counter()
        self._kinds: Counter[str] = Counter()
        for gram, count in self._counts.items():
            self._totals[gram[:-1]] += count
            self._kinds[gram[:-1]] += 1

    def count(self, gram: str) -> int:
        return self._counts.get(gram, 0)

    def probability(self, line: str, index: int, order: int = ORDER) -> float:
        probability = 1 / (2 * self._kinds[""] + 2)
        for start in range(index, max(-1, index - order), -1):
            history = line[start:index]
            if not (total := self._totals.get(history)):
                break
            seen = self._counts.get(line[start : index + 1], 0)
            probability = (max(seen - _DISCOUNT, 0) + _DISCOUNT * self._kinds[history] * probability) / total
        return probability

    def around(self, line: str, edit: Edit, order: int = ORDER) -> tuple[float, float]:
        """The log probability of all the characters that an edit bears on, before it and after it."""
        left, right = line[max(0, edit.start - order + 1) : edit.start], line[edit.stop : edit.stop + order - 1]
        before, after = (
            sum(math.log(self.probability(text, index, order)) for index in range(len(left), len(text)))
            for text in (left + line[edit.start : edit.stop] + right, left + edit.text + right)
        )
        return before, after
