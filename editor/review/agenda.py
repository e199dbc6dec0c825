"""What a reader is shown: the changes since a hand-over, and those left unjudged when the job was sent back."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from editor.document.stages import Stage, hand_overs
from editor.document.tables.sheet import Spot
from editor.document.tokens import Segment
from editor.review.changes import Change
from editor.review.comparison import Comparison
from editor.review.verdicts import Verdicts, usual_hand_over
from editor.review.wording import counted
from editor.store.store import Store
from lattice.base.progress import Progress


class Agenda:
    """For one thread at a time."""

    def __init__(self, store: Store, facts: Mapping[str, Any], who: str, hand_over: int | None) -> None:
        self._store, self.hand_over, self._verdicts = store, hand_over, Verdicts(facts, who)
        self._since, self._whole = Comparison(store, hand_over), Comparison(store)
        returns = [number for number, one in enumerate(hand_overs(facts)) if one.stage == Stage.RETURNED]
        self._returns = returns[: returns.index(hand_over) + 1] if hand_over in returns else []
        self._unjudged: set[Spot] | None = None
        """Places in the first draft."""

    def changes(self, present: Sequence[Segment], progress: Progress) -> list[Change]:
        changes = self._since.changes(present, progress)
        if self._unjudged is None:
            self._unjudged = self._left_over(progress)
        if self._unjudged:
            keys, whole = {change.key for change in changes}, self._whole.changes(present, progress)
            changes += [one for one in whole if one.key not in keys and self._unjudged & _old_places([one])]
        return changes

    def _left_over(self, progress: Progress) -> set[Spot]:
        """Round by round. A place whose every step was accepted is settled, though no verdict names it whole."""
        unjudged, previous = set[Spot](), None
        for number in self._returns:
            steps, edited = self._store.as_handed_over(number)
            text = [edited.get(index, draft) for index, draft in enumerate(self._store.drafts())]
            left = list(filter(self._verdicts.is_open, Comparison(self._store, None, steps).changes(text, progress)))
            if previous is not None:
                latest = Comparison(self._store, previous, steps).changes(text, progress)
                fresh = _new_places(filter(self._verdicts.is_open, latest))
                left = [one for one in left if unjudged & _old_places([one]) or fresh & _new_places([one])]
            unjudged, previous = _old_places(left), number
        return unjudged


def still_to_judge(store: Store, present: Sequence[Segment], who: str, progress: Progress) -> str:
    """For a reader who is about to finish. Empty if nothing is."""
    facts = store.facts()
    changes = Agenda(store, facts, who, usual_hand_over(facts)).changes(present, progress)
    left = list(filter(Verdicts(facts, who).is_open, changes))
    return f"Not yet judged: {counted(left)}." if left else ""


def _old_places(changes: Iterable[Change]) -> set[Spot]:
    edits = (edit for change in changes for edit in change.edits)
    return {(edit.home, edit.old_place + at) for edit in edits for at in range(len(edit.old) or 1)}


def _new_places(changes: Iterable[Change]) -> set[Spot]:
    edits = (edit for change in changes for edit in change.edits)
    return {(edit.segment, edit.place + at) for edit in edits for at in range(len(edit.new) or 1)}
