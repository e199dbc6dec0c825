"""Whether written words say what some heard words said, no more and no less."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import cache, lru_cache
from typing import NamedTuple

from models.draft.check.numbers import Said, can_mean, is_number_word
from models.text.language import Language
from models.text.words import fold

_ATOM = re.compile(r"[0-9]+(?:,[0-9]{3})*(?:\.[0-9]+)?|(?<!\w)\.[0-9]+|[^\W0-9_]+|[%/+#&$£€¥°−-]")
_LONGEST_PHRASE = 3
_LONGEST_NUMBER = 40


class Figure(NamedTuple):
    """A number in digits, and the heard words that said it."""

    digits: str
    start: int
    stop: int


@lru_cache(maxsize=1 << 16)
def atoms(word: str) -> Said:
    """Its numbers, runs of letters and signs."""
    return tuple(_ATOM.findall(re.sub(r"(?<![\w%])-(?=[0-9.$£€])", "−", fold(word).replace("'", ""))))


@lru_cache(maxsize=1 << 14)
def account(said: Said, written: Said, language: Language) -> tuple[Figure, ...] | None:
    """The numbers that were put into digits, by their places among `said`. None if anything else has changed."""
    owners = [at for at, word in enumerate(said) for _ in atoms(word)]
    heard = [atom for word in said for atom in atoms(word)]
    text = [atom for word in written for atom in atoms(word)]
    months = [atom for atom in heard if atom in language.months]
    dated = bool(months) and months == [atom for atom in text if atom in language.months]
    if dated:  # The house may put the day first, and leave out its "the" and "of".
        idle = {*months, language.words["the"], language.words["of"]}
        owners = [at for at, atom in zip(owners, heard, strict=True) if atom not in idle]
        heard, text = ([atom for atom in side if atom not in idle] for side in (heard, text))
    for order in _spoken_orders(text, language):
        if (found := _Matching(tuple(heard), order, language).from_place(0, 0)) is not None:
            return tuple(Figure(digits, owners[start], owners[stop - 1] + 1) for digits, start, stop in found)
    return None


def _spoken_orders(text: Sequence[str], language: Language) -> Iterator[Said]:
    """As written, and with a currency's sign where its name is said."""
    yield tuple(text)
    for at, atom in enumerate(text[:-1]):
        if (currency := language.signs.get(atom)) and _is_numeric(text[at + 1]):
            before, amount, after = tuple(text[:at]), text[at + 1], tuple(text[at + 2 :])
            scaled = bool(after) and after[0] in language.scales
            yield (*before, amount, *after[:scaled], atom, *after[scaled:])
            whole, _, pence = amount.partition(".")
            if len(pence) == 2 and currency.minor:
                pounds = (whole, atom) if whole.strip("0") else ()
                yield (*before, *pounds, pence, currency.minor, *after)
                yield (*before, *pounds, language.words["and"], pence, currency.minor, *after)
                yield (*before, whole, atom, pence, *after)


def _is_numeric(atom: str) -> bool:
    return atom[-1:] in set("0123456789")


@cache
def _equals(language: Language) -> dict[Said, set[int]]:
    """For a phrase, the groups of phrases that mean the same."""
    groups = [*language.data("checking").get("same", ())]
    groups += [(entry.written, *entry.spoken) for entry in language.abbreviations.values()]
    for unit in language.units.values():
        sign = language.currencies[unit.name].sign if unit.name in language.currencies else unit.name
        groups.append((sign, *unit.spoken, *unit.written))
    equals: dict[Said, set[int]] = {}
    for number, group in enumerate(groups):
        for phrase in group:
            equals.setdefault(tuple(atom for word in phrase.split() for atom in atoms(word)), set()).add(number)
    return equals


class _Matching:
    def __init__(self, heard: Said, text: Said, language: Language) -> None:
        self._heard, self._text, self._language = heard, text, language
        self._failed: set[tuple[int, int]] = set()

    def from_place(self, i: int, j: int) -> list[Figure] | None:
        if (i, j) == (len(self._heard), len(self._text)):
            return []
        if (i, j) not in self._failed:
            for k, m, figure in self._steps(i, j):
                if (rest := self.from_place(k, m)) is not None:
                    return [Figure(self._text[j], i, k)] * figure + rest
            self._failed.add((i, j))
        return None

    def _steps(self, i: int, j: int) -> Iterator[tuple[int, int, bool]]:
        """Where both sides may be after one more match, and whether that put a number into digits."""
        heard, text, equals = self._heard, self._text, _equals(self._language)
        if i < len(heard) and j < len(text):
            if heard[i] == text[j]:
                yield i + 1, j + 1, False
            elif _is_numeric(text[j]):
                yield from self._numbers(i, j)
            elif same := self._same_letters(i, j):
                yield *same, False
            for k in range(i + 1, min(i + _LONGEST_PHRASE, len(heard)) + 1):
                for m in range(j + 1, min(j + _LONGEST_PHRASE, len(text)) + 1):
                    if equals.get(heard[i:k], set()) & equals.get(text[j:m], set()):
                        yield k, m, False
            if (heard[i], text[j]) == (self._language.words["by"], "x") and self._is_between_numbers(j):
                yield i + 1, j + 1, False
        if j < len(text) and (text[j] == "#" or (text[j] in "-/" and self._may_join(j))):
            yield i, j + 1, False
        if i < len(heard) and heard[i] == "-":
            yield i + 1, j, False

    def _numbers(self, i: int, j: int) -> Iterator[tuple[int, int, bool]]:
        heard, digits, language = self._heard, self._text[j], self._language
        if _is_numeric(heard[i]):
            if Decimal(heard[i].replace(",", "")) == Decimal(digits.replace(",", "")):
                yield i + 1, j + 1, False
            return
        linking = (language.words["a"], language.words["and"], language.words["half"])
        for k in range(i + 1, min(i + _LONGEST_NUMBER, len(heard)) + 1):
            last = heard[k - 1]
            if not is_number_word(last, language) and last not in linking:
                return
            if can_mean(heard[i:k], digits, language):
                ending = (
                    language.ordinal_suffix(digits) if last in language.ordinals else "s" * (last in language.decades)
                )
                yield k, j + 1 + (self._text[j + 1 : j + 2] == (ending,)), True

    def _same_letters(self, i: int, j: int) -> tuple[int, int] | None:
        """Words may be run together or taken apart."""
        ours, theirs, i, j = self._heard[i], self._text[j], i + 1, j + 1
        while ours != theirs:
            if theirs.startswith(ours) and i < len(self._heard):
                ours, i = ours + self._heard[i], i + 1
            elif ours.startswith(theirs) and j < len(self._text):
                theirs, j = theirs + self._text[j], j + 1
            else:
                return None
        return (i, j) if ours.isalpha() else None

    def _is_between_numbers(self, j: int) -> bool:
        return 0 < j < len(self._text) - 1 and _is_numeric(self._text[j - 1]) and _is_numeric(self._text[j + 1])

    def _may_join(self, j: int) -> bool:
        """A hyphen that nobody said would make a range of two numbers, except in "3-0", "L4-5" or "2024-25"."""
        if not self._is_between_numbers(j):
            return True
        left, right = self._text[j - 1], self._text[j + 1]
        level = j > 1 and len(self._text[j - 2]) == 1 and left.isdecimal() and right == str(int(left) + 1)
        level = level or (len(left) == 4 and left.isdecimal() and right == str(int(left) % 100 + 1))
        return level or right in ("0", left) or (left, right) == ("24", "7") or self._text.count("/") == 2
