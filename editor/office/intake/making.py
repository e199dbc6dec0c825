"""Makes the job of an arrived recording, beside it and by its folder's rule, in a worker or for the typist."""

from __future__ import annotations

import os
import time
from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from editor.archive.transcribing import Recipe
from editor.assist.glossary import read_glossary
from editor.assist.profiles import profile_in_use
from editor.document.details import Details
from editor.document.routing import Routing
from editor.document.source import Source
from editor.files import content_digest
from editor.importers.recognising import SPHINX, Recogniser
from editor.job.creating import create_job
from editor.office.intake.arrivals import Arrival, ArrivalState, arrival_time, job_of, shortfall_of
from editor.office.intake.claims import Claim, has_changed, token_on
from editor.office.intake.filing import first_facts, free_job_name
from editor.office.intake.growth import has_grown_from, sample_of
from editor.office.intake.marks import FAILED, NOT_HERE, Mark, Version, digest_of, version_of
from editor.office.intake.wishes import as_wished
from editor.office.rules import Rule, rule_for
from editor.recognition.process import Stopped
from editor.sharing import treat_as_shared
from editor.store.errors import InUse, explained
from editor.store.job_files import delete_job
from editor.store.lock import held
from editor.store.store import Store
from lattice.base.errors import RedraftError
from lattice.base.progress import Progress
from models.draft.phrasing import Phrasing

_CHECK_SECONDS = 1.0
_WAIT_SECONDS = 0.2


class Overtaken(RedraftError):
    """The recording has changed, or its claim has gone."""


@dataclass(frozen=True)
class Order:
    """All that a worker on any computer needs. What the rule leaves open, `recipe` decides."""

    arrival: Arrival
    recipe: Recipe
    version: Version
    token: str
    earlier: Mark | None
    speaker_models: dict[str, str] = field(default_factory=dict)

    def __str__(self) -> str:
        return str(self.arrival.path)


class Made(NamedTuple):
    job: Path
    sample: str
    warnings: list[str]


class Failure(NamedTuple):
    outcome: str
    cause: str


class _Hearing(NamedTuple):
    source: Source
    digest: str
    """The recording's, before it was heard."""
    profile: str | None
    glossary: list[str]


def carry_out(order: Order, progress: Progress) -> Made | Failure | None:
    """None if it was overtaken. What may be a passing accident is raised."""
    recording, rule, checked = order.arrival.path, order.arrival.rule, -_CHECK_SECONDS
    treat_as_shared(recording.parent)

    def watchful(activity: str, share: float) -> None:
        """A cluster cannot stop a task, so the task stops itself."""
        nonlocal checked
        progress(activity, share)
        if time.monotonic() - checked > _CHECK_SECONDS:
            checked = time.monotonic()
            if has_changed(recording, order.version) or token_on(recording) != order.token:
                raise Overtaken

    fault_is = NOT_HERE
    try:
        watchful("", 0)
        profile, glossary = rule.profile_or(order.recipe.profile), [*order.recipe.glossary, *glossary_of(rule)]
        recogniser = recogniser_for(rule, order.recipe.recogniser, order.speaker_models).made_ready()
        if profile:
            Phrasing.load(profile_in_use(profile))
        fault_is, digest = FAILED, content_digest(recording)
        source = recogniser.recognise(recording, watchful, profile=profile, glossary=glossary, all_cores=False)
        fault_is, checked = NOT_HERE, -_CHECK_SECONDS
        heard = _Hearing(source, digest, profile, glossary)
        return _write(order.arrival, heard, order.earlier, lambda *_: watchful("", 1.0))
    except Overtaken:
        return None
    except RedraftError as error:
        if fault_is == FAILED and isinstance(error.__cause__, Stopped | OSError):
            raise
        return Failure(fault_is, str(error).replace(str(recording), recording.name))


def job_by_hand(
    recording: Path, work_folder: Path, read: Callable[[Progress], Source], profile: str | None, progress: Progress
) -> Path:
    """The job that it has or is about to get. Otherwise it is made now, even of a recording that is incomplete."""
    with explained(recording), closing(_claimed(recording, progress)) as claim:
        if job := job_of(recording, work_folder):
            return job

        def renewing(activity: str, share: float) -> None:
            claim.renew()
            progress(activity, share)

        rule, arrived = rule_for(recording, work_folder), arrival_time(recording.stat())
        arrival = Arrival(recording, ArrivalState.WAITING, rule.routing(arrived), rule, arrived)
        glossary, digest = glossary_of(rule), content_digest(recording)
        made = _write(arrival, _Hearing(read(renewing), digest, profile, glossary), claim.earlier, renewing)
        with suppress(OSError, RedraftError):  # The job itself shows what it was made from.
            claim.note_job(made.job, made.sample)
        return made.job


def recogniser_for(rule: Rule, usual: Recogniser, speaker_models: dict[str, str]) -> Recogniser:
    chosen = replace(usual, speakers=rule.speakers or usual.speakers, language=rule.language or usual.language)
    if usual.engine == SPHINX and not usual.model and rule.author in speaker_models:
        return replace(chosen, model=speaker_models[rule.author], speaker_name=rule.author)
    return chosen


def glossary_of(rule: Rule) -> list[str]:
    return read_glossary(rule.glossary) if rule.glossary else []


def _claimed(recording: Path, progress: Progress) -> Claim:
    while True:
        if (other := held(recording)) and not other.is_stale:
            progress(f"Waiting for {other.holder.who} to recognise it", 0)
        else:
            with suppress(InUse):
                return Claim(recording)
            progress("", 0)
        time.sleep(_WAIT_SECONDS)


def _write(arrival: Arrival, heard: _Hearing, earlier: Mark | None, progress: Progress) -> Made:
    (source, digest, profile, glossary), recording, rule = heard, arrival.path, arrival.rule

    def check_it_stands() -> None:
        with explained(recording):
            if digest_of(recording, version_of(recording.stat())) != digest:
                raise Overtaken(f"{recording} changed while it was being recognised. It may still be being copied.")

    check_it_stands()
    with explained(recording):
        sample, short = sample_of(recording), shortfall_of(recording, version_of(recording.stat()))
        if short and short.is_worth_a_warning:
            source.warnings.append(f"{recording.name} may be incomplete: {short.cause}. Listen to its end.")
        if earlier and earlier.job and has_grown_from(recording, earlier.sample):
            _supersede(recording.with_name(Path(earlier.job).name), recording, source)
    facts = first_facts(source.title, rule, arrival.arrived, profile)
    facts |= as_wished(recording, Routing.of(facts)).as_facts()
    while True:
        job = free_job_name(recording, arrival.arrived)
        try:
            create_job(
                job, source, profile=profile, glossary=glossary, facts=facts, inputs=[recording], progress=progress
            )
            break
        except RedraftError as error:
            if isinstance(error, Overtaken) or not os.path.lexists(job):  # Or a.mp3 took the name from a.wav.
                raise
    try:
        check_it_stands()
    except Overtaken:  # The job may have noted the longer recording as its own.
        delete_job(job)
        raise
    return Made(job, sample, source.warnings)


def _supersede(short: Path, recording: Path, source: Source) -> None:
    """The job of the recording's beginning is deleted if nobody has worked on it. Otherwise both jobs say so."""
    with suppress(RedraftError), closing(Store(short)) as store:
        facts, sounds = store.facts(), store.recordings()
        if [one.path and one.path.name for one in sounds] != [recording.name]:
            return
        is_untouched = not (store.steps() or any(map(facts.get, ("progress", "finished", "hand_overs"))))
        if not is_untouched:
            details = Details.of(facts)
            note = f"{recording.name} has grown since this job was made. The whole of it is in a newer job."
            title = f"{details.title} (incomplete)"
            store.set_facts(
                {"warnings": [*facts.get("warnings", ()), note], "details": asdict(replace(details, title=title))}
            )
        else:
            store.close()
            delete_job(short)
            return
    if short.exists():
        source.title = f"{source.title} (the whole recording)"
        source.warnings.append(f"{recording.name} has grown since {short.name} was made from it, which lacks its end.")
