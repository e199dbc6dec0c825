"""A speaker's own trigram model, which is mixed with the recogniser's general one."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from models.speech.sphinx.expansion import History, LanguageCost
from models.speech.sphinx.lattice_file import SENTENCE_END, SENTENCE_START

_DISCOUNT = 0.85  # High, since an n-gram seen once in a document may never have been spoken.
_SHARES = [step / 20 for step in range(1, 17)]


@dataclass
class SpeakerLanguage:
    """Interpolated Kneser-Ney."""

    counts: dict[History, int]
    """Of trigrams, and of the bigrams that open sentences."""
    pronunciations: dict[str, str] = field(default_factory=dict)
    """Of the words that the recogniser's dictionary lacks."""
    share: float = 0.3
    """This model's weight in the mixture."""

    def words(self) -> list[str]:
        return sorted({gram[-1] for gram in self.counts} - {SENTENCE_END})

    def probability(self, words: History) -> float:
        """Of the last word, given those before it."""
        counts, totals, kinds = self._tables
        probability = counts.get(words[-1:], 0) / max(totals[()], 1)
        for order in range(2, len(words) + 1):
            gram = words[-order:]
            if total := totals.get(gram[:-1]):
                seen = max(counts.get(gram, 0) - _DISCOUNT, 0.0)
                probability = (seen + _DISCOUNT * kinds[gram[:-1]] * probability) / total
        return probability

    def mixed_cost(self, words: History, general_cost: float) -> float:
        return _mixed_cost(self.probability(words), general_cost, self.share)

    def fit_share(self, unseen: Iterable[History], general_cost: LanguageCost) -> None:
        """Takes the share that best predicts n-grams which were not counted."""
        if scored := [(self.probability(gram), general_cost(gram)) for gram in unseen]:
            self.share = min(_SHARES, key=lambda share: sum(_mixed_cost(*pair, share) for pair in scored))

    @cached_property
    def _tables(self) -> tuple[Counter[History], Counter[History], Counter[History]]:
        counts = Counter(self.counts)
        for order in (3, 2):
            counts.update([gram[1:] for gram in counts if len(gram) == order])
        totals: Counter[History] = Counter()
        for gram, count in counts.items():
            totals[gram[:-1]] += count
        return counts, totals, Counter(gram[:-1] for gram in counts)


def count_trigrams(sentences: Iterable[Sequence[str]]) -> Counter[History]:
    counts: Counter[History] = Counter()
    for sentence in sentences:
        words = (SENTENCE_START, *sentence, SENTENCE_END)
        counts.update(words[max(0, end - 3) : end] for end in range(2, len(words) + 1))
    return counts


def _mixed_cost(own: float, general_cost: float, share: float) -> float:
    mixed = share * own + (1 - share) * math.exp(-general_cost)
    return -math.log(mixed) if mixed > 0 else 1000.0
