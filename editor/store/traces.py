"""What the journal forgets and a second reader needs: the text at each hand-over, and who undid or redid a step.

Both are attachments. Undoing a step and editing on removes it from the journal, though it had been handed over.
"""

from __future__ import annotations

import json
from collections.abc import Iterable
from typing import NamedTuple

from editor.document.tokens import Segment
from editor.store.encoding import segment_from_json, to_json

REPLAY_PREFIX = "replay "
StepId = tuple[int, float]
"""A step's number and its time. The number alone is used again after an undo."""
Work = tuple[str, str, int]
"""Who made steps, of which kind, and how many."""


class Replay(NamedTuple):
    undone_by: str
    undone_at: float
    hand_overs: int
    """How many there had been when it was undone."""
    splices: str = ""
    """The step's, if it may have been handed over."""
    redone_by: str = ""
    redone_at: float = 0.0

    @classmethod
    def from_json(cls, text: str) -> Replay:
        who, time, count, splices, again_by, again_at = json.loads(text)
        return cls(str(who), float(time), int(count), str(splices), str(again_by), float(again_at))


def replay_name(step: StepId) -> str:
    return f"{REPLAY_PREFIX}{step[0]} {step[1]!r}"


def step_named(name: str) -> StepId:
    step, time = name.removeprefix(REPLAY_PREFIX).split()
    return int(step), float(time)


def hand_over_name(number: int) -> str:
    return f"hand-over {number}"


def hand_over_to_json(steps: Iterable[StepId], edited: Iterable[tuple[int, str]], work: Iterable[Work]) -> str:
    """The steps that stand, the stored states that are not the first draft's, and whose the steps are."""
    return to_json([list(steps), list(edited), list(work)])


def work_from_json(text: str) -> list[Work]:
    return [(str(who), str(kind), int(count)) for work in json.loads(text)[2:] for who, kind, count in work]


def hand_over_from_json(text: str) -> tuple[list[StepId], dict[int, Segment]]:
    steps, edited = json.loads(text)[:2]
    return [(int(step), float(time)) for step, time in steps], {int(i): segment_from_json(s) for i, s in edited}
