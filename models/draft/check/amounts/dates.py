"""Numbers that may be a date, a rank or a time of day, followed by a count."""

from models.draft.check.amounts.doubt import Doubt
from models.draft.check.amounts.number import LATEST_YEAR, MINUTES_IN_HOUR, SpokenNumber
from models.draft.check.numbers import is_number_word, likeliest
from models.text.clinical import is_drug

_BEFORE_HOURS = ("at", "around", "until", "till", "since", "before", "after")


def ordinal(number: SpokenNumber) -> Doubt | None:
    """ "Twenty first time buyers"."""
    near = (number.left, *number.after[:2])
    ranked = number.is_in(number.left, "determiners") or number.right in ("of", "century")
    if ranked or any(word in number.language.months for word in near) or not number.splits:
        return None
    _, start, stop = number.figure
    return Doubt(start, stop, "", f"{number.splits[-1].first} {number.said[-1]}") if number.right else None


def after_month(number: SpokenNumber) -> Doubt | None:
    """A date takes the first words of "june twenty two lesions", and what is counted needs the last."""
    language, right = number.language, number.right
    month = next((k for k, word in enumerate(number.before[:3]) if word in language.months), None)
    if (
        month is None
        or (month and not number.is_year() and number.before[:month] != ["the"])
        or number.value > LATEST_YEAR
    ):
        return None
    measured = number.is_dose_unit() or (right in language.unit_starts and len(right) > 1)
    described = number.context.is_content(right) and number.context.is_plural(number.after[1]) and not number.is_year()
    counted = measured or described or number.is_plural() or number.is_time()
    single = number.said[-1] == "one" and number.context.is_content(right) and not is_number_word(right, language)
    if not (counted or ((single or right == "of") and not number.is_year())):
        return None
    day = number.last_split() if number.is_year() or number.value < 100 else number.splits[0]
    return number.as_two(day, likelier=measured and number.before[month + 1] == "on")


def run_together(number: SpokenNumber) -> Doubt | None:
    """ "Two thirty" is 230, a time, or two of something, unless its neighbours tell."""
    (digits, start, stop), first, left = number.figure, number.splits[0], number.left
    if not number.is_paired() or number.is_year() or "." in digits or number.said[1] in number.language.zeros:
        return None
    measured = number.right in number.language.unit_starts
    if measured and float(first.second) < MINUTES_IN_HOUR and not number.is_in(number.owner, "readings"):
        # "At nine twenty units were given".
        stated = not number.before[1] or not {"was", "were", "given"}.isdisjoint(number.context.after(stop, 5))
        if left in _BEFORE_HOURS or (left in ("by", "about") and not number.before[1]):
            return number.as_two(first, likelier=stated)
    if "over" in (left, number.right) or is_drug(number.owner) or number.is_in(left, "labels", "numbered"):
        return None
    if measured:
        counted = number.context.is_content(left) or number.is_in(number.after[1], "dose_forms")
        return number.as_two(first, counting=True) if counted and not number.is_in(left, "readings") else None
    if any(number.is_in(word, "readings") for word in number.before):
        return None
    daytime = not number.language.lists["times_of_day"].isdisjoint(number.after)
    if float(first.second) < MINUTES_IN_HOUR and (daytime or number.is_in(left, "before_clock")):
        return Doubt(start, stop, digits, f"{first.first}:{first.second}", likelier=daytime)
    return number.as_two(first) if likeliest(number.said, number.language) else None
