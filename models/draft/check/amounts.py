"""Finds the numbers that could have been written another way.

"Ninety two" is one number unless the words on its two sides each want one of their own: in "pulse ninety two weeks
ago", "pulse" wants a value and "weeks" a count.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise, takewhile
from typing import NamedTuple

from models.draft.check.accounts import Figure
from models.draft.check.context import Context
from models.draft.check.numbers import Split, cardinal, is_number_word, likeliest, splits
from models.draft.guesses import Claims
from models.text.clinical import is_clinical, is_drug
from models.text.letters import is_letter

_SIGHT_LINES = {"20": {10, 15, 20, 25, 30, 40, 50, 60, 70, 80, 100, 200, 400}, "6": {12, 18, 24, 36, 60}}
_MOST_TIMES = 12
_MOST_LITRES = 60
_MOST_SPOONED = 30
"""Millilitres."""
_FEW = ("1", "2", "3", "4")
_BEFORE_HOURS = ("at", "around", "until", "till", "since", "before", "after")
_DOSE_UNITS = ("milligram", "microgram", "gram", "milliliter", "unit", "milliequivalent", "pound", "dollar", "euro")


class Doubt(NamedTuple):
    start: int
    stop: int
    """The heard words."""
    digits: str
    """What the draft has for them, if that is one number."""
    other: str
    """With `as_said`, it may be empty for what the draft has."""
    likelier: bool = False
    """The other reading should stand in the draft."""
    as_said: bool = False
    """The words should, as neither reading can be trusted."""
    cut: int = 0
    """The heard word at which the other reading's second number begins."""


def doubts(context: Context, figures: Sequence[Figure], claims: Claims) -> Iterator[Doubt]:
    inside = {at for figure in figures for at in range(figure.start, figure.stop)}
    joined = {at for figure in figures for at in range(figure.start + 1, figure.stop)}
    for figure in (*figures, *(() if claims.punctuated else _in_words(context, inside))):
        if figure.stop - figure.start > 1 and (doubt := _Number(context, figure, claims.medical).doubt()):
            yield doubt
    language = context.language
    for at, key in enumerate(context.keys):
        if key == language.words["point"] and at not in inside and (doubt := _unwritten_point(context, at)):
            yield doubt
        elif key in language.cardinals and at not in joined and at + 1 not in joined:
            yield from _unjoined(context, at)
            yield from _seconds_or_rank(context, at)
        if key == "thousand":
            yield from _year_and_amount(context, at, figures)
    for whole, part in pairwise(figures):
        yield from _pence_or_count(context, whole, part)


def _in_words(context: Context, in_digits: set[int]) -> Iterator[Figure]:
    """The hyphen of "forty-two bedroom flats" joins them as surely as digits would."""
    cardinals = context.language.cardinals
    for at, (tens, ones) in enumerate(pairwise(context.keys)):
        if tens in cardinals and ones in cardinals and in_digits.isdisjoint((at, at + 1)):
            value = cardinal((tens, ones), context.language)
            yield from [Figure(str(value), at, at + 2)] * bool(value)


def _unwritten_point(context: Context, at: int) -> Doubt | None:
    """ "Point 5 mg" is ten times "0.5 mg"."""
    language, following = context.language, context.after(at + 1, 4)
    count = next((k for k, word in enumerate(following) if word not in language.digits), 3)
    idiom = context.before(at, 1)[0] in ("that", "this", "which", "some", "what", "any", "no")
    measured = following[count] in language.unit_starts or not context.is_in(
        context.before(at, 1)[0], "point_modifiers"
    )
    if not count or idiom or not measured or context.said(at + 1, at + 1 + count) != tuple(following[:count]):
        return None
    return Doubt(at, at + 1 + count, "", "0." + "".join(str(language.digits[word]) for word in following[:count]))


def _seconds_or_rank(context: Context, at: int) -> Iterator[Doubt]:
    """ "A twenty second pause" has one reading, and "her twenty second admission" two."""
    language, left = context.language, context.before(at, 1)[0]
    tens, (following, noun) = language.cardinals[context.keys[at]], context.after(at + 1, 2)
    definite = (context.is_in(left, "determiners") and left not in ("a", "an", "one")) or left.endswith("'s")
    ranked = context.is_in(noun, "ordinal_nouns") or noun in language.months
    if tens >= 20 and following == language.words["second"] and definite and context.is_content(noun) and not ranked:
        yield Doubt(at, at + 2, "", f"{tens + 2}nd", as_said=True)


def _year_and_amount(context: Context, at: int, figures: Sequence[Figure]) -> Iterator[Doubt]:
    """ "By two thousand and thirty two million homes" has a year in it, and the words do not tell where that ends."""
    language, (times, left) = context.language, context.before(at, 2)
    if times != "two" or left == "between" or is_number_word(left, language):
        return
    following = context.after(at + 1, 6)
    linked = following[0] == language.words["and"]
    rest = list(takewhile(language.cardinals.__contains__, following[linked:-1]))
    scale = following[linked + len(rest)]
    if not rest or scale not in language.scales or (scale == "hundred" and len(rest) == 1 and not linked):
        return
    stop = context.keys.index(scale, at + 1) + 1
    stop = next((figure.stop for figure in figures if figure.start < stop <= figure.stop), stop)
    year, amount = 2000 + language.cardinals[rest[0]], context.said(at + 1, stop)[linked + 1 :]
    yield Doubt(at - 1, stop, "", f"{year}, {' '.join(amount)}" if rest[1:] else "", as_said=True)


def _pence_or_count(context: Context, whole: Figure, part: Figure) -> Iterator[Doubt]:
    """The "twenty" of "two hundred pounds twenty of which" is pence only if nothing follows that it could count."""
    language, between = context.language, context.said(whole.stop, part.start)
    unit = language.unit_phrases.get(between)
    if not unit or unit.name not in language.currencies or context.after(whole.stop, 2)[1] != context.keys[part.start]:
        return
    right = context.after(part.stop, 1)[0]
    if right in language.unit_starts or context.is_in(right, "after_prices", "counted") or len(part.digits) != 2:
        return
    # Small prices have pence more often than not.
    subject = context.is_in(right, "verbs") and len(whole.digits) > 1
    if right == language.words["of"] or subject or context.is_content(right):
        yield Doubt(whole.start, part.stop, "", "", as_said=True)


def _unjoined(context: Context, at: int) -> Iterator[Doubt]:
    """Two numbers in the draft that may be one: "two 50 mg", "at two thirty"."""
    language, following = context.language, context.after(at + 1, 5)
    length = next((size for size in (2, 1) if 10 <= (cardinal(tuple(following[:size]), language) or 0) < 100), 0)
    first, left = language.cardinals[context.keys[at]], context.before(at, 1)[0]
    counts = any(
        following[length] in words for words in (language.scales, language.unit_starts, language.lists["counted"])
    )
    if length and first in (19, 20) and context.is_in(left, "before_years") and counts:
        yield Doubt(at, at + 1 + length, "", "", as_said=True)  # "By twenty thirty five million homes".
    if not length or not 0 < first <= _MOST_TIMES or is_number_word(left, language):
        return
    stop, second, right = at + 1 + length, cardinal(tuple(following[:length]), language) or 0, following[length]
    if context.said(at + 1, stop) != tuple(following[:length]) or following[length - 1] not in language.cardinals:
        return
    unit = language.unit_phrases.get((right,))
    timed = context.is_in(right, "times_of_day") or not context.is_content(right)
    if unit and unit.name in _DOSE_UNITS:
        counts = any(context.is_in(word, "dose_forms") or context.is_plural(word) for word in following[length + 1 :])
        valued = (is_drug(left) or context.is_in(left, "readings")) and (first < 10 or second == 50)
        yield Doubt(at, stop, "", f"{first}{second}", valued and not counts)
    elif context.is_in(left, "before_times") and second < 60 and timed:
        yield Doubt(at, stop, "", f"{first}:{second}", likelier=True)


class _Number:
    """One that was said in several words."""

    def __init__(self, context: Context, figure: Figure, medical: bool) -> None:
        self._context, self._figure, self._language, self._medical = context, figure, context.language, medical
        self._said = context.said(figure.start, figure.stop)
        self._before, self._after = context.before(figure.start, 6), context.after(figure.stop, 4)
        self._left, self._right = self._before[0], self._after[0]
        owning = self._before[context.is_in(self._left, "joining") :]
        self._owner = "".join(takewhile(is_letter, owning))[::-1] or owning[0]
        """What the number is the value of: "pulse" in "pulse was ninety"."""
        self._splits = list(splits(self._said, self._language))
        self._value = float(figure.digits.replace(",", ""))

    def doubt(self) -> Doubt | None:
        (digits, start, stop), said, language = self._figure, self._said, self._language
        hesitation = next((at - start for at in range(start, stop) if self._context.is_idle(at)), 0)
        if any(split.cut == hesitation and said[split.cut] not in language.scales for split in self._splits):
            return Doubt(start, stop, digits, digits, as_said=True)  # The speaker may have changed their mind.
        if said[-1] in language.ordinals:
            return self._ordinal()
        if language.words["point"] in said and (doubt := self._decimal()):
            return doubt
        if len(said) > 2 and all(word in language.digits for word in said) and digits[1:-1] != "0":
            labelled = len(said) > 4 or self._is_in(self._owner, "labels", "numbered", "small_labels")
            return None if labelled else Doubt(start, stop, digits, " ".join(digits))
        if doubt := self._range():
            return doubt
        if not self._splits or said[-1] in language.decades or self._right in language.scales:
            return None
        rules = (
            self._sight,
            self._grade,
            self._doses,
            self._odd_end,
            self._share,
            self._volume,
            self._by_both_sides,
            self._after_month,
            self._count_in_a_dose,
            self._by_the_left,
            self._run_together,
        )
        return next((doubt for rule in rules if (doubt := rule())), None)

    def _is_in(self, word: str, *names: str) -> bool:
        return self._context.is_in(word, *names)

    def _as_two(self, split: Split, likelier: bool = False, *, counting: bool = False) -> Doubt:
        digits, start, stop = self._figure
        first = " ".join(self._said[: split.cut]) if counting else f"{split.first},"
        return Doubt(start, stop, digits, f"{first} {split.second}", likelier, cut=start + split.cut)

    def _ordinal(self) -> Doubt | None:
        """ "Twenty first time buyers"."""
        near = (self._left, *self._after[:2])
        ranked = self._is_in(self._left, "determiners") or self._right in ("of", "century")
        if ranked or any(word in self._language.months for word in near) or not self._splits:
            return None
        _, start, stop = self._figure
        return Doubt(start, stop, "", f"{self._splits[-1].first} {self._said[-1]}") if self._right else None

    def _decimal(self) -> Doubt | None:
        (digits, start, stop), said, point = self._figure, self._said, self._language.words["point"]
        valued = is_drug(self._owner) or self._is_in(self._owner, "readings", "changes", "roughly")
        measured = self._right in self._language.unit_starts or self._right in self._language.scales
        if said[0] == point and not valued and (self._context.is_content(self._left) or not measured):
            return Doubt(start, stop, digits, f"{point} {digits.partition('.')[2]}")
        opening = not self._context.is_content(self._before[1]) and not self._is_in(self._before[1], "verbs")
        counted = self._is_plural() or self._right in self._language.scales or (measured and opening)
        fraction = likeliest(said[said.index(point) + 1 :], self._language) or digits.partition(".")[2]
        if said[:2] == ("one", point) and self._left == "at" and (counted or (measured and fraction.endswith("0"))):
            likelier = not self._before[1] or fraction.endswith("0")
            return Doubt(start, stop, digits, f"one {point} {fraction}", likelier, cut=start + 1)
        things = self._is_in(self._right, "people") or (self._is_plural() and not self._is_in(self._right, "counted"))
        if said[1] == point and not self._splits and things and not valued and not self._medical:
            return Doubt(
                start, stop, digits, f"{said[0]} {point}, {fraction}"
            )  # "I make one point two schools closed".
        if self._splits and self._is_dose_unit() and not is_drug(self._owner):
            # A result is seldom in milligrams, and a dose seldom has two decimals unless they are quarters.
            result = self._is_in(self._owner, "readings")
            if result or not (digits.startswith("0") or digits.endswith(("25", "75"))):
                return self._as_two(self._splits[-1], likelier=result and not digits.endswith(("25", "75")))
        if self._splits and (self._is_time() or (self._is_plural() and self._right != "times")):
            return self._as_two(self._splits[-1], likelier=self._is_time() and not self._right.startswith("second"))
        if len(said) - said.index(point) == 4 and said[-2] not in self._language.digits and not is_drug(self._owner):
            return self._as_two(self._splits[-2]) if self._splits[1:] else None
        return None

    def _sight(self) -> Doubt | None:
        """ "Twenty forty" is no year on an eye chart."""
        digits, start, stop = self._figure
        first = self._splits[0]
        around = self._context.keys[max(0, start - 12) : stop + 6]
        if first.cut > 1 or (self._is_in(self._left, "before_years") and self._left != "of"):
            return None
        if float(first.second) in _SIGHT_LINES.get(first.first, ()) and not self._language.lists["sight"].isdisjoint(
            around
        ):
            return Doubt(start, stop, digits, f"{first.first}/{first.second}", likelier=True)
        return None

    def _is_dose_unit(self) -> bool:
        unit = self._language.unit_phrases.get((self._right,)) or self._language.unit_phrases.get(
            tuple(self._after[:2])
        )
        per_volume = not self._language.lists["per_volume"].isdisjoint(self._after)
        return (
            unit is not None
            and unit.name in _DOSE_UNITS
            and unit.name not in self._language.currencies
            and not per_volume
        )

    def _grade(self) -> Doubt | None:
        """The "two plus" of "pulse eighty two plus edema"."""
        last = self._last_split()
        if self._right != self._language.words["plus"] or last.second not in _FEW:
            return None
        if is_number_word(self._after[1], self._language) or not self._context.is_content(self._after[1]):
            return None
        return self._as_two(last, likelier=self._medical or self._is_in(self._owner, "readings"))

    def _doses(self) -> Doubt | None:
        """ "Twenty ten" is no year among other doses, and in medicine only where something dates it."""
        language = self._language
        if self._said[0] != "twenty" or not (self._is_year() and self._is_paired()):
            return None
        if any(word in language.months for word in self._before[:4]) or self._left in ("in", "since", "year"):
            return None
        rest = self._context.after(self._figure.stop, 8)
        beyond = next((word for word in rest if word not in (*language.cardinals, "and", "then", "or", "to")), "")
        unit = language.unit_phrases.get((beyond,))
        dosed = beyond != self._right and unit and unit.name in _DOSE_UNITS and unit.name not in language.currencies
        drugged = any(map(is_drug, self._before)) and not self._is_in(self._left, "before_years")
        if dosed or drugged or (self._medical and not self._is_in(self._left, "before_years")):
            listed = dosed or self._left in language.cardinals or self._right in language.cardinals
            return self._as_two(self._splits[0], likelier=bool(listed) or is_drug(self._owner))
        return None

    def _odd_end(self) -> Doubt | None:
        """Thousands and millions seldom end in a digit that has no "and" before it."""
        *_, scale, last = self._said
        size = self._language.scales.get(scale, 0)
        if size < 1000 or last not in self._language.cardinals or self._is_year():
            return None
        digits, start, stop = self._figure
        doubted = size > 1000 or self._is_in(self._right, "measures")
        return Doubt(start, stop, digits, "", as_said=True) if doubted and self._right else None

    def _share(self) -> Doubt | None:
        """Its end may be a part of something: "twenty twenty one in four", "of the ninety seven were approved"."""
        (digits, start, stop), language, last, right = self._figure, self._language, self._last_split(), self._right
        if right in language.denominators and float(last.second) < language.denominators[right]:
            return Doubt(start, stop, digits, "", as_said=True)
        beyond = self._after[1:] if right in ("in", "of") else self._after[2:] if right == "out" else [""]
        whole = language.cardinals.get(next((word for word in beyond if word not in ("every", "the")), ""), 0)
        dated = right == "in" and whole in (19, 20)
        if float(last.second) < whole < self._value and not dated and language.scales.keys().isdisjoint(beyond):
            return self._as_two(last, likelier=self._is_year())
        if self._is_year():
            single = last.second == "1" and self._context.is_content(right) and not self._is_plural()
            opening = self._is_in(self._left, "before_years") and not self._context.is_content(self._before[1])
            return self._as_two(last) if opening and (single or right == "of") else None
        if "of" not in self._before[:3] and "among" not in self._before[:3]:
            return None
        at = next(k for k, word in enumerate(self._before) if word in ("of", "among"))
        opening = self._before[at + 1] == "out" or not self._context.is_content(self._before[at + 1])
        partitive = opening or (at > 0 and self._is_in(self._before[at - 1], "determiners"))
        predicate = self._is_in(right, "verbs") or (
            right.endswith("ed") and not self._context.is_plural(self._after[1])
        )
        nameless = opening and self._context.is_content(right) and not self._context.is_content(self._after[1])
        nameless = nameless and not (self._is_plural() or self._is_time() or right in language.unit_starts)
        acting = self._is_in(self._after[1], "verbs") or self._after[1].endswith("ed")
        named = self._before[at + 1] == "out" and self._is_plural() and acting
        return self._as_two(last) if partitive and (predicate or nameless or named or right == "only") else None

    def _after_month(self) -> Doubt | None:
        """A date takes the first words of "june twenty two lesions", and what is counted needs the last."""
        language, right = self._language, self._right
        month = next((k for k, word in enumerate(self._before[:3]) if word in language.months), None)
        if month is None or (month and not self._is_year() and self._before[:month] != ["the"]) or self._value > 2100:
            return None
        measured = self._is_dose_unit() or (right in language.unit_starts and len(right) > 1)
        described = self._context.is_content(right) and self._context.is_plural(self._after[1]) and not self._is_year()
        counted = measured or described or self._is_plural() or self._is_time()
        single = self._said[-1] == "one" and self._context.is_content(right) and not is_number_word(right, language)
        if not (counted or ((single or right == "of") and not self._is_year())):
            return None
        day = self._last_split() if self._is_year() or self._value < 100 else self._splits[0]
        return self._as_two(day, likelier=measured and self._before[month + 1] == "on")

    def _volume(self) -> Doubt | None:
        """A strength and a spoonful in "one sixty five milliliters", a saturation and a flow in "ninety two liters"."""
        phrases, last = self._language.unit_phrases, self._last_split()
        said = "ml" if self._right in ("mil", "mils", "mls") else self._right
        unit = phrases.get((said,)) or phrases.get(tuple(self._after[:2]))
        if not unit or not self._medical or not self._language.lists["per_volume"].isdisjoint(self._after[:2]):
            return None
        if unit.name == "liter":
            return self._as_two(last, likelier=self._value > _MOST_LITRES)
        if not self._is_in(unit.name, "liquid_measures") or float(last.second) > _MOST_SPOONED:
            return None
        drugged = any(map(is_drug, self._before[:3]))
        taken = any(self._is_frequency(self._figure.stop + k) for k in (1, 2, 3))
        return self._as_two(last, likelier=drugged and self._value > 100) if drugged or taken else None

    def _count_in_a_dose(self) -> Doubt | None:
        """ "Four hundred two daily" may be two of something, whatever it is called."""
        last, stop = self._last_split(), self._figure.stop
        if not self._medical or last.second not in _FEW or self._is_year() or self._is_usual_strength():
            return None
        if self._left == self._language.words["over"]:
            return None
        timed = not self._language.lists["times_of_day"].isdisjoint(self._after[:3]) or "bedtime" in self._after[:2]
        timed = timed and self._right in ("in", "at", "each") and not self._is_in(self._owner, "readings")
        return self._as_two(last) if timed or self._is_frequency(stop) else None

    def _is_frequency(self, at: int) -> bool:
        """Whether the words from here say how often or by what route."""
        words = self._context.after(at, 3)
        spelled = "".join(takewhile(is_letter, words))
        rate = self._is_in(words[0], "rates") and self._is_in(words[1], "periods")
        named = self._is_in(words[0], "frequencies") or words[1] in ("times", "needed", "mouth")
        return rate or named or spelled[:1] == "q" or any(self._is_in(spelled[:n], "routes") for n in (2, 3))

    def _is_usual_strength(self) -> bool:
        return (self._owner, self._value) in (("aspirin", 81), ("asa", 81))

    def _range(self) -> Doubt | None:
        """ "Two to three hundred" may begin at 200, and "between two hundred and fifty" at 200 too."""
        (_, start, stop), said, language = self._figure, self._said, self._language
        if self._left == "between" and self._splits and "and" in said and "and" not in self._after:
            return self._as_two(next((s for s in self._splits if said[s.cut] == "and"), self._splits[-1]))
        scale = max(language.scales.get(word, 0) for word in said)
        if scale and (rough := self._rough_range(scale)):
            return rough
        if (
            not scale
            or self._left not in ("to", "or", "and", "through")
            or (self._left == "and" and "between" not in self._before)
        ):
            return None
        words = tuple(takewhile(lambda word: is_number_word(word, language), self._before[1:]))[::-1]
        for size in range(len(words), 0, -1):
            if low := likeliest(words[-size:], language):
                first = start - 1
                while len(self._context.said(first, start)) <= size:
                    first -= 1
                other = f"{round(float(low) * scale):,} {self._left} {self._value:,.0f}"
                return Doubt(first, stop, "", other, as_said=True) if 0 < float(low) < self._value // scale else None
        return None

    def _rough_range(self, scale: int) -> Doubt | None:
        """ "Two three hundred millilitres", as against "two three hundred milligram tablets"."""
        _, start, stop = self._figure
        low, high = self._language.cardinals.get(self._left, 0), self._value / scale
        counted = self._right in self._language.unit_starts and not self._right.endswith("s")
        if not low or high - low != (10 if low >= 20 else 1) or counted or self._context.is_idle(start - 1):
            return None
        other = f"{low * scale:,} to {self._value:,.0f}"
        return (
            None if is_number_word(self._before[1], self._language) else Doubt(start - 1, stop, "", other, as_said=True)
        )

    def _is_time(self) -> bool:
        return self._is_in(self._right.removesuffix("s"), "periods") or self._right == "seconds"

    def _is_plural(self) -> bool:
        """Not a unit, nor the name of the next reading, as "platelets" is."""
        right = self._right
        if right in self._language.unit_starts or self._is_in(right, "readings", "headings", "reading_units"):
            return False
        return self._context.is_plural(right) or self._is_in(right, "dose_forms")

    def _by_both_sides(self) -> Doubt | None:
        """Where the word after it is something counted."""
        right, left, owner, last = self._right, self._left, self._owner, self._last_split()
        unit = right in self._language.unit_starts and len(right) > 1
        if self._value > _MOST_TIMES and self._is_seldom_many():
            return self._as_two(last, likelier=True)
        if not (unit or self._is_time() or self._is_plural() or self._is_in(right, "measures")):
            return None
        if self._after[1] == "old" and self._value < 110 and self._is_in(left, "determiners", "verbs"):
            return None
        if doubt := self._count_of_things():
            return doubt
        if self._is_small_label():
            return self._as_two(self._splits[0], likelier=True)
        if self._is_in(owner, "readings") or (left == "over" and is_number_word(self._before[1], self._language)):
            return self._after_reading()
        if self._is_in(left, "labels", "dispensing") or (self._is_year() and self._is_in(left, "before_years")):
            return None if unit and not self._is_in(left, "labels") else self._as_two(last, self._said[-1] == "hundred")
        if unit:
            return None
        if is_drug(owner) and left != "for":
            return self._as_two(last, likelier=True)
        if self._is_time():
            dated = self._is_in(self._after[1], "since") and (not right.startswith("year") or self._may_have_value())
            return self._as_two(last) if dated and not self._is_in(left, "roughly") and left else None
        return self._as_two(last) if self._is_in(left, "ages") or is_clinical(left) or self._is_valued() else None

    def _is_valued(self) -> bool:
        """Whether the number says what something is, as in "she is forty"."""
        return self._left in ("is", "was", "am") and self._owner not in ("there", "it", "that", "this")

    def _may_have_value(self) -> bool:
        """In medicine any noun may, unless it names an event, as "appendectomy" does."""
        event = self._left.endswith(tuple(self._language.lists["event_endings"]))
        return self._is_valued() or (self._medical and self._context.is_content(self._left) and not event)

    def _after_reading(self) -> Doubt | None:
        """A pulse is not in weeks, nor a saturation in litres."""
        right, last = self._right, self._last_split()
        if self._is_in(right, "reading_units") or not self._language.lists["per_volume"].isdisjoint(self._after):
            return None
        unfit = self._is_time() or right.startswith("lit")
        return self._as_two(last, likelier=unfit and self._value > 48 and float(last.second) < 10)

    def _last_split(self) -> Split:
        """The one that takes least from the end, short of a bare "hundred"."""
        whole = [split for split in self._splits if self._said[split.cut] not in self._language.scales]
        return (whole or self._splits)[-1]

    def _is_seldom_many(self) -> bool:
        """Nobody takes 51 puffs, or anything 503 times a day."""
        right = self._right
        if right == "times":
            return self._is_in(self._after[1], "rates")
        if (
            right in ("days", "nights", "mornings", "evenings")
            and self._is_in(self._after[1], "rates")
            and self._after[2] == "week"
        ):
            return True
        single = self._said[-1] == "one" and self._is_in(right, "dose_forms") and not right.endswith("s")
        return single or self._is_in(right, "few") or (right == "hourly" and self._value not in (24, 48, 72))

    def _count_of_things(self) -> Doubt | None:
        """ "Twenty five milligram tablets" may be twenty tablets."""
        right, left = self._right, self._left
        singular = (
            not right.endswith("s")
            and right not in ("percent", "per", "international")
            and "." not in self._figure.digits
        )
        plural = any(map(self._context.is_plural, self._after[1:3])) and self._context.is_content(self._after[1])
        described = self._is_in(left, "determiners") or is_drug(left) or is_number_word(left, self._language)
        if singular and plural and (not described or (self._after[1] == "olds" and left not in ("a", "an"))):
            return self._as_two(self._splits[0], likelier=self._is_year(), counting=True)
        return None

    def _is_small_label(self) -> bool:
        """ "Day" and "stage", but not the end of "twice a day"."""
        earlier = self._before[1]
        bound = (self._is_in(earlier, "determiners", "often") and earlier != "at") or is_number_word(
            earlier, self._language
        )
        return self._is_in(self._left, "small_labels") and not bound

    def _is_year(self) -> bool:
        return self._said[:2] == ("two", "thousand") or (1700 < self._value < 2100 and self._is_paired())

    def _is_paired(self) -> bool:
        """Said as "one thirty" or "nineteen twenty"."""
        whole = self._said[: (*self._said, self._language.words["point"]).index(self._language.words["point"])]
        return len(whole) > 1 and cardinal(whole, self._language) is None and whole[-1] != self._language.words["half"]

    def _by_the_left(self) -> Doubt | None:
        first, last, left = self._splits[0], self._last_split(), self._left
        if self._is_in(left, "plural_labels") and (self._is_paired() or "and" in self._said):
            return self._as_two(first if self._is_paired() else last, likelier=self._is_year())
        if self._is_small_label() and self._is_paired() and not self._is_year():
            return self._as_two(first, likelier=True)
        if left in self._language.months and self._value > 2100:
            return self._as_two(first, likelier=True)
        few = last.second in _FEW and not self._is_usual_strength()
        unmeasured = self._right not in self._language.unit_starts and "." not in self._figure.digits
        dosed = is_drug(left) and not self._is_in(left, "readings")
        return self._as_two(last) if dosed and few and unmeasured and self._right else None

    def _run_together(self) -> Doubt | None:
        """ "Two thirty" is 230, a time, or two of something, unless its neighbours tell."""
        (digits, start, stop), first, left = self._figure, self._splits[0], self._left
        if not self._is_paired() or self._is_year() or "." in digits or self._said[1] in self._language.zeros:
            return None
        measured = self._right in self._language.unit_starts
        if measured and float(first.second) < 60 and not self._is_in(self._owner, "readings"):
            # "At nine twenty units were given".
            stated = not self._before[1] or not {"was", "were", "given"}.isdisjoint(self._context.after(stop, 5))
            if left in _BEFORE_HOURS or (left in ("by", "about") and not self._before[1]):
                return self._as_two(first, likelier=stated)
        if "over" in (left, self._right) or is_drug(self._owner) or self._is_in(left, "labels", "numbered"):
            return None
        if measured:
            counted = self._context.is_content(left) or self._is_in(self._after[1], "dose_forms")
            return self._as_two(first, counting=True) if counted and not self._is_in(left, "readings") else None
        if any(self._is_in(word, "readings") for word in self._before):
            return None
        daytime = not self._language.lists["times_of_day"].isdisjoint(self._after)
        if float(first.second) < 60 and (daytime or self._is_in(left, "before_clock")):
            return Doubt(start, stop, digits, f"{first.first}:{first.second}", likelier=daytime)
        return self._as_two(first) if likeliest(self._said, self._language) else None
