"""Where Finish takes a job: to a second reader, or to its end."""

from __future__ import annotations

import time
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from editor.document.routing import Routing
from editor.document.stages import HandOver, Stage, hand_overs, handed_over, latest_hand_over, reader_of, stage_of
from editor.people import same_person
from editor.store.errors import NONSENSE


def awaits_reader(facts: Mapping[str, Any], user: str) -> bool:
    """Whether this user's Finish leaves it unfinished. Finishing twice does not make a typist their own reader."""
    stage = stage_of(facts)
    if stage == Stage.TYPED or (stage == Stage.IN_REVIEW and not same_person(reader_of(facts), user)):
        return Routing.of(facts).second_reader and _last_sent_by(facts, user)
    return Routing.of(facts).second_reader and stage in (Stage.TYPING, Stage.RETURNED)


def passed_on_as(facts: Mapping[str, Any], user: str) -> Stage | None:
    """Where this user has just sent it, if it now waits for somebody else."""
    steps = hand_overs(facts)
    if not steps or facts.get("finished") or not same_person(steps[-1].who, user):
        return None
    if steps[-1].stage == Stage.RETURNED:
        return None if _last_sent_by(facts, user) else Stage.RETURNED
    return Stage.TYPED if steps[-1].stage == Stage.TYPED and awaits_reader(facts, user) else None


def _last_sent_by(facts: Mapping[str, Any], user: str) -> bool:
    sent = latest_hand_over(facts, Stage.TYPED)
    return sent is not None and same_person(hand_overs(facts)[sent].who, user)


def finish_facts(facts: Mapping[str, Any], user: str) -> dict[str, object]:
    stage = Stage.TYPED if awaits_reader(facts, user) else Stage.FINISHED
    return handed_over(facts, HandOver(stage, user, time.time()))


def finished_as(facts: Mapping[str, Any]) -> list[object] | None:
    """Differs once the job is finished anew, or its details change, which does not reopen it. None until a Finish."""
    finishes = [one.time for one in hand_overs(facts) if one.stage == Stage.FINISHED]
    return [finishes[-1], facts.get("details")] if finishes and facts.get("finished") else None


def owes_export(facts: Mapping[str, Any]) -> bool:
    """Finishing a letter in the window notes the debt. Exporting or printing it by hand clears that."""
    return bool(facts.get("finished") and facts.get("export_owed")) and not is_delivered(facts)


def is_delivered(facts: Mapping[str, Any]) -> bool:
    with suppress(*NONSENSE):
        return bool(facts["finished"] and facts["delivered"]["finished"] == finished_as(facts))
    return False
