"""The heard words around a place, as the check sees them."""

from collections.abc import Sequence, Set

from models.draft.speech import is_sound
from models.draft.stream import Heard
from models.text.language import Language
from models.text.words import bare, split_marks

_GRAMMAR = ("common", "prepositions", "conjunctions", "verbs", "determiners")


class Context:
    def __init__(self, heard: Sequence[Heard], obeyed: Set[int], language: Language) -> None:
        self.heard, self.obeyed, self.language = heard, obeyed, language
        self.keys = [bare(each.word) for each in heard]

    def is_idle(self, at: int) -> bool:
        """A sound, or a hesitation that is no word of any kind."""
        word = split_marks(self.heard[at].word)[1]
        return is_sound(word) or (self.keys[at] in self.language.lists["fillers"] and not word[1:].isupper())

    def said(self, start: int, stop: int) -> tuple[str, ...]:
        return tuple(self.keys[at] for at in range(start, stop) if not self.is_idle(at))

    def as_said(self, start: int, stop: int) -> str:
        words = [self.heard[at].word for at in range(start, stop) if not is_sound(self.heard[at].word)]
        opening, _, closing = split_marks(" ".join(words))
        return " ".join(words).removeprefix(opening).removesuffix(closing)

    def before(self, start: int, count: int) -> list[str]:
        """The nearest first. Beyond a mark they are empty."""
        return self._beside(range(start - 1, -1, -1), count, 0)

    def after(self, stop: int, count: int) -> list[str]:
        return self._beside(range(stop, len(self.keys)), count, -1)

    def _beside(self, places: range, count: int, gap: int) -> list[str]:
        words: list[str] = []
        for at in places:
            if len(words) == count or at in self.obeyed or split_marks(self.heard[at + gap].word)[2]:
                break
            words += [] if self.is_idle(at) else [self.keys[at]]
        return words + [""] * (count - len(words))

    def is_in(self, word: str, *names: str) -> bool:
        return any(word in self.language.lists[name] for name in names)

    def is_content(self, word: str) -> bool:
        return bool(word) and not self.is_in(word, *_GRAMMAR)

    def is_plural(self, word: str) -> bool:
        """As far as its ending tells."""
        ending = len(word) > 3 and word.endswith("s") and not word.endswith(("ss", "us", "is", "'s"))
        return self.is_in(word, "people") or (ending and self.is_content(word))
