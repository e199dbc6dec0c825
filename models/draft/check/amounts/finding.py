"""Goes through the heard words, and tries the rules on each number in order."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from models.draft.check.accounts import Figure
from models.draft.check.amounts.clinical import (
    count_and_strength,
    count_in_a_dose,
    doses_like_a_year,
    grade,
    sight_line,
    volume,
)
from models.draft.check.amounts.dates import after_month, ordinal, run_together
from models.draft.check.amounts.decimals import decimal
from models.draft.check.amounts.doubt import Doubt
from models.draft.check.amounts.neighbours import by_both_sides, by_the_left
from models.draft.check.amounts.number import SpokenNumber
from models.draft.check.amounts.ranges import odd_end, range_end, share
from models.draft.check.amounts.unjoined import (
    pence_or_count,
    seconds_or_rank,
    two_as_one,
    unwritten_point,
    year_and_amount,
)
from models.draft.check.context import Context
from models.draft.check.numbers import cardinal
from models.draft.guesses import Claims

_AS_TWO_NUMBERS = (
    sight_line,
    grade,
    doses_like_a_year,
    odd_end,
    share,
    volume,
    by_both_sides,
    after_month,
    count_in_a_dose,
    by_the_left,
    run_together,
    count_and_strength,
)
"""The first rule that has a doubt decides, so the narrower ones come first."""
_LONGEST_SPELLED_AMOUNT = 4
"""More digits, said one by one, are a reference or a telephone number."""


def doubts(context: Context, figures: Sequence[Figure], claims: Claims) -> Iterator[Doubt]:
    inside = {at for figure in figures for at in range(figure.start, figure.stop)}
    joined = {at for figure in figures for at in range(figure.start + 1, figure.stop)}
    for figure in (*figures, *(() if claims.punctuated else _in_words(context, inside))):
        if figure.stop - figure.start > 1 and (doubt := _doubt_about(SpokenNumber(context, figure, claims.medical))):
            yield doubt
    language = context.language
    for at, key in enumerate(context.keys):
        if key == language.words["point"] and at not in inside and (doubt := unwritten_point(context, at)):
            yield doubt
        elif key in language.cardinals and at not in joined and at + 1 not in joined:
            yield from two_as_one(context, at)
            yield from seconds_or_rank(context, at)
        if key == "thousand":
            yield from year_and_amount(context, at, figures)
    for whole, part in pairwise(figures):
        yield from pence_or_count(context, whole, part)


def _in_words(context: Context, in_digits: set[int]) -> Iterator[Figure]:
    """The hyphen of "forty-two bedroom flats" joins them as surely as digits would."""
    cardinals = context.language.cardinals
    for at, (tens, ones) in enumerate(pairwise(context.keys)):
        if tens in cardinals and ones in cardinals and in_digits.isdisjoint((at, at + 1)):
            value = cardinal((tens, ones), context.language)
            yield from [Figure(str(value), at, at + 2)] * bool(value)


def _doubt_about(number: SpokenNumber) -> Doubt | None:
    (digits, start, stop), said, language = number.figure, number.said, number.language
    hesitation = next((at - start for at in range(start, stop) if number.context.is_idle(at)), 0)
    if any(split.cut == hesitation and said[split.cut] not in language.scales for split in number.splits):
        return Doubt(start, stop, digits, digits, as_said=True)  # The speaker may have changed their mind.
    if said[-1] in language.ordinals:
        return ordinal(number)
    if language.words["point"] in said and (doubt := decimal(number)):
        return doubt
    if len(said) > 2 and all(word in language.digits for word in said) and digits[1:-1] != "0":
        labelled = number.is_in(number.owner, "labels", "numbered", "small_labels")
        is_reference = labelled or len(said) > _LONGEST_SPELLED_AMOUNT
        return None if is_reference else Doubt(start, stop, digits, " ".join(digits))
    if doubt := range_end(number):
        return doubt
    if not number.splits or said[-1] in language.decades or number.right in language.scales:
        return None
    return next((doubt for rule in _AS_TWO_NUMBERS if (doubt := rule(number))), None)
