"""What must survive every stage of drafting: numbers by value, units, negations and sides."""

import re
from collections.abc import Callable, Iterable
from decimal import Context, Decimal
from functools import lru_cache
from typing import NamedTuple

from models.text import tokens as t
from models.text.language import Language
from models.text.numerals import DIGITS, Numeral, Reader
from models.text.words import fold, is_noise, split_marks

_PIECE = re.compile(rf"{DIGITS}|[^\W\d_]+(?:'[^\W\d_]+)*|\d+|\S")
_EXACT = Context(prec=200)
_PAUSE = ","
_LONGEST_NUMBER = 24
REACH = 3
"""How many words away a word can change the reading of a number."""


class Fact(NamedTuple):
    kind: str
    """`number`, `unit`, `negation` or `side`."""
    value: str


def meaning(words: Iterable[str], language: Language) -> tuple[Fact, ...]:
    """The facts in heard words, tokens or written words, in order.

    They are the same for "twenty five milligrams" and "25 mg". Punctuation parts numbers, while fillers and labels
    for sounds do not. The number of a list item is not among them.
    """
    keys = [key for word in words for key in _pieces(word, language)]
    reader = Reader(keys, language)
    numerals = {numeral.start: numeral for numeral in reader.numerals()}
    facts: list[Fact] = []
    index, counted = 0, -1
    while index < len(keys):
        if index in numerals:
            index = counted = _add_amount(facts, numerals[index], reader, language)
            continue
        key = keys[index]
        before = reader.at(index - 1)
        joined = before in ("/", language.words["per"]) or (before == t.HYPHEN and counted == index - 1)
        if (index == counted or joined or key in language.lists["unit"] or key == "%") and (unit := reader.unit(index)):
            facts.append(Fact("unit", unit[0].name))
            index = unit[1]
            continue
        if key in language.denominators and index == counted and reader.at(index - 1) not in language.ordinals:
            facts.append(Fact("number", str(language.denominators[key])))
        elif key == language.words["minus"]:
            facts += [Fact("number", "-")] * (index + 1 in numerals or reader.at(index + 1) in language.signs)
        elif key not in language.signs or index + 1 not in numerals:
            facts += _lone_facts(key, language)
        index += 1
    return tuple(facts)


def _add_amount(facts: list[Fact], numeral: Numeral, reader: Reader, language: Language) -> int:
    """Adds a number with its currency, and tells where they stop."""
    if numeral.kind == "time" or (len(numeral.digits) > 2 and re.fullmatch("0[0-9]+", numeral.digits)):
        parts = [str(int(part)) for part in numeral.digits.split(":")] if numeral.kind == "time" else [numeral.digits]
        facts += [Fact("number", part) for part in parts]
        return numeral.end
    value, stop = _value(numeral), numeral.end
    name = None
    if currency := language.signs.get(reader.at(numeral.start - 1)):
        name = currency.unit
    elif unit := reader.unit(stop):
        if currency := language.currencies.get(unit[0].name):
            name, stop = currency.unit, unit[1]
            if pence := reader.pence_after(stop, currency):
                value, stop = _EXACT.add(value, _EXACT.divide(pence[0], 100)), pence[1]
        elif currency := next((c for c in language.signs.values() if c.minor == unit[0].name), None):
            name, value, stop = currency.unit, _EXACT.divide(value, 100), unit[1]
    facts.append(Fact("number", f"{_EXACT.normalize(value):f}"))
    if name:
        facts.append(Fact("unit", name))
    return stop


def _value(numeral: Numeral) -> Decimal:
    return _EXACT.multiply(Decimal(numeral.digits.replace(",", "")), numeral.scale)


@lru_cache(maxsize=1 << 16)
def _lone_facts(key: str, language: Language) -> tuple[Fact, ...]:
    if key in language.lists["not"] or key[-3:] in language.lists["not"] - {"not"}:
        return (Fact("negation", "not"),)
    if key == language.words["half"]:
        return Fact("number", "1"), Fact("number", "2")
    if key in language.scales:
        return (Fact("number", str(language.scales[key])),)
    if key in language.lists["loose_numbers"] or key.isnumeric():
        return (Fact("number", key),)
    if key in language.signs:
        return (Fact("unit", language.signs[key].unit),)
    return tuple(Fact(kind, key) for kind in ("negation", "side", "unit") if key in language.lists[kind])


@lru_cache(maxsize=1 << 16)
def _pieces(word: str, language: Language) -> tuple[str, ...]:
    if t.is_heading(word):
        return (_PAUSE, *(key for part in t.heading_text(word).split() for key in _pieces(part, language)), _PAUSE)
    if word == t.HYPHEN:
        return (word,)
    if not t.is_word(word) or not word.strip():
        return (_PAUSE,)
    opening, core, closing = split_marks(word)
    core = fold(core)
    if is_noise(core) or core in language.lists["fillers"]:
        found = []
    elif core in language.day_halves:
        found = [core]
    else:
        found = _PIECE.findall(re.sub(r"(?<=[0-9]):00(?![0-9])", "", core))
    pieces = []
    for index, piece in enumerate(found):
        if piece in "-−" and index == 0 and len(found) > 1 and not found[1].isalpha():
            pieces.append(language.words["minus"].strip() or piece)
        elif piece != "-":
            pieces.append(piece)
        elif not (0 < index < len(found) - 1 and is_compound_number(found[index - 1], found[index + 1], language)):
            pieces.append(t.HYPHEN)
    return (*[_PAUSE] * bool(opening), *pieces, *[_PAUSE] * bool(closing))


def surroundings(start: int, stop: int, word_at: Callable[[int], str], length: int, language: Language) -> range:
    """The words that bear on the meaning of those from `start` to `stop`. It cuts into no number."""

    def in_number(index: int) -> bool:
        key = fold(word_at(index))
        return key in language.number_starts or key == language.words["and"] or key[-1:].isdigit()

    first, last = max(0, start - REACH), min(length, stop + REACH)
    while first > max(0, start - _LONGEST_NUMBER) and in_number(first):
        first -= 1
    while last < min(length, stop + _LONGEST_NUMBER) and in_number(last - 1):
        last += 1
    return range(first, last)


def is_compound_number(left: str, right: str, language: Language) -> bool:
    """Whether a hyphen between these is only the spelling of a number, as in "twenty-five"."""
    ones = language.cardinals.get(right) or language.ordinals.get(right, 0)
    return language.cardinals.get(left, 0) >= 20 and 0 < ones < 10
