"""Turns a text and its rivals into a lattice of bare words."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import accumulate, count

from lattice.build import build_lattice
from lattice.graph import NO_WORD, Lattice
from models.speech.whisper.hearing import Rival, spoken_rival
from models.text.words import bare

_FRAME_SECONDS = 0.01
_BEST_MARGIN = -20.0


def rival_lattice(text: Sequence[str], ends: Sequence[float], rivals: Iterable[Rival], seconds: float) -> Lattice:
    """The text costs nothing, and a rival its margin. Those that differ only in case or marks are joined.

    `ends` are the seconds at which the words end. A rival's words share the time of those that they replace.
    """
    words = [bare(word) or word for word in text]
    odds: defaultdict[tuple[int, int, tuple[str, ...]], float] = defaultdict(float)
    for rival in rivals:
        own = spoken_rival(rival, text)
        if own.words or own.stop > own.start:
            odds[own[:3]] += math.exp(-max(own.margin, _BEST_MARGIN))
    frames = [0, *accumulate((round(min(max(end, 0), seconds) / _FRAME_SECONDS) for end in ends), max)]
    labels, inner = {NO_WORD: 0}, count(2 * len(words) + 2)
    arcs: list[tuple[int, int, int, float, float, int]] = []

    def add(source: int, target: int, chain: Sequence[str], cost: float, length: int) -> None:
        states = [source, *(next(inner) for _ in chain[1:]), target]
        for at, word in enumerate(chain):
            share = length * (at + 1) // len(chain) - length * at // len(chain)
            arcs.append((states[at], states[at + 1], labels.setdefault(word, len(labels)), 0 if at else cost, 0, share))

    # Two states stand before each word. Added words lie between them, so that there is no cycle.
    for at in range(len(words) + 1):
        add(2 * at, 2 * at + 1, [NO_WORD], 0.0, 0)
        if at < len(words):
            add(2 * at + 1, 2 * at + 2, words[at : at + 1], 0.0, frames[at + 1] - frames[at])
    for (start, stop, chain), share in odds.items():
        source, target = (2 * start + 1, 2 * stop) if stop > start else (2 * start, 2 * start + 1)
        add(source, target, chain or [NO_WORD], -math.log(share + 1e-30), frames[stop] - frames[start])
    sources, targets, numbers, costs, acoustic, lengths = zip(*arcs, strict=True)
    final = {2 * len(words) + 1: (0.0, 0.0, max(1, round(seconds / _FRAME_SECONDS) - frames[-1]))}
    return build_lattice(sources, targets, numbers, costs, acoustic, lengths, final, list(labels))
