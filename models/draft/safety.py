"""Whatever was learned, the body of a draft keeps its numbers, units, negations, sides and unseen words."""

from collections.abc import Container, Iterator, Sequence
from functools import cache, lru_cache
from itertools import groupby

from models.draft.transform.alignment import Replacement
from models.draft.transform.lessons import own_words
from models.text import tokens as t
from models.text.language import Language
from models.text.meaning import meaning
from models.text.words import fold, is_noise

_REACH = 14
"""More words than the longest amount has on either side of any gap in it."""


def guarded(
    said: Sequence[Replacement], proposed: Sequence[Replacement], seen: Container[str], language: Language
) -> list[Replacement]:
    """Takes each run of proposed edits only if the meaning around it stays as it was said."""
    language = _checked_language(language)
    result = list(said)
    for start, stop in _runs(said, proposed):
        edits = list(proposed[start:stop])
        # A heading stands for several words, so it is taken whole or not at all.
        if not _take(result, start, edits, seen, language) and not any(t.is_special(w) for e in edits for w in e):
            for at, tokens in enumerate(edits, start):
                if len(edits) > 1 and _is_local(said, at, tokens):
                    _take(result, at, [tokens], seen, language)
    return result


def keeps_meaning(before: Sequence[str], mark: str, after: Sequence[str], language: Language) -> bool:
    """Whether a guessed mark may stand between these tokens: "twenty, five" is not 25."""
    language = _checked_language(language)
    if mark == t.HYPHEN and before and after and _starts_anew(before[-1], after[0], language):
        return False
    if not (before and after and _may_bind(before[-1], language) and _may_bind(after[0], language)):
        return True
    return meaning([*before, mark, *after], language) == meaning([*before, *after], language)


def _starts_anew(token: str, following: str, language: Language) -> bool:
    """Whether another amount follows a number: "two five millimeter nodules" are not 2-5 mm."""
    first, second = (word.lower() in language.cardinals or word[0].isdigit() for word in (token, following))
    return first and (
        second
        or following in language.lists["results"]
        or following in language.lists["small_labels"] - language.lists["periods"]
    )


def _checked_language(language: Language) -> Language:
    """Documents that were too odd to be recognised as English may be English all the same."""
    return language if language.name else Language.named("en")


def _runs(said: Sequence[Replacement], proposed: Sequence[Replacement]) -> Iterator[tuple[int, int]]:
    for edited, group in groupby(range(len(said)), lambda at: said[at] != proposed[at]):
        if edited:
            positions = list(group)
            yield positions[0], positions[-1] + 1


def _is_local(said: Sequence[Replacement], at: int, tokens: Replacement) -> bool:
    """Whether an edit makes sense without its neighbours: an insertion, or dropping a repeat or a hesitation."""
    hesitation = set(said[at]) <= Language.named("en").lists["fillers"]
    return set(said[at]) <= set(tokens) or (not tokens and (hesitation or said[at + 1 : at + 2] == [said[at]]))


def _take(
    result: list[Replacement], start: int, edits: list[Replacement], seen: Container[str], language: Language
) -> bool:
    stop = start + len(edits)
    old, new = ([token for tokens in side for token in tokens] for side in (result[start:stop], edits))
    kept = {*map(fold, new), *(word for token in new if t.is_heading(token) for word in own_words(token))}
    if any(t.is_word(word) and word not in seen and word not in kept for word in old):
        return False
    if any(map(is_noise, old)) and any(t.is_word(word) and word not in old for word in new):
        return False
    before = [token for tokens in result[max(0, start - _REACH) : start] for token in tokens]
    after = [token for tokens in result[stop : stop + _REACH] for token in tokens]
    before, after = _bound(before[::-1], language)[::-1], _bound(after, language)
    if any(t.is_item(token) and t.item_number(token) for token in old) and not any(map(t.is_item, new)):
        return False
    if meaning([*before, *old, *after], language) != meaning([*before, *new, *after], language):
        return False
    result[start:stop] = edits
    return True


def _bound(tokens: list[str], language: Language) -> list[str]:
    """As far as the first token that cannot belong to an amount."""
    return tokens[: next((at + 1 for at, token in enumerate(tokens) if not _may_bind(token, language)), len(tokens))]


@lru_cache(maxsize=1 << 16)
def _may_bind(token: str, language: Language) -> bool:
    return token.lower() in _amount_words(language) or not token.replace("'", "").isalpha()


@cache
def _amount_words(language: Language) -> frozenset[str]:
    units = (word for phrase in language.unit_phrases for word in phrase)
    others = (*language.words.values(), *language.denominators, *language.lists["fillers"])
    return language.number_starts | {*units, *others}
