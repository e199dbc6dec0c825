"""Keeps what a job has earned when the job is deleted: typists' names, days and numbers, and nothing of its content.

Each deletion writes a small file of its own, so writers need no lock, and a sync client has nothing to merge.
"""

from __future__ import annotations

import json
import time
import uuid
from collections.abc import Iterable
from dataclasses import astuple
from datetime import date
from pathlib import Path

from editor.files import written_atomically
from editor.office.counts.credits import Credit
from editor.office.counts.earnings import Earnings, read_earnings
from editor.office.counts.size import Size
from editor.office.counts.time_spent import Role, Share, as_amount, as_entries, share_from
from editor.sharing import treat_as_shared
from lattice.base.errors import RedraftError
from lattice.base.textfile import read_text

KEPT_FOLDER = "Counts of deleted jobs"
KEPT_SUFFIX = ".counts"
_FORMAT_VERSION = 1
_MOST_BYTES = 1 << 20


def keep_counts(job: Path, work_folder: Path) -> None:
    """Call it before deleting the job, and keep the job if it raises. Calling it twice pays nobody twice."""
    stored: dict[str, object] = {"format": _FORMAT_VERSION}
    try:
        earnings = read_earnings(job)
    except RedraftError:
        if not job.is_file():
            return
        stored["unreadable"] = time.time()
    else:
        if not (earnings.credits or earnings.seconds):
            return
        stored |= {
            "job": earnings.job if earnings.job.isalnum() else uuid.uuid4().hex,  # A path may name the patient.
            "credits": [
                [share.who, share.role.value, credit.time, astuple(credit.size)]
                for share, credit in earnings.credits.items()
            ],
            "seconds": as_entries(earnings.seconds),
            "changed": earnings.changed,
        }
    treat_as_shared(work_folder)
    with written_atomically(work_folder / KEPT_FOLDER / f"{uuid.uuid4().hex}{KEPT_SUFFIX}") as scratch:
        scratch.write_text(json.dumps(stored) + "\n", encoding="ascii")


def read_kept(path: Path) -> Earnings | date:
    """Only the day of its deletion, for a job that could not be read by then."""
    try:
        stored = json.loads(read_text(path, max_bytes=_MOST_BYTES))
        if stored["format"] > _FORMAT_VERSION:
            raise RedraftError(f"{path}: these counts were kept by a newer Redraft.")
        if "unreadable" in stored:
            return date.fromtimestamp(stored["unreadable"])
        return Earnings(
            str(stored["job"]),
            Size(),
            {
                Share(str(who), Role(role), date.fromtimestamp(moment)): Credit(moment, _size(size))
                for who, role, moment, size in stored["credits"]
            },
            dict(map(share_from, stored["seconds"])),
            float(stored["changed"]),
        )
    except (ValueError, TypeError, LookupError, OverflowError, OSError, RecursionError) as error:
        raise RedraftError(f"{path}: the counts of a deleted job are damaged.") from error


def _size(stored: Iterable[object]) -> Size:
    words, characters, visible, audio = map(as_amount, stored)
    return Size(int(words), int(characters), int(visible), audio)
