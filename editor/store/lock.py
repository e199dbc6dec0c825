"""One writer at a time: a text file beside the job that says who has it. It needs no locks from the file system."""

from __future__ import annotations

import getpass
import json
import os
import socket
import sys
import time
import uuid
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from editor.clock import day_and_time
from editor.settings import chosen_name
from editor.store.errors import Displaced, InUse
from editor.store.leftovers import beside
from editor.store.processes import birth_of, machine
from editor.store.rights import share_lock
from lattice.base.disk import patiently

HEARTBEAT_SECONDS = 15.0
STALE_SECONDS = 120.0
_ATTEMPTS, _PAUSE_SECONDS = 20, 0.05
_LONGEST_BYTES = 16384
_WRITING = os.O_WRONLY | getattr(os, "O_BINARY", 0)
_released: set[str] = set()
"""This process's tokens. A lock outlasts its release while its share is offline."""


class Holder(NamedTuple):
    user: str
    computer: str
    since: str
    seen: str
    job: str
    machine: str
    process: int
    birth: str
    token: str

    @property
    def is_here(self) -> bool:
        return (self.computer, self.machine) == (socket.gethostname(), machine())

    @property
    def who(self) -> str:
        return f"{self.user} on {'this computer' if self.is_here else self.computer}"


class Held(NamedTuple):
    holder: Holder
    seen: float

    @property
    def is_stale(self) -> bool:
        return time.time() - self.seen > STALE_SECONDS

    @property
    def in_words(self) -> str:
        since = day_and_time(_seconds(self.holder.since))
        silence = f" It has shown no sign of life since {day_and_time(self.seen)}." if self.is_stale else ""
        where = "in another window" if self.holder.is_here else "on another computer"
        return f"open {where}: {self.holder.who} has had it since {since}.{silence}"


def lock_of(job: Path) -> Path:
    return beside(job, "-lock.txt")


def held(job: Path) -> Held | None:
    """Who has the job. None if nobody has, or a process on this computer that has died."""
    try:
        holder, changed = _read(lock_of(job)), lock_of(job).stat().st_mtime
    except OSError:
        return None
    if holder is None or (holder.is_here and not _is_at_work(holder, job)):
        return None
    # By either clock, since the holder's may be ahead.
    return Held(holder, min(_seconds(holder.seen), changed))


class WriterLock:
    def __init__(self, job: Path, *, take_over: bool = False) -> None:
        """With `take_over`, a stale lock gives way."""
        self._job, self._path = job, lock_of(job)
        process, now = os.getpid(), _now()
        identity = machine(), process, birth_of(process) or "", uuid.uuid4().hex
        self._own = Holder(user_name(), socket.gethostname(), now, now, str(job), *identity)
        self._taker: str | None = None
        self._checked: tuple[int, int] | None = None
        with _one_at_a_time(job.parent):
            for attempt in range(_ATTEMPTS):
                if self._create():
                    return
                if (other := held(job)) and not (take_over and other.is_stale):
                    raise InUse(f"{job}: the job is {other.in_words}")
                with suppress(FileNotFoundError):
                    # One that says nothing may be in the making.
                    if attempt < _ATTEMPTS // 2 and _read(self._path) is None:
                        time.sleep(_PAUSE_SECONDS)
                    elif not self._remove_or_rewrite(_text(self._own)):
                        return
        raise InUse(f"{job}: the job is open in another window.")

    def check(self, *, renew: bool = True) -> None:
        """Raises Displaced once somebody else has taken the job. `renew` puts back a lock that has vanished."""
        if self._taker is None:
            try:
                status = self._path.stat()
                if (stamp := (status.st_ino, status.st_mtime_ns)) != self._checked:
                    self._note(_read(self._path))
                    self._checked = stamp
            except FileNotFoundError:
                if renew:
                    self._create()
        if self._taker:
            raise Displaced(f"{self._job}: {self._taker} has taken this job over.")

    def beat(self) -> None:
        # Read and written through one handle, so that a new holder's file is never written to.
        with suppress(OSError), self._path.open("r+b") as file:
            self._note(_parsed(file.read(_LONGEST_BYTES)))
            if self._taker is None:
                file.seek(0)
                file.write(_text(self._own._replace(seen=_now())))
                file.truncate()

    def release(self) -> None:
        _released.add(self._own.token)
        with suppress(OSError):
            self._note(_read(self._path))
            if self._taker is None:
                self._remove_or_rewrite(b"")

    def _remove_or_rewrite(self, text: bytes) -> bool:
        """Returns whether it was removed. In a sticky folder, only the user who made a file can do that."""
        try:
            patiently(self._path.unlink)
        except PermissionError:
            with os.fdopen(os.open(self._path, _WRITING | os.O_TRUNC | getattr(os, "O_NOFOLLOW", 0)), "wb") as file:
                file.write(text)
            return False
        return True

    def _note(self, holder: Holder | None) -> None:
        if holder and holder.token != self._own.token:
            self._taker = holder.who

    def _create(self) -> bool:
        self._job.stat()  # A job that has gone gets no lock.
        try:
            descriptor = patiently(lambda: os.open(self._path, _WRITING | os.O_CREAT | os.O_EXCL, 0o600))
        except FileExistsError:
            return False
        try:
            with os.fdopen(descriptor, "wb") as file:
                with suppress(OSError):
                    share_lock(self._job, descriptor)
                file.write(_text(self._own._replace(seen=_now())))
        except OSError:
            self._path.unlink(missing_ok=True)
            raise
        return True


def user_name() -> str:
    """Who is at work, for locks, edits, hand-overs and counts. People who share a login give it in the settings."""
    return chosen_name() or login_name()


def login_name() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):
        return "somebody"


def _is_at_work(holder: Holder, job: Path) -> bool:
    birth = birth_of(holder.process)
    with suppress(OSError):
        if not job.samefile(holder.job):  # The lock was copied along with its folder.
            return False
    return birth is not None and birth in ("", holder.birth) and holder.token not in _released


@contextmanager
def _one_at_a_time(folder: Path) -> Iterator[None]:
    """Where the system helps, two who find the same dead lock do not both replace it. Elsewhere `check` tells one."""
    with ExitStack() as stack:
        if sys.platform != "win32":
            import fcntl

            with suppress(OSError):
                stack.callback(os.close, descriptor := os.open(folder, os.O_RDONLY))
                for _ in range(_ATTEMPTS):
                    with suppress(BlockingIOError):
                        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
                        break
                    time.sleep(_PAUSE_SECONDS)
        yield


def _read(lock: Path) -> Holder | None:
    with lock.open("rb") as file:
        return _parsed(file.read(_LONGEST_BYTES))


def _parsed(content: bytes) -> Holder | None:
    try:
        fields = json.loads(content)
        holder = Holder._make(int(fields[name]) if name == "process" else str(fields[name]) for name in Holder._fields)
        usable = holder.process > 0 and "\0" not in holder.job and min(map(_seconds, (holder.since, holder.seen))) >= 0
    except (ValueError, TypeError, LookupError, OverflowError, OSError):
        return None
    return holder if usable else None


def _text(holder: Holder) -> bytes:
    return json.dumps(holder._asdict(), indent=1, ensure_ascii=False).encode(errors="backslashreplace") + b"\n"


def _now() -> str:
    return datetime.fromtimestamp(time.time()).astimezone().isoformat(" ", "seconds")


def _seconds(moment: str) -> float:
    return datetime.fromisoformat(moment).timestamp()
