"""Words that the draft did not write as one number, and that may be one."""

from collections.abc import Iterator, Sequence
from itertools import takewhile

from models.draft.check.accounts import Figure
from models.draft.check.amounts.doubt import Doubt
from models.draft.check.amounts.number import CENTURIES, DOSE_UNITS, MINUTES_IN_HOUR, MOST_TIMES
from models.draft.check.context import Context
from models.draft.check.numbers import cardinal, is_number_word
from models.text.clinical import is_drug


def unwritten_point(context: Context, at: int) -> Doubt | None:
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


def seconds_or_rank(context: Context, at: int) -> Iterator[Doubt]:
    """ "A twenty second pause" has one reading, and "her twenty second admission" two."""
    language, left = context.language, context.before(at, 1)[0]
    tens, (following, noun) = language.cardinals[context.keys[at]], context.after(at + 1, 2)
    definite = (context.is_in(left, "determiners") and left not in ("a", "an", "one")) or left.endswith("'s")
    ranked = context.is_in(noun, "ordinal_nouns") or noun in language.months
    if tens >= 20 and following == language.words["second"] and definite and context.is_content(noun) and not ranked:
        yield Doubt(at, at + 2, "", f"{tens + 2}nd", as_said=True)


def year_and_amount(context: Context, at: int, figures: Sequence[Figure]) -> Iterator[Doubt]:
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


def pence_or_count(context: Context, whole: Figure, part: Figure) -> Iterator[Doubt]:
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


def two_as_one(context: Context, at: int) -> Iterator[Doubt]:
    """Two numbers in the draft that may be one: "two 50 mg", "at two thirty"."""
    language, following = context.language, context.after(at + 1, 5)
    length = next((size for size in (2, 1) if 10 <= (cardinal(tuple(following[:size]), language) or 0) < 100), 0)
    first, left = language.cardinals[context.keys[at]], context.before(at, 1)[0]
    counts = any(
        following[length] in words for words in (language.scales, language.unit_starts, language.lists["counted"])
    )
    if length and first in CENTURIES and context.is_in(left, "before_years") and counts:
        yield Doubt(at, at + 1 + length, "", "", as_said=True)  # "By twenty thirty five million homes".
    if not length or not 0 < first <= MOST_TIMES or is_number_word(left, language):
        return
    stop, second, right = at + 1 + length, cardinal(tuple(following[:length]), language) or 0, following[length]
    if context.said(at + 1, stop) != tuple(following[:length]) or following[length - 1] not in language.cardinals:
        return
    unit = language.unit_phrases.get((right,))
    timed = context.is_in(right, "times_of_day") or not context.is_content(right)
    if unit and unit.name in DOSE_UNITS:
        counts = any(context.is_in(word, "dose_forms") or context.is_plural(word) for word in following[length + 1 :])
        valued = (is_drug(left) or context.is_in(left, "readings")) and (first < 10 or second == 50)
        yield Doubt(at, stop, "", f"{first}{second}", valued and not counts)
    elif context.is_in(left, "before_times") and second < MINUTES_IN_HOUR and timed:
        yield Doubt(at, stop, "", f"{first}:{second}", likelier=True)
