"""Copies of each job in the user's own data folder: one for each of its latest sittings, kept up as it is edited."""

from __future__ import annotations

import hashlib
import json
import os
import queue
import shutil
import threading
import time
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from editor.files import written_atomically
from editor.folders import data_folder
from editor.store.leftovers import remove_leftovers
from editor.store.schema import SUFFIX, job_id_at, job_id_in
from lattice.base.errors import RedraftError
from lattice.base.progress import Cancelled, Progress, no_progress

KEPT_BACKUPS = 5
_DAY_SECONDS = 86400
_GRACE_SECONDS = 7 * _DAY_SECONDS
"""A job that has gone may only have been moved, and gets new backups when it is next opened."""
_FOLDER_GRACE_SECONDS = 30 * _DAY_SECONDS
_SWEEP_SECONDS = 3600


class _Whereabouts(NamedTuple):
    path: str
    job_id: str
    mount: str
    inode: int | None
    """None once another job has had the name."""
    missing_since: float | None = None


class Backups:
    """Writes on a thread of its own. A failure is told once, and never stands in the way of an edit."""

    def __init__(self, job: Path, content: bytes, on_trouble: Callable[[str], None]) -> None:
        self._job, self._job_id, self._on_trouble = job, job_id_in(content) or "", on_trouble
        self._current: Path | None = None
        self._told = False
        self._tasks: queue.SimpleQueue[Callable[[], None] | None] = queue.SimpleQueue()
        self._closing = threading.Event()
        self.begin(content)
        self._tasks.put(lambda: sweep_backups(self._unless_closing))
        self._thread = threading.Thread(target=self._work, name="job backups", daemon=True)
        self._thread.start()

    def begin(self, content: bytes) -> None:
        """The job file now holds this."""
        self._tasks.put(lambda: self._begin(content))

    def extend(self, record: bytes) -> None:
        self._tasks.put(lambda: self._extend(record))

    def close(self) -> None:
        self._closing.set()
        self._tasks.put(self._note_whereabouts)
        self._tasks.put(None)
        self._thread.join()

    def _work(self) -> None:
        while task := self._tasks.get():
            try:
                task()
            except Cancelled:
                pass
            except (OSError, RedraftError) as error:
                if not self._told:
                    self._told = True
                    self._on_trouble(f"The job is saved, but no backup of it can be kept: {error}")
            del task  # It may hold a whole job.

    def _unless_closing(self, activity: str, share: float) -> None:
        if self._closing.is_set():
            raise Cancelled

    @property
    def _folder(self) -> Path:
        return folder_of(self._job, self._job_id)

    def _begin(self, content: bytes) -> None:
        self._current = None
        self._folder.mkdir(mode=0o700, exist_ok=True)
        disown_backups(self._job)
        self._note_whereabouts()
        for folder in _left_behind(self._job, self._job_id):
            _write(folder, _Whereabouts(str(self._job), self._job_id, mount_of(self._job), None))
        kept = copies_in(self._folder)
        if not (kept and kept[0].stat().st_size == len(content) and kept[0].read_bytes() == content):
            kept.insert(0, self._folder / f"{int(kept[0].stem) + 1 if kept else 1:08}{SUFFIX}")
            with written_atomically(kept[0]) as scratch:
                scratch.write_bytes(content)
        self._current = kept[0]
        for old in kept[KEPT_BACKUPS:]:
            old.unlink()

    def _extend(self, record: bytes) -> None:
        # After a failure, later records would not follow from what it holds.
        current, self._current = self._current, None
        if current:
            with current.open("r+b") as file:
                file.seek(0, os.SEEK_END)
                file.write(record)
            self._current = current

    def _note_whereabouts(self) -> None:
        inode = known.inode if (known := _read(self._folder)) else None  # A job that has gone had no successor.
        with suppress(OSError):
            inode = self._job.stat().st_ino if job_id_at(self._job) == self._job_id else None
        _write(self._folder, _Whereabouts(str(self._job), self._job_id, mount_of(self._job), inode))


def folder_of(job: Path, job_id: str | None) -> Path:
    return _root() / f"{_key(job)}-{_key(job_id or '')}"


def folders_of(job: Path, job_id: str | None, *, of_copies: bool = True) -> list[Path]:
    """This name's first, then the latest. With no id, only those that were made of this very file.

    A copy of a job has its id. Without `of_copies`, the folders of those that still exist are left out.
    """
    if job_id:
        folders = [one for one in _root().glob(f"*-{_key(job_id)}") if of_copies or not _is_a_copys(one, job)]
    else:
        folders = [one for one in folders_by_name(job) if (known := _read(one)) and known.inode == job.stat().st_ino]
    return sorted(folders, key=lambda folder: (not folder.name.startswith(_key(job)), -folder.stat().st_mtime))


def folders_by_name(job: Path) -> list[Path]:
    """Of any job that has had this name, the latest first."""
    return sorted(_root().glob(f"{_key(job)}-*"), key=lambda folder: -folder.stat().st_mtime)


def is_disowned(folder: Path) -> bool:
    return (known := _read(folder)) is None or known.inode is None


def backups_of(job: Path, job_id: str | None, *, of_copies: bool = True) -> list[Path]:
    """In the order of `folders_of`, and newest first."""
    return [copy for folder in folders_of(job, job_id, of_copies=of_copies) for copy in copies_in(folder)]


def disown_backups(job: Path) -> None:
    """Another job has this name now, so nothing but its id may lead to an earlier one's backups."""
    for folder in _root().glob(f"{_key(job)}-*"):
        if (known := _read(folder)) and known.inode is not None:
            _write(folder, known._replace(inode=None))


def own_folders(job: Path, job_id: str | None) -> list[Path]:
    """Also those from where this very file was before a move. A copy shares the id, but its backups are its own."""
    left_behind = _left_behind(job, job_id)
    return [
        folder
        for folder in folders_of(job, job_id)
        if folder in left_behind
        or (_names(known.path, job) if (known := _read(folder)) else folder == folder_of(job, job_id))
    ]


def _names(path: str, job: Path) -> bool:
    """macOS takes a name in either case, and with its accents composed or not."""
    with suppress(OSError):
        if unicodedata.normalize("NFD", path).casefold() == unicodedata.normalize("NFD", str(job)).casefold():
            return path == str(job) or job.samefile(path)
    return False


def _left_behind(job: Path, job_id: str | None) -> list[Path]:
    with suppress(OSError):
        inode, folders = job.stat().st_ino, folders_of(job, job_id)
        return [f for f in folders if (known := _read(f)) and known.inode == inode and not Path(known.path).exists()]
    return []


def _is_a_copys(folder: Path, job: Path) -> bool:
    known = _read(folder)
    return known is not None and not _names(known.path, job) and _is_there(Path(known.path), known.job_id)


def sweep_backups(progress: Progress = no_progress) -> None:
    """Removes the backups of jobs that have been deleted. It looks at most once an hour."""
    with suppress(OSError, RedraftError):
        marker = _root() / "swept"
        if marker.exists() and 0 <= time.time() - marker.stat().st_mtime < _SWEEP_SECONDS:
            return
        for folder in _root().glob("*-*"):
            progress("", 0)
            with suppress(OSError, RedraftError):
                _sweep(folder)
        marker.touch(0o600)


def _sweep(folder: Path) -> None:
    known = _read(folder)
    if known is None:
        if time.time() - folder.stat().st_mtime > _FOLDER_GRACE_SECONDS:
            shutil.rmtree(folder)
        return
    job = Path(known.path)
    if _is_offline(known) or _is_there(job, known.job_id, or_damaged=True):
        if known.missing_since:
            _write(folder, known._replace(missing_since=None))
    elif known.missing_since is None:
        if not job.exists():
            remove_leftovers(job)
        _write(folder, known._replace(missing_since=time.time()))
    elif time.time() - known.missing_since > (_GRACE_SECONDS if job.parent.is_dir() else _FOLDER_GRACE_SECONDS):
        if moved := next((near for near in _near(job) if _is_there(near, known.job_id)), None):
            _write(folder, _Whereabouts(str(moved), known.job_id, mount_of(moved), None))
        else:
            shutil.rmtree(folder)


def _near(job: Path) -> Iterator[Path]:
    """Where people file a job away: under another name, one folder down, up or across."""
    folders = (job.parent, job.parent.parent)
    return chain.from_iterable(folder.glob(f"{depth}*{SUFFIX}") for folder in folders for depth in ("", "*/"))


def _is_there(job: Path, job_id: str | None, *, or_damaged: bool = False) -> bool:
    return job.is_file() and job_id_at(job) in ((job_id, None) if or_damaged else (job_id,))


def _is_offline(known: _Whereabouts) -> bool:
    return not (os.path.ismount(known.mount) and Path(known.mount).is_dir())


def mount_of(job: Path) -> str:
    return str(next(filter(os.path.ismount, job.parents), job.anchor))


def _root() -> Path:
    folder = data_folder() / "backups"
    folder.mkdir(mode=0o700, exist_ok=True)
    return folder


def _key(name: Path | str) -> str:
    """A digest, because a file's name may hold a patient's."""
    return hashlib.sha256(os.fsencode(name)).hexdigest()[:20]


def copies_in(folder: Path) -> list[Path]:
    return sorted(folder.glob(f"{'[0-9]' * 8}{SUFFIX}"), reverse=True)


def _read(folder: Path) -> _Whereabouts | None:
    try:
        return _Whereabouts(**json.loads((folder / "job.json").read_bytes()))
    except (OSError, ValueError, TypeError):
        return None


def _write(folder: Path, known: _Whereabouts) -> None:
    if known != _read(folder):
        with written_atomically(folder / "job.json") as scratch:
            scratch.write_text(json.dumps(known._asdict()))
