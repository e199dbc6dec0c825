"""Whom a job credits with its text and its editing time.

The text, as it stands now, goes to whoever first handed the job over, on that day. Each second reader is credited
with it once too, in that role, on the day of their first verdict. A joined sitting credits no text, since its turns
have. What a sitting had earned before it was split, its turns do not earn again, and it earns no more itself.
Editing time belongs to the day on which it was spent, whether or not the job is finished.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import closing
from datetime import date
from itertools import pairwise
from operator import itemgetter
from pathlib import Path
from typing import Any, NamedTuple

from editor.assist.pairs import is_finished
from editor.document.details import Details
from editor.document.document import Document
from editor.document.stages import Stage, hand_overs
from editor.office.counts.size import Size, size_of_job
from editor.office.counts.time_spent import Role, Share, time_spent, typing_hand_over, unnamed_seconds
from editor.store.schema import decoding
from editor.store.store import Store

FINISHED_UNNAMED = "finished_unnamed"
"""A fact: when a job was finished before names were noted, so that finishing it again earns nothing."""
CREDITED = "credited"
"""A fact of a turn, and of the job that was split: who had earned the sitting's text by then, and in which role."""


class Earnings(NamedTuple):
    job: str
    """The id, which its copies share."""
    size: Size
    credits: dict[Share, float]
    """Who is credited with the size, each with the time of their hand-over."""
    seconds: dict[Share, float]
    changed: float
    """When it was last edited or handed over."""
    name: str = ""
    title: str = ""
    note: str = ""


def read_earnings(job: Path) -> Earnings:
    with closing(Store(job, read_only=True)) as store:
        return earnings_of(store, store.document())


def earnings_of(store: Store, document: Document) -> Earnings:
    facts, steps = store.facts(), store.steps()
    with decoding(store.path):
        edited = steps[-1].time if steps else 0.0
        seconds, unnamed = time_spent(facts), unnamed_seconds(facts)
        finished_unnamed = float(facts.get(FINISHED_UNNAMED) or 0)
        note = "A joined sitting: its text and audio are counted in its turns." if facts.get("joined") else ""
        if not (finished_unnamed or hand_overs(facts)) and is_finished(facts, document):
            if steps or seconds or unnamed:
                finished_unnamed = last_worked_on(store)
            else:
                note = note or "It came in finished, and nobody has worked on it here."
        if unnamed:
            began = finished_unnamed or (steps[0].time if steps else last_worked_on(store))
            seconds[Share("", Role.TYPIST, date.fromtimestamp(began))] = unnamed
        credits = {} if note else _credits(facts, finished_unnamed)
        if CREDITED in facts:
            credits, note = _after_split(facts, credits, note)
        changed = max([edited, *(one.time for one in hand_overs(facts))])
    identity = str(facts.get("id") or store.path)
    return Earnings(
        identity,
        size_of_job(store, document),
        credits,
        seconds,
        changed,
        store.path.name,
        Details.of(facts).title,
        note,
    )


def credited_before_split(store: Store, document: Document) -> list[tuple[str, str]]:
    """The fact `CREDITED`. A joined sitting's text was earned in its earlier turns."""
    earned = [(share.who, share.role.value) for share in earnings_of(store, document).credits]
    return [("", Role.TYPIST.value)] if store.facts().get("joined") else earned


def _after_split(facts: Mapping[str, Any], credits: dict[Share, float], note: str) -> tuple[dict[Share, float], str]:
    earlier = {(str(who), Role(role)) for who, role in facts[CREDITED]}
    if "turn" in facts:
        was_typed = any(role == Role.TYPIST for _, role in earlier)
        dropped = {s for s in credits if s[:2] in earlier or (was_typed and s.role == Role.TYPIST)}
        why = "Its sitting was handed over before the split, and is counted whole."
    else:
        dropped = {share for share in credits if share[:2] not in earlier}
        why = "A split sitting: what was handed over since is counted in its turns."
    return {share: time for share, time in credits.items() if share not in dropped}, why if dropped else note


def last_worked_on(store: Store) -> float:
    """The nearest that a job from before hand-overs has to the time of its finishing."""
    latest = store.next_to_replay(backwards=True)
    return latest.time if latest else store.path.stat().st_mtime


def merged(copies: Sequence[Earnings]) -> Earnings:
    """Copies of one job as one: the latest text, the earliest credits, and no time that they share twice."""
    latest = max(copies, key=lambda copy: (bool(copy.credits), copy.changed, bool(copy.name), -len(copy.name)))
    credits: dict[object, tuple[Share, float]] = {}
    for share, time in sorted((one for copy in copies for one in copy.credits.items()), key=itemgetter(1)):
        credits.setdefault(share.role if share.role == Role.TYPIST else (share.role, share.who), (share, time))
    seconds: dict[object, tuple[Share, float]] = {}
    for share, amount in sorted((one for copy in copies for one in copy.seconds.items()), key=itemgetter(1)):
        seconds[share if share.who else ""] = share, amount  # Copies may differ on the day of unnamed time.
    note = f"{len(copies)} copies, counted once." if sum(bool(copy.name) for copy in copies) > 1 else ""
    return latest._replace(
        credits=dict(credits.values()), seconds=dict(seconds.values()), note=f"{latest.note} {note}".strip()
    )


def _credits(facts: Mapping[str, Any], finished_unnamed: float) -> dict[Share, float]:
    typed = typing_hand_over(facts)
    earned: dict[tuple[str, Role], float] = {}
    if finished_unnamed:
        earned["", Role.TYPIST] = finished_unnamed
    elif typed:
        earned[typed.who, Role.TYPIST] = typed.time
    for before, one in pairwise(hand_overs(facts)):
        was_read = before.stage == Stage.IN_REVIEW or (before.stage == Stage.TYPED and one.who != before.who)
        if was_read and one.stage in (Stage.RETURNED, Stage.FINISHED):
            earned.setdefault((one.who, Role.READER), one.time)
    return {Share(who, role, date.fromtimestamp(time)): time for (who, role), time in earned.items()}
