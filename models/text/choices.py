"""The questions that a house style answers about a number, put alike when it is learned and when it is applied."""

from typing import NamedTuple

from models.text.language import Language
from models.text.numerals import Numeral, Reader
from models.text.tokens import HYPHEN, SENTENCE_ENDS, is_special

_USUALLY, _SELDOM = 0.9, 0.1
_SYSTOLIC, _LOWEST_DIASTOLIC = range(60, 301), 20
_HIGHEST_GRADE = 10
_CHART_FEET, _WORST_SIGHT = 20, 400


class Question(NamedTuple):
    """One with yes or no for an answer."""

    name: str
    prior: float
    """The chance of yes before anything is learned."""
    contexts: tuple[str, ...] = ()


def _asked(name: str, usual: bool, start: int, stop: int, reader: Reader, language: Language) -> Question:
    def general(key: str) -> str:
        if key in language.cardinals or key[-1:].isdigit():
            return "0"
        return "." if key in SENTENCE_ENDS or not key or (is_special(key) and key != HYPHEN) else key

    after = reader.at(stop + 1) if reader.at(stop) == HYPHEN else reader.at(stop)
    contexts = f"<{general(reader.at(start - 1))}", f">{general(after)}"
    return Question(name, _USUALLY if usual else _SELDOM, contexts)


def link(first: Numeral, second: Numeral | None, reader: Reader) -> str:
    """The one token between two numbers, if there is just one."""
    return reader.at(first.end) if second and second.start == first.end + 1 else ""


def in_digits(numeral: Numeral, paired: bool, reader: Reader, language: Language) -> Question | None:
    """None where nobody would use words. It is `paired` if it starts a range whose end is in digits."""
    if numeral.kind not in ("plain", "ordinal", "decade") or "." in numeral.digits or len(numeral.digits) > 7:
        return None
    value, start, end = int(numeral.digits), numeral.start, numeral.end
    size = "one" if value == 1 else "small" if value < 10 else "ten" if value == 10 else "large"
    if value >= 100:
        if numeral.digits.strip("0") != "1" and numeral.stop - start > 2:
            return None
        size = "round"
    following = end + (reader.at(end) == HYPHEN)
    aged = reader.at(following) in language.lists["periods"] and language.words["old"] in (
        reader.at(following + 1),
        reader.at(following + 2),
    )
    role: str
    if numeral.kind != "plain":
        role, usual = numeral.kind, value > 10
    elif reader.unit(following) or aged:
        role, usual = "measure", True
    elif numeral.scale > 1:
        role, usual = "scaled", True
    elif paired or reader.day_half(end):
        role, usual = "paired", True
    elif reader.at(start - 1) in language.lists["labels"]:
        role, usual = "label", value != 1 or reader.at(start - 1) != language.words["number"]
    else:
        role, usual = "count", value >= 10
    return _asked(f"digits {role} {size}", usual, start, end, reader, language)


def separated(numeral: Numeral, reader: Reader, language: Language) -> Question | None:
    """Whether thousands are set off."""
    whole = numeral.digits.partition(".")[0]
    if numeral.kind != "plain" or len(whole) < 4:
        return None
    size, usual = "long" if len(whole) > 4 else "short", True
    if len(whole) == 4 and 1900 <= int(whole) < 2100 and not reader.is_measured(numeral.end):
        size, usual = "2000" if whole == "2000" else "year", False
    return _asked(f"separated {size}", usual, numeral.start, numeral.end, reader, language)


def slashed(first: Numeral, second: Numeral, chained: bool, reader: Reader, language: Language) -> Question:
    """Whether "over" is a slash: in a blood pressure, a grade, or a date, which is `chained` to a third number."""
    top, bottom = (int(n.digits) if n.digits.isdecimal() and len(n.digits) < 9 else -1 for n in (first, second))
    pressure = top in _SYSTOLIC and _LOWEST_DIASTOLIC <= bottom < top
    graded = 0 <= top <= bottom <= _HIGHEST_GRADE or top == _CHART_FEET <= bottom <= _WORST_SIGHT
    likely = chained or ((pressure or graded) and reader.at(second.end) not in language.lists["counted"])
    name = "slash likely" if likely else "slash measured" if reader.is_measured(second.end) else "slash other"
    return _asked(name, likely, first.start, second.end, reader, language)


def dashed(first: Numeral, second: Numeral, reader: Reader, language: Language) -> Question:
    """Whether the "to" of a range is a hyphen."""
    return _asked("range", False, first.start, second.end, reader, language)


def signed(sign: str, start: int, reader: Reader, language: Language) -> Question:
    """Whether "number", "plus" or "minus", the word at `start`, is written as its sign."""
    return _asked(f"sign {sign}", sign == "+", start, start + 1, reader, language)
