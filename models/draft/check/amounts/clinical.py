"""Numbers in medical dictation that run into a grade, a dose, a count or a line of the eye chart."""

from itertools import takewhile

from models.draft.check.amounts.doubt import Doubt
from models.draft.check.amounts.number import DOSE_UNITS, FEW, SpokenNumber
from models.draft.check.numbers import is_number_word
from models.text.clinical import is_drug
from models.text.letters import is_letter

_SIGHT_LINES = {"20": {10, 15, 20, 25, 30, 40, 50, 60, 70, 80, 100, 200, 400}, "6": {12, 18, 24, 36, 60}}
"""Of a Snellen chart, in feet and in metres."""
_MOST_LITRES = 60
"""Of oxygen a minute."""
_MOST_SPOONED, _MOST_DRUNK = 30, 100
"""Millilitres of a medicine."""
_STRENGTH_STEP = 25
"""Strengths above 500 mg go up by this."""


def sight_line(number: SpokenNumber) -> Doubt | None:
    """ "Twenty forty" is no year on an eye chart."""
    digits, start, stop = number.figure
    first = number.splits[0]
    around = number.context.keys[max(0, start - 12) : stop + 6]
    if first.cut > 1 or (number.is_in(number.left, "before_years") and number.left != "of"):
        return None
    about_sight = not number.language.lists["sight"].isdisjoint(around)
    if about_sight and float(first.second) in _SIGHT_LINES.get(first.first, ()):
        return Doubt(start, stop, digits, f"{first.first}/{first.second}", likelier=True)
    return None


def grade(number: SpokenNumber) -> Doubt | None:
    """The "two plus" of "pulse eighty two plus edema"."""
    last = number.last_split()
    if number.right != number.language.words["plus"] or last.second not in FEW:
        return None
    if is_number_word(number.after[1], number.language) or not number.context.is_content(number.after[1]):
        return None
    return number.as_two(last, likelier=number.medical or number.is_in(number.owner, "readings"))


def doses_like_a_year(number: SpokenNumber) -> Doubt | None:
    """ "Twenty ten" is no year among other doses, and in medicine only where something dates it."""
    language = number.language
    if number.said[0] != "twenty" or not (number.is_year() and number.is_paired()):
        return None
    if any(word in language.months for word in number.before[:4]) or number.left in ("in", "since", "year"):
        return None
    rest = number.context.after(number.figure.stop, 8)
    beyond = next((word for word in rest if word not in (*language.cardinals, "and", "then", "or", "to")), "")
    unit = language.unit_phrases.get((beyond,))
    dosed = beyond != number.right and unit and unit.name in DOSE_UNITS and unit.name not in language.currencies
    drugged = any(map(is_drug, number.before)) and not number.is_in(number.left, "before_years")
    if dosed or drugged or (number.medical and not number.is_in(number.left, "before_years")):
        listed = dosed or number.left in language.cardinals or number.right in language.cardinals
        return number.as_two(number.splits[0], likelier=bool(listed) or is_drug(number.owner))
    return None


def volume(number: SpokenNumber) -> Doubt | None:
    """A strength and a spoonful in "one sixty five milliliters", a saturation and a flow in "ninety two liters"."""
    phrases, last = number.language.unit_phrases, number.last_split()
    said = "ml" if number.right in ("mil", "mils", "mls") else number.right
    unit = phrases.get((said,)) or phrases.get(tuple(number.after[:2]))
    if not unit or not number.medical or not number.language.lists["per_volume"].isdisjoint(number.after[:2]):
        return None
    if unit.name == "liter":
        return number.as_two(last, likelier=number.value > _MOST_LITRES)
    if not number.is_in(unit.name, "liquid_measures") or float(last.second) > _MOST_SPOONED:
        return None
    drugged = any(map(is_drug, number.before[:3]))
    taken = any(_is_frequency(number, number.figure.stop + k) for k in (1, 2, 3))
    return number.as_two(last, likelier=drugged and number.value > _MOST_DRUNK) if drugged or taken else None


def count_in_a_dose(number: SpokenNumber) -> Doubt | None:
    """ "Four hundred two daily" may be two of something, whatever it is called."""
    last, stop = number.last_split(), number.figure.stop
    if not number.medical or last.second not in FEW or number.is_year() or number.is_usual_strength():
        return None
    if number.left == number.language.words["over"]:
        return None
    timed = not number.language.lists["times_of_day"].isdisjoint(number.after[:3]) or "bedtime" in number.after[:2]
    timed = timed and number.right in ("in", "at", "each") and not number.is_in(number.owner, "readings")
    return number.as_two(last) if timed or _is_frequency(number, stop) else None


def count_and_strength(number: SpokenNumber) -> Doubt | None:
    """ "Metoprolol two twenty five milligrams" may be two tablets. "Eight seventy five" is not eight of them."""
    first, drugged = number.splits[0], is_drug(number.owner)
    if not (number.medical or drugged) or not number.is_paired() or number.said[1] in number.language.zeros:
        return None
    if first.cut > 1 or len(first.first) > 1 or (first.first not in FEW and number.value % _STRENGTH_STEP == 0):
        return None
    reading = number.is_in(number.owner, "readings")
    if number.is_dose_unit():
        dosed = drugged or not (reading or number.right.startswith(("millil", "ml", "cc")))
    else:
        dosed = drugged and not reading and _is_frequency(number, number.figure.stop)
    return number.as_two(first, counting=True) if dosed else None


def _is_frequency(number: SpokenNumber, at: int) -> bool:
    """Whether the words from here say how often or by what route."""
    words = number.context.after(at, 3)
    spelled = "".join(takewhile(is_letter, words))
    rate = number.is_in(words[0], "rates") and number.is_in(words[1], "periods")
    named = number.is_in(words[0], "frequencies") or words[1] in ("times", "needed", "mouth")
    return rate or named or spelled[:1] == "q" or any(number.is_in(spelled[:n], "routes") for n in (2, 3))
