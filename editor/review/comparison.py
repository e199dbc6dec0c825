"""A job's changes since its first draft or a hand-over.

What differs is found from the two texts alone, so words that read as before are nobody's. The journal only tells whose
each difference is. It is read backwards from the present, which also works where its beginning was lost to damage.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from editor.document.document import Document
from editor.document.tokens import Segment
from editor.people import same_person
from editor.review.changes import Change, gathered
from editor.review.credits import Credits
from editor.review.edits import Edit, edits_in
from editor.review.trail import REDO, UNDO, UNKNOWN, Act, Acts, Trail
from editor.store.encoding import Splice, splices_from_json
from editor.store.schema import decoding
from editor.store.store import Store
from editor.store.traces import Replay, StepId
from lattice.base.progress import Progress, no_progress
from models.rescoring.diff import common_start

_Event = tuple[Splice, Acts]
_NOBODY = (Act(-1e9, "", 0.0, UNKNOWN),)


class _Step(NamedTuple):
    id: StepId
    act: Act
    splices: list[Splice]


class _Known(NamedTuple):
    """What was worked out for a segment, and from what."""

    undoings: list[_Event]
    events: list[_Event]
    trail: Trail
    edits: list[Edit]


class Comparison:
    """For one thread at a time. Asked again, it works only on the segments that have changed."""

    def __init__(self, store: Store, hand_over: int | None = None, until: list[StepId] | None = None) -> None:
        """`hand_over` counts from 0. Without it, the comparison is with the first draft.

        To be asked about a text of the past, it needs the steps that stood then.
        """
        self._store, self.hand_over, self._until = store, hand_over, until
        self._earlier = Document((), ())
        self.base: list[Segment] = []
        """The earlier text, once `changes` has been called."""
        self._steps_then: list[StepId] = []
        self._steps: list[_Step] = []
        self._known: dict[int, _Known] = {}

    def changes(self, present: Sequence[Segment], progress: Progress = no_progress) -> list[Change]:
        edits, credits = self.edits(present, progress)
        return gathered(edits, credits, self._earlier, Document((), present))

    def edits(self, present: Sequence[Segment], progress: Progress) -> tuple[list[Edit], Credits]:
        """Segment by segment, in which a move is a deletion and an insertion."""
        with decoding(self._store.path):
            self._read(progress)
            replays = self._store.replays()
            shared = common_start(self._steps_then, [step.id for step in self._steps])
            undoings = _by_segment(self._undoings(shared, replays))
            events = _by_segment(self._events(shared, replays))
        known = {}
        for index, (then, now) in enumerate(zip(self.base, present, strict=True)):
            if events[index] or then.tokens != now.tokens:
                progress("", 0)
                known[index] = self._known[index] = self._followed(index, present, undoings[index], events[index])
        edits = [edit for one in known.values() for edit in one.edits]
        return edits, Credits(self.base, present, {index: one.trail for index, one in known.items()})

    def _read(self, progress: Progress) -> None:
        if not self.base:
            base = self._store.drafts()
            if self.hand_over is not None:
                self._steps_then, edited = self._store.as_handed_over(self.hand_over)
                base = [edited.get(index, draft) for index, draft in enumerate(base)]
            self.base, self._earlier = base, Document((), base)
        standing = [(step.step, step.time) for step in self._store.steps()]
        del self._steps[common_start(standing, [step.id for step in self._steps]) :]
        for step, kind, time, splices, who in self._store.entries_after(self._steps[-1].id[0] if self._steps else 0):
            progress("", 0)
            act = Act(step, who, time, kind.partition(" ")[0])
            self._steps.append(_Step((step, time), act, splices_from_json(splices)))
        if self._until is not None:
            del self._steps[common_start(self._until, [step.id for step in self._steps]) :]

    def _undoings(self, shared: int, replays: dict[StepId, Replay]) -> Iterator[_Event]:
        """Of the steps that stood at the hand-over, and stand no longer."""
        for step in reversed(self._steps_then[shared:]):
            if replay := replays.get(step):
                act = Act(-step[0], replay.undone_by, replay.undone_at, UNDO)
                yield from ((splice.inverse, (act,)) for splice in splices_from_json(replay.splices or "[]"))

    def _events(self, shared: int, replays: dict[StepId, Replay]) -> Iterator[_Event]:
        """Undoing a step and redoing it changes nothing. Redoing what somebody else undid brings it back."""
        for step in self._steps[shared:]:
            acts: Acts = (step.act,)
            if (replay := replays.get(step.id)) and replay.redone_by:
                was_left_undone = self.hand_over is not None and replay.hand_overs <= self.hand_over
                if not same_person(replay.redone_by, replay.undone_by) or was_left_undone:
                    acts += (Act(step.act.order + 0.5, replay.redone_by, replay.redone_at, REDO),)
            yield from ((splice, acts) for splice in step.splices)

    def _followed(self, index: int, present: Sequence[Segment], undoings: list[_Event], events: list[_Event]) -> _Known:
        known, tokens = self._known.get(index), present[index].tokens
        if known and (known.trail.tokens, known.undoings, known.events) == (tokens, undoings, events):
            return known
        trail = Trail(index, self.base[index].tokens)
        for splice, acts in undoings:
            trail.follow(splice.applied_to(trail.tokens), acts)
        earliest = tokens
        for splice, _ in reversed(events):
            earliest = splice.inverse.applied_to(earliest)
        trail.follow(earliest, _NOBODY)
        for splice, acts in events:
            trail.follow(splice.applied_to(trail.tokens), acts)
        trail.follow(tokens, _NOBODY)
        return _Known(undoings, events, trail, edits_in(Credits(self.base, present, {index: trail}), index))


def _by_segment(events: Iterator[_Event]) -> defaultdict[int, list[_Event]]:
    found = defaultdict[int, list[_Event]](list)
    for event in events:
        if event[0].old.tokens or event[0].new.tokens:
            found[event[0].segment].append(event)
    return found
