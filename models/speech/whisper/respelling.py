"""English spelling brought nearer to its sound, so that "pneumo" and "new mo" compare as alike."""

import re
from collections.abc import Iterable
from functools import lru_cache

from models.rescoring.sound import sound_key
from models.text.words import bare

_RESPELLINGS = [
    (re.compile(pattern), sound)
    for pattern, sound in {
        r"\bp(?=[nst])|\bk(?=n)|(?<=[rwg])h|(?<=[^aeiou])e\b": "",
        r"ph": "f",
        r"\bx|z|s?c(?=[eiy])": "s",
        r"x": "ks",
        r"[tsc]i(?=[oa])": "sh",
        r"ch|ck|c|q": "k",
        r"g(?=[eiy])": "j",
        r"y|ee|ea": "i",
        r"ae|oe": "e",
        r"oo|ew|eu|ou": "u",
    }.items()
]


def sound_of(words: Iterable[str]) -> str:
    """As a `sound_key`: each letter's family, and then the letter."""
    return "".join(map(_word_sound, words))


def consonants(sound: str) -> str:
    """Their families alone."""
    return sound[::2].replace("A", "")


@lru_cache(maxsize=1 << 12)
def _word_sound(word: str) -> str:
    word = bare(word)
    for pattern, sound in _RESPELLINGS:
        word = pattern.sub(sound, word)
    return sound_key(word)
