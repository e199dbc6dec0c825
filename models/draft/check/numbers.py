"""Every value that some spoken words can have as one number."""

from collections.abc import Iterator
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from models.text.language import Language

Said = tuple[str, ...]


class Split(NamedTuple):
    cut: int
    """How many of the words say the first number."""
    first: str
    second: str


def is_number_word(word: str, language: Language) -> bool:
    return word in language.number_words or word in language.zeros or word == language.words["point"]


def can_mean(said: Said, written: str, language: Language) -> bool:
    value = Decimal(written.replace(",", ""))
    return any(Decimal(digits) == value for digits in _readings(said, language))


def likeliest(said: Said, language: Language) -> str | None:
    """None for a mere string of digits."""
    readings = _readings(said, language)
    if not readings or said[0] in language.zeros or (len(said) > 1 and all(word in language.digits for word in said)):
        return None
    return readings[0]


def splits(said: Said, language: Language) -> Iterator[Split]:
    """The ways in which the words are two numbers."""
    for cut in range(1, len(said)):
        rest = said[cut + (said[cut] == language.words["and"]) :]
        scaled = rest and rest[0] in language.scales and (len(rest) > 1 or language.scales[rest[0]] > 100)
        if not rest or rest[0] == language.words["point"] or scaled:
            continue
        if (first := likeliest(said[:cut], language)) and (second := likeliest(rest, language)):
            yield Split(cut, first, second)


def cardinal(said: Said, language: Language) -> int | None:
    """By the rules of grammar, as against "one thirty" for 130."""
    scale, at = max(((language.scales.get(word, 0), -at) for at, word in enumerate(said)), default=(0, 0))
    if not scale:
        return _below_hundred(said, language)
    before, after = said[:-at], said[1 - at :]
    after = after[1:] if after[1:] and after[0] == language.words["and"] else after
    times = 1 if before in ((), (language.words["a"],)) else cardinal(before, language)
    rest = cardinal(after, language) if after else 0
    return times * scale + rest if times and rest is not None and rest < scale else None


def _below_hundred(said: Said, language: Language) -> int | None:
    if not 0 < len(said) < 3:
        return None
    last = next((t[said[-1]] for t in (language.cardinals, language.ordinals, language.decades) if said[-1] in t), None)
    if len(said) == 1 or last is None:
        return last
    tens = language.cardinals.get(said[0], 0)
    return tens + last if tens >= 20 and 0 < last < 10 else None


@lru_cache(maxsize=1 << 14)
def _readings(said: Said, language: Language) -> tuple[str, ...]:
    words = language.words
    if said[-3:] == (words["and"], words["a"], words["half"]):
        return tuple(f"{whole}.5" for whole in _strung(said[:-3], language) if whole)
    if words["point"] not in said:
        return tuple(digits for digits in _strung(said, language) if digits)
    at = said.index(words["point"])
    wholes, fractions = _strung(said[:at], language), _strung(said[at + 1 :], language)
    return tuple(f"{whole or 0}.{fraction}" for whole in wholes for fraction in fractions if fraction)


@lru_cache(maxsize=1 << 14)
def _strung(said: Said, language: Language) -> tuple[str, ...]:
    """The digits of numbers said one after another, as in "nineteen oh five". The fewest numbers come first."""
    if not said:
        return ("",)
    found = []
    for cut in range(len(said), 0, -1):
        value = 0 if cut == 1 and said[0] in language.zeros else cardinal(said[:cut], language)
        following = language.cardinals.get(said[cut], 0) if cut < len(said) else 0
        # "Twenty five" is never 205, nor "two hundred" 2100.
        runs_on = value and ((value % 10 == 0 and value > 10 and 0 < following < 10) or value >= 100)
        if value is not None and (cut == len(said) or not (runs_on or said[cut] in language.scales)):
            found += [f"{value}{rest}" for rest in _strung(said[cut:], language)]
    return tuple(dict.fromkeys(found))[:8]
