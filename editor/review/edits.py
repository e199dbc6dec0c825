"""The smallest stretches in which a segment differs from its earlier state, each with those who made it so."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from rapidfuzz.distance import LCSseq

from editor.document.tokens import LOWERED, RAISED, Token
from editor.review.alignment import LETTERS, SPACE, differing
from editor.review.trail import Act, Acts, Trail, in_order
from models.text.harm import CONTEXT, harm_kinds
from models.text.words import split_marks

_HARMLESS = (None, "term")


class Edit(NamedTuple):
    segment: int
    old_place: int
    old: tuple[Token, ...]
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

    @property
    def is_of_blanks(self) -> bool:
        return self.aspects == (SPACE,)


Site = tuple[Edit, ...]
"""Edits that follow each other with no written token between them."""


def edits_in(trail: Trail) -> list[Edit]:
    edits, done, written = list[Edit](), 0, 0
    for was, now in [*trail.pairs, (len(trail.base), len(trail.tokens))]:
        if was > done or now > written:
            edits += _replacements(trail, range(done, was), range(written, now))
        if was < len(trail.base) and (changed := differing(trail.base[was], trail.tokens[now])):
            old, new = trail.base[was], trail.tokens[now]
            acts = trail.changers(now, [name for name in changed if name != SPACE] or changed)
            stakes = _stakes_of_pair(trail, old, now, changed)
            edits.append(
                Edit(trail.index, was, (old,), now, (new,), tuple(changed), acts, stakes, acts[-1:], acts[-1:])
            )
        done, written = was + 1, now + 1
    return edits


def _replacements(trail: Trail, old: range, new: range) -> Iterator[Edit]:
    for (first, start), (last, stop) in pairwise(_partings(trail, old, new)):
        removers = [act for at in range(first, last) for act in trail.removers.get(at, ())]
        writers = [act for at in range(start, stop) if trail.tokens[at].text for act in trail.writers(at)]
        if acts := in_order(removers + writers):
            stakes = dict.fromkeys([*_stakes(trail.base, first, last), *_stakes(trail.tokens, start, stop)])
            was, now = trail.base[first:last], trail.tokens[start:stop]
            removed = tuple(trail.removers[at][-1] if trail.base[at].text else None for at in range(first, last))
            written = tuple(trail.last_writer(at) if trail.tokens[at].text else None for at in range(start, stop))
            yield Edit(trail.index, first, was, start, now, (), acts, tuple(stakes), removed, written)


def _partings(trail: Trail, old: range, new: range) -> list[tuple[int, int]]:
    """Neighbouring words that were replaced in different steps can be judged apart.

    Not where speech is left out among them, which would be lost or doubled if only one part were reversed.
    """
    partings = {(old.start, new.start), (old.stop, new.stop)}
    if all(trail.base[at].text for at in old) and all(trail.tokens[at].text for at in new):
        was = [(act, list(run)) for act, run in groupby(old, lambda at: trail.removers[at][0])]
        now = [(act, list(run)) for act, run in groupby(new, lambda at: trail.writers(at)[0])]
        for kept, at, count in LCSseq.opcodes([a for a, _ in was], [a for a, _ in now]).as_matching_blocks():
            for (_, gone), (_, come) in zip(was[kept : kept + count], now[at : at + count], strict=True):
                partings |= {(gone[0], come[0]), (gone[-1] + 1, come[-1] + 1)}
    return sorted(partings)


def _stakes(tokens: Sequence[Token], start: int, stop: int) -> list[str]:
    if not any(token.is_word for token in tokens[start:stop]):
        return []
    first = max(0, start - CONTEXT)
    kinds = harm_kinds([token.text if token.is_word else "" for token in tokens[first : stop + CONTEXT]])
    return [kind for kind in kinds[start - first : stop - first] if kind and kind not in _HARMLESS]


def _stakes_of_pair(trail: Trail, old: Token, place: int, changed: list[str]) -> tuple[str, ...]:
    """A comma or a capital does no harm, but "mg" is not "Mg", and ".5" is not "5"."""
    opens_otherwise = split_marks(old.text)[0] != split_marks(trail.tokens[place].text)[0]
    watched = ["unit"] * (LETTERS in changed) + ["number"] * (opens_otherwise or bool({RAISED, LOWERED} & {*changed}))
    return tuple(kind for kind in _stakes(trail.tokens, place, place + 1) if kind in watched) if watched else ()
