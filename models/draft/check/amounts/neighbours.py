"""Numbers that the word before wants as a value and the word after as a count."""

from models.draft.check.amounts.doubt import Doubt
from models.draft.check.amounts.number import FEW, LATEST_YEAR, MOST_TIMES, SpokenNumber
from models.draft.check.numbers import is_number_word
from models.text.clinical import is_clinical, is_drug

_OLDEST_AGE = 110
_MOST_HOURS = 48
"""A reading above this is likelier to be two numbers than so many hours, weeks or litres."""
_HOURS_BETWEEN_DOSES = (24, 48, 72)


def by_both_sides(number: SpokenNumber) -> Doubt | None:
    """Where the word after it is something counted."""
    right, left, owner, last = number.right, number.left, number.owner, number.last_split()
    unit = right in number.language.unit_starts and len(right) > 1
    if number.value > MOST_TIMES and _is_seldom_many(number):
        return number.as_two(last, likelier=True)
    if not (unit or number.is_time() or number.is_plural() or number.is_in(right, "measures")):
        return None
    if number.after[1] == "old" and number.value < _OLDEST_AGE and number.is_in(left, "determiners", "verbs"):
        return None
    if doubt := _count_of_things(number):
        return doubt
    if number.is_small_label():
        return number.as_two(number.splits[0], likelier=True)
    if number.is_in(owner, "readings") or (left == "over" and is_number_word(number.before[1], number.language)):
        return _after_reading(number)
    if number.is_in(left, "labels", "dispensing") or (number.is_year() and number.is_in(left, "before_years")):
        return None if unit and not number.is_in(left, "labels") else number.as_two(last, number.said[-1] == "hundred")
    if unit:
        return None
    if is_drug(owner) and left != "for":
        return number.as_two(last, likelier=True)
    if number.is_time():
        dated = number.is_in(number.after[1], "since") and (not right.startswith("year") or _may_have_value(number))
        return number.as_two(last) if dated and not number.is_in(left, "roughly") and left else None
    return number.as_two(last) if number.is_in(left, "ages") or is_clinical(left) or _is_valued(number) else None


def by_the_left(number: SpokenNumber) -> Doubt | None:
    first, last, left = number.splits[0], number.last_split(), number.left
    if number.is_in(left, "plural_labels") and (number.is_paired() or "and" in number.said):
        return number.as_two(first if number.is_paired() else last, likelier=number.is_year())
    if number.is_small_label() and number.is_paired() and not number.is_year():
        return number.as_two(first, likelier=True)
    if left in number.language.months and number.value > LATEST_YEAR:
        return number.as_two(first, likelier=True)
    few = last.second in FEW and not number.is_usual_strength()
    unmeasured = number.right not in number.language.unit_starts and "." not in number.figure.digits
    dosed = is_drug(left) and not number.is_in(left, "readings")
    return number.as_two(last) if dosed and few and unmeasured and number.right else None


def _is_valued(number: SpokenNumber) -> bool:
    """Whether the number says what something is, as in "she is forty"."""
    return number.left in ("is", "was", "am") and number.owner not in ("there", "it", "that", "this")


def _may_have_value(number: SpokenNumber) -> bool:
    """In medicine any noun may, unless it names an event, as "appendectomy" does."""
    event = number.left.endswith(tuple(number.language.lists["event_endings"]))
    return _is_valued(number) or (number.medical and number.context.is_content(number.left) and not event)


def _after_reading(number: SpokenNumber) -> Doubt | None:
    """A pulse is not in weeks, nor a saturation in litres."""
    right, last = number.right, number.last_split()
    if number.is_in(right, "reading_units") or not number.language.lists["per_volume"].isdisjoint(number.after):
        return None
    unfit = number.is_time() or right.startswith("lit")
    return number.as_two(last, likelier=unfit and number.value > _MOST_HOURS and float(last.second) < 10)


def _is_seldom_many(number: SpokenNumber) -> bool:
    """Nobody takes 51 puffs, or anything 503 times a day."""
    right = number.right
    if right == "times":
        return number.is_in(number.after[1], "rates")
    if (
        right in ("days", "nights", "mornings", "evenings")
        and number.is_in(number.after[1], "rates")
        and number.after[2] == "week"
    ):
        return True
    single = number.said[-1] == "one" and number.is_in(right, "dose_forms") and not right.endswith("s")
    return single or number.is_in(right, "few") or (right == "hourly" and number.value not in _HOURS_BETWEEN_DOSES)


def _count_of_things(number: SpokenNumber) -> Doubt | None:
    """ "Twenty five milligram tablets" may be twenty tablets."""
    right, left = number.right, number.left
    singular = (
        not right.endswith("s") and right not in ("percent", "per", "international") and "." not in number.figure.digits
    )
    plural = any(map(number.context.is_plural, number.after[1:3])) and number.context.is_content(number.after[1])
    described = number.is_in(left, "determiners") or is_drug(left) or is_number_word(left, number.language)
    if singular and plural and (not described or (number.after[1] == "olds" and left not in ("a", "an"))):
        return number.as_two(number.splits[0], likelier=number.is_year(), counting=True)
    return None
