"""A "point" that may be a word, and decimals that may run into the next number."""

from models.draft.check.amounts.doubt import Doubt
from models.draft.check.amounts.number import SpokenNumber
from models.draft.check.numbers import likeliest
from models.text.clinical import is_drug


def decimal(number: SpokenNumber) -> Doubt | None:
    (digits, start, stop), said, point = number.figure, number.said, number.language.words["point"]
    valued = is_drug(number.owner) or number.is_in(number.owner, "readings", "changes", "roughly")
    measured = number.right in number.language.unit_starts or number.right in number.language.scales
    if said[0] == point and not valued and (number.context.is_content(number.left) or not measured):
        return Doubt(start, stop, digits, f"{point} {digits.partition('.')[2]}")
    opening = not number.context.is_content(number.before[1]) and not number.is_in(number.before[1], "verbs")
    counted = number.is_plural() or number.right in number.language.scales or (measured and opening)
    fraction = likeliest(said[said.index(point) + 1 :], number.language) or digits.partition(".")[2]
    if said[:2] == ("one", point) and number.left == "at" and (counted or (measured and fraction.endswith("0"))):
        likelier = not number.before[1] or fraction.endswith("0")
        return Doubt(start, stop, digits, f"one {point} {fraction}", likelier, cut=start + 1)
    things = number.is_in(number.right, "people") or (number.is_plural() and not number.is_in(number.right, "counted"))
    if said[1] == point and not number.splits and things and not valued and not number.medical:
        # "I make one point two schools closed".
        return Doubt(start, stop, digits, f"{said[0]} {point}, {fraction}")
    if number.splits and number.is_dose_unit() and not is_drug(number.owner):
        # A result is seldom in milligrams, and a dose seldom has two decimals unless they are quarters.
        result = number.is_in(number.owner, "readings")
        if result or not (digits.startswith("0") or digits.endswith(("25", "75"))):
            return number.as_two(number.splits[-1], likelier=result and not digits.endswith(("25", "75")))
    if number.splits and (number.is_time() or (number.is_plural() and number.right != "times")):
        return number.as_two(number.splits[-1], likelier=number.is_time() and not number.right.startswith("second"))
    if len(said) - said.index(point) == 4 and said[-2] not in number.language.digits and not is_drug(number.owner):
        return number.as_two(number.splits[-2]) if number.splits[1:] else None
    return None
