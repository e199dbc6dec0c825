"""Changes what the queue shows of jobs that are not open: their routing, and whether they are archived."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Any

from editor.document.routing import Routing
from editor.office.intake.arrivals import job_of
from editor.office.intake.wishes import drop_wishes, note_wishes
from editor.store.errors import explained
from editor.store.store import Store
from lattice.base.errors import RedraftError
from lattice.base.progress import Progress, no_progress

Amendment = Callable[[Mapping[str, Any]], Mapping[str, object]]
"""From a job's facts to those that change."""


def rerouted(changes: Mapping[str, Any]) -> Amendment:
    """By the names of `Routing`. What is not named stays as each job has it."""
    return lambda facts: replace(Routing.of(facts), **changes).as_facts()


def archived(is_archived: bool) -> Amendment:
    """The file stays where it is, so its recording is not taken for a new one, and its links hold."""
    return lambda _: {"archived": is_archived}


def reroute_recordings(recordings: Sequence[Path], changes: Mapping[str, Any], work_folder: Path) -> list[str]:
    """Returns why some could not be changed. One may have got its job since it was listed."""
    troubles = []
    for recording in recordings:
        try:
            note_wishes(recording, changes)
            with explained(recording):
                job = job_of(recording, work_folder)
        except RedraftError as error:
            troubles.append(str(error))
            continue
        if job:
            drop_wishes(recording)
            troubles += amend([job], rerouted(changes), no_progress)
    return troubles


def amend(jobs: Sequence[Path], amendment: Amendment, progress: Progress) -> list[str]:
    """Returns why some could not be changed. The others are."""
    troubles = []
    for done, job in enumerate(jobs):
        progress("Changing the jobs", done / len(jobs))
        try:
            with closing(Store(job)) as store:
                store.set_facts(amendment(store.facts()))
        except RedraftError as error:
            troubles.append(str(error))
    return troubles
