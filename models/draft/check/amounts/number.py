"""A number that was said in several words, and what its neighbours tell of it."""

from itertools import takewhile

from models.draft.check.accounts import Figure
from models.draft.check.amounts.doubt import Doubt
from models.draft.check.context import Context
from models.draft.check.numbers import Split, cardinal, is_number_word, splits
from models.text.letters import is_letter

MOST_TIMES = 12
"""More tablets at once, or times a day, are unheard of. It is also the last hour on a clock."""
MINUTES_IN_HOUR = 60
CENTURIES = (19, 20)
_EARLIEST_YEAR, LATEST_YEAR = 1700, 2100
FEW = ("1", "2", "3", "4")
DOSE_UNITS = ("milligram", "microgram", "gram", "milliliter", "unit", "milliequivalent", "pound", "dollar", "euro")


class SpokenNumber:
    """`before` has the nearest word first. `splits` are the ways to read it as two numbers, the earliest cut first."""

    def __init__(self, context: Context, figure: Figure, medical: bool) -> None:
        self.context, self.figure, self.language, self.medical = context, figure, context.language, medical
        self.said = context.said(figure.start, figure.stop)
        self.before, self.after = context.before(figure.start, 6), context.after(figure.stop, 4)
        self.left, self.right = self.before[0], self.after[0]
        owning = self.before[context.is_in(self.left, "joining") :]
        self.owner = "".join(takewhile(is_letter, owning))[::-1] or owning[0]
        """What the number is the value of: "pulse" in "pulse was ninety"."""
        self.splits = list(splits(self.said, self.language))
        self.value = float(figure.digits.replace(",", ""))

    def is_in(self, word: str, *names: str) -> bool:
        return self.context.is_in(word, *names)

    def as_two(self, split: Split, likelier: bool = False, *, counting: bool = False) -> Doubt:
        digits, start, stop = self.figure
        first = " ".join(self.said[: split.cut]) if counting else f"{split.first},"
        return Doubt(start, stop, digits, f"{first} {split.second}", likelier, cut=start + split.cut)

    def last_split(self) -> Split:
        """The one that takes least from the end, short of a bare "hundred"."""
        whole = [split for split in self.splits if self.said[split.cut] not in self.language.scales]
        return (whole or self.splits)[-1]

    def is_dose_unit(self) -> bool:
        unit = self.language.unit_phrases.get((self.right,)) or self.language.unit_phrases.get(tuple(self.after[:2]))
        per_volume = not self.language.lists["per_volume"].isdisjoint(self.after)
        return (
            unit is not None
            and unit.name in DOSE_UNITS
            and unit.name not in self.language.currencies
            and not per_volume
        )

    def is_time(self) -> bool:
        return self.is_in(self.right.removesuffix("s"), "periods") or self.right == "seconds"

    def is_plural(self) -> bool:
        """Not a unit, nor the name of the next reading, as "platelets" is."""
        right = self.right
        if right in self.language.unit_starts or self.is_in(right, "readings", "headings", "reading_units"):
            return False
        return self.context.is_plural(right) or self.is_in(right, "dose_forms")

    def is_year(self) -> bool:
        return self.said[:2] == ("two", "thousand") or (_EARLIEST_YEAR < self.value < LATEST_YEAR and self.is_paired())

    def is_paired(self) -> bool:
        """Said as "one thirty" or "nineteen twenty"."""
        whole = self.said[: (*self.said, self.language.words["point"]).index(self.language.words["point"])]
        return len(whole) > 1 and cardinal(whole, self.language) is None and whole[-1] != self.language.words["half"]

    def is_small_label(self) -> bool:
        """ "Day" and "stage", but not the end of "twice a day"."""
        earlier = self.before[1]
        led = self.is_in(earlier, "determiners", "often") and earlier != "at"
        return self.is_in(self.left, "small_labels") and not (led or is_number_word(earlier, self.language))

    def is_usual_strength(self) -> bool:
        return (self.owner, self.value) in (("aspirin", 81), ("asa", 81))
