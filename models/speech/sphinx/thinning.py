"""Shrinks an expanded word graph while keeping its different wordings.

Most arcs repeat the same words with a boundary a frame away, or with another pronunciation. A plain beam
would spend its room on those. Here an arc is kept, with the best path through it, only if it offers a run of
words that no better arc offers at about that time.
"""

from __future__ import annotations

import math

from models.speech.sphinx.expansion import WordArc

_SAME_PLACE_FRAMES = 15
_ARCS_PER_FRAME = 2.5
_TRIPLE_SHARE_OF_BEAM = 0.5
"""A new pair of words is worth keeping from further down than a new triple."""


def thin(arcs: list[WordArc], lm_weight: float, beam: float) -> list[WordArc]:
    """Takes what `expand` gives. The best path is always kept; states are numbered afresh."""
    if not arcs:
        return []
    costs = [arc.graph_cost + arc.acoustic_cost / lm_weight for arc in arcs]
    from_start, best_in, word_before = _best_ways(arcs, costs, forward=True)
    to_end, best_out, word_after = _best_ways(arcs, costs, forward=False)
    excess = [
        from_start[arc.source] + cost + to_end[arc.target] - to_end[0] for arc, cost in zip(arcs, costs, strict=True)
    ]
    room = _ARCS_PER_FRAME * (arcs[-1].start_frame + arcs[-1].frames)
    offered: dict[tuple[str, ...], list[int]] = {}
    kept: set[int] = set()
    reached, finishing = {0}, {arcs[-1].target}
    for index in sorted(range(len(arcs)), key=excess.__getitem__):
        if excess[index] > beam or len(kept) > room:
            break
        arc = arcs[index]
        before, after = word_before[arc.source], word_after[arc.target]
        runs: list[tuple[str, ...]] = [(arc.word or before, after)]
        if arc.word and excess[index] <= beam * _TRIPLE_SHARE_OF_BEAM:
            runs.append((before, arc.word, after))
        end_frame = arc.start_frame + arc.frames
        fresh = [run for run in runs if all(abs(end_frame - at) > _SAME_PLACE_FRAMES for at in offered.get(run, ()))]
        if not fresh:
            continue
        for run in fresh:
            offered.setdefault(run, []).append(end_frame)
        kept.add(index)
        state = arc.source
        while state not in reached:
            reached.add(state)
            kept.add(best_in[state])
            state = arcs[best_in[state]].source
        state = arc.target
        while state not in finishing:
            finishing.add(state)
            kept.add(best_out[state])
            state = arcs[best_out[state]].target
    return _renumbered([arcs[index] for index in sorted(kept)])


def _best_ways(arcs: list[WordArc], costs: list[float], forward: bool) -> tuple[list[float], list[int], list[str]]:
    """For each state, on its best way from the start (or to the end): the cost, the nearest arc, the nearest word."""
    states = arcs[-1].target + 1
    total, nearest_arc, nearest_word = [math.inf] * states, [-1] * states, [""] * states
    total[0 if forward else -1] = 0.0
    for index in range(len(arcs)) if forward else reversed(range(len(arcs))):
        arc = arcs[index]
        known, state = (arc.source, arc.target) if forward else (arc.target, arc.source)
        if total[known] + costs[index] < total[state]:
            total[state] = total[known] + costs[index]
            nearest_arc[state] = index
            nearest_word[state] = arc.word or nearest_word[known]
    return total, nearest_arc, nearest_word


def _renumbered(arcs: list[WordArc]) -> list[WordArc]:
    number = {state: index for index, state in enumerate(sorted({0, *(arc.target for arc in arcs)}))}
    return [arc._replace(source=number[arc.source], target=number[arc.target]) for arc in arcs]
