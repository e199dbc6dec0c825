"""The files that stand beside a job, and that a crash leaves there. They may hold its text."""

from __future__ import annotations

import glob
import hashlib
import os
from contextlib import suppress
from pathlib import Path

from editor.files import written_atomically

_LONGEST_NAME_BYTES = 255
_SET_ASIDE = "-set-aside-"
_TAG_LETTERS = 8


def beside(job: Path, ending: str) -> Path:
    """The job's name with an ending. Where that would be too long, a digest stands for part of the name."""
    name, room = os.fsencode(job.name), _LONGEST_NAME_BYTES - len(ending)
    start = job.name if len(name) <= room else f"{shortened(job.name, room - _TAG_LETTERS)}{_tag(name)}"
    return job.with_name(start + ending)


def shortened(name: str, most_bytes: int) -> str:
    while len(os.fsencode(name)) > most_bytes:
        name = name[:-1]
    return name


def scratch_of(job: Path) -> Path:
    return beside(job, "-saving")


def leftovers_of(job: Path) -> list[Path]:
    """Those of format 1 too."""
    return [scratch_of(job), *(beside(job, f"-{end}") for end in ("wal", "shm", "journal", "lock"))]


def remove_leftovers(job: Path) -> None:
    for leftover in leftovers_of(job):
        with suppress(OSError):
            leftover.unlink()


def set_log_aside(job: Path) -> None:
    """Copies a format 1 log to a name under which nothing replays it."""
    with suppress(FileNotFoundError):
        log = beside(job, "-wal").read_bytes()
        with written_atomically(beside(job, _SET_ASIDE + _tag(log))) as scratch:
            scratch.write_bytes(log)


def logs_set_aside(job: Path) -> list[Path]:
    start = beside(job, _SET_ASIDE + "0" * _TAG_LETTERS).name[:-_TAG_LETTERS]
    return list(job.parent.glob(glob.escape(start) + "[0-9a-f]" * _TAG_LETTERS))


def _tag(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:_TAG_LETTERS]
