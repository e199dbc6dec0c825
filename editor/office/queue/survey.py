"""Keeps the index in step with the work folder. Shares give no events, so it looks again and again, and cheaply.

Editing a job makes and removes a lock beside it, which changes the folder's time. So a folder whose time stands is not
listed again, and only its locked jobs are looked at. Not every share keeps such times, so each minute all is listed.
A job is read only when its size or its times have changed, or those of a recording of its name.
"""

from __future__ import annotations

import math
import os
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache, partial
from pathlib import Path

from editor.folders import data_folder
from editor.office.intake.arrivals import arrival_of
from editor.office.intake.places import export_folders_of, is_among, is_listed, is_recording_file
from editor.office.queue import index
from editor.office.queue.comparing import tidied
from editor.office.queue.index import Sighting
from editor.office.queue.sightings import arrival_sighting, job_sighting
from editor.store.backups import mount_of
from editor.store.lock import held, lock_of
from editor.store.schema import SUFFIX
from lattice.base.disk import cause_of
from lattice.base.errors import RedraftError
from lattice.base.progress import Progress, no_progress

_THOROUGH_SECONDS = 60.0
_COARSEST_TIME_SECONDS = 2.5
"""Some disks keep times to two seconds. A later change within those would not show."""
_BATCH_SECONDS = 0.3
_LARGE_JOB_BYTES, _LARGE_JOB_SECONDS = 1 << 20, 30
"""While such a job is being typed, it is read no more often than this."""
_LOCK_ENDING = lock_of(Path("job")).name.removeprefix("job")
_FILES_AT_A_TIME, _SHORTEST_LONG_NAME = 100, 60
_OnChange = Callable[[], object]


@dataclass
class _Folder:
    name: str
    changed: int
    first_seen: float
    """When it was first seen with that time, by this computer's clock, which may differ from the share's."""
    listed: float
    jobs: dict[str, str] = field(default_factory=dict)
    """Their stamps, by path."""
    locked: list[str] = field(default_factory=list)
    recordings: dict[str, str] = field(default_factory=dict)
    """Those that are known to have had their job are taken out."""
    subfolders: list[str] = field(default_factory=list)


class Survey:
    """For one thread at a time."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder.resolve()
        self._folders: dict[str, _Folder] = {}
        self._known: dict[str, str] = {}
        self._handled: dict[bytes, str] = {}
        self._thorough_at = -math.inf

    def look(
        self,
        recent: Sequence[str] = (),
        progress: Progress = no_progress,
        on_change: _OnChange = lambda: None,
        passing_over: Sequence[str] = (),
    ) -> list[str]:
        """Returns what could not be read. The rows of such a folder stay as they were, as do those passed over.

        A job is passed over only while it is locked, since it cannot then be deleted or replaced.
        """
        if time.monotonic() - self._thorough_at > _THOROUGH_SECONDS:
            index.use_folder(self.folder)
            self._folders, self._known, self._handled = {}, index.stamps(), index.handled()
            self._thorough_at = time.monotonic()
        unread: dict[str, OSError] = {}
        folders = dict(self._walk(unread, progress))
        seen: dict[str, str] = {}
        for folder in folders.values():
            seen |= folder.jobs
            seen |= _fresh_stamps(folder.locked)
        outside = {job for job in recent if str(Path(job).parent) not in folders}
        seen |= {job: f"{stamp} outside" for job, stamp in _fresh_stamps(outside).items()}
        try:
            self._remove(lambda path: path.endswith(SUFFIX), seen, unread, on_change)
            wanted = {path: stamp for path, stamp in seen.items() if not (path in passing_over and _holder(stamp))}
            self._note(wanted, partial(self._job, outside), progress, on_change)
            # After the jobs, since this is slow the first time.
            arrivals = self._arrivals(progress, [*folders.values()])
            stamps = {path: repr(sighting.entry) for path, sighting in arrivals.items()}
            self._remove(lambda path: path not in seen, stamps, unread, on_change)
            self._note(stamps, lambda path, _: (arrivals[path], ""), progress, on_change)
        except RedraftError:
            self._thorough_at = -math.inf
            raise
        return [f"{name}: this folder cannot be read ({cause_of(error)})." for name, error in unread.items()]

    def _walk(self, unread: dict[str, OSError], progress: Progress) -> Iterator[tuple[str, _Folder]]:
        """Each folder once, with its real name, however many links lead to it. None leads above the work folder."""
        waiting, places = deque([str(self.folder)]), set(map(str, self.folder.parents))
        while waiting:
            if (place := os.path.realpath(name := waiting.popleft())) in places:
                continue
            if place != name and Path(place).is_relative_to(self.folder):
                continue
            places.add(place)
            try:
                folder = self._folders[name] = _listed(name, self._folders.get(name), progress)
            except OSError as error:
                is_away = name == str(self.folder) and not self.folder.is_relative_to(data_folder().resolve())
                if is_away or not isinstance(error, FileNotFoundError):
                    unread[name] = error
                continue
            waiting += folder.subfolders
            yield place, folder

    def _arrivals(self, progress: Progress, folders: Sequence[_Folder]) -> dict[str, Sighting]:
        @cache
        def exported() -> set[str]:
            return {one for folder in folders for one in export_folders_of(Path(folder.name), self.folder)}

        @cache
        def is_misplaced(folder: str) -> bool:
            return is_among(Path(folder), exported())

        arrivals, handled = {}, {}
        try:
            for folder in folders:
                for path, stamp in [*folder.recordings.items()]:
                    if self._handled.get(key := index.digest(path)) != stamp:
                        progress("", 0)
                        if arrival := arrival_of(Path(path), self.folder, misplaced=is_misplaced(folder.name)):
                            arrivals[path] = arrival_sighting(arrival, self._subfolder(path))
                            continue
                        self._handled[key] = handled[key] = stamp
                    del folder.recordings[path]
        finally:
            if handled:
                index.note_handled(handled)
        return arrivals

    def _remove(
        self, is_meant: Callable[[str], bool], seen: Mapping[str, str], unread: Iterable[str], on_change: _OnChange
    ) -> None:
        spared = tuple(f"{name}{os.sep}" for name in unread)
        if gone := [
            path for path in self._known.keys() - seen.keys() if is_meant(path) and not path.startswith(spared)
        ]:
            index.remove(gone)
            self._known, self._handled = index.stamps(), index.handled()
            on_change()

    def _note(
        self,
        seen: Mapping[str, str],
        read: Callable[[str, str], tuple[Sighting, str]],
        progress: Progress,
        on_change: _OnChange,
    ) -> None:
        # A job's stamp begins with its time, and the latest are the likeliest to be wanted.
        changed = sorted(
            ((stamp, path) for path, stamp in seen.items() if self._known.get(path) != stamp), reverse=True
        )
        batch: dict[str, tuple[Sighting, str, str]] = {}
        stored_at = time.monotonic()
        for done, (stamp, path) in enumerate(changed, 1):
            progress("", 0)
            batch[path] = *read(path, stamp), stamp
            if done == len(changed) or time.monotonic() - stored_at > _BATCH_SECONDS:
                index.note(batch.values())
                self._known |= {path: seen[path] for path in batch}
                batch, stored_at = {}, time.monotonic()
                on_change()
                progress(f"Reading the jobs: {done:,} of {len(changed):,}" * (done < len(changed)), done / len(changed))

    def _job(self, outside: set[str], path: str, stamp: str) -> tuple[Sighting, str]:
        """With where its share is mounted, if it is in the work folder."""
        holder, inside = _holder(stamp), path not in outside
        sighting = job_sighting(Path(path), holder=holder, inside=inside, folder=self._subfolder(path) * inside)
        return sighting, mount_of(Path(path)) if inside else ""

    def _subfolder(self, path: str) -> str:
        return path.rpartition(os.sep)[0].removeprefix(str(self.folder)).lstrip(os.sep)


def _holder(stamp: str) -> str:
    return stamp.partition("\n")[2].partition("\n")[0]


def _listed(name: str, before: _Folder | None, progress: Progress) -> _Folder:
    changed, now = Path(name).stat().st_mtime_ns, time.monotonic()
    same = before if before and before.changed == changed else None
    if same and same.listed - same.first_seen > _COARSEST_TIME_SECONDS:
        return same
    folder, locks = _Folder(name, changed, same.first_seen if same else now, now), set()
    with os.scandir(name) as entries:
        for count, entry in enumerate(entries):
            if not count % _FILES_AT_A_TIME:
                progress("", 0)
            try:
                if entry.is_dir():
                    folder.subfolders += [entry.path] * is_listed(entry)
                elif entry.name.endswith(SUFFIX) and not entry.name.startswith("._"):  # Those are macOS's notes.
                    folder.jobs[entry.path] = _stamp(entry.stat())
                elif entry.name.endswith(_LOCK_ENDING):
                    locks.add(entry.path)
                elif is_recording_file(entry.path):
                    folder.recordings[entry.path] = _stamp(entry.stat())
            except FileNotFoundError:
                continue
    sounds: dict[str, str] = {}
    for recording, stamp in sorted(folder.recordings.items()):
        stem = _bare_name(recording, name)
        sounds[stem] = f"{sounds.get(stem, '')} {stamp}"
    for job in folder.jobs if sounds else ():
        folder.jobs[job] += sounds.get(_bare_name(job, name), "")
    folder.locked = [job for lock in locks if (job := lock.removesuffix(_LOCK_ENDING)) in folder.jobs]
    if len(folder.locked) < len(locks):  # The lock of a very long name has a shortened one.
        long_ones = (job for job in folder.jobs if len(job) > len(name) + _SHORTEST_LONG_NAME)
        folder.locked += [job for job in long_ones if str(lock_of(Path(job))) in locks]
    return folder


def _bare_name(path: str, folder: str) -> str:
    return path[len(folder) :].rsplit(".", 1)[0].partition(" (")[0]


def _fresh_stamps(jobs: Iterable[str]) -> dict[str, str]:
    """Who holds a job is on its stamp's second line."""
    stamps = {}
    for job in map(Path, jobs):
        with suppress(OSError):
            status, lock = job.stat(), held(job)
            is_costly = lock and not lock.is_stale and status.st_size > _LARGE_JOB_BYTES
            stamp = f"{time.time() // _LARGE_JOB_SECONDS * _LARGE_JOB_SECONDS}" if is_costly else _stamp(status)
            who = f"\n{tidied(lock.holder.user)}{' (silent)' * lock.is_stale}\n" if lock else ""
            stamps[str(job)] = stamp + who
    return stamps


def _stamp(status: os.stat_result) -> str:
    return f"{status.st_mtime_ns} {status.st_ctime_ns} {status.st_size}"
