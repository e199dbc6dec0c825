"""Deletes jobs and recordings, with all that they have left on this computer."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import closing, suppress
from pathlib import Path
from typing import NamedTuple

from editor.assist.profile_lessons import has_lesson, untraceable_copy
from editor.office.counts.deleted import keep_counts
from editor.office.intake.marks import is_made_from, mark_handled, mark_recordings_of, remove_mark
from editor.office.intake.places import is_recording_file
from editor.office.queue import index
from editor.office.queue.entry import Traces
from editor.office.queue.forgetting import forget, tell_colleagues
from editor.office.queue.sightings import job_sighting
from editor.office.queue.sound_faults import OVERWRITTEN, sound_fault
from editor.store.errors import InUse, explained
from editor.store.job_files import delete_job
from editor.store.lock import held
from editor.store.store import Store
from lattice.base.disk import patiently
from lattice.base.errors import RedraftError
from lattice.base.progress import Progress, no_progress


class Deletion(NamedTuple):
    deleted: list[Path]
    troubles: list[str]


def delete(
    paths: Sequence[Path], folder: Path, *, with_recordings: bool = False, progress: Progress = no_progress
) -> Deletion:
    """A recording that stays is marked, so that it is not taken for a new one. Exports stay.

    Only a recording in the work folder is ever deleted, and only if no other job is known to play it.
    """
    folder, outcome = folder.resolve(), Deletion([], [])
    gone: list[Traces] = []
    recordings: set[Path] = set()
    try:
        for done, path in enumerate(paths):
            progress("Deleting", done / len(paths))
            try:
                if (other := held(path)) and not other.is_stale:
                    raise InUse(f"“{path.name}” was not deleted, as it is {other.in_words}")
                if is_recording_file(path):
                    mark_handled(path)
                    traces, own = Traces(str(path), "", (str(path),)), [path]
                else:
                    traces, own = _delete_job(path, folder, outcome.troubles)
                    if with_recordings and traces.recordings and not own:
                        outcome.troubles.append(
                            f"No recording was deleted with “{path.name}”: its own had been moved or overwritten."
                        )
            except RedraftError as error:
                outcome.troubles.append(str(error))
                continue
            outcome.deleted.append(path)
            gone.append(traces)
            recordings.update(own)
    finally:  # If it is cancelled, the next look at the folder does the rest.
        index.remove([one.path for one in gone])
        tell_colleagues(gone, folder)
    if with_recordings:
        outcome.troubles.extend(_delete_recordings(recordings, folder))
    try:
        forget(gone, progress)
    except RedraftError as error:
        outcome.troubles.append(str(error))
    return outcome


def _delete_job(job: Path, folder: Path, troubles: list[str]) -> tuple[Traces, list[Path]]:
    """Also returns its recordings, without any new one that has taken such a name."""
    traces, own, kept = job_sighting(job).traces, [], None
    with suppress(RedraftError), closing(Store(job, unchecked=True)) as store:
        own = [path for path in map(Path, traces.recordings) if is_made_from(store, path)]
        if (facts := store.facts()).get("learned") and not has_lesson(traces.job_id):
            kept = untraceable_copy(str(facts.get("profile")))
    if not traces.recordings:  # It is damaged, perhaps only since it was last seen.
        traces = next((one for one in index.all_traces() if one.path == traces.path), traces)
    keep_counts(job, folder)
    mark_recordings_of(job, folder)
    delete_job(job)
    if kept:
        troubles.append(
            f"Your copy of the profile may have learned from {job.name} in an earlier release, which cannot be undone. "
            f"To start again from the original, remove {kept}."
        )
    return traces, own


def _is_overwritten(job: Path) -> bool:
    with suppress(RedraftError), closing(Store(job, unchecked=True)) as store:
        return sound_fault(store) == OVERWRITTEN
    return False


def _delete_recordings(recordings: set[Path], folder: Path) -> list[str]:
    names, troubles = set(map(str, recordings)), []
    sharing = (one for one in index.all_traces() if names.intersection(one.recordings))
    in_use = {name for one in sharing if not _is_overwritten(Path(one.path)) for name in one.recordings}
    for recording in sorted(recordings):
        if not recording.is_relative_to(folder):
            troubles.append(f"{recording} is kept, as it lies outside the work folder.")
        elif str(recording) in in_use:
            troubles.append(f"{recording.name} is kept, as another job plays it.")
        else:
            try:
                with explained(recording):
                    patiently(recording.unlink)
                remove_mark(recording)
            except RedraftError as error:
                troubles.append(str(error))
    return troubles
