"""The words that an office expects, and those that exist at all."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Sequence

import numpy as np
from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import cdist

from models.rescoring.sound import letters
from models.speech.whisper.respelling import sound_of
from models.text.words import bare, fold, split_marks

LEAST_LETTERS = 4


class WordLists:
    def __init__(
        self, own: Iterable[str], field: Sequence[str], used: Iterable[str], ordinary: Collection[str]
    ) -> None:
        """`own` are the office's names and phrases, `field` a profession's words, and `used` those of its documents.

        `ordinary` are the language's folded words, or none where they are not known.
        """
        own = [entry for entry in own if letters(sound_of(entry.split())) >= LEAST_LETTERS]
        parts = [split_marks(word)[1] for entry in own for word in entry.split()]
        own += [word for word in parts if ordinary and word and fold(word) not in ordinary]
        self.own, self.ordinary = set(map(fold, parts)), ordinary
        self.written = {fold(term): term for term in (*used, *field, *own)}
        self.listed = self.own.union(self.written)
        self.to_spell = [term for term in (*field, *own) if " " not in term]
        sounds = ((term, sound_of(term.split())) for term in self.written.values())
        self._sounds = {term: sound for term, sound in sounds if letters(sound) >= LEAST_LETTERS}

    def nearest(
        self, spans: Sequence[Sequence[str]], count: int, furthest: float, beginning: str = ""
    ) -> list[list[tuple[float, str]]]:
        """For each row of words, the terms that sound most like it, each after the share of its sound that differs."""
        terms = [term for term in self._sounds if not beginning or fold(term).startswith(fold(beginning))]
        if not terms or not spans:
            return [[] for _ in spans]
        sounds = [self._sounds[term] for term in terms]
        rows = cdist(list(map(sound_of, spans)), sounds, scorer=Levenshtein.normalized_distance)
        near = ((row, np.flatnonzero(row <= furthest).tolist()) for row in rows)
        return [sorted((float(row[at]), terms[at]) for at in places)[:count] for row, places in near]

    def is_garbled(self, written: str) -> bool:
        word = bare(written)
        return not (self._exists(word) or all(map(self._exists, re.findall(r"[^\W\d_]+", word.partition("'")[0]))))

    def _exists(self, word: str) -> bool:
        return word in self.listed or word in self.ordinary or not self.ordinary
