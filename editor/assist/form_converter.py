"""Goes between the two layers for a few words at a time: what a written word sounds like, and the reverse."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from editor.document.drafting import linked
from editor.document.tokens import Spoken, Token, without_overrides
from models.draft.phrasing import Phrasing
from models.text import clinical
from models.text.scripts import is_unspaced
from models.text.tokeniser import spoken_forms
from models.text.vocabulary import Vocabulary
from models.text.words import capitalised, fold, split_marks


class FormConverter:
    """With no profile, the two layers have the same words."""

    def __init__(
        self, phrasing: Phrasing | None, vocabulary: Vocabulary, spelling: Callable[[str], str | None]
    ) -> None:
        """`spelling` tells how the typist writes a word, if that is known."""
        self._phrasing = phrasing and replace(phrasing, find_cased=lambda: _without_stray_capitals(phrasing.cased))
        self._vocabulary, self._spelling = vocabulary, spelling

    def speak(self, written: Sequence[str], likelihood: Callable[[str], int]) -> list[tuple[str, ...]]:
        """Of each word's possible spoken forms, the one whose least likely word is likeliest."""
        vocabulary = self._vocabulary
        literal = [vocabulary.spoken_form(word) for word in written]
        if self._phrasing is None or self._is_foreign(written):
            return literal
        chosen = []
        for own, forms in zip(literal, spoken_forms(written, self._phrasing.language), strict=True):
            best = max([*forms, own], key=lambda form: min((likelihood(fold(word)) for word in form), default=0))
            chosen.append(tuple(vocabulary.spelling(fold(word)) for word in best))
        return chosen

    def write(self, spoken: Sequence[Spoken]) -> list[Token]:
        """As the words stand inside a sentence. A spoken command at the start gives a token that is only its mark."""
        spoken = [word._replace(word=self._vocabulary.spelling(fold(word.word))) for word in spoken]
        if self._phrasing is None or self._is_foreign(word.word for word in spoken):
            return self.write_literally(spoken)
        tokens = linked(self._phrasing.write_phrase([fold(word.word) for word in spoken]), spoken)
        return [token._replace(text=self._respelled(token.text)) for token in tokens]

    def write_literally(self, spoken: Sequence[Spoken]) -> list[Token]:
        return [Token(without_overrides(self.shown(fold(word.word))), spoken=(word,)) for word in spoken]

    def shown(self, word: str) -> str:
        """A folded word with its own letters, in the case that it has inside a sentence."""
        if self._phrasing is None:
            return self._vocabulary.spelling(word) if word in self._vocabulary else self._spelling(word) or word
        usual = next((written.text for written in self._phrasing.write_phrase([word])), word)
        plain = capitalised(word) if word == "i" else word
        return self._spelling(word) or (usual if fold(usual) == word else plain)

    def _is_foreign(self, words: Iterable[str]) -> bool:
        """Among Chinese words, "25" was not said as "twenty five"."""
        return bool(self._phrasing and self._phrasing.language.name) and any(map(is_unspaced, words))

    def _respelled(self, text: str) -> str:
        opening, core, closing = split_marks(text)
        stem = re.sub("['’]s$", "", core)
        spelled = self._spelling(fold(core)) or (self._spelling(fold(stem)) or stem) + core[len(stem) :]
        return opening + spelled + closing


def _without_stray_capitals(cased: dict[str, str]) -> dict[str, str]:
    """Reports mostly have "Afebrile" and "Naproxen" after a colon or in a list, which does not make names of them."""
    listed = clinical.listed("clinical-terms") | clinical.listed("drugs")
    return {word: form for word, form in cased.items() if not (listed.get(word) == word and form == capitalised(word))}
