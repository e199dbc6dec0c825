"""Who spent a job's editing time, in which role and on which day."""

from __future__ import annotations

import time
from collections.abc import Iterable, Mapping
from contextlib import suppress
from datetime import date
from enum import StrEnum
from typing import Any, NamedTuple

from editor.document.stages import Stage, hand_overs, reader_of, stage_of
from editor.people import person_key, same_person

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

    @property
    def post(self) -> tuple[str, Role]:
        """The person in this role, however their name is spelt."""
        return person_key(self.who), self.role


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
    role = Role.READER if _is_reader(facts, who) or facts.get("joined") else Role.TYPIST
    return Share(who, role, date.fromtimestamp(time.time()))


def _is_reader(facts: Mapping[str, Any], who: str) -> bool:
    known, stage = hand_overs(facts), stage_of(facts)
    senders = [one.who for one in known if one.stage == Stage.TYPED]
    if any(same_person(sender, who) for sender in (*senders[:1], *senders[-1:])):
        return False
    if stage == Stage.RETURNED:
        return any(one.stage == Stage.RETURNED and same_person(one.who, who) for one in known)
    return stage in (Stage.TYPED, Stage.IN_REVIEW) or same_person(reader_of(facts), who)
