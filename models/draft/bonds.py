"""The pairs of words between which no mark may be guessed."""

from collections.abc import Sequence

from models.text.commands.wording import rules_of
from models.text.language import Language
from models.text.letters import spelled_spans


def inseparable(keys: Sequence[str], language: Language) -> set[int]:
    """The places of the first of each: the "c" of "c t", the "day" of "day two", the "period" of "period pain"."""
    found = {at for span in spelled_spans(keys, language) for at in span[:-1]}
    lists, cardinals, continuations = language.lists, language.cardinals, rules_of(language).continuations
    for at, (before, key, after) in enumerate(zip(["", *keys], keys, keys[1:], strict=False)):
        if key in lists["small_labels"] or key in lists["numbered"]:
            counted = before in lists["determiners"] or before in lists["often"] or before in cardinals
            numbered = after == language.words["number"] or (after in cardinals and key in lists["small_labels"])
            bound = numbered and not counted
        elif key in language.number_words:
            bound = after == "u" or list(keys[at + 1 : at + 3]) == ["i", "u"]
        else:
            bound = after in continuations.get(key, ()) and after not in lists["common"]
        if bound or (key == "right" and after in ("hon", "honourable")):
            found.add(at)
    return found
