"""What a job takes from its recording's name and folder, and how it follows a recording that is moved or renamed.

The fact `ruled` keeps what the rule gave. Whatever differs from that was set by hand, and outlasts a move.
"""

from __future__ import annotations

import os
from collections.abc import Mapping
from contextlib import closing
from dataclasses import asdict
from datetime import date, datetime
from itertools import chain, count
from pathlib import Path
from typing import Any

from editor.document.details import Details
from editor.document.routing import Routing
from editor.kinds import MEDICAL, kind_of_profile
from editor.office.intake.arrivals import job_stem
from editor.office.intake.marks import is_made_from
from editor.office.rules import Rule, rule_for
from editor.store.errors import explained
from editor.store.lock import WriterLock
from editor.store.schema import SUFFIX
from editor.store.store import Store


def first_facts(title: str, rule: Rule, arrived: float, profile: str | None) -> dict[str, Any]:
    """A letter is dated by its arrival. A sitting is not, since its record must give the day on which it was held."""
    is_letter = rule.letterhead or kind_of_profile(profile) == MEDICAL
    day = date.fromtimestamp(arrived).isoformat() if is_letter else ""
    details = Details(title, day, rule.author, rule.organisation)
    facts = {"details": asdict(details), **rule.routing(arrived).as_facts()}
    facts |= {"document_language": rule.document_language} if rule.document_language else {}
    return facts | {"ruled": facts | {"arrived": float(arrived)}}


def ruled(facts: Mapping[str, Any]) -> dict[str, Any]:
    """Empty for a job that was made otherwise."""
    known = facts.get("ruled")
    is_sound = isinstance(known, dict) and isinstance(known.get("arrived"), float) and 0 <= known["arrived"] < 3e10
    return known if isinstance(known, dict) and is_sound else {}


def time_in_name(arrived: float) -> str:
    return f"{datetime.fromtimestamp(arrived):%Y-%m-%d %H.%M}"


def free_job_name(recording: Path, arrived: float) -> Path:
    """Recorders reuse names, and the time of arrival tells such jobs apart."""
    stem, when = job_stem(recording), time_in_name(arrived)
    stems = chain((stem, f"{stem} ({when})"), (f"{stem} ({when}, {number})" for number in count(2)))
    return next(job for one in stems if not os.path.lexists(job := recording.with_name(one + SUFFIX)))


def follow(job: Path, recording: Path, work_folder: Path) -> Path:
    """Links the job to where its recording is now. An unfinished one goes there too, and takes that folder's rule.

    Returns where the job is. Raises InUse while somebody has it open.
    """
    with closing(Store(job, unchecked=True)) as store:
        facts, linked = store.facts(), {one.path for one in store.recordings()}
        if len(linked) != 1 or (was := linked.pop()) is None:
            return job
        is_linked = was.resolve() == recording.resolve()
        if not is_linked and is_made_from(store, was):  # This one is only a copy.
            return job
    goes_along = bool(ruled(facts)) and not (facts.get("finished") or facts.get("split"))
    if is_linked and not goes_along:
        return job
    rule = rule_for(recording, work_folder) if goes_along else Rule()
    if goes_along and not is_linked and not (job.parent == recording.parent and job.stem == job_stem(recording)):
        with explained(job):
            lock = WriterLock(job)
            try:
                job = job.rename(free_job_name(recording, ruled(facts)["arrived"]))
            finally:
                lock.release()
    with closing(Store(job)) as store:
        store.relink(dict.fromkeys(range(len(store.recordings())), recording))
        if goes_along:
            store.set_facts(_refiled(store.facts(), recording, rule))
    return job


def _refiled(facts: Mapping[str, Any], recording: Path, rule: Rule) -> dict[str, Any]:
    """What the new folder leaves open stays too, so a move never takes away an author, a due time or a reader."""
    old = ruled(facts)
    new = first_facts(recording.stem, rule, old["arrived"], None)
    changes: dict[str, Any] = {"ruled": dict(old)}
    for fact, now, before in (
        ("details", asdict(Details.of(facts)), asdict(Details.of(old))),
        ("routing", asdict(Routing.of(facts)), asdict(Routing.of(old))),
    ):
        taken = {name: value for name, value in new[fact].items() if value and now[name] == before[name]}
        changes[fact], changes["ruled"][fact] = now | taken, before | taken
    if rule.document_language:
        changes["document_language"] = rule.document_language
    if (author := Details.of(facts).author) and author != Details.of(changes).author:
        note = f"The recording was moved to the folder of {rule.author}, who is now the author instead of {author}."
        changes |= {"warnings": [note, *facts.get("warnings", ())], "warnings_seen": False}
    return changes
