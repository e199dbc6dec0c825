"""Follows one segment through its edits, and notes who made each word what it is."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import NamedTuple

from editor.document.tokens import Token
from editor.review.alignment import LETTERS, MARKS, SPACE, aligned, aspects, differing

REVERSE, UNDO, REDO, UNKNOWN = "reverse", "undo", "redo", ""
"""Kinds of act, besides those of the journal's other steps."""
_BRINGING_BACK = (REVERSE, UNDO, "version", "paste", "move")
_WORD = "(word)"


class Act(NamedTuple):
    order: float
    """Computers' clocks may disagree, so the journal tells what came first."""
    who: str
    """Empty where that is not known."""
    time: float
    kind: str


Acts = tuple[Act, ...]


def in_order(acts: Iterable[Act]) -> Acts:
    return tuple(sorted(set(acts)))


class Trail:
    """What comes back, as with a restored version, is credited to its first author and to whoever brought it back."""

    def __init__(self, index: int, base: tuple[Token, ...]) -> None:
        self.index, self.base, self.tokens = index, base, base
        self.pairs = [(at, at) for at, token in enumerate(base) if token.text]
        """Between `base` and `tokens`."""
        self.removers: dict[int, Acts] = {}
        """For the places in `base` that have no pair."""
        self._credits: list[dict[str, Acts]] = [{}] * len(base)
        """For each token, by aspect."""
        self._earlier: dict[Hashable, Acts] = {}
        self._latest: Acts = ()

    def follow(self, tokens: tuple[Token, ...], acts: Acts) -> None:
        if tokens == self.tokens:
            return
        sources = {now: was for was, now in aligned(self.tokens, tokens, self.index)}
        credits: list[dict[str, Acts]] = []
        for place, token in enumerate(tokens):
            if (source := sources.get(place)) is None:
                credits.append({_WORD: self._credit(_identity(token), acts)} if token.text else {})
            elif changed := differing(self.tokens[source], token):
                values = aspects(token)
                new = {name: self._credit((_identity(token), name, values.get(name)), acts) for name in changed}
                credits.append(self._credits[source] | new)
            else:
                credits.append(self._credits[source])
        self.tokens, self._credits, self._latest = tokens, credits, acts
        self.pairs = aligned(self.base, tokens, self.index)
        standing = {was for was, _ in self.pairs}
        gone = (at for at, token in enumerate(self.base) if token.text and at not in standing)
        self.removers = {at: self.removers.get(at) or self._credit(at, acts) for at in gone}

    def writers(self, place: int) -> Acts:
        """Of a token that `base` lacks."""
        credits = self._credits[place]
        return in_order(act for name, acts in credits.items() if name != SPACE for act in acts) or self._latest

    def last_writer(self, place: int) -> Act:
        """Of its text, whoever has given it a look since."""
        credits = self._credits[place]
        return max((act for name in (_WORD, LETTERS, MARKS) for act in credits.get(name, ())), default=self._latest[-1])

    def changers(self, place: int, changed: Iterable[str]) -> Acts:
        """Of these aspects of a token that has a pair."""
        credits = self._credits[place]
        return in_order(act for name in changed for act in credits.get(name) or credits.get(_WORD) or self._latest)

    def first_writers(self, moved: Token) -> Acts:
        """Of a word that was typed in this segment and now stands elsewhere."""
        return self._earlier.get(_identity(moved), ())

    def _credit(self, what: Hashable, acts: Acts) -> Acts:
        earlier = self._earlier.get(what, ())[:1] if acts[0].kind in _BRINGING_BACK else ()
        self._earlier[what] = credited = (*earlier, *acts)
        return credited


def _identity(token: Token) -> Hashable:
    """Roughly timed, since a fix nearby may shift a word a little."""
    return token.text, round(token.said[0].start) if token.said else None
