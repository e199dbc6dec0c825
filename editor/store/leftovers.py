"""The files that a crash leaves beside a job. They may hold its text."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path


def scratch_of(job: Path) -> Path:
    return job.with_name(f"{job.name}-saving")


def leftovers_of(job: Path) -> list[Path]:
    """Those of format 1 too."""
    return [scratch_of(job), *(job.with_name(f"{job.name}-{end}") for end in ("wal", "shm", "journal", "lock"))]


def remove_leftovers(job: Path) -> None:
    for leftover in leftovers_of(job):
        with suppress(OSError):
            leftover.unlink()
