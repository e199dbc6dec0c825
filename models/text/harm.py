"""Whether a change of words could do harm: to a number, unit, negation, side, drug, frequency or route."""

from __future__ import annotations

import json
import re
from collections.abc import Sequence
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any

from models.text.sensitive import is_drug, sensitive_kind
from models.text.words import bare

_KINDS = ("number", "unit", "negation", "side", "frequency", "route", "drug")
_CONTEXT = 4
_NEGATING = re.compile(r"(?:un|non)-?(\w{3,})|(?:a[bn]?|i[nmlr]|dis)(\w{5,})")
_STAND_INS = {"number": "#", "unit": "@"}
"""What the phrases of `harm.json` match in place of any such word."""


def harm_of(words: Sequence[str], start: int, stop: int, new: Sequence[str]) -> str | None:
    """The kind of thing that is added, dropped or altered by putting `new` in place of `words[start:stop]`.

    The words around count, since "day" is a frequency after "twice a", and "to" is part of "two to five".
    """
    before, after = words[max(0, start - _CONTEXT) : start], words[stop : stop + _CONTEXT]
    was, now = (_stakes([*before, *middle, *after]) for middle in (words[start:stop], new))
    changed = (kind for kind in _KINDS if was[kind] != now[kind])
    return next(changed, "negation" if _stems_negated(words[start:stop], new) else None)


@lru_cache(maxsize=1 << 14)
def harm_kind(word: str) -> str | None:
    """Of a word by itself."""
    word = bare(word)
    listed = (_listed().get(part) for part in (word.replace(".", ""), *word.split("-")))
    return sensitive_kind(word) or next(filter(None, listed), None) or ("drug" if is_drug(word) else None)


def _stems_negated(old: Sequence[str], new: Sequence[str]) -> bool:
    """As from "stable" to "unstable", or from "atypical" to "a typical"."""
    one, other = set(map(bare, old)), set(map(bare, new))
    return any(
        (negated := _NEGATING.fullmatch(word)) is not None and negated[negated.lastindex or 0] in plain
        for words, plain in ((one - other, other), (other - one, one))
        for word in words
    )


def _stakes(written: Sequence[str]) -> dict[str, list[str]]:
    """By kind, the words that are of it or stand in a phrase that is."""
    words = [word for word in map(bare, written) if word]
    kinds = list(map(harm_kind, words))
    stakes = {kind: [word for word, own in zip(words, kinds, strict=True) if own == kind] for kind in _KINDS}
    text = " ".join(_STAND_INS.get(kind or "", word) for word, kind in zip(words, kinds, strict=True))
    for kind, phrase in _phrases().items():
        for found in phrase.finditer(text):
            places = range(text.count(" ", 0, found.start()), text.count(" ", 0, found.end()) + 1)
            stakes[kind] += [words[at] for at in places if kinds[at] not in _STAND_INS]
    return stakes


@cache
def _data() -> Any:
    return json.loads((files("resources") / "language/en/harm.json").read_text(encoding="utf-8"))


@cache
def _listed() -> dict[str, str]:
    return {word: kind for kind, words in _data()["words"].items() for word in words}


@cache
def _phrases() -> dict[str, re.Pattern[str]]:
    return {kind: re.compile(rf"(?<!\S)(?:{pattern})(?!\S)") for kind, pattern in _data()["phrases"].items()}
