"""Writes numbers with their units, signs and dates."""

from collections.abc import Collection, Sequence
from itertools import pairwise, takewhile
from typing import NamedTuple

from models.text import choices
from models.text.habits import NO, YES
from models.text.house_rules import MEDICAL, PARLIAMENT
from models.text.language import Currency, Language, Unit
from models.text.letters import is_letter
from models.text.meaning import is_compound_number
from models.text.numerals import Numeral, Reader
from models.text.style import HouseStyle
from models.text.tokens import HYPHEN, SENTENCE_ENDS
from models.text.words import capitalised

_HOURS = frozenset(map(str, range(1, 13)))
_SUBJECT_REACH = 10
"""How many words before an amount may tell what it is of."""


class Piece(NamedTuple):
    """What is written for the tokens from `start` to `stop`. Blanks in it part words."""

    text: str
    start: int
    stop: int
    joins_left: bool = False
    joins_right: bool = False


def in_pence(numeral: Numeral, reader: Reader, style: HouseStyle) -> bool:
    """ "Five p a litre", but not "five p m"."""
    following = reader.at(numeral.end + 1)
    spelled = is_letter(following) and following not in ("a", "i")
    return style.field == PARLIAMENT and reader.at(numeral.end) == "p" and numeral.kind == "plain" and not spelled


class AmountWriter:
    def __init__(self, tokens: Sequence[str], reader: Reader, language: Language, style: HouseStyle) -> None:
        self._tokens, self._reader, self._language, self._style = tokens, reader, language, style
        self._pieces: list[Piece] = []
        self._ranged: set[Numeral] = set()
        """Both ends of each range that says its unit or its scale only once."""

    def write(self, numerals: Sequence[Numeral], taken: Collection[int], written: bool) -> list[Piece]:
        """Pieces in order, none of them over a token that is `taken`."""
        numerals = [numeral for numeral in numerals if numeral.start not in taken]
        following = [*numerals[1:], None]
        links = [choices.link(first, second, self._reader) for first, second in zip(numerals, following, strict=False)]
        pairs = zip(numerals, numerals[1:], links, strict=False)
        self._ranged = {end for low, high, link in pairs if self._is_range(low, link) for end in (low, high)}
        joints = self._slashes(numerals, links)
        if written:
            joints = {index for index in joints if not any(map(self._reads_well, numerals[index : index + 2]))}
        digits = self._digits(numerals, links, joints)
        for index, numeral in enumerate(numerals):
            if numeral.start < self._reached or (written and self._reads_well(numeral)):
                continue
            kept = len(self._pieces)
            if in_pence(numeral, self._reader, self._style):
                self._pieces.append(Piece(f"{numeral.digits}p", numeral.start, numeral.end + 1))
            elif index and self._ends_financial_year(numerals[index - 1], numeral):
                self._pieces.append(Piece(f"-{numeral.digits}", numeral.start, numeral.stop, joins_left=True))
            elif not self._day(numeral, following[index]) and not (index not in joints and self._code(numeral)):
                if digits[index]:
                    self._amount(numeral, self._date_part(index, joints))
                else:
                    self._in_words(numeral)
            if self._reached == numeral.end and digits[index] and links[index]:
                ranged = links[index] == self._language.words["to"] and digits[index + 1] and numeral.kind != "ordinal"
                if index in joints or (ranged and not written and self._is_dashed(numeral, numerals[index + 1])):
                    self._pieces.append(
                        Piece("/" if index in joints else "-", numeral.end, numeral.end + 1, True, True)
                    )
            if self._reached == numeral.end and self._reader.is_suture_size(numeral.start):
                self._pieces.append(Piece("-0", numeral.end, numeral.end + 1, joins_left=True))
            if any(at in taken for piece in self._pieces[kept:] for at in range(piece.start, piece.stop)):
                del self._pieces[kept:]
        return self._pieces

    @property
    def _reached(self) -> int:
        return self._pieces[-1].stop if self._pieces else 0

    def _reads_well(self, numeral: Numeral) -> bool:
        """Whether a number should stay in words where a recogniser or a typist chose them."""
        reader, start = self._reader, numeral.start
        if numeral.kind == "written":
            return False
        if numeral in self._ranged or [reader.at(at) for at in range(start - 1, start + 2)] == ["at", "one", "point"]:
            return True
        unit = reader.unit(numeral.end)
        return not (unit and (unit[0].abbreviated or numeral.stop > start + 1))

    def _is_range(self, low: Numeral, link: str) -> bool:
        words = self._language.words
        if link == words["and"]:
            return self._reader.at(low.start - 1) == "between"
        dated = low.kind == "year" or (low.kind == "written" and low.digits.isdecimal() and len(low.digits) == 4)
        return link in (words["to"], words["or"], "through", HYPHEN) and not dated

    def _ends_financial_year(self, year: Numeral, numeral: Numeral) -> bool:
        """ "Twenty twenty four twenty five", where nothing follows that there could be 25 of."""
        if year.kind != "year" or not self._reached == year.end == numeral.start or numeral.scale > 1:
            return False
        after = self._reader.at(numeral.end)
        counts = after.isalpha() and (after not in self._language.lists["common"] or after == "of")
        counts = counts and self._reader.at(numeral.end + 1) != "year"
        return numeral.digits == str(int(year.digits) % 100 + 1) and len(numeral.digits) == 2 and not counts

    def _is_money(self, numeral: Numeral) -> bool:
        unit = self._reader.unit(numeral.end)
        return unit is not None and unit[0].name in self._language.currencies

    def _has_pence(self, numeral: Numeral) -> bool:
        unit = self._reader.unit(numeral.end)
        currency = unit and self._language.currencies.get(unit[0].name)
        return bool(unit and currency and self._reader.pence_after(unit[1], currency))

    def _is_dashed(self, first: Numeral, second: Numeral) -> bool:
        """Only a plain range is. "From 10 to 20" is a change, "10 to 6" a time, and medicine misreads any dash."""
        reader, language = self._reader, self._language
        low, high = (float(numeral.digits.replace(",", "").replace(":", ".")) for numeral in (first, second))
        changed = not language.lists["changes"].isdisjoint(map(reader.at, range(first.start - 4, first.start)))
        if changed or low >= high or self._is_money(second) or self._style.field == MEDICAL:
            return False
        return self._style.says(choices.dashed(first, second, reader, language))

    def _slashes(self, numerals: Sequence[Numeral], links: Sequence[str]) -> set[int]:
        """Which numerals have a slash after them."""
        over, slash = self._language.words["over"], self._language.words["slash"]
        joints = set()
        for index, link in enumerate(links):
            if link not in (over, slash):
                continue
            first, second = numerals[index : index + 2]
            if first.scale > 1 or second.scale > 1 or "ordinal" in (first.kind, second.kind) or self._is_money(second):
                continue
            chained = links[index + 1] == link or index - 1 in joints
            if link == slash or self._style.says(choices.slashed(first, second, chained, self._reader, self._language)):
                joints.add(index)
        return joints

    def _digits(self, numerals: Sequence[Numeral], links: Sequence[str], joints: set[int]) -> list[bool]:
        reader, language, words = self._reader, self._language, self._language.words
        digits = [False] * (len(numerals) + 1)
        for index in reversed(range(len(numerals))):
            numeral, later = numerals[index], numerals[index + 1 : index + 2]
            paired = digits[index + 1] and links[index] in (words["to"], words["and"], words["or"], HYPHEN)
            question = choices.in_digits(numeral, paired, reader, language)
            hyphened = links[index] == HYPHEN and later[0].kind == "plain" == numeral.kind
            if self._has_fraction(numeral) or (numeral.kind == "ordinal" and numeral.digits in ("1", "2")):
                digits[index] = False
            elif not question or index in joints or index - 1 in joints or hyphened:
                digits[index] = True
                digits[index + 1] |= hyphened
            elif reader.is_suture_size(numeral.start) or self._has_pence(numeral):
                digits[index] = True
            elif reader.at(numeral.start) == words["a"] and numeral.scale > 1 and numeral.digits == "1":
                digits[index] = False  # "Half a million" has no 1 in it.
            elif later and later[0].start == numeral.end and len(numeral.digits) == 1:
                digits[index] = False  # "Two 20 mg tablets" is harder to misread than "2 20 mg".
                digits[index + 1] &= not self._is_lone_digit(later[0])
            elif (index and self._is_clock_time(numerals[index - 1], numeral)) or (
                later and self._is_clock_time(numeral, later[0])
            ):
                digits[index] = False
            else:
                graded = reader.at(numeral.end) == words["plus"] and self._sign_after(numeral)
                digits[index] = graded or self._style.says(question)
        return digits

    def _is_lone_digit(self, numeral: Numeral) -> bool:
        reader = self._reader
        measured = reader.is_measured(numeral.end + (reader.at(numeral.end) == HYPHEN))
        return len(numeral.digits) == 1 and not measured and not reader.is_suture_size(numeral.start)

    def _has_fraction(self, numeral: Numeral) -> bool:
        """ "One third" and "two and a half" stay in words, as half of one in digits is easily misread."""
        reader, language, at = self._reader, self._language, numeral.end
        if numeral.kind != "plain" or "." in numeral.digits or numeral.scale > 1:
            return False
        if reader.at(at) == language.words["and"] and reader.at(at + 2) in language.denominators:
            return reader.at(at + 1) == language.words["a"] or reader.at(at + 1) in language.cardinals
        return len(numeral.digits) == 1 and reader.at(at + (reader.at(at) == HYPHEN)) in language.denominators

    def _is_clock_time(self, hour: Numeral, minutes: Numeral) -> bool:
        """Whether these could be one, as in "at two thirty", which is left for the typist."""
        timely = self._reader.at(hour.start - 1) in self._language.lists["before_times"]
        adjacent = hour.end == minutes.start and hour.digits in _HOURS and len(minutes.digits) == 2
        return timely and adjacent and not self._reader.is_measured(minutes.end)

    def _date_part(self, index: int, joints: set[int]) -> bool:
        """Whether this is a part of a date with slashes that takes two digits."""
        if {index - 1, index - 2} <= joints:
            return True
        dated = index in joints and (index + 1 in joints or index - 1 in joints)
        return dated and self._style.pick("padded date", NO) == YES

    def _in_words(self, numeral: Numeral) -> None:
        last = numeral.stop - 1
        if last > numeral.start and is_compound_number(
            self._reader.at(last - 1), self._reader.at(last), self._language
        ):
            self._pieces.append(Piece("-".join(self._tokens[last - 1 : last + 1]), last - 1, last + 1))

    def _code(self, numeral: Numeral) -> bool:
        """Letters and a number as one word: "Q3" by default, "CD30" or "IL-17" once the house has such words."""
        reader, before = self._reader, numeral.start - 1
        key = reader.at(before)
        if before < self._reached or numeral.kind != "plain":
            return False
        if key in self._language.lists["letter_words"]:
            return self._road(numeral)
        if reader.unit(numeral.end) or reader.at(numeral.end) in self._language.lists["counted"]:
            return False
        short = len(numeral.digits) < 3 and numeral.scale == 1 and reader.follows_prefix(numeral.start)
        prefix = self._style.pick(f"prefix {key}", key.upper() if short else "")
        if not prefix or (len(key) == 1 and (len(numeral.digits) > 2 or numeral.scale > 1)):
            return False
        self._pieces.append(Piece(prefix + numeral.digits, before, numeral.stop))
        return True

    def _road(self, numeral: Numeral) -> bool:
        """After "the", the "a" of "a fourteen" is no article."""
        reader, start = self._reader, numeral.start
        named = (reader.at(start - 2), reader.at(start - 1)) == ("the", "a") and numeral.digits.isdecimal()
        counts = numeral.scale > 1 or reader.is_measured(numeral.end) or reader.at(numeral.end) == HYPHEN
        if self._style.field != PARLIAMENT or not named or counts:
            return False
        self._pieces.append(Piece(f"A{numeral.digits}", start - 1, numeral.stop))
        return True

    def _day(self, numeral: Numeral, later: Numeral | None) -> bool:
        reader, language, style = self._reader, self._language, self._style
        if numeral.kind not in ("plain", "ordinal") or numeral.scale > 1 or not numeral.digits.isdecimal():
            return False
        if len(numeral.digits) > 2 or not 0 < int(numeral.digits) < 32 or reader.is_measured(numeral.end):
            return False
        start, stop = numeral.start, numeral.stop
        ordinal, has_of = numeral.kind == "ordinal", reader.at(stop) == language.words["of"]
        suffixed = ordinal and style.pick("day suffix", NO) == YES
        day = numeral.digits + language.ordinal_suffix(numeral.digits) * suffixed
        year_at = later.start if later and len(later.digits) == 4 and later.kind != "decade" else -1
        order = style.pick("month stands", "")
        if ordinal and self._is_month(stop + has_of, has_of or year_at == stop + 1):
            month = stop + has_of
            if order == "after" and not suffixed:
                start -= reader.at(start - 1) == language.words["the"] and start > self._reached
                stop = month
            else:
                day = numeral.digits + language.ordinal_suffix(numeral.digits)
            self._pieces += [Piece(day, start, stop), Piece(capitalised(self._tokens[month]), month, month + 1)]
        elif (
            start > self._reached
            and self._is_month(start - 1, year_at == stop)
            and self._opens_date(start - 1, year_at == stop)
        ):
            name = capitalised(self._tokens[start - 1])
            if order == "after" and ordinal:
                self._pieces.append(Piece(f"{day} {name}", start - 1, stop))
            else:
                parted = later is not None and later.start == stop
                self._pieces += [Piece(name, start - 1, start), Piece(day + "," * parted, start, stop)]
        else:
            return False
        return True

    def _is_month(self, index: int, dated: bool) -> bool:
        key, language = self._reader.at(index), self._language
        if key not in language.months:
            return False
        return dated or key not in language.lists["ambiguous_months"] or self._tokens[index].istitle()

    def _opens_date(self, index: int, dated: bool) -> bool:
        """A capital on the "march" of "we may march first" is only the punctuator's guess."""
        lists, before = self._language.lists, self._reader.at(index - 1)
        sure = dated or self._reader.at(index) not in lists["ambiguous_months"]
        return sure or before in lists["before_dates"] or before.endswith("ed") or not before.isalpha()

    def _amount(self, numeral: Numeral, padded: bool) -> None:
        reader, language, style = self._reader, self._language, self._style
        text, start, stop = numeral.digits.zfill(2 * padded), numeral.start, numeral.stop
        if (question := choices.separated(numeral, reader, language)) and style.says(question):
            whole, point, decimals = text.partition(".")
            text = f"{int(whole):,}{point}{decimals}"
        if numeral.kind in ("ordinal", "decade"):
            text += language.ordinal_suffix(text) if numeral.kind == "ordinal" else language.words["plural"]
            self._pieces.append(Piece(text, start, stop))
            return
        unit = reader.unit(numeral.end)
        if unit and self._money(numeral, text, unit):
            return
        for sign, role in (("#", "number"), ("-", "minus")):
            said = reader.at(start - 1) == language.words[role] and start - 1 > self._reached - (not self._pieces)
            if said and style.says(choices.signed(sign, start - 1, reader, language)):
                self._pieces.append(Piece(sign, start - 1, start, joins_right=True))
        self._pieces.append(Piece(text, start, stop))
        self._after_number(numeral)

    def _sign_after(self, numeral: Numeral) -> bool:
        """ "Two plus pulses", but not "two plus two"."""
        if numeral.scale > 1 or self._reader.at(numeral.end + 1) in self._language.number_starts:
            return False
        return self._style.says(choices.signed("+", numeral.end, self._reader, self._language))

    def _after_number(self, numeral: Numeral) -> None:
        reader, language, words, at = self._reader, self._language, self._language.words, numeral.end
        if half := reader.day_half(at):
            dotted = self._style.pick("day half", "dotted") == "dotted"
            if half[1] - at == 2:
                self._pieces.append(Piece(half[0] if dotted else half[0].replace(".", ""), at, half[1]))
        elif reader.at(at) == words["plus"] and self._sign_after(numeral):
            self._pieces.append(Piece("+", at, at + 1, joins_left=True))
        elif reader.at(at) == words["plural"] and numeral.digits.endswith("0") and numeral.scale == 1:
            self._pieces.append(Piece(words["plural"], at, at + 1, joins_left=True))
        elif reader.at(at) in language.lists["periods"] and reader.at(at + 1) == words["old"]:
            self._pieces.append(Piece(f"-{self._tokens[at]}-{self._tokens[at + 1]}", at, at + 2, joins_left=True))
        else:
            self._units(at + (reader.at(at) == HYPHEN))

    def _units(self, start: int) -> None:
        """A unit, and any that it is divided by."""
        first = True
        while found := self._reader.unit(start + (not first)):
            unit, stop = found
            written = self._written(unit)
            if not written or (first and self._tokens[start].lower() in map(str.lower, unit.written)):
                return
            if self._style.field == MEDICAL and written == "IU" and len(self._tokens[start]) > 2:
                return  # "International units" is safe as it was said.
            text = written if first else f"/{written}"
            self._pieces.append(Piece(text, start, stop, joins_left=not text[0].isalpha()))
            if self._reader.at(stop) != self._language.words["per"] or not written.isalpha():
                return
            start, first = stop, False

    def _written(self, unit: Unit) -> str:
        picked = self._style.pick(f"unit {unit.name}", unit.written[0] if unit.abbreviated else "")
        return picked if picked in unit.written or picked in unit.spoken else ""

    def _may_be_weight(self, numeral: Numeral, stop: int, currency: Currency) -> bool:
        """Pounds are money only where their size, their pence or the sentence shows it."""
        reader, lists = self._reader, self._language.lists
        earlier = map(reader.at, range(numeral.start - 1, numeral.start - 1 - _SUBJECT_REACH, -1))
        before = list(takewhile(lambda key: key not in SENTENCE_ENDS, earlier))
        after = list(takewhile(lambda key: key not in SENTENCE_ENDS, map(reader.at, range(stop, stop + 4))))
        paid = not lists["paying"].isdisjoint((*before, *after))
        if numeral.scale > 1:
            return reader.at(stop) == "of" and not paid
        if self._style.field == MEDICAL or not lists["weighing"].isdisjoint((*before[:5], *after[:3])):
            return True
        large = float(numeral.digits.replace(",", "").replace(":", ".")) >= 1000
        if reader.at(stop) == "of":
            return not (paid and large)
        rate = any(first in lists["rates"] and second in lists["paid_per"] for first, second in pairwise(after[:3]))
        return not (paid or rate or reader.pence_after(stop, currency) or (large and reader.at(stop - 1).endswith("s")))

    def _has_sign(self, currency: Currency, unit: str, default: bool) -> bool:
        return self._style.pick(f"unit {unit}", currency.sign if default else "") == currency.sign

    def _money(self, numeral: Numeral, text: str, found: tuple[Unit, int]) -> bool:
        reader, language = self._reader, self._language
        (unit, stop), scaled = found, numeral.scale > 1
        currency = language.currencies.get(unit.name)
        if not currency:
            currency = next((c for c in language.signs.values() if c.minor == unit.name and c.symbol), None)
            if not currency or scaled or not _is_cents(numeral) or not self._has_sign(currency, unit.name, False):
                return False
            text = f"0.{numeral.digits:0>2}"
        elif (
            reader.at(numeral.end) not in unit.spoken
            or not self._has_sign(currency, unit.name, currency.symbol or scaled)
            or (not currency.symbol and self._may_be_weight(numeral, stop, currency))
            or numeral in self._ranged  # "5 to £10 million" would part the 5 from both.
            or (reader.at(numeral.start - 2) in language.denominators and reader.at(numeral.start - 1) in ("to", "or"))
        ):
            return False
        elif (pence := reader.pence_after(stop, currency)) and not scaled and "." not in text:
            text, stop = f"{text}.{pence[0]:02}", pence[1]
        if text[-2:-1] == "." and not scaled:
            text += "0"
        self._pieces.append(Piece(currency.sign + text, numeral.start, numeral.stop if scaled else stop))
        if scaled:
            self._pieces.append(Piece(self._tokens[numeral.stop], numeral.stop, stop))
        return True


def _is_cents(numeral: Numeral) -> bool:
    return numeral.digits.isdecimal() and len(numeral.digits) < 3 and numeral.scale == 1
