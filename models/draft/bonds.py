"""The places between words where a mark is not left to the punctuator."""

from collections.abc import Container, Sequence

from models.draft.results import AFTER, BEFORE, sides_of_results
from models.text.commands.wording import rules_of
from models.text.language import Language
from models.text.letters import is_letter, spelled_spans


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
    return settled


def _is_continued(keys: Sequence[str], at: int, results: Container[int], language: Language) -> bool:
    """Whether the next test of a series follows at once."""
    following = range(at + 2, at + 6)
    return any(k in results for k in following) and keys[at + 1] not in language.lists["common"] - {"her"}


def _inseparable(keys: Sequence[str], language: Language) -> set[int]:
    """The places of the first of each: the "c" of "c t", the "day" of "day two", the "period" of "period pain"."""
    spans = list(spelled_spans(keys, language))
    found = {at for span in spans for at in span[:-1]}
    routes = (span.start for span in spans if "".join(keys[span.start : span.stop]) in language.lists["routes"])
    found |= {span.start - 1 for span in spans if span.start and keys[span.start - 1] in ("class", "type", "factor")}
    found |= {start - 1 for start in routes if start and keys[start - 1] in language.lists["unit"]}
    lists, cardinals, continuations = language.lists, language.cardinals, rules_of(language).continuations
    for at, (before, key, after) in enumerate(zip(["", *keys], keys, keys[1:], strict=False)):
        if key in lists["small_labels"] or key in lists["numbered"]:
            counted = before in lists["determiners"] or before in lists["often"] or before in cardinals
            numbered = after == language.words["number"] or (after in cardinals and key in lists["small_labels"])
            bound = numbered and not counted
        elif key in language.number_words or key[-1:].isdigit():
            sized = before == language.words["number"] and at > 1 and keys[at - 2] == language.words["a"]
            bound = sized or (
                key not in language.ordinals
                and (after in language.currencies or _is_short_unit(keys, at + 1, language))
            )
        else:
            bound = after in continuations.get(key, ()) and after not in lists["common"]
        bound = bound or (key == language.words["number"] and after in cardinals and before not in lists["determiners"])
        bound = (
            bound
            or (key == "gram" and after in lists["results"])
            or (before == "gram" and key in lists["results"] and after not in lists["common"])
        )
        bound = bound or (key in ("vitamin", "hepatitis") and is_letter(after))
        if bound or (key == "right" and after in ("hon", "honourable")):
            found.add(at)
    return found


def _is_short_unit(keys: Sequence[str], at: int, language: Language) -> bool:
    """As "mm" and "i u" are, which the punctuator takes for other things."""
    spelled = any(len(said := tuple(keys[at : at + n])) > 1 and said in language.unit_phrases for n in (2, 3))
    return spelled or keys[at] == "u" or (keys[at] in language.written_units and len(keys[at]) > 1)
