"""A job from its opening for editing until its closing: each change reaches its file, or the caller is told."""

from __future__ import annotations

import sqlite3
import threading
import time
import uuid
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing, suppress
from functools import partial
from pathlib import Path

from editor.store import format_one, superseded
from editor.store.appending import Appender
from editor.store.backups import Backups
from editor.store.changes import Change, Operation, changes_held
from editor.store.errors import Displaced, InUse, explained
from editor.store.job_files import write_copy
from editor.store.leftovers import remove_leftovers, set_log_aside
from editor.store.loading import Loaded, load
from editor.store.lock import HEARTBEAT_SECONDS, WriterLock, user_name
from editor.store.schema import file_content, header_of, write_content
from lattice.base.errors import RedraftError

_FLUSH_SECONDS = 0.5
_IDLE_SECONDS = 5.0


class JobWriter:
    def __init__(self, path: Path, guard: threading.RLock, *, take_over: bool, backed_up: bool) -> None:
        """`guard` is held by whoever uses the tables."""
        self._guard, self._backed_up = guard, backed_up
        self._untold: list[str] = []
        self._on_news: Callable[[str], None] = self._untold.append
        self._moves_when_displaced = False
        self._id, self._changes, self._work_done = uuid.uuid4().hex, 0, 0
        self._changed_at = time.monotonic()
        self._copy: tuple[Path, int] | None = None
        self._told_of_displacement = False
        self._on_leaving = ExitStack()
        self.newer: Path | None = None
        """A backup with work that the file lacked on opening."""
        loaded = self._enter(path, take_over=take_over)
        self.tables, self.warning = loaded.tables, loaded.warning
        if loaded.took_log:
            with suppress(OSError, RedraftError):  # The log then stays, and so do its edits.
                self._fold()
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._tend, name="job keeper", daemon=True)
        self._thread.start()

    def tell(self, on_news: Callable[[str], None], *, move_when_displaced: bool) -> None:
        self._on_news, self._moves_when_displaced = on_news, move_when_displaced
        while self._untold:
            on_news(self._untold.pop(0))

    @property
    def can_append(self) -> bool:
        return self._file.can_append

    def commit(self, operations: Sequence[Operation], *, is_work: bool) -> None:
        """`is_work` marks what the typist would miss, unlike a bookmark."""
        with self._guard, explained(self.path):
            try:
                self._commit(operations)
            except Displaced as displaced:
                if not is_work:
                    raise
                if not self._moves_when_displaced:
                    raise Displaced(f"{displaced} This change was not stored. {self._keep_work()}".strip()) from None
                self.move_to_copy()
                self._commit(operations)
                self._on_news(f"{displaced} Nothing of yours is lost: you are now working in {self.path}.")
            if is_work:
                self._work_done = self._changes

    def move_to_copy(self) -> None:
        with self._guard, explained(self.path):
            self._enter(self._own_copy(), take_over=False).tables.close()
            self._copy, self._told_of_displacement = None, False

    def close(self) -> None:
        """Not while holding the guard."""
        self._stopping.set()
        self._thread.join()
        with self._guard, self._on_leaving, suppress(OSError, sqlite3.Error):  # Unfolded changes are as safe.
            try:
                self._check()
                # A new file would part from the job's other names.
                if self._changes and self._file.appended_bytes and self.path.stat().st_nlink <= 1:
                    self._file.finish(partial(write_content, self.tables), self._check)
            except Displaced as displaced:
                self._part_from(displaced)
            finally:
                with suppress(Displaced):
                    self._file.flush()

    def _part_from(self, displaced: Displaced) -> None:
        if not self.path.exists():  # Most likely deleted or filed away on purpose, so no copy is left in its place.
            if self._work_done and self._copy is None:
                self._on_news(str(displaced))
            return
        try:
            if kept := self._keep_work():
                self._on_news(f"{displaced} {kept}")
        except RedraftError as error:
            self._on_news(f"{displaced} No copy of your work could be made: {error}")

    def _enter(self, path: Path, *, take_over: bool) -> Loaded:
        with ExitStack() as on_leaving:
            if format_one.is_open_in_an_earlier_redraft(path):
                raise InUse(f"{path}: the job is open in another window, of an earlier Redraft.")
            lock = WriterLock(path, take_over=take_over)
            on_leaving.callback(lock.release)
            loaded = load(path)
            file = Appender(path, loaded.content, loaded.marks, self._guard)
            on_leaving.callback(file.close)
            if not ((header := header_of(loaded.content)) and header.has_log):
                remove_leftovers(path)
            if self._backed_up and (newer := superseded.newer_backup(path, loaded)):
                self.newer = superseded.keep(newer)
            backups = Backups(path, loaded.content, lambda news: self._on_news(news)) if self._backed_up else None
            if backups:
                on_leaving.callback(backups.close)
            self._on_leaving.close()
            self._on_leaving = on_leaving.pop_all()
        self.path, self._lock, self._file, self._backups = path, lock, file, backups
        self._appendable, self._doubts_log = None if file.can_append else loaded.appendable, loaded.doubts_log
        return loaded

    def _check(self) -> None:
        try:
            self._file.check()
        except Displaced:
            self._lock.check(renew=False)  # It can say who did it.
            raise
        self._lock.check()

    def _commit(self, operations: Sequence[Operation]) -> None:
        self._check()
        if not self._file.can_append:
            self._fold()
        change = Change(self._id, self._changes + 1, time.time(), operations)
        self.tables.execute("BEGIN")
        with self.tables:
            change.apply(self.tables)
            record = self._file.append(change.packed())
        self._changes, self._changed_at = change.number, time.monotonic()
        if self._backups:
            self._backups.extend(record)

    def _fold(self) -> None:
        if self._doubts_log:
            set_log_aside(self.path)
        content = file_content(self.tables)
        if not self._file.replace(content, self._check):
            if self._appendable is None:
                return
            content = self._appendable()
            self._check()
            self._file.overwrite(content)
        self._appendable, self._doubts_log = None, False
        remove_leftovers(self.path)
        if self._backups:
            self._backups.begin(content)

    def _own_copy(self) -> Path:
        if self._copy is None or self._copy[1] != self._changes or not self._copy[0].is_file():
            self._copy = write_copy(self.path, f"{user_name()}'s copy", self.tables), self._changes
        return self._copy[0]

    def _keep_work(self) -> str:
        """Writes a copy if the file under the job's name lacks some of this sitting's work, and says so."""
        if not self._work_done:
            return ""
        with suppress(RedraftError), closing(load(self.path).tables) as theirs:
            if changes_held(theirs).get(self._id, 0) >= self._work_done:
                return ""
        return f"Your work is kept in {self._own_copy()}."

    def _tend(self) -> None:
        """Does the waiting for the disk, so that no edit has to."""
        beaten_at = time.monotonic()
        while not self._stopping.wait(_FLUSH_SECONDS):
            try:
                if time.monotonic() - beaten_at > HEARTBEAT_SECONDS:
                    beaten_at = time.monotonic()
                    self._lock.beat()
                    with self._guard:
                        if self._file.can_append:
                            self._check()
                            if self._file.is_overgrown and beaten_at - self._changed_at > _IDLE_SECONDS:
                                self._fold()
                self._file.flush()
            except Displaced as displaced:
                self._tell_of(displaced)
            except (OSError, RedraftError, sqlite3.Error):
                pass  # The next change meets the same trouble, and reports it.

    def _tell_of(self, displaced: Displaced) -> None:
        if self._moves_when_displaced and not self._told_of_displacement:
            self._told_of_displacement = True
            self._on_news(f"{displaced} If you go on editing, your work will be kept in a copy of your own.")
