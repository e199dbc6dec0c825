"""Numbers that may be the end of a range, or end in a part of something."""

from itertools import takewhile

from models.draft.check.amounts.doubt import Doubt
from models.draft.check.amounts.number import CENTURIES, SpokenNumber
from models.draft.check.numbers import is_number_word, likeliest


def range_end(number: SpokenNumber) -> Doubt | None:
    """ "Two to three hundred" may begin at 200, and "between two hundred and fifty" at 200 too."""
    (_, start, stop), said, language = number.figure, number.said, number.language
    if number.left == "between" and number.splits and "and" in said and "and" not in number.after:
        return number.as_two(next((s for s in number.splits if said[s.cut] == "and"), number.splits[-1]))
    scale = max(language.scales.get(word, 0) for word in said)
    if scale and (rough := _rough_range(number, scale)):
        return rough
    if (
        not scale
        or number.left not in ("to", "or", "and", "through")
        or (number.left == "and" and "between" not in number.before)
    ):
        return None
    words = tuple(takewhile(lambda word: is_number_word(word, language), number.before[1:]))[::-1]
    for size in range(len(words), 0, -1):
        if low := likeliest(words[-size:], language):
            first = start - 1
            while len(number.context.said(first, start)) <= size:
                first -= 1
            other = f"{round(float(low) * scale):,} {number.left} {number.value:,.0f}"
            return Doubt(first, stop, "", other, as_said=True) if 0 < float(low) < number.value // scale else None
    return None


def _rough_range(number: SpokenNumber, scale: int) -> Doubt | None:
    """ "Two three hundred millilitres", as against "two three hundred milligram tablets"."""
    _, start, stop = number.figure
    low, high = number.language.cardinals.get(number.left, 0), number.value / scale
    counted = number.right in number.language.unit_starts and not number.right.endswith("s")
    if not low or high - low != (10 if low >= 20 else 1) or counted or number.context.is_idle(start - 1):
        return None
    other = f"{low * scale:,} to {number.value:,.0f}"
    return (
        None if is_number_word(number.before[1], number.language) else Doubt(start - 1, stop, "", other, as_said=True)
    )


def share(number: SpokenNumber) -> Doubt | None:
    """Its end may be a part of something: "twenty twenty one in four", "of the ninety seven were approved"."""
    (digits, start, stop), language, last, right = number.figure, number.language, number.last_split(), number.right
    if right in language.denominators and float(last.second) < language.denominators[right]:
        return Doubt(start, stop, digits, "", as_said=True)
    beyond = number.after[1:] if right in ("in", "of") else number.after[2:] if right == "out" else [""]
    whole = language.cardinals.get(next((word for word in beyond if word not in ("every", "the")), ""), 0)
    dated = right == "in" and whole in CENTURIES
    if float(last.second) < whole < number.value and not dated and language.scales.keys().isdisjoint(beyond):
        return number.as_two(last, likelier=number.is_year())
    if number.is_year():
        single = last.second == "1" and number.context.is_content(right) and not number.is_plural()
        opening = number.is_in(number.left, "before_years") and not number.context.is_content(number.before[1])
        return number.as_two(last) if opening and (single or right == "of") else None
    if "of" not in number.before[:3] and "among" not in number.before[:3]:
        return None
    at = next(k for k, word in enumerate(number.before) if word in ("of", "among"))
    opening = number.before[at + 1] == "out" or not number.context.is_content(number.before[at + 1])
    partitive = opening or (at > 0 and number.is_in(number.before[at - 1], "determiners"))
    predicate = number.is_in(right, "verbs") or (right.endswith("ed") and not number.context.is_plural(number.after[1]))
    nameless = opening and number.context.is_content(right) and not number.context.is_content(number.after[1])
    nameless = nameless and not (number.is_plural() or number.is_time() or right in language.unit_starts)
    acting = number.is_in(number.after[1], "verbs") or number.after[1].endswith("ed")
    named = number.before[at + 1] == "out" and number.is_plural() and acting
    return number.as_two(last) if partitive and (predicate or nameless or named or right == "only") else None


def odd_end(number: SpokenNumber) -> Doubt | None:
    """Thousands and millions seldom end in a digit that has no "and" before it."""
    *_, scale, last = number.said
    size = number.language.scales.get(scale, 0)
    if size < 1000 or last not in number.language.cardinals or number.is_year():
        return None
    digits, start, stop = number.figure
    doubted = size > 1000 or number.is_in(number.right, "measures")
    return Doubt(start, stop, digits, "", as_said=True) if doubted and number.right else None
