"""How words are written in the middle of a sentence."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property

from models.draft.punctuation.labels import CAPITAL, LOWER, UPPER, case_number, key
from models.draft.punctuation.passage import Passage

_MOST_FORMS = 80_000
_EARLIER_USES = 20
"""What was learned before counts as at most this many uses of a word, so that a new house style can win."""
_LARGE_CORPUS_WORDS = 2_000_000


class Lexicon:
    def __init__(self, uses: dict[str, int]) -> None:
        self.uses = uses

    @cached_property
    def _forms(self) -> dict[str, list[str]]:
        forms: dict[str, list[str]] = {}
        for form in sorted(self.uses, key=self.uses.__getitem__, reverse=True):
            forms.setdefault(key(form), []).append(form)
        return forms

    @classmethod
    def count(cls, passages: Sequence[Passage], earlier: "Lexicon | None") -> "Lexicon":
        written: Counter[str] = Counter()
        for passage in passages:
            if passage.written is not None and passage.marks is not None:
                pairs = zip(passage.written, passage.openings(passage.marks), strict=True)
                written.update(word for word, opens in pairs if word and not (opens and word[1:] == word[1:].lower()))
        uses: Counter[str] = Counter()
        for form, count in written.items():
            uses[form.replace("’", "'")] += count
        if earlier:
            for forms in filter(None, map(earlier._forms.get, dict.fromkeys(map(key, uses)))):
                scale = min(1, _EARLIER_USES / earlier.uses[forms[0]])
                uses.update({form: max(1, round(earlier.uses[form] * scale)) for form in forms})
        # The new forms stand first, and so win ties.
        merged = {**uses, **(earlier.uses if earlier else {}), **uses}
        # A single use in a large corpus is as likely a slip as a name.
        least = 2 if written.total() > _LARGE_CORPUS_WORDS else 1
        if least > 1 or len(merged) > _MOST_FORMS:
            merged = {form: count for form, count in Counter(merged).most_common(_MOST_FORMS) if count >= least}
        return cls(merged)

    def usual(self, word: str) -> str:
        forms = self._forms.get(key(word))
        return _cased_like(word, forms[0]) if forms else word

    def cased(self) -> dict[str, str]:
        return {word: forms[0] for word, forms in self._forms.items() if forms[0] != word == forms[0].lower()}

    def spell(self, word: str, case: int) -> str:
        if case == LOWER:
            return word
        for form in self._forms.get(key(word), ()):
            if case_number(form) == case:
                return _cased_like(word, form)
        stem = key(word).partition("'")[0]
        return _cased_like(word, "A" * {CAPITAL: 1, UPPER: len(stem)}[case])


def opening(word: str) -> str:
    """The word at the start of a sentence. "pH" and "iPhone" stay as they are."""
    return _cased_like(word, "A") if word == word.lower() else word


def _cased_like(word: str, pattern: str) -> str:
    """Changes nothing but case: "ß" and "µ" have capitals that are other letters."""
    return "".join(
        letter.upper() if model.isupper() and letter.upper().lower() == letter else letter
        for letter, model in zip(word.lower(), pattern.ljust(2 * len(word)), strict=False)
    )
