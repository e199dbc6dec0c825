"""The ways in which one written word can be said."""

import itertools
import re
from functools import lru_cache
from typing import NamedTuple

from models.text.language import Language, Unit
from models.text.meaning import is_compound_number, meaning
from models.text.numerals import DIGITS
from models.text.tokens import HYPHEN

Form = tuple[str, ...]

MOST_FORMS = 16
DOTTED = re.compile(r"(?:[^\W\d_]\.)+[^\W\d_]")
"""An abbreviation such as "b.i.d", less its last dot."""
_LONGEST_WORD = 60
_PIECE = re.compile(rf"(?:{DIGITS})|[^\W\d_]+(?:'[^\W\d_]+)*|.")
_NUMBER = re.compile(DIGITS)
_TIME = re.compile(r"([012]?[0-9]):([0-5][0-9])")
_DATE = re.compile(r"([0-9]{1,2})/([0-9]{1,2})/([0-9]{4}|[0-9]{2})")
_FRACTION = re.compile(r"([1-9])/([0-9]{1,2})")


class WordContext(NamedTuple):
    """What a word's neighbours tell about how it is said."""

    amount: str = ""
    """After a number: `one` or `many`."""
    month: str = ""
    """Where the name of a month stands: `before` or `after`."""
    scaled: bool = False
    """Before a word such as "million"."""
    sign: str = ""
    """For that word: the currency sign on the number before it."""
    timed: bool = False
    """Before "a.m." or "p.m."."""


ALONE = WordContext()


@lru_cache(maxsize=1 << 15)
def all_forms(word: str, setting: WordContext, language: Language) -> tuple[Form, ...]:
    """Tokens for a word without its punctuation, likeliest first. Some leave things unsaid, such as a currency."""
    if len(word) > _LONGEST_WORD or not word:
        return ((word,),)
    forms = _whole_word(word, setting, language) or _by_pieces(word, setting, language)
    forms = [form for form in dict.fromkeys(forms) if form][: MOST_FORMS - 1]
    return tuple(dict.fromkeys([*forms, (word,)]))


@lru_cache(maxsize=1 << 15)
def exact_forms(word: str, setting: WordContext, language: Language) -> tuple[Form, ...]:
    """Those of `all_forms` that are read back with the same meaning."""
    forms = all_forms(word, setting, language)
    if len(forms) == 1:
        return forms
    before = ["2"] if setting.amount or setting.sign else []
    after = list(language.day_halves)[-1:] if setting.timed else []
    written = [word]
    if setting.sign:
        written.append(language.units[language.signs[setting.sign].unit].spoken[0])
    elif setting.scaled and word[:1] in language.signs:
        written = [word[1:]]
    wanted = meaning([*before, *written, *after], language)
    return tuple(form for form in forms if meaning([*before, *form, *after], language) == wanted) or ((word,),)


def _whole_word(word: str, setting: WordContext, language: Language) -> list[Form]:
    words = language.words
    if not language.name:
        return []
    if setting.sign:
        unit = language.units[language.signs[setting.sign].unit]
        return [(word, *said) for said in _unit(unit, singular=False)] + [(word,)]
    if setting.amount and word in language.written_units:
        return _unit(language.written_units[word], setting.amount == "one")
    if (abbreviation := language.abbreviations.get(word.lower())) and not word.isupper():
        return [(said.capitalize() if word[0].isupper() else said,) for said in abbreviation.spoken]
    if DOTTED.fullmatch(word):
        return [tuple(word.split(".")), (word.replace(".", ""),), tuple(f"{letter}." for letter in word.split("."))]
    if word.isalpha():
        return [(word,), *_letters(word)[1:]]
    if word[0] in language.signs and _NUMBER.fullmatch(word[1:]):
        return _money(word[0], word[1:], setting.scaled, language)
    if time := _TIME.fullmatch(word):
        hours = _cardinal(int(time[1]), language)
        ends = [(), (words["o'clock"],), ("hundred",)] if time[2] == "00" else _two_digits(int(time[2]), language)
        return [hours + end for end in ends]
    if (
        setting.month
        and (day := word.removesuffix(language.ordinal_suffix(word[:-2]))).isdecimal()
        and 0 < int(day) < 32
    ):
        ordinal, cardinal = _ordinal(int(day), language), _cardinal(int(day), language)
        if setting.month == "before":
            return [ordinal, cardinal, (words["the"], *ordinal)]
        return [(*ordinal, words["of"]), (words["the"], *ordinal, words["of"]), ordinal, cardinal]
    if date := _DATE.fullmatch(word):
        return _date(date, language)
    if (fraction := _FRACTION.fullmatch(word)) and int(fraction[1]) < int(fraction[2]):
        names = [name for name, value in language.denominators.items() if value == int(fraction[2])]
        counts = [_cardinal(int(fraction[1]), language), *[(words["a"],), ()] * (fraction[1] == "1")]
        named = [(*count, names[fraction[1] != "1"]) for count in counts if names]
        plain = _by_pieces(word, setting, language)
        return [plain[0], *named, *plain[1:]]
    return []


def _by_pieces(word: str, setting: WordContext, language: Language) -> list[Form]:
    pieces = _PIECE.findall(word)
    numeric = bool(language.name) and any(map(_NUMBER.fullmatch, pieces))
    if not numeric and not (setting.amount and pieces[0] in language.written_units):
        parts = word.split("-")
        if not all(part[:1].isalnum() and part[-1:].isalnum() for part in parts):
            return [(word,)]
        joined = [parts[0]]
        for left, right in itertools.pairwise(parts):
            joined += [right] if is_compound_number(left.lower(), right.lower(), language) else [HYPHEN, right]
        return [tuple(joined), *(_combined(_choices(pieces, setting, language)) if language.name else [])]
    choices = _choices(pieces, setting, language)
    return _combined(choices) if all(choices) else [(word,)]


def _choices(pieces: list[str], setting: WordContext, language: Language) -> list[list[Form]]:
    """For each piece its forms; none where it has no known ones."""
    choices: list[list[Form]] = []
    words, counted = language.words, bool(setting.amount)
    for index, piece in enumerate(pieces):
        before, after = pieces[index - 1] if index else "", "".join(pieces[index + 1 : index + 2])
        follows_number, precedes_number = before[-1:].isdigit(), after[-1:].isdigit()
        forms: list[Form]
        if _NUMBER.fullmatch(piece):
            forms = _suffixed(piece, after, language) or say_number(piece, language, code=before.isalpha())
        elif follows_number and _suffixed(before, piece, language):
            forms = [()]
        elif counted and piece in language.written_units:
            forms = _unit(language.written_units[piece], before in ("-", "/", "1"))
        elif piece[0].isalpha():
            forms = [*_letters(piece), *[(words["times"],), (words["by"],)] * (piece == "x")]
        elif piece == "-" and before and after:
            forms = [(HYPHEN,), *[(words["to"],)] * ((follows_number or before == "%") and precedes_number)]
        elif piece == "/" and follows_number and precedes_number:
            forms = [(words["over"],), tuple(words["out of"].split()), (words["slash"],), ()]
        elif piece == "/":
            forms = [(words["per"],)] * (counted and not follows_number) + [(), (words["slash"],)]
        elif piece == "-":
            forms = [(words["minus"],)] * precedes_number
        else:
            role = {"+": "plus", "#": "number", "&": "and", ".": "dot"}.get(piece)
            forms = [(words[role],), *[()] * (piece in "&#")] if role and (piece != "." or after.isalpha()) else []
        counted = piece[-1].isdigit() or (counted and (piece in "-/" or piece in language.written_units))
        choices.append(forms)
    return choices


def _combined(choices: list[list[Form]]) -> list[Form]:
    ranked: list[tuple[int, Form]] = [(0, ())]
    for forms in choices:
        grown = [(cost + rank, start + form) for cost, start in ranked for rank, form in enumerate(forms)]
        ranked = sorted(grown, key=lambda entry: entry[0])[:MOST_FORMS]
    return [form for _, form in ranked]


def _letters(word: str) -> list[Form]:
    return (
        [(word,), tuple(word)] if 1 < len(word) <= 5 and word.isalpha() and word[1:] != word[1:].lower() else [(word,)]
    )


def _unit(unit: Unit, singular: bool) -> list[Form]:
    spoken = [unit.spoken[1], *unit.spoken] if singular else unit.spoken
    letters = [tuple(form.lower()) for form in unit.written[:1] if form.isalpha()]
    return list(dict.fromkeys([*(tuple(form.split()) for form in spoken), *letters]))


def _money(sign: str, amount: str, scaled: bool, language: Language) -> list[Form]:
    numbers = say_number(amount, language)
    if scaled:
        return numbers
    currency = language.signs[sign]
    whole, _, cents = amount.partition(".")
    names = _unit(language.units[currency.unit], whole == "1")
    forms = _combined([numbers, names])
    if len(cents) == 2 and cents != "00" and currency.minor:
        small = _cardinal(int(cents), language)
        named = (*small, *_unit(language.units[currency.minor], cents == "01")[0])
        if whole.strip("0"):
            ends = [named, (language.words["and"], *named), small]
            forms = _combined([say_number(whole, language), names[:1], ends])[:6] + forms[:4]
            forms.append(say_number(whole, language)[0] + small)
        else:
            forms.insert(0, named)
    return forms[:11] + numbers


def _date(date: re.Match[str], language: Language) -> list[Form]:
    first, second = int(date[1]), int(date[2])
    days = [_cardinal(first, language)], [_cardinal(second, language)]
    years = say_number(date[3], language)[:3]
    forms = [
        form
        for joint in ([(language.words["over"],)], [()], [(language.words["slash"],)])
        for form in _combined([days[0], list(joint), days[1], list(joint), years])
    ]
    for month, day in ((first, second), (second, first)):
        if 0 < month <= 12 and 0 < day < 32:
            name, ordinal = language.months[month - 1], _ordinal(day, language)
            said = (name, *ordinal) if month == first else (*ordinal, language.words["of"], name)
            forms += [said + year for year in years[:2]]
    return forms


def _suffixed(digits: str, suffix: str, language: Language) -> list[Form]:
    """ "3rd", "80s" and "1990s"."""
    if not digits.isdecimal() or len(digits) > 4:
        return []
    value = int(digits)
    if suffix == language.ordinal_suffix(digits) and value % 100:
        return [(*(_cardinal(value // 100 * 100, language) if value > 99 else ()), *_ordinal(value % 100, language))]
    if suffix == language.words["plural"] and (names := [n for n, v in language.decades.items() if v == value % 100]):
        century = _cardinal(value // 100, language) if value > 99 else ()
        return [(*century, names[0]), (*century, *_cardinal(value % 100, language), suffix)]
    return []


def say_number(written: str, language: Language, code: bool = False) -> list[Form]:
    """A `code` follows letters, as in "AFM13"."""
    whole, point, decimals = written.replace(",", "").partition(".")
    if not point:
        return _whole_number(whole, "," in written, code, language)
    starts = _whole_number(whole, True, False, language)[:4] if whole.strip("0") else []
    if not starts:
        starts = [_cardinal(0, language), (), *((zero,) for zero in language.zeros)]
    ends = _digit_by_digit(decimals, language)
    if decimals.endswith("0") and decimals.strip("0"):
        ends += _digit_by_digit(decimals.rstrip("0"), language)
    if len(decimals) == 2 and decimals[0] != "0":
        ends.append(_cardinal(int(decimals), language))
    forms = _combined([starts, [(language.words["point"],)], ends])
    if decimals == "5" and whole.strip("0"):
        forms.append((*starts[0], language.words["and"], language.words["a"], language.words["half"]))
    return forms + (starts[:1] if not decimals.strip("0") else [])


def _whole_number(digits: str, separated: bool, code: bool, language: Language) -> list[Form]:
    spelled = _digit_by_digit(digits, language)
    if len(digits) > 15 or (digits[0] == "0" and len(digits) > 2):
        return spelled
    value = int(digits)
    if value < 100:
        return [
            _cardinal(value, language),
            *(spelled[::-1] if len(digits) > 1 and (code or value < 10) else spelled[1:] if not value else []),
        ]
    forms = [_cardinal(value, language), _cardinal(value, language, linked=True)]
    forms += [(language.words["a"], *form[1:]) for form in forms[::-1] if form[0] == language.cardinal_names[1]]
    high, low = divmod(value, 100)
    if high < 100 and high % 10:
        hundreds = (*_cardinal(high, language), language.cardinal_names[100])
        rest = _cardinal(low, language)
        forms += [hundreds + rest, (*hundreds, language.words["and"], *rest)] if low else [hundreds]
    if high < 100 and low:
        pairs = [_cardinal(high, language) + end for end in _two_digits(low, language)[:1]]
        # The years from 2000 to 2009 are said as thousands.
        is_year = not separated and (1700 < value < 2000 or 2009 < value < 2100)
        forms = pairs + forms if is_year else forms[:2] + pairs + forms[2:]
    forms = spelled + forms if len(digits) > 4 and low and not separated else forms + spelled
    return list(dict.fromkeys(forms))


def _digit_by_digit(digits: str, language: Language) -> list[Form]:
    named = tuple(language.cardinal_names[int(digit)] for digit in digits)
    with_oh = tuple(language.zeros[0] if digit == "0" else name for digit, name in zip(digits, named, strict=True))
    return list(dict.fromkeys([named, with_oh]))


def _two_digits(value: int, language: Language) -> list[Form]:
    said = _cardinal(value, language)
    return [said] if value >= 10 else [(language.zeros[0], *said), said]


def _cardinal(value: int, language: Language, linked: bool = False) -> Form:
    names = language.cardinal_names
    if value < 100:
        return (names[value],) if value in names else (names[value // 10 * 10], names[value % 10])
    scale = max(scale for scale in language.scales.values() if scale <= value)
    count, rest = divmod(value, scale)
    link = (language.words["and"],) if linked and 0 < rest < 100 else ()
    return (
        *_cardinal(count, language, linked),
        names[scale],
        *link,
        *(_cardinal(rest, language, linked) if rest else ()),
    )


def _ordinal(value: int, language: Language) -> Form:
    names = language.ordinal_names
    return (names[value],) if value in names else (language.cardinal_names[value // 10 * 10], names[value % 10])
