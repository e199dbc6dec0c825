"""How far a job has come on its way from the typist, past a second reader, to being finished."""

from __future__ import annotations

from collections.abc import Mapping
from enum import StrEnum
from typing import Any, NamedTuple

from editor.people import same_person


class Stage(StrEnum):
    """The values are stored in job files."""

    TYPING = "typing"
    TYPED = "typed"
    """It waits for a second reader."""
    IN_REVIEW = "in review"
    RETURNED = "returned"
    """It is back with its typist, with queries."""
    FINISHED = "finished"


class HandOver(NamedTuple):
    stage: Stage
    """The one that it entered."""
    who: str
    time: float
    note: str = ""


def hand_overs(facts: Mapping[str, Any]) -> list[HandOver]:
    """Oldest first. A job from before they were noted has none."""
    try:
        return [
            HandOver(Stage(stage), str(who), float(time), str(note))
            for stage, who, time, note in facts.get("hand_overs", ())
        ]
    except (ValueError, TypeError):
        return []


def stage_of(facts: Mapping[str, Any]) -> Stage:
    """An edit to a finished job takes it back to the stage before, or further (`reopened`)."""
    if facts.get("finished"):
        return Stage.FINISHED
    return next((one.stage for one in reversed(hand_overs(facts)) if one.stage != Stage.FINISHED), Stage.TYPING)


def handed_over(facts: Mapping[str, Any], hand_over: HandOver) -> dict[str, object]:
    """The facts to store."""
    return {"hand_overs": [*hand_overs(facts), hand_over], "finished": hand_over.stage == Stage.FINISHED}


def reopened(facts: Mapping[str, Any], who: str, time: float) -> dict[str, object]:
    """The facts to store with an edit to a finished job. Only its own reader's leaves the review standing."""
    unfinished = {**facts, "finished": False}
    if stage_of(unfinished) == Stage.TYPING or same_person(reader_of(facts), who):
        return {"finished": False}
    return handed_over(facts, HandOver(Stage.TYPING, who, time))


def reader_of(facts: Mapping[str, Any]) -> str | None:
    """Who is reviewing the job, or reviewed it as it was finished."""
    known, latest = hand_overs(facts), latest_hand_over(facts, *set(Stage) - {Stage.FINISHED})
    if latest is not None and known[latest].stage == Stage.IN_REVIEW:
        return known[latest].who
    if latest is not None and known[latest].stage == Stage.TYPED and not same_person(known[-1].who, known[latest].who):
        return known[-1].who  # They finished it without saying that they had begun.
    return None


def latest_hand_over(facts: Mapping[str, Any], *stages: Stage) -> int | None:
    """The number, from 0, of the last into any of these."""
    return max((number for number, one in enumerate(hand_overs(facts)) if one.stage in stages), default=None)
