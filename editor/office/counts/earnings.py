"""Whom a job credits with its text and its editing time.

`credits.py` says who has earned the text. A joined sitting credits none, since its turns have. What a sitting had
earned before it was split, its turns do not earn again, and it earns no more itself.
Editing time belongs to the day on which it was spent, whether or not the job is finished.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import closing
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

from editor.assist.pairs import is_finished
from editor.document.details import Details
from editor.document.document import Document
from editor.document.stages import hand_overs
from editor.office.counts.credits import Credit, credits_of
from editor.office.counts.size import Size, size_of_job
from editor.office.counts.time_spent import Role, Share, time_spent, unnamed_seconds
from editor.people import person_key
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
    """Of the present text, for which nobody is paid."""
    credits: dict[Share, Credit]
    seconds: dict[Share, float]
    changed: float
    """When it was last edited or handed over."""
    name: str = ""
    title: str = ""
    note: str = ""
    files: Mapping[tuple[str, Role], str] = {}
    """By `Share.post`: the name of the copy in which that person worked."""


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
        credits = {} if note else credits_of(store, document.segments, finished_unnamed)
        if CREDITED in facts:
            credits, note = _after_split(facts, credits, note)
        changed = max([edited, *(one.time for one in hand_overs(facts))])
    if "hint" in facts:
        credits, seconds, note = {}, {}, "A demo: work on it is not counted."
    identity = str(facts.get("id") or store.path)
    return Earnings(
        identity,
        size_of_job(store, document.segments),
        credits,
        _with_checking(seconds, credits),
        changed,
        store.path.name,
        Details.of(facts).title,
        note,
    )


def credited_before_split(store: Store, document: Document) -> list[tuple[str, str]]:
    """The fact `CREDITED`. A joined sitting's text was earned in its earlier turns."""
    earned = [(share.who, share.role.value) for share in earnings_of(store, document).credits]
    return [("", Role.TYPIST.value)] if store.facts().get("joined") else earned


def _after_split(facts: Mapping[str, Any], credits: dict[Share, Credit], note: str) -> tuple[dict[Share, Credit], str]:
    earlier = {(person_key(str(who)), Role(role)) for who, role in facts[CREDITED]}
    if "turn" in facts:
        was_typed = any(role == Role.TYPIST for _, role in earlier)
        dropped = {s for s in credits if s.post in earlier or (was_typed and s.role == Role.TYPIST)}
        why = "Its sitting was handed over before the split, and is counted whole."
    else:
        dropped = {share for share in credits if share.post not in earlier}
        why = "A split sitting: what was handed over since is counted in its turns."
    return {share: credit for share, credit in credits.items() if share not in dropped}, why if dropped else note


def last_worked_on(store: Store) -> float:
    """The nearest that a job from before hand-overs has to the time of its finishing."""
    latest = store.next_to_replay(backwards=True)
    return latest.time if latest else store.path.stat().st_mtime


def merged(copies: Sequence[Earnings]) -> Earnings:
    """Copies of one job as one: the earliest credits, each from its own file, and no time that they share twice."""
    copies = sorted(copies, key=lambda copy: (not copy.credits, -copy.changed, not copy.name, len(copy.name)))
    credits: dict[object, tuple[Share, Credit]] = {}
    files: dict[tuple[str, Role], str] = {}
    earned = ((share, credit, copy) for copy in copies for share, credit in copy.credits.items())
    for share, credit, copy in sorted(earned, key=lambda one: one[1].time):
        if (key := share.role if share.role == Role.TYPIST else share.post) not in credits:
            credits[key], files[share.post] = (share, credit), copy.name
    seconds: dict[object, tuple[Share, float]] = {}
    spent = ((share, amount, copy) for copy in copies for share, amount in copy.seconds.items())
    for share, amount, copy in sorted(spent, key=lambda one: -one[1]):
        seconds.setdefault(share if share.who else "", (share, amount))  # Copies may differ on unnamed time's day.
        files.setdefault(share.post, copy.name)
    note = f"{len(copies)} copies, counted once." if sum(bool(copy.name) for copy in copies) > 1 else ""
    return copies[0]._replace(
        credits=dict(credits.values()),
        seconds=dict(seconds.values()),
        note=f"{copies[0].note} {note}".strip(),
        files=files,
    )


def _with_checking(seconds: Mapping[Share, float], credits: Mapping[Share, Credit]) -> dict[Share, float]:
    """Who finishes another's typing is seen to be its reader only then. Earlier days may have been paid already."""
    read = {(*share.post, share.day) for share in credits if share.role == Role.READER}
    spent = defaultdict[Share, float](float)
    for share, amount in seconds.items():
        as_reader = share._replace(role=Role.READER)
        spent[as_reader if (*as_reader.post, share.day) in read else share] += amount
    return dict(spent)
