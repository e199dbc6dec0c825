"""The earlier text that an export shows changes against, with which of its words stay and who changed the rest."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import NamedTuple

from editor.document.stages import Stage, latest_hand_over
from editor.document.tokens import Segment, Token
from editor.exporters.blocks import one_line
from editor.review.changes import showing
from editor.review.comparison import Comparison
from editor.review.credits import Credits
from editor.review.edits import Edit
from editor.review.trail import UNKNOWN, Act
from editor.store.store import Store
from lattice.base.errors import RedraftError
from lattice.base.progress import Progress

SINCE_DRAFT, SINCE_REVIEW = "first draft", "review"


class Side:
    """One of the two texts. Its word N is at the point 2N + 1, and whatever comes before that word at 2N."""

    def __init__(self, credits: Credits, edits: Iterable[Edit], *, is_old: bool) -> None:
        segments = credits.base if is_old else credits.present
        self.stylers = dict[int, dict[str, Act]]()
        """At the points of new words and breaks, who has given them each tag since."""
        starts = list(accumulate((_count(segment.tokens) for segment in segments), initial=0))
        changed, self._acts = set(), dict[int, Act]()
        for edit in edits:
            place, tokens = (edit.old_place, edit.old) if is_old else (edit.place, edit.new)
            number = starts[edit.segment] + _count(segments[edit.segment].tokens[:place])
            if edit.is_of_blanks or not any(token.text for token in tokens):
                self._acts.setdefault(2 * (number + _count(tokens)), edit.acts[-1])
                continue
            acts = edit.removers if is_old else edit.writers
            for at, (token, act) in enumerate(zip(tokens, acts, strict=True), place):
                if act and not is_old:
                    self.stylers[2 * number + token.is_word] = credits.trails[edit.segment].stylers(at)
                if act:
                    self._acts[2 * number + token.is_word] = act
                if _count([token]):
                    changed |= set() if edit.aspects and edit.old[0].text == edit.new[0].text else {number}
                    number += 1
        self.kept = [number for number in range(starts[-1]) if number not in changed]
        """The words that read the same in the other text, in which they have the same order."""
        self._points = sorted(self._acts)

    def act_near(self, point: int) -> Act:
        """A blank, a time stamp or a table's frame changes because of the nearest edit."""
        at = bisect_left(self._points, point)
        nearest = min(self._points[max(0, at - 1) : at + 1], key=lambda one: abs(one - point), default=None)
        return Act(0, "", 0.0, UNKNOWN) if nearest is None else self._acts[nearest]


class Tracking(NamedTuple):
    earlier: list[Segment]
    old: Side
    new: Side

    @classmethod
    def read(cls, store: Store, present: Sequence[Segment], since: str, progress: Progress) -> Tracking:
        hand_over = latest_hand_over(store.facts(), Stage.TYPED) if since == SINCE_REVIEW else None
        if since == SINCE_REVIEW and hand_over is None:
            raise RedraftError(f"{store.path}: the job has never been sent for review, so nothing has changed since.")
        comparison = Comparison(store, hand_over)
        edits, credits = comparison.edits(present, progress)
        edits = showing(edits, present)
        return cls(comparison.base, Side(credits, edits, is_old=True), Side(credits, edits, is_old=False))


def _count(tokens: Iterable[Token]) -> int:
    """Of the words that exports write."""
    return sum(token.is_word and (token.text.isalnum() or bool(one_line(token.text))) for token in tokens)
