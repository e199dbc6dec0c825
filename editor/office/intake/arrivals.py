"""The state of a recording that has no job yet. It is the same for every colleague, and finding it writes nothing."""

from __future__ import annotations

import os
import re
import time
from contextlib import closing, suppress
from enum import StrEnum
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from editor.assist.sitting.folder import AUDIO_FOLDER, default_folder
from editor.document.routing import Routing
from editor.files import stamp
from editor.office.intake.copying import Shortfall, shortfall
from editor.office.intake.marks import DONE, MOVED, NOT_HERE, Version, current_mark, is_made_from, try_again, version_of
from editor.office.intake.places import recordings_in
from editor.office.intake.wishes import as_wished
from editor.office.rules import BrokenRule, Rule, is_named_urgent, rule_for
from editor.store.leftovers import shortened
from editor.store.lock import held
from editor.store.schema import SUFFIX
from editor.store.store import Store
from lattice.base.disk import cause_of
from lattice.base.errors import RedraftError
from lattice.base.progress import Progress

SETTLE_SECONDS = 3.0
"""A file that changed since is still being copied."""
DOUBT_SECONDS = 60.0
"""After this long unchanged, one that only may be incomplete is recognised."""
STALL_SECONDS = 300.0
"""After this long unchanged, one that is certainly incomplete is called bad."""
_LONGEST_STEM_BYTES = 160


class ArrivalState(StrEnum):
    COPYING = "Being copied"
    WAITING = "Waiting to be recognised"
    RECOGNISING = "Being recognised"
    FAILED = "Cannot be recognised"
    HELD = "Its rule is broken"
    LEFT = "Not recognised yet"
    """Its rule leaves it to be opened by hand."""
    MISPLACED = "Not watched"
    MOVED = "Moved or renamed"


TROUBLES = (ArrivalState.FAILED, ArrivalState.HELD, ArrivalState.MISPLACED)


class Arrival(NamedTuple):
    path: Path
    state: ArrivalState
    routing: Routing
    rule: Rule
    arrived: float
    detail: str = ""
    """Who is recognising it, or the cause of its failing or of its being held."""
    is_worth_a_try: bool = False
    """It failed for a reason that another computer, or a later start, may not have."""
    may_clear_up: bool = False
    """It is being copied, and will be recognised if it stays as it is."""

    @property
    def in_words(self) -> str:
        joint = " by " if self.state == ArrivalState.RECOGNISING else ": "
        return joint.join(filter(None, (self.state, self.detail)))

    @property
    def order(self) -> tuple[object, ...]:
        """The lowest is recognised first."""
        return *self.routing.urgency, self.arrived, self.path


def arrival_of(
    recording: Path, work_folder: Path, steady_seconds: float | None = None, *, misplaced: bool = False
) -> Arrival | None:
    """None if it has had its job, or has gone. It reads a few small files, so call it off the UI thread.

    `steady_seconds` is how long the caller has seen it unchanged, which holds even if the share's clock is wrong.
    `misplaced` says that it lies in an export folder.
    """
    try:
        status = recording.stat()
    except OSError:
        return None
    changed = arrival_time(status)
    age = max(abs(time.time() - changed), steady_seconds or 0.0)
    priority = "urgent" if is_named_urgent(recording, work_folder) else "normal"
    arrival = Arrival(recording, ArrivalState.WAITING, Routing(priority), Rule(), changed)
    try:
        mark = current_mark(recording, status)
        if (mark and mark.outcome == DONE) or job_of(recording, work_folder) or _was_split(recording, changed):
            return None
        rule = rule_for(recording, work_folder)
        arrival = arrival._replace(rule=rule, routing=as_wished(recording, rule.routing(changed)))
        if mark and mark.outcome == MOVED:
            return arrival._replace(state=ArrivalState.MOVED, detail="its job follows as soon as nobody has it open.")
        if (claim := held(recording)) and not claim.is_stale:
            return arrival._replace(state=ArrivalState.RECOGNISING, detail=claim.holder.who)
        if misplaced:
            detail = "it lies in an export folder. Move it to its author's folder, or open it."
            return arrival._replace(state=ArrivalState.MISPLACED, detail=detail)
        rule.check_files()
        if mark and (mark.outcome == NOT_HERE or mark.stands(rule.language)):
            cause = mark.cause or "Recognising it stopped unexpectedly, twice. Memory may have run out."
            return _failed(arrival, cause)._replace(is_worth_a_try=mark.outcome == NOT_HERE and rule.recognise)
        short = shortfall_of(recording, version_of(status)) if age >= SETTLE_SECONDS else None
    except BrokenRule as error:
        return arrival._replace(state=ArrivalState.HELD, detail=str(error))
    except OSError as error:
        if age < (STALL_SECONDS if os.name == "nt" else SETTLE_SECONDS):  # Windows lets nobody read a copy under way.
            return arrival._replace(state=ArrivalState.COPYING)
        return _failed(arrival, f"{error.filename or recording} cannot be read: {cause_of(error)}.")
    if short and short.is_certain and age >= STALL_SECONDS:
        cause = f"It is incomplete: {short.cause}. Copy it again, or open it to hear what there is."
        return _failed(arrival, cause if status.st_size else "The file is empty. Copy it again.")
    if age < SETTLE_SECONDS or (short and (short.is_certain or age < DOUBT_SECONDS)):
        detail, may_clear_up = (short.cause, not short.is_certain) if short else ("", True)
        return arrival._replace(state=ArrivalState.COPYING, detail=detail, may_clear_up=may_clear_up)
    return arrival if rule.recognise else arrival._replace(state=ArrivalState.LEFT)


def try_all_again(work_folder: Path, progress: Progress) -> int:
    """Returns how many had failed."""
    failed = 0
    for recording in recordings_in(work_folder):
        progress("", 0)
        failed += try_again(recording)
    return failed


def arrival_time(status: os.stat_result) -> float:
    """A copy keeps its original's mtime, which may be any time. On Windows, ctime is when the copy began."""
    return max(status.st_ctime, status.st_mtime if os.name == "nt" and status.st_mtime < time.time() else 0.0)


def shortfall_of(recording: Path, version: Version) -> Shortfall | None:
    return _shortfall_of(recording, version, stamp(recording.parent))  # A download's other file comes and goes.


def job_of(recording: Path, work_folder: Path) -> Path | None:
    """The job of its name that was made from it, beside it or at the top of the work folder."""
    for folder in dict.fromkeys((recording.parent, work_folder)):
        jobs = _jobs_by_stem(folder, stamp(folder), int(time.time()))
        for stem in dict.fromkeys((job_stem(recording), job_stem(recording)[:80], recording.stem)):
            for job in jobs.get(_unnumbered(stem), ()):
                if is_job_of(job, recording):
                    return job
    return None


def is_job_of(job: Path, recording: Path) -> bool:
    return _is_made_from(job, stamp(job), recording, version_of(recording.stat()))


def job_stem(recording: Path) -> str:
    return shortened(re.sub(r'[<>:"/\\|?*]', "_", recording.stem), _LONGEST_STEM_BYTES)


def _was_split(recording: Path, arrived: float) -> bool:
    """Splitting leaves no mark in a folder that was not yet known as a work folder. Its turns' sound is then newer."""
    try:
        return (default_folder(recording) / AUDIO_FOLDER).stat().st_mtime >= arrived
    except OSError:
        return False


def _failed(arrival: Arrival, cause: str) -> Arrival:
    return arrival._replace(state=ArrivalState.FAILED, detail=cause)


def _unnumbered(stem: str) -> str:
    return stem.partition(" (")[0].casefold()


@lru_cache(1024)
def _shortfall_of(recording: Path, version: Version, _folder: object) -> Shortfall | None:
    return shortfall(recording, version[0])


@lru_cache(4)
def _jobs_by_stem(folder: Path, *_state: object) -> dict[str, list[Path]]:
    jobs: dict[str, list[Path]] = {}
    with suppress(OSError):
        for name in sorted(os.listdir(folder)):  # noqa: PTH208
            if name.endswith(SUFFIX):
                jobs.setdefault(_unnumbered(name.removesuffix(SUFFIX)), []).append(folder / name)
    return jobs


@lru_cache(8192)
def _is_made_from(job: Path, _job_version: object, recording: Path, _version: Version) -> bool:
    try:
        with closing(Store(job, unchecked=True)) as store:
            return is_made_from(store, recording)
    except (RedraftError, OSError):
        # A colleague's private job, or a damaged one.
        return job.stem == recording.stem and stamp(job)[1:2] > stamp(recording)[1:2]
