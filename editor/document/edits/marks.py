"""Keeps punctuation and capitals right around words that the software has replaced."""

from __future__ import annotations

from collections.abc import Sequence

from editor.document.edits.levels import reworded
from editor.document.tokens import HEADING, Token
from models.text.words import capitalised, ends_sentence, split_marks


def carry_marks(tokens: list[Token], first: int, last: int, old: Sequence[Token]) -> None:
    """Moves the old words' punctuation and opening capital to `tokens[first:last]`, or else to their neighbours."""
    before, after = _word_beside(tokens, range(first - 1, -1, -1)), _word_beside(tokens, range(last, len(tokens)))
    typists_next = tokens[after] if after is not None and tokens[after].touched else None
    _attach_dictated_marks(tokens, first, last, before, after)
    was = [token.text for token in old if token.is_word]
    own = [place for place in range(first, last) if tokens[place].is_word]
    head = was[0] if was else tokens[after].text if after is not None else "A"
    follows_stop = before is None or ends_sentence(tokens[before].text) or HEADING in tokens[before].tags
    opens_sentence = follows_stop and not split_marks(head)[1][:1].islower()
    if was:
        for place, text in zip(own[:-1], was[:-1], strict=False) if len(own) == len(was) else ():
            rewrite(tokens, place, closing=split_marks(text)[2])
        rewrite(tokens, own[0] if own else after, opening=split_marks(was[0])[0], capital=opens_sentence)
        if own or not follows_stop:
            rewrite(tokens, own[-1] if own else before, closing=split_marks(was[-1])[2])
    elif own and after is None and before is not None and HEADING not in tokens[before].tags:
        # Words added at the end of a sentence go inside its closing mark.
        opening, core, closing = split_marks(tokens[before].text)
        if core and not any(token.spoken for token in tokens[before + 1 : first]):
            tokens[before] = reworded(tokens[before], opening + core)
            rewrite(tokens, own[-1], closing=closing)
        else:
            rewrite(tokens, own[0], capital=opens_sentence)
    elif own and opens_sentence:
        rewrite(tokens, own[0], capital=True)
        if after is not None and not tokens[after].touched and head[1:].islower() and head[:2] not in ("I'", "I’"):
            tokens[after] = tokens[after]._replace(text=head.lower())
    if after is not None and typists_next:
        tokens[after] = typists_next


def rewrite(
    tokens: list[Token], place: int | None, opening: str = "", closing: str = "", capital: bool = False
) -> None:
    if place is not None:
        left, core, right = split_marks(tokens[place].text)
        text = (opening or left) + (capitalised(core) if capital else core) + (closing or right)
        tokens[place] = reworded(tokens[place], text)


def _word_beside(tokens: Sequence[Token], places: range) -> int | None:
    """The nearest written word, unless a paragraph break comes first."""
    place = next((place for place in places if tokens[place].text), None)
    return place if place is not None and tokens[place].is_word else None


def _attach_dictated_marks(tokens: list[Token], first: int, last: int, before: int | None, after: int | None) -> None:
    """A token that is only a mark, from a command such as "period", gives the mark to the word before."""
    for place in range(first, last):
        token = tokens[place]
        if token.is_word and not split_marks(token.text)[1] and before is not None:
            rewrite(tokens, before, closing=token.text)
            tokens[place] = token._replace(text="")
        if token.is_word and ends_sentence(token.text) and not any(t.text for t in tokens[place + 1 : last]):
            rewrite(tokens, after, capital=len(token.spoken) != 1 or not tokens[place].text or place + 1 < last)
        before = place if tokens[place].is_word else before
