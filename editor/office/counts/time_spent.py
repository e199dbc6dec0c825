"""Who spent a job's editing time, in which role and on which day."""

from __future__ import annotations

import time
from collections.abc import Iterable, Mapping
from contextlib import suppress
from datetime import date
from enum import StrEnum
from typing import Any, NamedTuple

from editor.document.stages import HandOver, Stage, hand_overs, stage_of

_MOST_SECONDS = 1e9


class Role(StrEnum):
    """The values are stored."""

    TYPIST = "typist"
    READER = "second reader"


class Share(NamedTuple):
    who: str
    """Empty in a job from before names were noted."""
    role: Role
    day: date


def time_spent(facts: Mapping[str, Any]) -> dict[Share, float]:
    """In seconds. What makes no sense is left out, and so stays in the job's total without a name."""
    spent = {}
    stored = facts.get("time_spent")
    for entry in stored if isinstance(stored, list) else ():
        with suppress(ValueError, TypeError):
            share, seconds = share_from(entry)
            spent[share] = seconds
    return spent


def unnamed_seconds(facts: Mapping[str, Any]) -> int:
    """From before names were noted. The job's total is stored in whole seconds."""
    with suppress(ValueError):
        return max(0, round(as_amount(facts.get("worked_seconds", 0)) - sum(time_spent(facts).values())))
    return 0


def share_from(entry: Iterable[Any]) -> tuple[Share, float]:
    who, role, day, seconds = entry
    return Share(str(who), Role(role), date.fromisoformat(day)), as_amount(seconds)


def as_entries(amounts: Mapping[Share, float]) -> list[list[object]]:
    return [[who, role.value, day.isoformat(), round(amount, 3)] for (who, role, day), amount in amounts.items()]


def as_amount(value: object) -> float:
    if not (isinstance(value, int | float) and 0 <= value < _MOST_SECONDS):
        raise ValueError(f"{value!r} is no amount")
    return value


def present_share(facts: Mapping[str, Any], who: str) -> Share:
    """To which the time that somebody is spending now belongs."""
    stage = stage_of(facts)
    if stage == Stage.FINISHED:
        stage = stage_of({**facts, "finished": False})
    typed = typing_hand_over(facts)
    reads = stage in (Stage.TYPED, Stage.IN_REVIEW) and typed is not None
    if reads and typed and typed.who == who:
        latest = hand_overs(facts)[-1]
        reads = (latest.stage, latest.who) == (Stage.IN_REVIEW, who)
    return Share(who, Role.READER if reads or facts.get("joined") else Role.TYPIST, date.fromtimestamp(time.time()))


def typing_hand_over(facts: Mapping[str, Any]) -> HandOver | None:
    """The first time that the job left its typist. Later ones earn nothing."""
    return next((one for one in hand_overs(facts) if one.stage in (Stage.TYPED, Stage.FINISHED)), None)
