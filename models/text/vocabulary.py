"""The words that a recogniser knows, searchable by their beginning."""

from bisect import bisect_left
from collections.abc import Iterable
from itertools import groupby

from models.text.words import fold, split_marks


class Vocabulary:
    def __init__(self, words: Iterable[str]) -> None:
        # Hundreds of thousands of words, nearly all of which are their own folded form.
        self._spelling: dict[str, str] = {}
        self._sorted: list[str] = []
        for word in words:
            if (folded := fold(word)) != word:
                self._spelling[folded] = word
            self._sorted.append(word if folded == word else folded)
        self._sorted = [word for word, _ in groupby(sorted(self._sorted))]

    def __contains__(self, folded: str) -> bool:
        at = bisect_left(self._sorted, folded)
        return at < len(self._sorted) and self._sorted[at] == folded

    def spelling(self, folded: str) -> str:
        """The word in the recogniser's own case."""
        return self._spelling.get(folded, folded)

    def starting_with(self, folded: str) -> list[str]:
        return self._sorted[bisect_left(self._sorted, folded) : bisect_left(self._sorted, folded + "\U0010ffff")]

    def spoken_form(self, written: str) -> tuple[str, ...]:
        """The words that the recogniser would give for a written word. Punctuation alone has none."""
        _, core, closing = split_marks(written)
        word = fold(core)
        if word not in self and closing.startswith(".") and word + "." in self:
            word += "."
        parts = [word] if word in self else [part for part in word.split("-") if part]
        if not all(part in self for part in parts):
            parts = [word]
        return tuple(self.spelling(part) for part in parts if part)
