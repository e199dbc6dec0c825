"""Gathers edits into changes, each of which makes sense by itself and can be reversed by itself."""

from __future__ import annotations

import hashlib
import json
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from editor.document.tokens import BREAK, Segment, Token
from editor.review.alignment import face
from editor.review.edits import Edit
from editor.review.trail import Act, Acts, Trail, in_order

Site = tuple[Edit, ...]
"""Edits that follow each other with no written token between them."""


@dataclass(frozen=True)
class Change:
    sites: tuple[Site, ...]
    """Moved words have more than one."""
    acts: Acts
    """Oldest first."""

    @property
    def edits(self) -> list[Edit]:
        return [edit for site in self.sites for edit in site]

    @property
    def latest(self) -> Act:
        return self.acts[-1]

    @property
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
    return [Change(own, _acts(own, trails)) for own in _with_moves_joined(sites)]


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


def _with_moves_joined(sites: list[Site]) -> list[tuple[Site, ...]]:
    """Reversing half a move would lose its words or double them."""
    leaders = list(range(len(sites)))

    def leader(number: int) -> int:
        while leaders[number] != number:
            number = leaders[number]
        return number

    left = defaultdict[int, list[tuple[Token, int]]](list)
    for number, site in enumerate(sites):
        for home, token in _timed((edit.segment, edit.old) for edit in site if not edit.aspects):
            left[home].append((token, number))
    for number, site in enumerate(sites):
        for home, token in _timed((edit.segment, edit.new) for edit in site if not edit.aspects):
            middle = (token.said[0].start + token.said[-1].end) / 2
            for old, other in left[home]:
                if not (old.spoken and token.spoken) and old.said[0].start < middle < old.said[-1].end:
                    first, second = sorted((leader(number), leader(other)))
                    leaders[second] = first
    joined = defaultdict[int, list[Site]](list)
    for number, site in enumerate(sites):
        joined[leader(number)].append(site)
    return list(map(tuple, joined.values()))


def _timed(rows: Iterable[tuple[int, Sequence[Token]]]) -> Iterator[tuple[int, Token]]:
    """Words, each with the segment in which it was spoken."""
    for index, tokens in rows:
        yield from ((token.link[0] if token.link else index, token) for token in tokens if token.text and token.said)


def _acts(sites: Iterable[Site], trails: Mapping[int, Trail]) -> Acts:
    edits = [edit for site in sites for edit in site]
    acts = [act for edit in [edit for edit in edits if not edit.is_of_blanks] or edits for act in edit.acts]
    for token in (token for edit in edits if not edit.aspects for token in edit.new):
        if (link := token.link) and link[0] in trails:
            acts += trails[link[0]].first_writers(token)
    return in_order(acts)
