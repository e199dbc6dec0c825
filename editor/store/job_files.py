"""Makes and deletes job files, with all that goes with them."""

from __future__ import annotations

import glob
import os
import re
import shutil
import sqlite3
from contextlib import suppress
from datetime import datetime
from functools import partial
from itertools import count, filterfalse
from pathlib import Path

from editor.files import written_atomically
from editor.folders import data_folder
from editor.store.backups import disown_backups, own_folders
from editor.store.errors import InUse, explained
from editor.store.leftovers import logs_set_aside, remove_leftovers, shortened
from editor.store.lock import held, lock_of
from editor.store.schema import SUFFIX, file_content, is_job, job_id_at
from lattice.base.disk import patiently, refuse_forbidden_name
from lattice.base.errors import RedraftError

_UNSAVED = " (unsaved text "
_LONGEST_STEM_BYTES = 160


def refuse_existing(path: Path) -> None:
    refuse_forbidden_name(path)
    if os.path.lexists(path):
        raise RedraftError(f"{path}: this file exists, and a job is never written over one. Choose another name.")


def write_new_job(path: Path, tables: sqlite3.Connection) -> None:
    refuse_existing(path)
    with explained(path):
        content = file_content(tables)
    # What an earlier job of this name left behind.
    remove_leftovers(path)
    with suppress(OSError):
        lock_of(path).unlink()
    with suppress(OSError, RedraftError):
        disown_backups(path.resolve())
    with written_atomically(path, overwrite=False) as scratch:
        scratch.write_bytes(content)


def write_copy(job: Path, remark: str, tables: sqlite3.Connection) -> Path:
    """As `NAME (remark)` beside the job, or among the user's own files where that cannot be."""

    def write_in(folder: Path) -> Path:
        names = (f"{_stem(job)} ({remark}{f' {number}' if number > 1 else ''}){SUFFIX}" for number in count(1))
        write_new_job(copy := next(filterfalse(os.path.lexists, (folder / name for name in names))), tables)
        return copy.resolve()

    remark = re.sub(r'[<>:"/\\|?*]', "_", remark)
    with suppress(RedraftError, OSError):
        if job.parent.is_dir():
            return write_in(job.parent)
    return write_in(data_folder() / "jobs")


def unsaved_text_file(job: Path) -> Path:
    """For typing that a fault keeps out of the job."""
    return job.with_name(f"{_stem(job)}{_UNSAVED}{datetime.now():%Y-%m-%d %H.%M.%S}).txt")


def delete_job(path: Path) -> None:
    """With its backups and leftovers. Its audio, source and exports stay."""
    job = path.resolve()
    if not (is_job(job) or (job.is_file() and job.suffix == SUFFIX)):
        raise RedraftError(f"{path}: {'this is not a Redraft job' if job.exists() else 'no such file'}.")
    refuse_in_use(job)
    with explained(path):
        backups = own_folders(job, job_id_at(job))
        patiently(job.unlink)  # First, so that a job that cannot be deleted keeps its backups.
        for folder in backups:
            patiently(partial(shutil.rmtree, folder))
        remove_leftovers(job)
        for text in (*job.parent.glob(f"{glob.escape(_stem(job))}{_UNSAVED}*).txt"), *logs_set_aside(job)):
            patiently(text.unlink)
        lock_of(job).unlink(missing_ok=True)


def refuse_in_use(job: Path) -> None:
    if (other := held(job)) and not other.is_stale:
        raise InUse(f"{job}: the job is {other.in_words}")


def delete_backups(job: Path, job_id: str) -> None:
    """This computer's, of a job that somebody else has deleted."""
    with explained(job):
        if not (job.exists() and job_id_at(job) == job_id):
            for folder in own_folders(job.resolve(), job_id):
                patiently(partial(shutil.rmtree, folder))


def _stem(job: Path) -> str:
    """With room for a remark."""
    return shortened(job.stem, _LONGEST_STEM_BYTES)
