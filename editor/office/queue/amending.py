"""Changes what the queue shows of jobs that are not open: their routing, and whether they are archived."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Any

from editor.document.routing import Routing
from editor.store.store import Store
from lattice.base.errors import RedraftError
from lattice.base.progress import Progress

Amendment = Callable[[Mapping[str, Any]], Mapping[str, object]]
"""From a job's facts to those that change."""


def rerouted(changes: Mapping[str, Any]) -> Amendment:
    """By the names of `Routing`. What is not named stays as each job has it."""
    return lambda facts: replace(Routing.of(facts), **changes).as_facts()


def archived(is_archived: bool) -> Amendment:
    """The file stays where it is, so its recording is not taken for a new one, and its links hold."""
    return lambda _: {"archived": is_archived}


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
