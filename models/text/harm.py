"""Which words do harm when they are wrong. Open points and the warnings on proposals share this one judgement."""

from __future__ import annotations

import json
import re
from collections import defaultdict
from collections.abc import Sequence
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any

from rapidfuzz.distance import OSA
from rapidfuzz.process import extractOne

from models.text import clinical
from models.text.language import Language
from models.text.sensitive import is_drug, sensitive_kind
from models.text.words import bare

CONTEXT = 4
"""How many words on either side bear on a word's kind."""
_GRAVE = ("number", "unit", "negation", "side", "frequency", "route", "drug", "instruction", "finding")
_KINDS = (*_GRAVE, "term")
_NEGATING = re.compile(r"(?:un|non)-?(\w{3,})|(?:a[bn]|i[nmlr]|dis)(\w{5,})|a(\w{3,}(?:ic|ical|ile|ive|ar|ous|oral))")
_NEGATED = re.compile(r"non(?!ethe|sense)\w{4,}|un(?!der|i[^mn]|anim)\w{2,}(?:ble|ed|ing|al|ive|[ae]nt|ful|ous|y|ain)")
_DRUG_ENDING = re.compile(
    r"\w{3,}(?:[mz]ab|nib|pril|sartan|olol|statin|azole|dipine|cillin|m[iy]cin|floxacin|cycline|[aeio]vir|parin|xaban|"
    r"gliptin|flozin|tide|azepam|oxetine|triptan|thiazide|semide|caine|profen|codone|setron)"
)
_SHORTEST_MISSPELT_DRUG, _LETTERS_A_SLIP = 8, 5
_STAND_INS = {"number": "#", "unit": "@"}
"""What the phrases of `harm.json` match in place of any such word."""
_GRAMMAR = ("common", "verbs", "prepositions", "determiners", "conjunctions")


def harm_of(words: Sequence[str], start: int, stop: int, new: Sequence[str]) -> str | None:
    """The kind of thing that is added, dropped or altered by putting `new` in place of `words[start:stop]`.

    The words around count, since "day" is a frequency after "twice a", and "to" is part of "two to five".
    """
    before, old, after = words[max(0, start - CONTEXT) : start], words[start:stop], words[stop : stop + CONTEXT]
    was, now = (_stakes([*before, *middle, *after]) for middle in (old, new))
    changed = next((kind for kind in _KINDS if was[kind] != now[kind]), None)
    if is_grave(changed):
        return changed
    return "negation" if _stems_negated(old, new) else "meaning" if _are_opposed(old, new) else changed


def is_grave(kind: str | None) -> bool:
    """A mere clinical term calls for a warning, but putting one right is the everyday work of a medical typist."""
    return kind not in (None, "term")


def harm_kinds(written: Sequence[str]) -> list[str | None]:
    """Of each word among the others."""
    words = list(map(bare, written))
    kinds = iter(_kinds_in_context([word for word in words if word]))
    return [min(next(kinds), key=_KINDS.index, default=None) if word else None for word in words]


@lru_cache(maxsize=1 << 14)
def harm_kind(word: str) -> str | None:
    """Of a word by itself."""
    word = bare(word)
    listed = (_listed().get(part) for part in (word.replace(".", ""), *re.split("[-/]", word)))
    if kind := sensitive_kind(word) or next(filter(None, listed), None):
        return kind
    if is_drug(word) or _DRUG_ENDING.fullmatch(word):
        return "drug"
    if _NEGATED.fullmatch(word):
        return "negation"
    return "term" if clinical.is_clinical(word) else "drug" if _is_misspelt_drug(word) else None


def _is_misspelt_drug(word: str) -> bool:
    if len(word) < _SHORTEST_MISSPELT_DRUG:
        return False
    slips = len(word) // _LETTERS_A_SLIP
    return extractOne(word, _drugs_by_initial()[word[0]], scorer=OSA.distance, score_cutoff=slips) is not None


def _stems_negated(old: Sequence[str], new: Sequence[str]) -> bool:
    """As from "stable" to "unstable", or from "atypical" to "a typical". "atrial" does not negate "trial"."""
    one, other = set(map(bare, old)), set(map(bare, new))
    return any(
        (negated := _NEGATING.fullmatch(word)) is not None and negated[negated.lastindex or 0] in plain
        for words, plain in ((one - other, other), (other - one, one))
        for word in words
    )


def _are_opposed(old: Sequence[str], new: Sequence[str]) -> bool:
    """Such words as "before" and "after" are too common to be watched, except where one is put for the other."""
    one, other = ({bare(word).removesuffix("s") for word in words} for words in (old, new))
    return any(group & (one - other) and group & (other - one) for group in _opposites())


def _stakes(written: Sequence[str]) -> dict[str, list[str]]:
    """By kind, the words that are of it."""
    words = [word for word in map(bare, written) if word]
    kinds = _kinds_in_context(words)
    return {kind: [word for word, own in zip(words, kinds, strict=True) if kind in own] for kind in _KINDS}


def _kinds_in_context(words: Sequence[str]) -> list[set[str]]:
    """Each word's own kind, and those of the phrases in which it stands."""
    own = list(map(harm_kind, words))
    kinds = [{kind} if kind else set() for kind in own]
    text = " ".join(_STAND_INS.get(kind or "", word) for word, kind in zip(words, own, strict=True))
    for kind, phrase in _phrases().items():
        for found in phrase.finditer(text):
            for at in range(text.count(" ", 0, found.start()), text.count(" ", 0, found.end()) + 1):
                if own[at] not in _STAND_INS:
                    kinds[at].add(kind)
    # No list has every drug, nor every way to garble one.
    for at, word in enumerate(words):
        if not is_grave(own[at]) and _dose_starts(words, own, at + 1) and word not in _no_drugs():
            kinds[at].add("drug")
    return kinds


def _dose_starts(words: Sequence[str], kinds: Sequence[str | None], start: int) -> bool:
    at = start
    while at < len(words) and (kinds[at] == "number" or words[at] == "point"):
        at += 1
    last = words[start : at + 1][-2:] if at > start else ()
    return any(word.lstrip("0123456789.,").partition("/")[0] in _data()["dose_units"] for word in last)


@cache
def _data() -> Any:
    return json.loads((files("resources") / "language/en/harm.json").read_text(encoding="utf-8"))


@cache
def _listed() -> dict[str, str]:
    return {word: kind for kind, words in _data()["words"].items() for word in words}


@cache
def _phrases() -> dict[str, re.Pattern[str]]:
    return {kind: re.compile(rf"(?<!\S)(?:{pattern})(?!\S)") for kind, pattern in _data()["phrases"].items()}


@cache
def _opposites() -> list[set[str]]:
    return [{word.removesuffix("s") for word in group} for group in _data()["opposites"]]


@cache
def _no_drugs() -> frozenset[str]:
    """Words that often stand before a dose."""
    lists = Language.named("en").lists
    return frozenset(_data()["before_doses"]).union(*(lists[name] for name in _GRAMMAR))


@cache
def _drugs_by_initial() -> defaultdict[str, list[str]]:
    drugs = defaultdict(list)
    for drug in clinical.listed("drugs"):
        drugs[drug[:1]].append(drug)
    return drugs
