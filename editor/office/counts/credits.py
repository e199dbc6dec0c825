"""Who has earned a job's text, when, and how much of it.

A credit is worked out from what the job stored at that hand-over, so nothing that is done later can change it.
The typist's comes with the first hand-over, and goes to whoever had made the most edits by then. Each second reader's
comes with their first verdict. Later rounds earn nothing, and nobody is their own second reader.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from datetime import date
from itertools import pairwise
from typing import NamedTuple

from editor.document.stages import HandOver, Stage, hand_overs
from editor.document.tokens import Segment
from editor.document.turn import INHERITED
from editor.office.counts.size import Size, size_of_job
from editor.office.counts.time_spent import Role, Share
from editor.people import person_key, same_person
from editor.store import traces
from editor.store.history import segments_at
from editor.store.store import Store
from lattice.base.progress import no_progress

_CHECKING = ("confirm", "reject", "flag", "reverse")
"""Kinds of step that write nothing new. They decide only where nobody has made an edit."""


class Credit(NamedTuple):
    time: float
    size: Size


def credits_of(store: Store, present: Sequence[Segment], finished_unnamed: float) -> dict[Share, Credit]:
    known, credits = hand_overs(store.facts()), dict[Share, Credit]()

    def add(who: str, role: Role, moment: float, number: int | None) -> None:
        if not any(same_person(share.who, who) for share in credits):
            size = size_of_job(store, _text_then(store, present, moment, number))
            credits[Share(who, role, date.fromtimestamp(moment))] = Credit(moment, size)

    first = _first_handed_over(known)
    if finished_unnamed:
        add("", Role.TYPIST, finished_unnamed, None)
    elif first is not None:
        one = known[first]
        add(_typist(store, one, first), Role.TYPIST, one.time, first)
        if one.stage == Stage.FINISHED:  # If they did not type it, they checked it.
            add(one.who, Role.READER, one.time, first)
    for number, (before, one) in enumerate(pairwise(known), 1):
        was_read = before.stage == Stage.IN_REVIEW or (
            before.stage == Stage.TYPED and not same_person(one.who, before.who)
        )
        if was_read and one.stage in (Stage.RETURNED, Stage.FINISHED):
            add(one.who, Role.READER, one.time, number)
    return credits


def typist_of(store: Store) -> str:
    """Who is credited with the typing. Empty until it is handed over."""
    known = hand_overs(store.facts())
    return "" if (first := _first_handed_over(known)) is None else _typist(store, known[first], first)


def _first_handed_over(known: Sequence[HandOver]) -> int | None:
    return next((number for number, one in enumerate(known) if one.stage in (Stage.TYPED, Stage.FINISHED)), None)


def _typist(store: Store, hand_over: HandOver, number: int) -> str:
    """Of equals, whoever began. A draft without a named step goes to whoever handed it over."""
    stored = store.attachment(traces.hand_over_name(number))
    names, edits = dict[str, str](), Counter[str]()
    for who, kind, count in (traces.work_from_json(stored) if stored else []) or store.work_until(hand_over.time):
        if who and kind != INHERITED:
            names.setdefault(key := person_key(who), who)
            edits[key] += count * (kind.partition(" ")[0] not in _CHECKING)
    return names[max(names, key=edits.__getitem__)] if names else hand_over.who


def _text_then(store: Store, present: Sequence[Segment], moment: float, number: int | None) -> Sequence[Segment]:
    """The journal stands in for a text that was not kept: in a job from before hand-overs, or in a rescued one."""
    if number is not None and store.attachment(traces.hand_over_name(number)):
        edited = store.as_handed_over(number)[1]
        return [edited.get(index, draft) for index, draft in enumerate(store.drafts(present))]
    later = next((step.step for step in store.steps() if step.time > moment), None)
    return present if later is None else segments_at(store, later - 1, no_progress)
