"""Makes a row of the queue from a job, or from a recording that has none yet."""

from __future__ import annotations

from contextlib import closing, suppress
from pathlib import Path

from editor.assist.pairs import is_finished
from editor.document.details import Details
from editor.document.routing import Routing
from editor.document.stages import Stage, hand_overs, reader_of, stage_of
from editor.document.turn import Turn
from editor.office.intake.arrivals import TROUBLES, Arrival, ArrivalState
from editor.office.queue.entry import Entry, State, Traces
from editor.office.queue.finish import is_delivered, owes_export
from editor.office.queue.index import Sighting
from editor.office.queue.sound_faults import sound_fault
from editor.store.errors import Damaged
from editor.store.overview import Overview, job_label
from editor.store.schema import job_id_at
from editor.store.store import Store
from lattice.base.errors import RedraftError

_STATES = {
    Stage.TYPED: (State.TYPED, "Awaits review"),
    Stage.IN_REVIEW: (State.IN_REVIEW, "In review"),
    Stage.RETURNED: (State.RETURNED, "Returned"),
}
_LAST_DUE = 3e10
"""A later time has no date on some systems."""


def job_sighting(path: Path, *, holder: str = "", inside: bool = True, folder: str = "") -> Sighting:
    """A job that cannot be read has a row too, which says why."""
    try:
        with closing(Store(path, unchecked=True)) as store:
            job, digests = Overview.of(store), store.digests()
            entry = entry_of(path, job)
            if inside and entry.offered and entry.state < State.UNEXPORTED and (fault := sound_fault(store)):
                entry = entry._replace(
                    words=f"Archived, {fault.lower()}" if entry.archived else fault, lacks_sound=True
                )
    except RedraftError as error:
        cause = str(error).removeprefix(f"{path}: ")
        words = "Damaged: open it to rescue it" if isinstance(error, Damaged) else f"Cannot be read: {cause}"
        job_id = None
        with suppress(OSError):
            job_id = job_id_at(path)
        entry = Entry(
            str(path), path.name, State.DAMAGED, words, holder=holder, folder=folder, arrived=_changed_at(path)
        )
        return Sighting(entry, Routing().urgency[0], Traces(str(path), job_id or ""))
    details, turn = Details.of(job.facts), Turn.of(job.facts)
    traces = Traces(str(path), str(job.facts.get("id", "")), tuple(dict.fromkeys(map(str, job.recordings))), digests)
    unshown = details.patient_id, details.birth_date, details.date, details.organisation, details.sitting
    entry = entry._replace(holder=holder, folder=folder, offered=entry.offered and inside)
    return Sighting(
        entry,
        Routing.of(job.facts).urgency[0],
        traces,
        job.document.text,
        " ".join(unshown),
        turn.sitting if turn else "",
    )


def arrival_sighting(arrival: Arrival, folder: str) -> Sighting:
    routing, name = arrival.routing, str(arrival.path)
    state = State.FAILED if arrival.state in TROUBLES else State.ARRIVING
    is_at_work = arrival.state == ArrivalState.RECOGNISING
    entry = Entry(
        name,
        arrival.path.name,
        state,
        str(arrival.state) if is_at_work else arrival.in_words.replace(f"{name}: ", ""),
        author=arrival.rule.author,
        priority=routing.priority,
        due=routing.due,
        holder=arrival.detail if is_at_work else "",
        second_reader=routing.second_reader,
        arrived=arrival.arrived,
        folder=folder,
    )
    return Sighting(entry, routing.urgency[0], Traces(name))


def entry_of(path: Path, job: Overview) -> Entry:
    facts, changed = job.facts, _changed_at(path)
    details, routing = Details.of(facts), Routing.of(facts)
    latest = {one.stage: one.who for one in hand_overs(facts)}
    state, words = _state(job)
    turn = Turn.of(facts)
    return Entry(
        str(path),
        job_label(details.title, path),
        state,
        f"Archived, {words.lower()}" if facts.get("archived") else words,
        author=details.author,
        subject=details.patient or details.sitting,
        turn=turn.number if turn else 0,
        seconds=turn.seconds if turn else job.seconds,
        priority=routing.priority,
        due=routing.due if 0 < routing.due < _LAST_DUE else 0.0,
        second_reader=routing.second_reader,
        archived=bool(facts.get("archived")),
        typist=latest.get(Stage.TYPED) or job.editor or latest.get(Stage.FINISHED, ""),
        reader=reader_of(facts) or "",
        # Turns come in their own order, whenever each was last written.
        arrived=0.0 if turn else next(filter(None, map(_changed_at, job.recordings[:1])), changed),
        changed=changed,
        offered="hint" not in facts,
    )


def _state(job: Overview) -> tuple[State, str]:
    if job.facts.get("split"):
        return State.SPLIT, "Split into turns"
    if owes_export(job.facts):
        return State.UNEXPORTED, "Not exported: open it, and choose “Finish, export and open the next”"
    if is_finished(job.facts, job.document):
        return State.FINISHED, "Exported" if is_delivered(job.facts) else "Finished"
    if known := _STATES.get(stage_of(job.facts)):
        return known
    if job.editor is None:
        return State.NEW, "New"
    progress = job.facts.get("progress")
    return State.TYPING, f"Typing, {progress:.0%}" if isinstance(progress, float) and 0 < progress <= 1 else "Typing"


def _changed_at(path: Path) -> float:
    with suppress(OSError):
        return path.stat().st_mtime
    return 0.0
