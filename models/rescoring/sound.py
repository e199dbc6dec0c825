"""How alike two stretches of words sound, judged from their spelling in any alphabet."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import cdist

from models.text.vocabulary import Vocabulary
from models.text.words import is_noise

_KINDRED = ("aeiouy", "bpfvw", "cgkq", "dt", "jsxz", "mn", "lr")
_UNKNOWN_WORD = "?" * 10
_DOUBLED = re.compile(r"(..)\1")


class _Sounds(dict[int, str]):
    """Each letter as two symbols, its family and itself, so that swapping kindred letters costs half."""

    def __missing__(self, code: int) -> str:
        character = chr(code)
        letter = {"đ": "d", "ð": "d", "þ": "t", "ø": "o", "ł": "l"}.get(character) or unicodedata.normalize(
            "NFD", character
        )[0]
        if not letter.isalnum():
            sound = ""
        elif unicodedata.category(letter) == "Lo" and unicodedata.east_asian_width(character) == "W":
            sound = f"?{character}!{character}?{character}"  # a whole syllable
        else:
            sound = next((family[0].upper() for family in _KINDRED if letter in family), letter) + letter
        self[code] = sound
        return sound


_SOUNDS = _Sounds()


@lru_cache(maxsize=1 << 16)
def sound_key(word: str) -> str:
    """Keys of several words are simply joined, since word boundaries cannot be heard."""
    return _UNKNOWN_WORD if is_noise(word) else _DOUBLED.sub(r"\1", word.translate(_SOUNDS))


@lru_cache(maxsize=12)
def keyed_words(vocabulary: Vocabulary, typed: str) -> tuple[list[str], list[str]]:
    """The words that begin so, each with nearly its `sound_key`. Quick enough for thousands."""
    words = vocabulary.starting_with(typed)
    return words, [word.translate(_SOUNDS) for word in words]


def distances(rows: Sequence[str], columns: Sequence[str]) -> NDArray[np.float32]:
    """Between every two keys, in letters."""
    return np.asarray(cdist(rows, columns, scorer=Levenshtein.distance), np.float32) / np.float32(2)


def nearest(words: Sequence[str], keys: Sequence[str], count: int, word_keys: Sequence[str] = ()) -> list[str]:
    """The words that sound most like any of the keys."""
    if len(words) <= count:
        return list(words)
    lengths = np.array([letters(key) + 2 for key in keys], np.float32)
    apart = (distances(keys, word_keys or [sound_key(word) for word in words]) / lengths[:, None]).min(axis=0)
    return [words[at] for at in np.argsort(apart, kind="stable")[:count].tolist()]


def letters(key: str) -> float:
    return len(key) / 2
