"""One watcher's repeated looks at the work folder, which also keep the marks in step with the recordings."""

from __future__ import annotations

import os
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from editor.office.intake.arrivals import Arrival, ArrivalState, arrival_of, job_of
from editor.office.intake.growth import sample_of
from editor.office.intake.marks import (
    DONE,
    Mark,
    Version,
    current_mark,
    digest_of,
    mark_file,
    new_mark,
    read_mark,
    version_of,
    write_mark,
)
from editor.office.intake.places import is_recording_name, watched_folders
from editor.sharing import INTAKE_FOLDER, treat_as_shared
from editor.store.lock import held
from lattice.base.errors import RedraftError

_SYNC_SECONDS = 600.0
"""A sync client may bring a mark this long before its recording."""


class Lookout:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._steady: dict[Path, tuple[Version, float]] = {}
        self._done: set[Path] = set()
        self._listed: dict[Path, list[Path]] = {}
        self._swept = time.monotonic()
        self._departed: dict[str, tuple[Mark, float, Path]] = {}
        """By digest, the marks of recordings that had jobs and have lately gone, when they went, and from where."""
        treat_as_shared(folder)

    def arrivals(self, is_stopping: Callable[[], bool] = lambda: False) -> list[Arrival]:
        """A recording that has had its job costs one look at its size and times. Raises if the folder is away."""
        now, before, steady = time.monotonic(), self._steady, {}
        listed, is_thorough = {}, now - self._swept > _SYNC_SECONDS
        self._swept = now if is_thorough else self._swept
        for folder, files in watched_folders(self._folder):
            present = []
            for file in (file for file in files if is_recording_name(file.name)):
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
            if arrival is None or self._has_moved_here(arrival):
                self._note_done(path)
            else:
                found.append(arrival)
        return found

    def _sweep(self, folder: Path, present: list[Path]) -> None:
        """A mark goes with its recording, whose name may be a patient's."""
        with suppress(OSError):
            orphans = {*(folder / INTAKE_FOLDER).glob("[!.]*.json")} - {*map(mark_file, present)}
            witnessed = {*map(mark_file, self._listed.get(folder, ()))} if orphans else set()
            for file in orphans:
                if file in witnessed or time.time() - file.stat().st_mtime > _SYNC_SECONDS:
                    if (mark := read_mark(file)) and mark.outcome == DONE:
                        self._departed[mark.digest] = mark, time.monotonic(), file
                    file.unlink()

    def _has_moved_here(self, arrival: Arrival) -> bool:
        """A recording that is renamed or moved has its job already. One put back in its place is wanted anew."""
        version, own = self._steady[arrival.path][0], mark_file(arrival.path)
        sizes = {mark.size for mark, _, file in self._departed.values() if file != own}
        if arrival.state != ArrivalState.RECOGNISING and version[0] in sizes:
            with suppress(OSError, RedraftError):
                if departed := self._departed.pop(digest_of(arrival.path, version), None):
                    write_mark(arrival.path, replace(new_mark(arrival.path, DONE), job=departed[0].job))
                    return True
        return False

    def _note_done(self, recording: Path) -> None:
        """So that the next look, and a colleague's, need read neither the recording nor its job."""
        with suppress(OSError, RedraftError):
            mark = current_mark(recording, status := recording.stat())
            if mark and mark.outcome == DONE:
                self._done.add(recording)
                if status.st_ctime >= mark_file(recording).stat().st_mtime or status.st_mtime != mark.modified:
                    write_mark(recording, replace(mark, modified=status.st_mtime))
            elif not held(recording) and (job := job_of(recording, self._folder)):  # A claimant may yet withdraw it.
                self._done.add(recording)
                write_mark(recording, replace(new_mark(recording, DONE), job=job.name, sample=sample_of(recording)))
