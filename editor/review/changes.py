"""Gathers edits into changes, each of which makes sense by itself and can be reversed by itself."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from editor.document.document import Document
from editor.document.tokens import Segment, Token
from editor.review.alignment import face
from editor.review.credits import Credits
from editor.review.edits import Edit, Site, touch
from editor.review.gaps import Gap, gaps_of, moves_between
from editor.review.parting import Parter
from editor.review.ties import Frames, joined, moves
from editor.review.trail import Act, Acts, in_order


@dataclass(frozen=True)
class Change:
    sites: tuple[Site, ...]
    """A move, or a change to a table's columns, has more than one."""
    is_crowded: bool
    """Another change is next to it, so its blanks cannot just be put back."""
    is_held: bool
    """It is part of a table, and cannot be reversed while later changes stand in it."""
    name: str
    """Such as "table column added", where it has one."""

    @cached_property
    def edits(self) -> list[Edit]:
        return [edit for site in self.sites for edit in site]

    @cached_property
    def acts(self) -> Acts:
        """Oldest first."""
        return in_order(act for edit in telling_edits(self.edits) for act in edit.acts)

    @property
    def latest(self) -> Act:
        return self.acts[-1]

    @property
    def chief(self) -> Act:
        """The last that changed its words, whoever has given them a look since."""
        replacing = [edit for edit in self.edits if not edit.aspects]
        sides = (zip(e.old + e.new, e.removers + e.writers, strict=False) for e in replacing)
        return max((act for side in sides for token, act in side if act and token.is_word), default=self.latest)

    @property
    def is_move(self) -> bool:
        return any(edit.move is not None for edit in self.edits)

    @cached_property
    def stakes(self) -> list[str]:
        return list(dict.fromkeys(kind for edit in self.edits for kind in edit.stakes))

    @cached_property
    def key(self) -> str:
        """It is stored with a verdict. It outlasts edits elsewhere, and no edit here, even one that is typed back.

        What is changed inside a moved passage has a verdict of its own.
        """
        parts = [(e.home, e.old_place, _faces(e.old), _faces(e.new if e.move is None else ())) for e in self.edits]
        return hashlib.blake2b(json.dumps([parts, self.latest[1:3]]).encode(), digest_size=8).hexdigest()


def telling_edits(edits: Sequence[Edit]) -> Site:
    """Without the blank that a neighbouring word gained or lost by them."""
    return tuple(edit for edit in edits if not edit.is_of_blanks) or tuple(edits)


def showing(edits: Iterable[Edit], present: Sequence[Segment]) -> list[Edit]:
    """Without those by which words have only passed from one segment to the next."""
    return [edit for site in _sites(edits, present) if _shows(site) for edit in site]


def gathered(edits: Iterable[Edit], credits: Credits, base: Document, present: Document) -> list[Change]:
    """In reading order, as `edits` must be."""
    parts = list(gaps_of(edits, base, present))
    moved = moves_between([part for part in parts if isinstance(part, Gap)])
    parter = Parter(credits, moved)
    parted = [edit for part in parts for edit in (parter.edits_of(part) if isinstance(part, Gap) else [part])]
    idle = _in_place(parted, present.segments)
    sites = list(filter(_shows, _sites((edit for edit in parted if edit.move not in idle), present.segments)))
    crowded = {
        number
        for at, (first, second) in enumerate(pairwise(sites))
        if touch(present.segments, first[-1].end, _start(second))
        for number in (at, at + 1)
    }
    outer = len(sites)
    for number, move in enumerate(moved):
        sites += _sites(parter.edits_within(move, with_blanks=number in idle), present.segments)
    frames, changes = Frames(sites, base, present), []
    for numbers in joined(len(sites), [*moves(sites), *frames.ties]):
        own = tuple(sorted((sites[number] for number in numbers), key=_start))
        is_crowded = len(own) > 1 or numbers[-1] >= outer or not crowded.isdisjoint(numbers)
        is_crowded &= not all(edit.is_of_blanks for site in own for edit in site)
        changes.append(Change(own, is_crowded, not frames.held.isdisjoint(numbers), frames.names.get(numbers[0], "")))
    return sorted(changes, key=lambda change: _start(change.sites[0]))


def _start(site: Site) -> tuple[int, int]:
    return site[0].segment, site[0].place


def _in_place(edits: Sequence[Edit], present: Sequence[Segment]) -> set[int | None]:
    """The moves whose words were put back where they were cut."""
    return {
        first.move
        for first, second in pairwise(edits)
        if first.move == second.move is not None and bool(first.old) != bool(second.old)
        if touch(present, first.end, (second.segment, second.place))
    }


def _faces(tokens: Iterable[Token]) -> list[tuple[str, ...]]:
    return [face(token) for token in tokens if token.text]


def _shows(site: Site) -> bool:
    """Words may have passed from one segment to the next, and read as before."""
    was = [(face(token), token.space) for edit in site for token in edit.old if token.text]
    return was != [(face(token), token.space) for edit in site for token in edit.new if token.text]


def _sites(edits: Iterable[Edit], present: Sequence[Segment]) -> Iterator[Site]:
    site: list[Edit] = []
    for edit in edits:
        if site and not (_belong_together(site, edit) and touch(present, site[-1].end, (edit.segment, edit.place))):
            yield tuple(site)
            site = []
        site.append(edit)
    if site:
        yield tuple(site)


def _belong_together(site: Sequence[Edit], edit: Edit) -> bool:
    """What one step did in one place is one change, but no move hides other words."""
    if all(one.is_of_blanks for one in site):
        return True
    both = [*site, edit]
    worded = {one.move for one in both if not one.is_of_blanks and any(t.is_word for t in (*one.old, *one.new))}
    if any(one.move is not None for one in both):
        return len(worded) == 1 and not {*site[-1].acts}.isdisjoint(edit.acts)
    return site[-1].acts[-1] == edit.acts[-1]
