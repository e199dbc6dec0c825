"""Which changes have been accepted. One that is reversed is no change any more, so it needs no record."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from typing import Any

from editor.document.stages import Stage, hand_overs, latest_hand_over, stage_of
from editor.people import same_person
from editor.review.changes import Change


class Verdicts:
    """As one person sees them. The fact `verdicts` lists, for each name, the keys of the changes that they accepted."""

    def __init__(self, facts: Mapping[str, Any], who: str) -> None:
        stored = facts.get("verdicts")
        self._who = who
        self._accepted = {
            str(name): {key for key in keys if isinstance(key, str)}
            for name, keys in (stored.items() if isinstance(stored, dict) else ())
            if isinstance(keys, list)
        }
        self._judged = set[str]().union(*self._accepted.values())
        self._own_since = _own_since(facts, who)

    def accepted_by(self, change: Change) -> str | None:
        """Accepting one's own change does not spare anybody else the reading of it."""
        judges = (name for name, keys in self._accepted.items() if change.key in keys)
        return next((name for name in judges if same_person(name, self._who) or not _has_part(name, change)), None)

    def is_own(self, change: Change) -> bool:
        """Whether this person wrote all that stands there since the job came to them, which is a verdict too."""
        return same_person(change.latest.who, self._who) and all(
            same_person(act.who, self._who) and act.time >= self._own_since
            for edit in change.edits
            for act in [*filter(None, edit.writers)] or filter(None, edit.removers)
        )

    def is_open(self, change: Change) -> bool:
        if self.is_own(change):
            return False
        return change.key not in self._judged or self.accepted_by(change) is None

    def facts_with(self, changes: Iterable[Change], *, accepted: bool) -> dict[str, object]:
        keys = {change.key for change in changes}
        own = {name: known for name, known in self._accepted.items() if same_person(name, self._who)}
        own = own or {self._who: set()}
        judged = self._accepted | {name: known | keys if accepted else known - keys for name, known in own.items()}
        return {"verdicts": {name: sorted(keys) for name, keys in judged.items()}}


def _has_part(who: str, change: Change) -> bool:
    return any(same_person(act.who, who) for act in change.acts)


def _own_since(facts: Mapping[str, Any], who: str) -> float:
    """A typist who reviews their own job still has their typing to judge."""
    known, sent = hand_overs(facts), latest_hand_over(facts, Stage.TYPED)
    if sent is None or stage_of(facts) == Stage.TYPING:
        return math.inf
    return known[sent].time if any(one.stage == Stage.TYPED and same_person(one.who, who) for one in known) else 0.0


def usual_hand_over(facts: Mapping[str, Any]) -> int | None:
    """What to compare with unless asked: the text as the job last left these hands, or else the first draft."""
    return latest_hand_over(facts, Stage.TYPED if stage_of(facts) == Stage.RETURNED else Stage.RETURNED)
