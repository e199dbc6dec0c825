"""Moves through a segment word by word, keeping the text, the lattice and the constrained search in step."""

from __future__ import annotations

import math
from typing import NamedTuple

from models.rescoring.candidates import Knowledge, Place
from models.rescoring.memory import Words
from models.rescoring.rerouting import Trail
from models.rescoring.situation import Change, Situation
from models.rescoring.walker import END, Spot

_LOOKAHEAD = 7
_TROUBLE_LEFT = 0.6
"""How much of the doubt that a fix raises is left one word later."""


class Cursor(NamedTuple):
    """A place in the text, and the words taken to have come before it."""

    at: int
    spot: Spot
    trail: Trail
    before: tuple[str, str] = (END, END)
    after_fix: bool = False
    taken_out: Words = ()
    trouble: float = 0.0
    fit: float = 1.0
    lost: bool = False
    """The words have left the lattice, and may not rejoin it."""


class Reader:
    def __init__(self, situation: Situation, knowledge: Knowledge, *, rejoin: bool) -> None:
        self._situation, self._knowledge, self._router, self._rejoin = situation, knowledge, knowledge.router, rejoin
        self.text = (*situation.words, END)
        self._cursors = [self._past_deletion(Cursor(0, knowledge.walker.start, Trail()))]

    def cursor(self, index: int) -> Cursor:
        """Before a word, with all earlier words taken as they stand."""
        while len(self._cursors) <= index:
            self._cursors.append(self.kept(self._cursors[-1]))
        return self._cursors[index]

    def kept(self, cursor: Cursor) -> Cursor:
        """Past the text's next word."""
        situation, word = self._situation, self.text[cursor.at]
        pinned, (start, end) = situation.pinned[cursor.at], situation.times[cursor.at]
        replaced = self._knowledge.draft.words_between(start, end) if pinned else None
        lost = cursor.lost or not (self._rejoin or word in cursor.spot.next_words)
        if lost:
            spot, fit = self._knowledge.walker.end, 0.0
        else:
            spot = cursor.spot.after(word, end - situation.offset, replaced=replaced)
            fit = cursor.spot.fit(word, replaced)
        trail, before = self._router.after(cursor.trail, word, spot), (cursor.before[1], word)
        trouble = cursor.trouble * _TROUBLE_LEFT + pinned
        onward = Cursor(cursor.at + 1, spot, trail, before, pinned, replaced or (), trouble, fit, lost)
        return self._past_deletion(onward)

    def fixed(self, cursor: Cursor, words: Words, to: int) -> Cursor:
        """Past `words`, put in place of the text up to `to`."""
        old = self.text[cursor.at : to]
        if not words:
            return self._dropped(cursor._replace(at=to), old) if old else cursor
        spot, trail, before, fit = cursor.spot, cursor.trail, cursor.before, cursor.fit
        replaced = old if len(words) == 1 else None
        for word in words:
            spot, before, fit = spot.after(word, replaced=replaced), (before[1], word), spot.fit(word, replaced)
            trail = self._router.after(trail, word, spot)
        return Cursor(to, spot, trail, before, True, old, cursor.trouble * _TROUBLE_LEFT + 1, fit, cursor.lost)

    def best_path_through(self, cursor: Cursor, word: str) -> Words:
        """`word`, and the next few words that the search finds after it."""
        trail = self._router.after(cursor.trail, word, cursor.spot.after(word))
        return (word, *self._router.onward(trail))[:_LOOKAHEAD]

    def place(self, cursor: Cursor) -> Place:
        at, confidences = cursor.at, self._situation.confidences or (1.0,)
        around = confidences[max(0, at - 3) : at + 4]
        return Place(
            knowledge=self._knowledge,
            spot=cursor.spot,
            before=cursor.before,
            ahead=self.text[at : at + _LOOKAHEAD],
            after_fix=cursor.after_fix,
            taken_out=cursor.taken_out,
            trouble=cursor.trouble,
            fit=cursor.fit,
            confidence=confidences[min(at, len(confidences) - 1)],
            doubt_around=1 - sum(around) / len(around),
            detour=self._router.detour(cursor.trail, self.text[at], cursor.spot),
        )

    def _past_deletion(self, cursor: Cursor) -> Cursor:
        """A deletion leaves no word behind. It shows as refused words of the draft in a gap of the confirmed text."""
        situation, at = self._situation, cursor.at
        if at > situation.settled or not situation.refusals or cursor.lost:
            return cursor
        start = situation.times[at - 1][1] if at else -math.inf
        end = situation.times[at][0] if at < len(situation.times) else math.inf
        missing = self._knowledge.draft.words_between(start, end)
        deleted = tuple(word for word in missing if situation.refuses(Change(at, at, (word,))))
        return self._dropped(cursor, deleted) if deleted else cursor

    def _dropped(self, cursor: Cursor, deleted: Words) -> Cursor:
        """The word after a deletion is its fix. Where no path goes straight to it, the deleted words were noise."""
        spot, trail, following = cursor.spot, cursor.trail, self.text[cursor.at]
        direct = self._router.reaches(trail, following)
        # On a path that has the following word twice, the first is only another reading of what was deleted.
        if direct and (following == END or self._router.onward(trail.then(following))[0] != following):
            spot = spot if deleted[0] == following else spot.without(deleted[0])
        else:
            for word in deleted:
                spot = spot.after(word)
            trail = Trail.rejoining(spot)
        trouble = cursor.trouble * _TROUBLE_LEFT + 1
        return cursor._replace(spot=spot, trail=trail, after_fix=True, taken_out=deleted, trouble=trouble)
