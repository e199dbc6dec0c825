"""The places between words where a mark is not left to the punctuator."""

from collections.abc import Container, Sequence
from itertools import pairwise

from models.draft.results import AFTER, BEFORE, is_sign, sides_of_results
from models.text.clinical import is_clinical
from models.text.commands.context import rules_of
from models.text.language import Language
from models.text.letters import is_letter, spelled_spans

_HONOURABLE = ("hon", "honourable", "honorable")


def settled_marks(keys: Sequence[str], parted: Container[int], language: Language) -> dict[int, str]:
    """The mark after a word, or "" for none. A dictated mark or a heading follows each word in `parted`."""
    settled = dict.fromkeys(_inseparable(keys, language), "")
    sides = sides_of_results(keys, parted, language)
    for at, side in sides.items():
        if side == BEFORE:
            settled[at - 1] = ""
            if _is_continued(keys, at, sides, language):
                settled[at] = ","
        elif side == AFTER and keys[at - 1] not in language.lists["verbs"]:
            settled[at] = ""
    for at, (key, after) in enumerate(pairwise(keys)):
        if is_sign(keys, at, language):
            settled |= {at - 1: "", at: ""}
        elif is_letter(key) and key not in language.lists["letter_words"] and is_clinical(f"{key}-{after}"):
            settled[at] = settled.get(at, "-") if is_letter(keys[at - 1]) else "-"
        elif key == "right" and after in _HONOURABLE:
            settled[at] = "." if _says_right(keys[max(0, at - 2) : at]) else ""
    return settled


def _says_right(before: Sequence[str]) -> bool:
    """Whether "right" after these two words is what somebody is, and no part of "right honourable"."""
    earlier, last = ["", "", *before][-2:]
    stated = earlier != "there" and last in ("is", "was", "are", "were", "am", "be")
    return stated or last in ("quite", "not", "it", "that's", "absolutely", "entirely", "exactly", "completely")


def _is_continued(keys: Sequence[str], at: int, results: Container[int], language: Language) -> bool:
    """Whether the next test of a series follows at once."""
    following = range(at + 2, at + 6)
    return any(k in results for k in following) and keys[at + 1] not in language.lists["common"] - {"her"}


def _inseparable(keys: Sequence[str], language: Language) -> set[int]:
    """The places of the first of each: the "c" of "c t", the "day" of "day two", the "period" of "period pain"."""
    found = {at for at in range(len(keys) - 1) if _binds(keys, at, language)}
    for span in spelled_spans(keys, language):
        before = keys[span.start - 1] if span.start else ""
        routed = before in language.lists["unit"] and "".join(keys[span.start : span.stop]) in language.lists["routes"]
        found.update(range(span.start - (routed or before in ("class", "type", "factor")), span.stop - 1))
    return found


def _binds(keys: Sequence[str], at: int, language: Language) -> bool:
    lists, cardinals, number = language.lists, language.cardinals, language.words["number"]
    before, key, after = keys[at - 1] if at else "", keys[at], keys[at + 1]
    if key in lists["small_labels"] or key in lists["numbered"]:
        counted = before in lists["determiners"] or before in lists["often"] - {"at"} or before in cardinals
        return not counted and (after == number or (after in cardinals and key in lists["small_labels"]))
    if key in language.number_words or key[-1:].isdigit():
        sized = before == number and at > 1 and keys[at - 2] == language.words["a"]  # "A number eleven blade".
        timed = key[-1:].isdigit() and after in lists["short_times"]
        measured = timed or after in language.currencies or _is_short_unit(keys, at + 1, language)
        return sized or (measured and key not in language.ordinals)
    if key == number:
        return after in cardinals and before not in lists["determiners"]
    if key == "gram" or (before == "gram" and key in lists["results"]):
        return after in lists["results"] if key == "gram" else after not in lists["common"]
    if key in ("vitamin", "hepatitis"):
        return is_letter(after)
    if (after in lists["postmodifiers"] and is_clinical(key)) or f"{key} {after}" in rules_of(language).tokens:
        return True
    return after in rules_of(language).continuations.get(key, ()) and after not in lists["common"]


def _is_short_unit(keys: Sequence[str], at: int, language: Language) -> bool:
    """As "mm" and "i u" are, which the punctuator takes for other things."""
    spelled = any(len(said := tuple(keys[at : at + n])) > 1 and said in language.unit_phrases for n in (2, 3))
    return spelled or keys[at] == "u" or (keys[at] in language.written_units and len(keys[at]) > 1)
