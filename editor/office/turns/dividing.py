"""Divides a very long segment in two at a pause, with its lattice, so that a turn can end there."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np

from editor.document.tokens import BREAK, Segment, Token
from editor.office.turns.content import Part, relinked
from lattice.formats.packing import pack, unpack
from lattice.graph import Lattice
from lattice.search import cheapest_path
from lattice.stretch import between


def divided(parts: Sequence[Part], index: int, seconds: float) -> list[Part]:
    """The later half begins with the first word that starts at `seconds` or after."""
    whole, taken = parts[index], {part.placement.id for part in parts}
    early, late = (whole.mapped(partial(_half, seconds=seconds, late=side)) for side in (False, True))
    pause_start = min(seconds, max((word.end for word in early.state.spoken), default=seconds))
    middle, lattices = round((pause_start + seconds) / 2, 3), list[Lattice | None]([None, None])
    if whole.lattice:
        words = len(early.draft.spoken), len(whole.draft.spoken)
        if found := _halves(unpack(whole.lattice[1]), *words, middle - whole.placement.start):
            middle, lattices = round(whole.placement.start + found[0], 3), found[1]
    name = next(one for number in range(2, len(taken) + 3) if (one := f"{whole.placement.id}-{number}") not in taken)
    placements = whole.placement._replace(end=middle), whole.placement._replace(id=name, start=middle)
    halves = [
        half._replace(
            placement=placement, lattice=(lattice.arc_count, pack(lattice)) if lattice else None, attachments={}
        )
        for half, placement, lattice in zip((early, late), placements, lattices, strict=True)
    ]

    def renumbered(token: Token) -> Token:
        if (link := token.link) and (link[0], link[1][0].start) >= (index, seconds):
            return relinked(token, link[0] + 1, link[1])
        return token

    def with_links(state: Segment) -> Segment:
        return state._replace(tokens=tuple(map(renumbered, state.tokens)))

    return [part.mapped(with_links) for part in (*parts[:index], *halves, *parts[index + 1 :])]


def _half(state: Segment, seconds: float, *, late: bool) -> Segment:
    tokens = state.tokens
    at = next((at for at, token in enumerate(tokens) if token.spoken and token.spoken[0].start >= seconds), len(tokens))
    while at > 1 and tokens[at - 1].text == BREAK:
        at -= 1
    count = sum(len(token.spoken) for token in tokens[:at])
    return Segment(
        tokens[at:] if late else tokens[:at],
        max(0, state.settled - count) if late else min(state.settled, count),
        state.confirmed,
        tuple(refusal for refusal in state.refusals if (refusal.start >= seconds) == late),
    )


def _halves(lattice: Lattice, before: int, count: int, seconds: float) -> tuple[float, list[Lattice | None]] | None:
    """At the state of the best path between two words that is nearest a time. None if the draft is not that path."""
    arcs = cheapest_path(lattice).arcs
    words = np.flatnonzero(lattice.label[arcs])
    if len(words) != count or not 0 < before < count:
        return None
    ends = np.cumsum(lattice.frames[arcs]) * lattice.frame_shift
    last = min(range(words[before - 1], words[before]), key=lambda at: abs(ends[at] - seconds))
    state = int(lattice.target[arcs[last]])
    halves = between(lattice, 0, state), between(lattice, state, lattice.state_count - 1)
    return float(ends[last]) if ends[-1] else seconds, list(halves)
