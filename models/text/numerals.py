"""Finds the numbers in lower-case spoken words, taking the longest reading of each."""

import re
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from models.text.clinical import is_drug
from models.text.language import Currency, Language, Unit
from models.text.tokens import HYPHEN, is_word

DIGITS = r"[0-9]{1,3}(?:,[0-9]{3})+(?![0-9])(?:\.[0-9]+)?|[0-9]+(?:\.[0-9]+)?|(?<![\w.])\.[0-9]+"
_WRITTEN = re.compile(DIGITS)
_MILLION = 10**6
_LONGEST_STRING = 40

Kind = Literal["plain", "written", "ordinal", "decade", "year", "string", "time"]


class Numeral(NamedTuple):
    start: int
    stop: int
    digits: str
    """Such as "137", "0.25" or "2:30"; with separators only if they were written."""
    kind: Kind = "plain"
    scale: int = 1
    """The value of a word at `stop` that stays a word, as in "5 million"."""

    @property
    def end(self) -> int:
        return self.stop + (self.scale > 1)


class Reader:
    def __init__(self, keys: Sequence[str], language: Language) -> None:
        self._keys = keys
        self._language = language

    def at(self, index: int) -> str:
        return self._keys[index] if 0 <= index < len(self._keys) else ""

    def numerals(self) -> Iterator[Numeral]:
        starts, reached = self._language.number_starts, 0
        for index, key in enumerate(self._keys):
            if (key in starts or key[-1:].isdigit()) and index >= reached and (numeral := self._numeral(index)):
                reached = numeral.end
                yield numeral

    def unit(self, index: int) -> tuple[Unit, int] | None:
        """The unit that starts here, and where it stops."""
        language, key = self._language, self.at(index)
        if key not in language.unit_starts:
            return None
        following = self.at(index + 1)
        if len(key) == 1 and key.isalpha() and (following in language.cardinals or following[:1].isdigit()):
            return None  # The L of "T1 L2".
        for stop in range(min(index + 3, len(self._keys)), index, -1):
            if unit := language.unit_phrases.get(tuple(self._keys[index:stop])):
                return unit, stop
        return None

    def day_half(self, index: int) -> tuple[str, int] | None:
        halves = self._language.day_halves
        if half := halves.get(f"{self.at(index)} {self.at(index + 1)}"):
            return half, index + 2
        return (halves[self.at(index)], index + 1) if self.at(index) in halves else None

    def is_measured(self, index: int) -> bool:
        """Whether the word here says what the number before it counts."""
        lists, key = self._language.lists, self.at(index)
        return key in lists["measures"] or key in lists["counted"] or self.unit(index) is not None

    def pence_after(self, index: int, currency: Currency) -> tuple[int, int] | None:
        """The small change that follows a currency's name, and where it stops: "eleven pounds forty four"."""
        start = self._after_and(index)
        key = self.at(start)
        found = (int(key), start + 1) if key.isdecimal() and len(key) < 3 else self._below_hundred(start)
        if not found:
            return None
        if unit := self.unit(found[1]):
            return (found[0], unit[1]) if unit[0].name == currency.minor else None
        after = self.at(found[1])
        runs_on = self.is_measured(found[1]) or after in self._language.number_words or after in ("point", HYPHEN)
        return found if start == index and found[0] >= 10 and not runs_on else None

    def follows_prefix(self, index: int) -> bool:
        """Whether a letter such as the Q of "Q3" comes before, and is not the end of something spelled out."""
        lists, earlier = self._language.lists, self.at(index - 2)
        spelled = len(earlier) == 1 and earlier.isalpha() and earlier not in lists["letter_words"]
        return self.at(index - 1) in lists["prefix_letters"] and not spelled

    def _numeral(self, start: int) -> Numeral | None:
        language, key = self._language, self._keys[start]
        if _WRITTEN.fullmatch(key):
            return Numeral(start, start + 1, key, "written", language.scales.get(self.at(start + 1), 1))
        if key in language.decades:
            return Numeral(start, start + 1, str(language.decades[key]), "decade")
        if key == language.words["point"]:
            return self._fraction(start)
        if key in language.zeros and self.is_suture_size(start - 1):
            return Numeral(start, start + 1, "0")
        if key in language.zeros:
            found = self._with_decimals(Numeral(start, start + 1, "0"))
            return found if found.stop > start + 1 else None
        if special := self._ordinal(start) or self._time(start) or self._string(start) or self._year(start):
            return special
        whole = self._hundreds_unsaid(start) or self._cardinal(start)
        return self._with_half(self._with_decimals(whole)) if whole and whole.scale == 1 else whole

    def is_suture_size(self, index: int) -> bool:
        """ "Three oh" before the name of a thread."""
        language = self._language
        sized = (
            language.cardinals.get(self.at(index), 0) in range(1, 12) and language.digits.get(self.at(index + 1)) == 0
        )
        return sized and not language.lists["sutures"].isdisjoint((self.at(index + 2), self.at(index + 3)))

    def _fraction(self, start: int) -> Numeral | None:
        """One that begins with its point. "At that point five milligrams were given" has none."""
        language, before = self._language, self.at(start - 1)
        found = self._with_decimals(Numeral(start, start, "0"))
        round_tens = found.stop == start + 2 and len(found.digits) == 4 and found.digits.endswith("0")
        if found.stop == start or round_tens or before in language.lists["point_modifiers"]:
            return None
        unit = self.unit(found.stop)
        if before in language.lists["determiners"]:
            return found if unit and self.at(found.stop) == unit[0].spoken[1] else None
        owner = self.at(start - 1 - (before in language.lists["joining"]))
        valued = owner in language.lists["readings"] or is_drug(owner) or before in language.lists["before_values"]
        return found if unit or found.scale > 1 or (valued and not self.is_measured(found.stop)) else None

    def _with_half(self, whole: Numeral) -> Numeral:
        words, stop = self._language.words, whole.stop + 3
        if list(self._keys[whole.stop : stop]) != [words["and"], words["a"], words["half"]] or "." in whole.digits:
            return whole
        unit = self.unit(stop)
        metric = unit and unit[0].abbreviated and unit[0].written[0].isalpha()
        return Numeral(whole.start, stop, f"{whole.digits}.5") if metric else whole

    def _below_hundred(self, index: int) -> tuple[int, int] | None:
        cardinals = self._language.cardinals
        if (value := cardinals.get(self.at(index))) is None:
            return None
        if value >= 20 and 0 < (ones := cardinals.get(self.at(index + 1), 0)) < 10:
            return value + ones, index + 2
        return value, index + 1

    def _two_digits(self, index: int) -> tuple[int, int] | None:
        """The end of a year or a time: "oh five", "thirty seven"."""
        language = self._language
        if self.at(index) in language.zeros and (ones := language.digits.get(self.at(index + 1))):
            return ones, index + 2
        found = self._below_hundred(index)
        return found if found and found[0] >= 10 else None

    def _after_and(self, index: int) -> int:
        return index + (self.at(index) == self._language.words["and"])

    def _group(self, index: int, first: bool) -> tuple[int, int] | None:
        """A number with no scale above a hundred."""
        language = self._language
        found = self._below_hundred(index)
        if first and self.at(index) == language.words["a"] and self.at(index + 1) in language.scales:
            found = 1, index + 1
        elif first and language.scales.get(self.at(index)) == 100 and self._below_hundred(self._after_and(index + 1)):
            found = 1, index
        if not found or not found[0] or language.scales.get(self.at(found[1])) != 100:
            return found
        value, stop = found[0] * 100, found[1] + 1
        rest = self._below_hundred(self._after_and(stop))
        if rest and rest[0] and language.scales.get(self.at(rest[1])) != 100:
            return value + rest[0], rest[1]
        return value, stop

    def _cardinal(self, start: int) -> Numeral | None:
        if not (group := self._group(start, first=True)):
            return None
        scales = self._language.scales
        value, stop = group
        scale = scales.get(self.at(stop), 1)
        if scale < 1000 or not value:
            return Numeral(start, stop, str(value))
        short = Numeral(start, stop, str(value), scale=scale)
        total, stop = value * scale, stop + 1
        while (group := self._group(self._after_and(stop), first=False)) and 0 < group[0] < 1000:
            lower = scales.get(self.at(group[1]), 1)
            # "Two thousand and three thousand" and "five million and ten percent" are two numbers each.
            if lower >= scale or lower == 100:
                break
            if lower == 1 and scale >= _MILLION and self._after_and(stop) > stop and self.is_measured(group[1]):
                break
            total, stop, scale = total + group[0] * lower, group[1] + (lower > 1), lower
            if lower == 1:
                break
        return short if short.scale >= _MILLION and stop == short.end else Numeral(start, stop, str(total))

    def _with_decimals(self, whole: Numeral) -> Numeral:
        language = self._language
        decimals, stop = "", whole.stop + 1
        if self.at(whole.stop) == language.words["point"]:
            while (digit := language.digits.get(self.at(stop))) is not None:
                if decimals and (
                    language.scales.get(self.at(stop + 1)) == 100 or self.at(stop + 1) == self.at(whole.stop)
                ):
                    break
                decimals, stop = decimals + str(digit), stop + 1
            if not decimals and (pair := self._below_hundred(stop)):
                decimals, stop = str(pair[0]), pair[1]
            elif len(decimals) == 1 and (pair := self._two_digits(stop)) and pair[0] % 50 == 25:
                dosed = whole.digits == "0" or self.unit(pair[1])  # In eighths: "three point one twenty five".
                decimals, stop = (f"{decimals}{pair[0]}", pair[1]) if dosed else (decimals, stop)
        if not decimals:
            return whole
        scale = language.scales.get(self.at(stop), 1)
        return Numeral(whole.start, stop, f"{whole.digits}.{decimals}", "plain", scale)

    def _ordinal(self, start: int) -> Numeral | None:
        language = self._language
        if (value := language.ordinals.get(self.at(start))) is not None:
            return None if self._is_measure(start) else Numeral(start, start + 1, str(value), "ordinal")
        tens, ones = language.cardinals.get(self.at(start), 0), language.ordinals.get(self.at(start + 1), 0)
        if tens < 20 or not 0 < ones < 10:
            return None
        dated = self.at(start - 1) in language.months or self.at(start + 2) in language.months
        ranked = dated or self.at(start + 2) in language.lists["ordinal_nouns"]
        if self.at(start + 1) == language.words["second"] and not ranked and self._is_content(start + 2):
            return None  # "A thirty second pause."
        return Numeral(start, start + 2, str(tens + ones), "ordinal")

    def _is_measure(self, index: int) -> bool:
        """Whether an ordinal is a second of time or a fraction, as in "3 second pause" and "one third"."""
        language, key = self._language, self.at(index)
        before = self.at(index - 1 - (self.at(index - 1) == HYPHEN))
        counted = before in language.cardinals or before[-1:].isdigit() or before in (language.words["a"], "per")
        return counted and (key == language.words["second"] or key in language.denominators)

    def _time(self, start: int) -> Numeral | None:
        hour = self._language.cardinals.get(self.at(start), 0)
        if 0 < hour <= 12 and (minutes := self._two_digits(start + 1)) and minutes[0] < 60:
            return Numeral(start, minutes[1], f"{hour}:{minutes[0]:02}", "time") if self.day_half(minutes[1]) else None
        return None

    def _string(self, start: int) -> Numeral | None:
        """Digits read out one by one, as against counting or hesitating."""
        language, stop = self._language, start
        while self.at(stop) in language.digits and stop - start < _LONGEST_STRING:
            stop += 1
        if stop - start < 3 or self.is_suture_size(stop - 2):
            return None
        digits = "".join(str(language.digits[key]) for key in self._keys[start:stop])
        if (len(digits) < 4 and "0" not in digits) or digits in "0123456789" or len(set(digits)) == 1:
            return None
        if self.at(stop) in language.scales or self.at(stop) == language.words["point"] or self.is_measured(stop):
            return None
        return Numeral(start, stop, digits, "string")

    def _year(self, start: int) -> Numeral | None:
        language = self._language
        century = language.cardinals.get(self.at(start), 0)
        if not 17 <= century <= 20:
            return None
        if decade := language.decades.get(self.at(start + 1)):
            return Numeral(start, start + 2, f"{century}{decade}", "decade")
        if not (found := self._two_digits(start + 1)):
            return None
        year, stop = found
        following = self.at(stop)
        if self.unit(stop) or following in language.scales or following in language.lists["counted"]:
            return None
        if following in language.lists["periods"] and self.at(stop + 1).startswith(language.words["old"]):
            return None
        if following == language.words["point"] and self.at(stop + 1) in language.digits:
            return None
        if self.at(start - 1) in language.months and year in (19, 20) and self._two_digits(stop):
            return None  # A day, then a year.
        return Numeral(start, stop, f"{century}{year:02}", "year")

    def _hundreds_unsaid(self, start: int) -> Numeral | None:
        """ "One thirty seven", unless it could well be one of something that measures thirty-seven."""
        language = self._language
        hundreds = language.cardinals.get(self.at(start), 0)
        if not 0 < hundreds < 10 or not (found := self._two_digits(start + 1)):
            return None
        rest, stop = found
        before, following, unit = self.at(start - 1), self.at(stop), self.unit(stop)
        if before in language.months or self.follows_prefix(start) or self._year(start + 1):
            return None
        if hundreds == 2 and before in language.lists["gases"]:
            return None
        scale = language.scales.get(following, 1)
        if rest >= 10:
            plural = unit and following != unit[0].spoken[1] and following not in map(str.lower, unit[0].written)
            decimal = following == language.words["point"] and self.at(stop + 1) in language.digits
            if (
                (unit and not plural)
                or (following in language.lists["measures"] and not decimal)
                or following == HYPHEN
            ):
                return None
            timely = before in language.lists["before_times"] and rest < 60 and scale == 1
            if timely and not unit and following not in (language.words["over"], language.words["point"]):
                return None
        if scale == 100:
            return None
        return Numeral(start, stop, f"{hundreds}{rest:02}", "plain", scale)

    def _is_content(self, index: int) -> bool:
        key = self.at(index)
        return bool(key) and is_word(key) and key not in self._language.lists["common"]
