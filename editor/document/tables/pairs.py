"""Where a dictated name ends and its value begins, and whether that is certain.

Names hold numbers too ("NovoMix 30 12 units"), and no list could have them all. So wherever a second reading is
possible the likelier one is marked as doubtful, for the typist to settle.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from models.text.language import Language
from models.text.words import bare

_NUMBER = re.compile(r"[(<>≤≥~+−-]*\.?\d|[<>≤≥]$")
_OUTCOMES = frozenset(["negative", "positive", "detected", "undetected", "undetectable", "reactive", "pending"])
"""These stand in place of a number."""
_REMARKS = frozenset(["normal", "abnormal", "high", "low", "raised", "elevated"])
"""These may also follow one."""
_LINKS = frozenset(["to", "over", "x", "×", "-", "–", "/", "per", "and", "or", "of", "every", "for", "at", "on", "in"])
"""A number after one of these belongs with the number before."""


class Reading(NamedTuple):
    name_length: int
    """In words. All of them where there is no value."""
    doubtful: bool = False


def reading_of(words: Sequence[str]) -> Reading:
    colon = next((at for at, word in enumerate(words[:-1], 1) if word.endswith((":", "："))), None)
    if colon:
        return Reading(colon)
    starts = [at for at in range(1, len(words)) if _may_begin_value(words, at)]
    numbers = [at for at in starts if _NUMBER.match(words[at])]
    if not numbers:
        return Reading(starts[0] if starts else len(words))
    start = numbers[0]
    while start + 1 in starts and bare(words[start + 1]) not in _REMARKS:
        start += 1
    # As in "type 2 diabetes".
    may_be_name = words[start].isdigit() and start + 1 < len(words) and not _goes_with_number(words[start + 1])
    return Reading(start, doubtful=len(starts) > 1 or may_be_name or "and" in words[start:])


def has_value(words: Sequence[str]) -> bool:
    return reading_of(words).name_length < len(words)


def begins_pair(words: Sequence[str]) -> bool:
    """Whether what follows an "and" is a result of its own, unlike "10 mg at 8" or "night for 2 weeks"."""
    goes_on = len(words) > 1 and _NUMBER.match(words[0]) and _is_unit(words[1])
    return has_value(words) and not goes_on and words[reading_of(words).name_length - 1] not in _LINKS - {"of"}


def _may_begin_value(words: Sequence[str], at: int) -> bool:
    word, before = bare(words[at]), words[at - 1].lower()
    if _NUMBER.match(words[at]):
        is_linked = before in _LINKS and any(map(_NUMBER.match, words[1:at]))
        return not (is_linked or (at > 1 and before in "<>≤≥"))
    if word == "not" and at + 1 < len(words):
        word = bare(words[at + 1])
    return words[at].islower() and before != "not" and word in _OUTCOMES | _REMARKS


def _goes_with_number(word: str) -> bool:
    return word in _LINKS or _is_unit(word)


def _is_unit(word: str) -> bool:
    return "/" in word or word.rstrip(".,;").lower() in Language.named("en").unit_starts
