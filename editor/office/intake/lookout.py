"""One watcher's repeated looks at the work folder, which also keep the marks in step with the recordings."""

from __future__ import annotations

import math
import os
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from editor.office.intake.arrivals import Arrival, ArrivalState, arrival_of, is_job_of, job_of
from editor.office.intake.filing import follow
from editor.office.intake.growth import sample_of
from editor.office.intake.marks import (
    DONE,
    MOVED,
    Mark,
    Version,
    current_mark,
    digest_of,
    mark_file,
    new_mark,
    read_mark,
    remove_mark,
    version_of,
    write_mark,
)
from editor.office.intake.places import is_recording_file, misplaced_recordings, watched_folders
from editor.office.intake.wishes import ENDING, wish_file
from editor.office.rules import BrokenRule
from editor.sharing import INTAKE_FOLDER, treat_as_shared
from editor.store.errors import InUse
from editor.store.lock import held
from lattice.base.errors import RedraftError

_SYNC_SECONDS = 600.0
"""A sync client may bring a mark this long before its recording."""
_MISPLACED_SECONDS = 60.0
"""Export folders grow large, so they are seldom looked through."""


class Lookout:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._steady: dict[Path, tuple[Version, float]] = {}
        self._done: set[Path] = set()
        self._listed: dict[Path, list[Path]] = {}
        self._swept = time.monotonic()
        self._departed: dict[str, tuple[Mark, float, Path]] = {}
        """By digest, the marks of recordings that had jobs and have lately gone, when they went, and from where."""
        self._misplaced: list[Arrival] = []
        self._misplaced_at = -math.inf
        treat_as_shared(folder)

    def arrivals(self, is_stopping: Callable[[], bool] = lambda: False) -> list[Arrival]:
        """A recording that has had its job costs one look at its size and times. Raises if the folder is away."""
        now, before, steady = time.monotonic(), self._steady, {}
        listed, is_thorough = {}, now - self._swept > _SYNC_SECONDS
        self._swept = now if is_thorough else self._swept
        for folder, files in watched_folders(self._folder):
            present = []
            for file in (file for file in files if is_recording_file(file)):
                present.append(path := Path(file.path))
                with suppress(OSError):
                    version, known = version_of(path.stat() if os.name == "nt" else file.stat()), before.get(path)
                    steady[path] = known if known and known[0] == version else (version, now)
            listed[folder] = present
            if is_thorough or present != self._listed.get(folder):
                self._sweep(folder, present)
        self._listed = listed
        self._steady = steady
        self._done = {path for path in self._done if path in steady and steady[path] is before.get(path)}
        self._departed = {digest: one for digest, one in self._departed.items() if now - one[1] < _SYNC_SECONDS}
        found = []
        for path in steady.keys() - self._done:
            if is_stopping():
                break
            arrival = arrival_of(path, self._folder, now - steady[path][1])
            if arrival and (arrival.state == ArrivalState.MOVED or self._has_moved_here(arrival)):
                self._fetch_job(path)
                arrival = arrival_of(path, self._folder, now - steady[path][1])
            if arrival is None:
                self._note_done(path)
            else:
                found.append(arrival)
        if now - self._misplaced_at > _MISPLACED_SECONDS:
            strays = (arrival_of(path, self._folder, misplaced=True) for path in misplaced_recordings(self._folder))
            self._misplaced, self._misplaced_at = [one for one in strays if one], now
        return found + [one for one in self._misplaced if one.path not in steady]

    def _sweep(self, folder: Path, present: list[Path]) -> None:
        """A mark goes with its recording, whose name may be a patient's."""
        with suppress(OSError):
            orphans = {*(folder / INTAKE_FOLDER).glob("[!.]*.json")} - {*map(mark_file, present)}
            witnessed = {*map(mark_file, self._listed.get(folder, ()))} if orphans else set()
            for file in orphans:
                if (mark := read_mark(file)) and mark.outcome in (DONE, MOVED):
                    self._departed[mark.digest] = mark, time.monotonic(), file
                if file in witnessed or time.time() - file.stat().st_mtime > _SYNC_SECONDS:
                    file.unlink()
            for file in {*(folder / INTAKE_FOLDER).glob(f"*{ENDING}")} - {*map(wish_file, present)}:
                file.unlink()

    def _has_moved_here(self, arrival: Arrival) -> bool:
        """It keeps its job, or its lack of one if that was deleted. One put back in its place is wanted anew."""
        recording = arrival.path
        version, own = self._steady[recording][0], mark_file(recording)
        sizes = {mark.size for mark, _, file in self._departed.values() if file != own}
        if arrival.state != ArrivalState.RECOGNISING and version[0] in sizes:
            with suppress(OSError, RedraftError):
                if departed := self._departed.pop(digest_of(recording, version), None):
                    mark, _, file = departed
                    if not mark.job:
                        write_mark(recording, new_mark(recording, DONE))
                        return True
                    for job in (file.parents[1] / mark.job, self._folder / mark.job):
                        if job.is_file() and is_job_of(job, recording):
                            self._mark(recording, MOVED, job)
                            return True
        return False

    def _fetch_job(self, recording: Path) -> None:
        """One that has gone meanwhile, or cannot be changed, leaves the recording to get a new job."""
        with suppress(OSError, RedraftError):
            if (mark := current_mark(recording, recording.stat())) and mark.outcome == MOVED:
                try:
                    job = follow(Path(os.path.normpath(recording.parent / mark.job)), recording, self._folder)
                except (InUse, BrokenRule):
                    return
                except RedraftError:
                    remove_mark(recording)
                else:
                    self._mark(recording, DONE, job)

    def _mark(self, recording: Path, outcome: str, job: Path) -> None:
        name = Path(os.path.relpath(job, recording.parent)).as_posix()
        write_mark(recording, replace(new_mark(recording, outcome), job=name, sample=sample_of(recording)))

    def _note_done(self, recording: Path) -> None:
        """So that the next look, and a colleague's, need read neither the recording nor its job."""
        with suppress(OSError, RedraftError):
            mark = current_mark(recording, status := recording.stat())
            if mark and mark.outcome == DONE:
                self._done.add(recording)
                if status.st_ctime >= mark_file(recording).stat().st_mtime or status.st_mtime != mark.modified:
                    write_mark(recording, replace(mark, modified=status.st_mtime))
            elif not held(recording) and (job := job_of(recording, self._folder)):  # A claimant may yet withdraw it.
                try:
                    job = follow(job, recording, self._folder)  # They may have been moved together.
                except (InUse, BrokenRule):
                    return
                except RedraftError:
                    pass  # Its own row says why.
                self._done.add(recording)
                self._mark(recording, DONE, job)
