"""How likely each token of a segment is to be right, which decides its shading."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from editor.assist.edit_filter import UneditedSegment
from editor.assist.proposals import Proposal
from editor.document.tokens import CHECKED, MARKED, Segment
from models.text.harm import harm_kinds

_UNDER_PROPOSAL = 0.5
"""A word that a proposal would replace is shaded, however unlikely the proposal."""


def token_confidences(
    segment: Segment, unedited: UneditedSegment, rescored: Sequence[float], proposals: Iterable[Proposal]
) -> list[float]:
    """`rescored` has the rescorer's probability for each spoken word of `unedited`."""
    by_place = {unedited.edited_place(at): sure for at, sure in enumerate(rescored) if at not in unedited.restored}
    proposed = {
        at: min(_UNDER_PROPOSAL, 1 - proposal.probability)
        for proposal in proposals
        if not proposal.splice.restyles
        for at in range(proposal.splice.change.start, proposal.splice.change.stop)
    }
    confidences, passed = [], 0
    for token, kind in zip(segment.tokens, harm_kinds([token.text.strip() for token in segment.tokens]), strict=True):
        places = range(passed, passed := passed + len(token.spoken))
        if segment.confirmed or token.touched or CHECKED in token.tags:
            own = []
        elif MARKED in token.tags:
            own = [0.0]
        elif token.link:
            own = [word.confidence for word in token.said]
        elif passed > unedited.settled:
            own = [by_place.get(at, 1.0) for at in places]
        else:  # The search takes the words before a fix as right, but that has not checked a dose.
            own = [word.confidence for word in token.spoken] if kind else []
        confidences.append(min([1.0, *own, *(proposed[at] for at in places if at in proposed)]))
    return confidences
