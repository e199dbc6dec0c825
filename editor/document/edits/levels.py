"""Superscript and subscript.

Digits and signs become Unicode's own characters, so that nothing which drops formatting can turn 10⁹ into 109.
Unicode lacks most letters, so those stay as they are, and their token notes their places in its text.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from rapidfuzz.distance import LCSseq

from editor.document.tokens import LOWERED, RAISED, Token

_LEVEL = "0123456789+-=()"
_OWN_FORMS = {RAISED: "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾", LOWERED: "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎"}
_TO_LEVEL = str.maketrans("".join(_OWN_FORMS.values()), 2 * _LEVEL)
_TO_OWN_FORM = {level: str.maketrans(_LEVEL + "−", forms + forms[11]) for level, forms in _OWN_FORMS.items()}

Levels = list[str | None]
"""For each character: RAISED, LOWERED or neither."""


def levelled(text: str, level: str | None) -> str:
    """With its digits and signs at that level. The length stays."""
    text = text if text.isascii() else text.translate(_TO_LEVEL)
    return text.translate(_TO_OWN_FORM[level]) if level else text


def level_of(character: str) -> str | None:
    """By its own form."""
    return next((level for level, forms in _OWN_FORMS.items() if character in forms), None)


def has_levels(token: Token) -> bool:
    return any(tag.startswith((RAISED, LOWERED)) for tag in token.tags)


def noted_levels(token: Token) -> Levels:
    """Places that make no sense count as none."""
    levels: Levels = [None] * len(token.text)
    for level in (LOWERED, RAISED):
        for place in (token.value(level) or "").split(","):
            if place.isdecimal() and len(place) < 7 and int(place) < len(levels):
                levels[int(place)] = level
    return levels


def with_levels(token: Token, levels: Sequence[str | None]) -> Token:
    """Notes the places of the characters that have no form of their own."""
    for level in _OWN_FORMS:
        places = (at for at, own in enumerate(levels) if own == level and not level_of(token.text[at]))
        token = token.with_value(level, ",".join(map(str, places)) or None)
    return token


def reworded(token: Token, text: str) -> Token:
    """The token with another text, in which each letter that stays keeps its level."""
    new = token._replace(text=text)
    return taking_levels([new], [token])[0] if token.tags and text != token.text else new


def sliced(token: Token, start: int, stop: int | None = None) -> Token:
    part = token._replace(text=token.text[start:stop])
    return with_levels(part, noted_levels(token)[start:stop]) if has_levels(token) else part


def taking_levels(new: Sequence[Token], old: Iterable[Token]) -> list[Token]:
    """For words put in the place of others. A word that has little in common with them takes none."""
    old = list(old)
    if not any(map(has_levels, old)):
        return list(new)
    was, now = ([letter.lower() for token in row for letter in token.text] for row in (old, new))
    noted = [level for token in old for level in noted_levels(token)]
    levels: Levels = [None] * len(now)
    for source, target, count in LCSseq.opcodes(was, now).as_matching_blocks():
        # A lone letter that happens to recur is not the one that was raised.
        if count > 1 or len(was) == 1 or source == target:
            levels[target : target + count] = noted[source : source + count]
    supply = iter(levels)
    return [with_levels(token, [next(supply) for _ in token.text]) for token in new]
