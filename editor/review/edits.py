"""The smallest stretches in which the text differs from its earlier state, each with those who made it so."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby, pairwise
from operator import itemgetter
from typing import NamedTuple

from rapidfuzz.distance import LCSseq

from editor.document.edits.structure import Cell
from editor.document.tables.sheet import Spot
from editor.document.tokens import BREAK, LOWERED, RAISED, Segment, Token
from editor.review.alignment import LETTERS, SPACE, differing
from editor.review.credits import Credits
from editor.review.trail import REVERSE, Act, Acts, in_order
from models.text.harm import CONTEXT, harm_kinds
from models.text.words import split_marks

_HARMLESS = (None, "term")


class Edit(NamedTuple):
    home: int
    """The segment of the old tokens."""
    old_place: int
    old: tuple[Token, ...]
    segment: int
    place: int
    new: tuple[Token, ...]
    aspects: tuple[str, ...]
    """Where one token stays, what is different about it. Empty where tokens are replaced."""
    acts: Acts
    stakes: tuple[str, ...]
    """The kinds of harm that it could do, such as `number`."""
    removers: tuple[Act | None, ...]
    writers: tuple[Act | None, ...]
    """For each old token, and each new one, that has text."""
    restored: tuple[Token, ...]
    """What a reversal puts in place of the new tokens: the old ones, but for what other changes have done to them."""
    move: int | None = None
    """The number of the move of which it is one end."""

    @property
    def is_of_blanks(self) -> bool:
        return self.aspects == (SPACE,)

    @property
    def old_cells(self) -> list[Cell]:
        return [(self.home, place, token) for place, token in enumerate(self.old, self.old_place)]

    @property
    def new_cells(self) -> list[Cell]:
        return [(self.segment, place, token) for place, token in enumerate(self.new, self.place)]

    @property
    def end(self) -> Spot:
        return self.segment, self.place + len(self.new)


Site = tuple[Edit, ...]
"""Edits that follow each other with no written token between them."""


def edits_in(credits: Credits, index: int) -> list[Edit]:
    """Of one segment, seen by itself."""
    trail, edits, done, written = credits.trails[index], list[Edit](), 0, 0
    for was, now in [*trail.pairs, (len(trail.base), len(trail.tokens))]:
        if was > done or now > written:
            old = [(index, at, trail.base[at]) for at in range(done, was)]
            new = [(index, at, trail.tokens[at]) for at in range(written, now)]
            edits += replacements(credits, old, new, (index, done), (index, written), trail.latest)
        if was < len(trail.base) and trail.base[was] != trail.tokens[now]:
            edits += alteration(credits, (index, was, trail.base[was]), (index, now, trail.tokens[now]), trail.latest)
        done, written = was + 1, now + 1
    return edits


def cells_between(segments: Sequence[Segment], start: Spot, stop: Spot) -> Iterator[Cell]:
    for index in range(start[0], stop[0] + 1):
        tokens = segments[index].tokens
        for place in range(start[1] if index == start[0] else 0, stop[1] if index == stop[0] else len(tokens)):
            yield index, place, tokens[place]


def touch(present: Sequence[Segment], start: Spot, stop: Spot) -> bool:
    return not any(token.text for _, _, token in cells_between(present, start, stop))


def after(cell: Cell) -> Spot:
    return cell[0], cell[1] + 1


def alteration(credits: Credits, old: Cell, new: Cell, otherwise: Acts) -> Iterator[Edit]:
    """Of a token that stays, if anything about it is different."""
    if changed := differing(old[2], new[2]):
        acts = credits.changers(new, [name for name in changed if name != SPACE] or changed) or otherwise
        stakes = _stakes_of_pair(credits.present[new[0]].tokens, old[2], new[1], changed)
        was, now = (*old[:2], (old[2],)), (*new[:2], (new[2],))
        yield Edit(*was, *now, tuple(changed), acts, stakes, acts[-1:], acts[-1:], (old[2],))


def replacements(
    credits: Credits, old: list[Cell], new: list[Cell], old_spot: Spot, spot: Spot, otherwise: Acts
) -> Iterator[Edit]:
    """The spots are where each side starts. `otherwise` are answerable where nobody else is known."""
    for (first, start), (last, stop) in pairwise(_partings(credits, old, new)):
        was, now = old[first:last], new[start:stop]
        if any(token.text for _, _, token in was + now):
            deeds = [(cell[2], act) for cell in was for act in credits.removers(cell)]
            deeds += [(cell[2], act) for cell in now if cell[2].text for act in credits.writers(cell)]
            # A break may have been made for other words, or passed to the next segment by another reversal.
            acts = [act for token, act in deeds if token.is_word]
            since = min(acts, default=None)
            acts += [act for _, act in deeds if since is None or (act > since and act.kind != REVERSE)]
            yield from replacement(credits, was, now, old_spot, spot, in_order(acts) or otherwise)
        old_spot, spot = after(was[-1]) if was else old_spot, after(now[-1]) if now else spot


def replacement(
    credits: Credits, old: list[Cell], new: list[Cell], old_spot: Spot, spot: Spot, acts: Acts
) -> Iterator[Edit]:
    """It takes several edits where a side reaches across segments."""
    olds, news = ([list(own) for _, own in groupby(cells, itemgetter(0))] for cells in (old, new))
    parts = [*((own, []) for own in olds), *(([], own) for own in news)]
    for was, now in [(old, new)] if max(len(olds), len(news)) == 1 else parts:
        stakes = dict.fromkeys([*_stakes_of(credits.base, was), *_stakes_of(credits.present, now)])
        yield Edit(
            *(was[0][:2] if was else old_spot),
            tuple(token for _, _, token in was),
            *(now[0][:2] if now else spot),
            tuple(token for _, _, token in now),
            (),
            acts,
            tuple(stakes),
            tuple((credits.removers(cell) or acts)[-1] if cell[2].text else None for cell in was),
            tuple((credits.last_writer(cell) or acts)[-1] if cell[2].text else None for cell in now),
            _restored(credits, was, now),
        )
        old_spot = after(was[-1]) if was else old_spot


def _restored(credits: Credits, old: list[Cell], new: list[Cell]) -> tuple[Token, ...]:
    """Without the comma that a table has taken from the end of their cell."""
    trails = credits.trails
    tokens = [trails[index].in_cells.get(at, token) if index in trails else token for index, at, token in old]
    if tokens and new and new[-1][0] in trails and trails[new[-1][0]].lost_mark_to_table(new[-1][1]):
        tokens[-1] = tokens[-1]._replace(text=tokens[-1].text.rstrip(",;:") or tokens[-1].text, space=new[-1][2].space)
    return tuple(tokens)


def _partings(credits: Credits, old: list[Cell], new: list[Cell]) -> list[tuple[int, int]]:
    """Neighbouring words that were replaced in different steps can be judged apart.

    Not where speech is left out among them, which would be lost or doubled if only one part were reversed.
    """
    partings = {(0, 0), (len(old), len(new))}
    if not any(token.text for _, _, token in old):
        partings |= {(len(old), at) for at in _fresh_starts(new, credits.writers)}
    elif not any(token.text for _, _, token in new):
        partings |= {(at, 0) for at in _fresh_starts(old, credits.removers)}
    elif all(token.text for _, _, token in old + new):
        was = [(act, list(run)) for act, run in groupby(range(len(old)), lambda at: credits.removers(old[at])[:1])]
        now = [(act, list(run)) for act, run in groupby(range(len(new)), lambda at: credits.writers(new[at])[:1])]
        for kept, at, count in LCSseq.opcodes([a for a, _ in was], [a for a, _ in now]).as_matching_blocks():
            for (_, gone), (_, come) in zip(was[kept : kept + count], now[at : at + count], strict=True):
                partings |= {(gone[0], come[0]), (gone[-1] + 1, come[-1] + 1)}
    return sorted(partings)


def _fresh_starts(cells: list[Cell], makers: Callable[[Cell], Acts]) -> Iterator[int]:
    """Where a paragraph of another step begins, or a sentence of another person."""
    words = [(at, makers(cell)[:1]) for at, cell in enumerate(cells) if cell[2].is_word]
    for (before, earlier), (at, later) in pairwise(words):
        if earlier and later and earlier != later:
            breaks = [one for one in range(before, at) if cells[one][2].text == BREAK]
            ends = cells[before][2].text.endswith((".", "?", "!", "。")) and earlier[0].who != later[0].who
            yield from breaks[-1:] or [at] * ends


def _stakes_of(segments: Sequence[Segment], cells: list[Cell]) -> list[str]:
    return _stakes(segments[cells[0][0]].tokens, cells[0][1], cells[-1][1] + 1) if cells else []


def _stakes(tokens: Sequence[Token], start: int, stop: int) -> list[str]:
    if not any(token.is_word for token in tokens[start:stop]):
        return []
    first = max(0, start - CONTEXT)
    kinds = harm_kinds([token.text if token.is_word else "" for token in tokens[first : stop + CONTEXT]])
    return [kind for kind in kinds[start - first : stop - first] if kind and kind not in _HARMLESS]


def _stakes_of_pair(tokens: Sequence[Token], old: Token, place: int, changed: list[str]) -> tuple[str, ...]:
    """A comma or a capital does no harm, but "mg" is not "Mg", and ".5" is not "5"."""
    opens_otherwise = split_marks(old.text)[0] != split_marks(tokens[place].text)[0]
    watched = ["unit"] * (LETTERS in changed) + ["number"] * (opens_otherwise or bool({RAISED, LOWERED} & {*changed}))
    return tuple(kind for kind in _stakes(tokens, place, place + 1) if kind in watched) if watched else ()
