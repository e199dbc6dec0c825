"""What became of each recording, in a small file of a hidden folder beside it, so that every colleague knows.

A mark is about a recording's content, since recorders reuse names. The content is read only where the size and the
times leave a doubt.
"""

from __future__ import annotations

import json
import os
from contextlib import closing, suppress
from dataclasses import asdict, dataclass, fields, replace
from functools import lru_cache
from pathlib import Path

from editor.files import content_digest, written_atomically
from editor.sharing import INTAKE_FOLDER, make_folder, treat_as_shared
from editor.store.leftovers import beside
from editor.store.store import Store
from lattice.base.disk import cannot_be, patiently
from lattice.base.errors import RedraftError

BEGUN, DONE, FAILED, NOT_HERE = "begun", "done", "failed", "not here"
"""The last is a failure that lay with one computer, such as a missing model."""
MOVED = "moved"
"""Its job has yet to follow it."""
MOST_ATTEMPTS = 2
_FORMAT = 1
_LONGEST_BYTES = 1 << 16
_TIME_SLACK_SECONDS = 2.0
"""The step of FAT's clock."""
Version = tuple[int, int, int]


@dataclass(frozen=True)
class Mark:
    outcome: str
    digest: str
    size: int
    modified: float
    job: str = ""
    """Its path from the recording's folder."""
    cause: str = ""
    attempts: int = 0
    """How many were begun and never ended."""
    sample: str = ""
    """Of the sound that `job` was made from, which stays the same when the recording grows."""
    language: str = ""
    """That of the rule under which it failed."""

    def stands(self, language: str) -> bool:
        """Whether it settles the matter for every computer, under a rule with this language."""
        is_failure = self.outcome == FAILED or (self.outcome == BEGUN and self.attempts >= MOST_ATTEMPTS)
        return self.outcome == DONE or (is_failure and self.language == language)


def version_of(status: os.stat_result) -> Version:
    """Only for comparing on one computer."""
    return status.st_size, status.st_mtime_ns, status.st_ctime_ns


@lru_cache(8192)
def digest_of(recording: Path, _version: Version) -> str:
    return content_digest(recording)


def mark_file(recording: Path) -> Path:
    return beside(recording.parent / INTAKE_FOLDER / recording.name, ".json")


def last_mark(recording: Path) -> Mark | None:
    """It may be about an earlier file of this name."""
    return read_mark(mark_file(recording))


def read_mark(file: Path) -> Mark | None:
    try:
        with file.open("rb") as opened:
            stored = json.loads(opened.read(_LONGEST_BYTES))
        mark = Mark(**{field.name: stored[field.name] for field in fields(Mark) if field.name in stored})
    except (FileNotFoundError, NotADirectoryError, ValueError, TypeError, RecursionError):
        return None
    return mark if all(type(getattr(mark, field.name)).__name__ == field.type for field in fields(Mark)) else None


def current_mark(recording: Path, status: os.stat_result) -> Mark | None:
    """Raises OSError."""
    mark = last_mark(recording)
    if mark is None or mark.size != status.st_size:
        return None
    is_as_it_was = abs(mark.modified - status.st_mtime) <= _TIME_SLACK_SECONDS
    if is_as_it_was and status.st_ctime < mark_file(recording).stat().st_mtime:
        return mark
    return mark if mark.digest == digest_of(recording, version_of(status)) else None


def new_mark(recording: Path, outcome: str) -> Mark:
    """Raises OSError."""
    status = recording.stat()
    return Mark(outcome, digest_of(recording, version_of(status)), status.st_size, status.st_mtime)


def write_mark(recording: Path, mark: Mark) -> None:
    file = mark_file(recording)
    treat_as_shared(file.parent)
    try:
        recording.stat()  # A share that is offline must not be replaced by a new folder.
        make_folder(file.parent)
    except OSError as error:
        raise cannot_be("written", file, error) from error
    with written_atomically(file) as scratch:
        scratch.write_text(json.dumps({"format": _FORMAT, **asdict(mark)}, indent=1), encoding="ascii")


def remove_mark(recording: Path) -> None:
    try:
        patiently(lambda: mark_file(recording).unlink(missing_ok=True))
    except OSError as error:
        raise cannot_be("deleted", mark_file(recording), error) from error


def mark_handled(recording: Path) -> None:
    """It is not recognised unasked, as for a sitting that is split into turns. A new file under its name is."""
    try:
        mark = new_mark(recording, DONE)
    except FileNotFoundError:
        return
    except OSError as error:
        raise cannot_be("read", recording, error) from error
    write_mark(recording, mark)


def mark_recordings_of(job: Path, work_folder: Path) -> None:
    """Before a job is deleted or moved. A new recording that has taken the name of the job's own is not marked."""
    own = []
    with suppress(RedraftError, OSError), closing(Store(job, unchecked=True)) as store:
        own = [path for one in store.recordings() if (path := one.path) and is_made_from(store, path)]
    for recording in own:
        if recording.resolve().is_relative_to(work_folder.resolve()):
            mark_handled(recording)


def is_made_from(job: Store, recording: Path) -> bool:
    """A job of format 1 knows only its audio's path."""
    try:
        status = recording.stat()
        if digests := job.digests():
            return digest_of(recording, version_of(status)) in digests
        is_linked = any(one.path and one.path.resolve() == recording.resolve() for one in job.recordings())
        return is_linked and status.st_mtime <= job.path.stat().st_mtime
    except OSError:
        return False


def try_again(recording: Path) -> bool:
    """Forgets a failure. Returns whether there was one."""
    with suppress(OSError):
        mark = last_mark(recording)
        if mark and mark.outcome != DONE and (mark.outcome == NOT_HERE or mark.stands(mark.language)):
            write_mark(recording, replace(mark, outcome=BEGUN, attempts=0, cause=""))
            return True
    return False
