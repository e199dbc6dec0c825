"""Tells a dictated colon from the organ, which must never be lost."""

from itertools import takewhile

from models.text import tokens as t
from models.text.clinical import is_drug
from models.text.commands.context import LIKELY, NEVER, SURE, UNLIKELY, CommandContext

_LONGEST_LABEL = 4
_LONGEST_FINDING = 6


def colon_confidence(words: CommandContext, start: int, closed: bool, parted: bool) -> float:
    """A dictated one follows a label."""
    stop, labelled = start + 1, _is_labelled(words, start)
    if not words.at(stop) or words.token_from(stop) in (".", ","):
        return NEVER
    if words.opens_sentence(start):
        # The recogniser has written a colon already, and may have written its name as well.
        doubled = labelled and closed and _says_stops(words)
        return NEVER if not doubled else SURE if words.mark_after(start) == "." else UNLIKELY
    if not closed and words.at(stop) in words.rules.continuations["colon"]:
        return UNLIKELY if labelled else NEVER
    if labelled:
        return _after_label(words, start, closed) if words.is_in(start - 1, "before_organs", "announcing") else SURE
    if words.at(start - 1) in words.rules.modifiers["colon"] or words.token_before(start) == ",":
        return NEVER
    if words.is_in(start - 1, "determiners", "prepositions", "conjunctions", "verbs"):
        return NEVER
    short = any(words.opens_sentence(at) for at in range(start - _LONGEST_LABEL, start))
    return UNLIKELY if short and not (parted and closed) else NEVER


def _is_labelled(words: CommandContext, start: int) -> bool:
    return words.is_in(start - 1, "headings", "announcing") and words.mark_after(start - 1) in ("", ",", ":")


def _says_stops(words: CommandContext) -> bool:
    """Whether a sentence of punctuated text ends with its stop spelled out."""
    return any(words.token_from(at) == "." and words.mark_after(stop - 1) == "." for at, stop in words.phrases.items())


def _after_label(words: CommandContext, start: int, closed: bool) -> float:
    """Where the organ could come next, a colon is sure only if the organ cannot go on so, or by the speaker's habit."""
    stop = start + 1
    if words.at(stop) == "number" or t.is_break(words.token_from(stop)):
        return SURE
    again = "colon" in words.keys[stop : stop + _LONGEST_LABEL]
    if not again and _may_be_about_it(words, start):
        return UNLIKELY
    if words.mark_after(start) in (".", ":") and _says_stops(words):
        return SURE
    if words.at(start - 1) in ("are", "were", "include", "includes", "included", "specimen", "specimens"):
        return UNLIKELY
    subject = words.is_in(stop, "subjects") and not (words.at(stop) == "no" and _may_list_parts(words, start))
    if subject or words.at(stop) in words.language.cardinals or words.at(stop) == "none":
        return SURE
    if is_drug(words.at(stop)):
        return SURE
    if _is_predicate(words, stop):
        return UNLIKELY
    listed = words.mark_after(start) == "," and not words.is_capital(stop)
    if (
        listed
        and (words.mark_after(stop) == "," or words.at(stop + 1) in ("and", "or"))
        and not words.token_from(stop + 1)
    ):
        return UNLIKELY
    habit = any(at != start and words.token_from(at) == ":" and _is_labelled(words, at) for at in words.phrases)
    return SURE if again or habit or (closed and _says_stops(words)) else LIKELY


def _may_list_parts(words: CommandContext, start: int) -> bool:
    return words.is_in(start - 1, "before_parts") and not words.punctuated


def _may_be_about_it(words: CommandContext, start: int) -> bool:
    """ "No polyps" and "two polyps" may be said of the colon, but "the rectum is" names its own subject."""
    if words.is_in(start + 1, "subjects") and words.at(start + 1) not in ("no", "a", "an", "there"):
        return False
    clause = takewhile(lambda at: words.token_from(at) != ".", range(start + 1, start + 1 + _LONGEST_FINDING))
    return words.is_in(start - 1, "before_parts") and any(words.is_in(at, "about_bowels") for at in clause)


def _is_predicate(words: CommandContext, index: int) -> bool:
    """ "Dilated to" lacks a subject, as "dilated ureter" does not."""
    index += words.at(index).endswith("ly") or (words.at(index).endswith("s") and words.is_in(index + 1, "states"))
    described = words.at(index).endswith(("ed", "ble")) or words.is_in(index, "states")
    following = index + 1
    ends = not words.at(following) or words.mark_after(index) or words.token_from(following) in (".", ",")
    return described and (bool(ends) or words.is_in(following, "prepositions", "conjunctions", "headings"))
