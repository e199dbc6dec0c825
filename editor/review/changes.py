"""Gathers edits into changes, each of which makes sense by itself and can be reversed by itself."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from editor.document.tokens import BREAK, Segment, Token
from editor.review.alignment import face
from editor.review.edits import Edit, Site
from editor.review.ties import frames, joined, moves
from editor.review.trail import Act, Acts, Trail, in_order


@dataclass(frozen=True)
class Change:
    sites: tuple[Site, ...]
    """A move, or a change to a table's columns, has more than one."""
    acts: Acts
    """Oldest first."""
    is_move: bool

    @cached_property
    def edits(self) -> list[Edit]:
        return [edit for site in self.sites for edit in site]

    @property
    def latest(self) -> Act:
        return self.acts[-1]

    @cached_property
    def stakes(self) -> list[str]:
        return list(dict.fromkeys(kind for edit in self.edits for kind in edit.stakes))

    @cached_property
    def key(self) -> str:
        """It is stored with a verdict. It outlasts edits elsewhere, and no edit here, even one that is typed back."""
        parts = [(edit.segment, edit.old_place, _faces(edit.old), _faces(edit.new)) for edit in self.edits]
        return hashlib.blake2b(json.dumps([parts, self.latest[1:3]]).encode(), digest_size=8).hexdigest()


def gathered(
    edits: Iterable[Edit], base: Sequence[Segment], present: Sequence[Segment], trails: Mapping[int, Trail]
) -> list[Change]:
    """In reading order, as `edits` must be."""
    sites = [site for site in _sites(edits, base, present) if _shows(site)]
    moved = {(one, other) for one, other in moves(sites) if one != other}
    landings, changes = {one for one, _ in moved}, []
    for numbers in joined(len(sites), [*moved, *frames(sites, base, present)]):
        own = tuple(sites[number] for number in numbers)
        changes.append(Change(own, _acts(own, trails), not landings.isdisjoint(numbers)))
    return changes


def _faces(tokens: Iterable[Token]) -> list[tuple[str, ...]]:
    return [face(token) for token in tokens if token.text]


def _shows(site: Site) -> bool:
    """Words may have passed from one segment to the next, and read as before."""
    if len(site) == 1:
        return True
    was = [(face(token), token.space) for edit in site for token in edit.old if token.text]
    return was != [(face(token), token.space) for edit in site for token in edit.new if token.text]


def _sites(edits: Iterable[Edit], base: Sequence[Segment], present: Sequence[Segment]) -> Iterator[Site]:
    site: list[Edit] = []
    for edit in edits:
        if site and not (_touch(site[-1], edit, present) and _belong_together(site[-1], edit, base, present)):
            yield tuple(site)
            site = []
        site.append(edit)
    if site:
        yield tuple(site)


def _touch(first: Edit, second: Edit, present: Sequence[Segment]) -> bool:
    for index in range(first.segment, second.segment + 1):
        start = first.place + len(first.new) if index == first.segment else 0
        if any(
            token.text for token in present[index].tokens[start : second.place if index == second.segment else None]
        ):
            return False
    return True


def _belong_together(first: Edit, second: Edit, base: Sequence[Segment], present: Sequence[Segment]) -> bool:
    if first.acts[-1] == second.acts[-1] or (first.segment != second.segment and not (first.aspects or second.aspects)):
        return True
    # Or reversing one alone would run two words together.
    return _ending(base, second.segment, second.old_place) != _ending(present, second.segment, second.place)


def _ending(segments: Sequence[Segment], index: int, place: int) -> str:
    """What parts the token at a place from the written one before it."""
    for earlier in range(index, -1, -1):
        for token in reversed(segments[earlier].tokens[: place if earlier == index else None]):
            if token.text:
                return BREAK if token.text == BREAK else token.space
    return BREAK


def _acts(sites: Iterable[Site], trails: Mapping[int, Trail]) -> Acts:
    edits = [edit for site in sites for edit in site]
    acts = [act for edit in [edit for edit in edits if not edit.is_of_blanks] or edits for act in edit.acts]
    for token in (token for edit in edits if not edit.aspects for token in edit.new):
        if (link := token.link) and link[0] in trails:
            acts += trails[link[0]].first_writers(token)
    return in_order(acts)
