"""Follows one segment through its edits, and notes who made each word what it is."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import NamedTuple

from editor.document.tokens import BREAK, Token
from editor.review.alignment import LETTERS, MARKS, SHOWN_TAGS, SPACE, aligned, aspects, differing

REVERSE, UNDO, REDO, UNKNOWN = "reverse", "undo", "redo", ""
"""Kinds of act, besides those of the journal's other steps."""
_BRINGING_BACK = (REVERSE, UNDO, "version", "paste", "move")
CARRYING = ("cut", "paste", "move", REVERSE)
"""These may take words elsewhere, and change nothing about them."""
GONE, _WORD, _TABLE = "(gone)", "(word)", "table"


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
        self.in_cells: dict[int, Token] = {}
        """For those of them that went from a table: as they stood there, without the comma that it had taken."""
        self.deeds: dict[Hashable, Act] = {}
        """Who last wrote each word, gave it an aspect or removed it, other than by carrying it.

        Also, by the act that removed a break, who had styled it, since another break may take the style over.
        """
        self._tabled: dict[str, Acts] = {}
        """For a word that comes back to a table, whose comma has gone meanwhile."""
        self._credits: list[dict[str, Acts]] = [{}] * len(base)
        """For each token, by aspect."""
        self._earlier: dict[Hashable, Acts] = {}
        self.latest: Acts = ()

    def follow(self, tokens: tuple[Token, ...], acts: Acts) -> None:
        if tokens == self.tokens:
            return
        sources = {now: was for was, now in aligned(self.tokens, tokens, self.index)}
        self._note_removals({*sources.values()}, acts)
        credits: list[dict[str, Acts]] = []
        for place, token in enumerate(tokens):
            if (source := sources.get(place)) is None:
                credits.append(self._written(token, acts) if token.text else {})
            elif changed := differing(self.tokens[source], token):
                values = aspects(token)
                new = {name: self._credit((identity(token), name, values.get(name)), acts) for name in changed}
                credits.append(self._credits[source] | new)
            else:
                credits.append(self._credits[source])
        self.tokens, self._credits, self.latest = tokens, credits, acts
        self.pairs = aligned(self.base, tokens, self.index)
        standing = {was for was, _ in self.pairs}
        gone = (at for at, token in enumerate(self.base) if token.text and at not in standing)
        self.removers = {at: self.removers.get(at) or self._credit(at, acts) for at in gone}

    def writers(self, place: int) -> Acts:
        """Of a token that `base` lacks."""
        return self._credited(place, self._credits[place].keys() - {SPACE})

    def arrival(self, place: int) -> Acts:
        return self._credits[place].get(_WORD, self.latest)[-1:]

    def last_writer(self, place: int) -> Acts:
        """Of its text, whoever has given it a look since."""
        return self._credited(place, {_WORD, LETTERS, MARKS})[-1:]

    def stylers(self, place: int) -> dict[str, Act]:
        """For each tag that it was given after it was written."""
        return {name: acts[-1] for name, acts in self._credits[place].items() if name in SHOWN_TAGS}

    def changers(self, place: int, aspect: str) -> Acts:
        """Of a token that has a pair."""
        return self._credits[place].get(aspect) or self._credits[place].get(_WORD, ())

    def lost_mark_to_table(self, place: int) -> bool:
        return any(act.kind == _TABLE for act in self._credits[place].get(MARKS, ()))

    def _credited(self, place: int, names: set[str]) -> Acts:
        """Making a table takes commas away, but changes no word."""
        names = names - {MARKS} if self.lost_mark_to_table(place) else names
        return in_order(act for name in names for act in self._credits[place].get(name, ()))

    def _written(self, token: Token, acts: Acts) -> dict[str, Acts]:
        if token.tags and acts[0].kind not in CARRYING:
            self.deeds |= {(identity(token), *aspect): acts[-1] for aspect in aspects(token).items()}
        earlier = self._tabled if acts[0].kind == REVERSE and token.is_word else {}
        return earlier | {_WORD: self._credit(identity(token), acts)}

    def _note_removals(self, kept: set[int], acts: Acts) -> None:
        for place, token in enumerate(self.tokens):
            if place not in kept and token.text == BREAK:
                values = aspects(token)
                self.deeds |= {(acts[-1], name, values.get(name)): act for name, act in self.stylers(place).items()}
            elif place not in kept and token.is_word:
                self._credit((GONE, identity(token)), acts)
                if self.lost_mark_to_table(place):
                    self._tabled = {MARKS: self._credits[place][MARKS]}
                    self.in_cells |= {
                        was: self.base[was]._replace(text=token.text, space=token.space)
                        for was, now in self.pairs
                        if now == place
                    }

    def _credit(self, what: Hashable, acts: Acts) -> Acts:
        earlier = self._earlier.get(what, ())[:1] if acts[0].kind in _BRINGING_BACK else ()
        self._earlier[what] = credited = (*earlier, *acts)
        if acts[0].kind not in CARRYING:
            self.deeds[what] = acts[-1]
        return credited


def identity(token: Token) -> Hashable:
    """Roughly timed, since a fix nearby may shift a word a little."""
    return token.text, round(token.said[0].start) if token.said else None
