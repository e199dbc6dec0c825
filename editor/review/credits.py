"""Whose each difference is, also where its words have since been carried to another segment."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cached_property

from editor.document.edits.structure import Cell
from editor.document.tokens import Segment
from editor.review.alignment import aspects
from editor.review.trail import CARRYING, GONE, Act, Acts, Trail, identity, in_order


class Credits:
    """Each answer is empty where the trails know nothing, as of a break that they paired with another."""

    def __init__(self, base: Sequence[Segment], present: Sequence[Segment], trails: Mapping[int, Trail]) -> None:
        self.base, self.present, self.trails = base, present, trails

    def removers(self, cell: Cell) -> Acts:
        index, place, token = cell
        acts = self.trails[index].removers.get(place, ()) if index in self.trails else ()
        return self._behind(acts, (GONE, identity(token))) if token.is_word else acts

    def writers(self, cell: Cell) -> Acts:
        index, place, token = cell
        acts = self.trails[index].writers(place) if index in self.trails else ()
        return self._behind(acts, identity(token)) if token.is_word else acts

    def last_writer(self, cell: Cell) -> Acts:
        """Of its text, whoever has given it a look since."""
        index, place, token = cell
        acts = self.trails[index].last_writer(place) if index in self.trails else ()
        return self._behind(acts, identity(token)) if token.is_word else acts

    def changers(self, cell: Cell, names: Iterable[str]) -> Acts:
        index, place, token = cell
        trail, values = self.trails.get(index), aspects(token)
        own = {name: trail.changers(place, name) for name in names} if trail else {}
        if not token.is_word:
            own = {n: tuple(self._deeds.get((act, n, values.get(n)), act) for act in own[n]) for n in own}
        return in_order(act for n in own for act in self._behind(own[n], (identity(token), n, values.get(n))))

    def _behind(self, acts: Acts, deed: Hashable) -> Acts:
        """Carrying a word is not writing it."""
        if all(act.kind not in CARRYING for act in acts[-1:]) or deed not in self._deeds:
            return acts
        return (self._deeds[deed],)

    @cached_property
    def _deeds(self) -> dict[Hashable, Act]:
        deeds = (deed for trail in self.trails.values() for deed in trail.deeds.items())
        return dict(sorted(deeds, key=lambda deed: deed[1]))
