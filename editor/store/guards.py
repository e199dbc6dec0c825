"""What keeps an open job file safe: one writer at a time, and edits that reach the disk soon."""

from __future__ import annotations

import os
import sqlite3
import threading
from contextlib import closing, suppress
from pathlib import Path

_FLUSH_SECONDS = 0.5


class WriterLock:
    """An exclusive SQLite lock on a file beside the job. The system frees it when the process dies."""

    def __init__(self, job: Path) -> None:
        self._path = job.with_name(job.name + "-lock")
        # Opening an existing lock file other than through SQLite would drop this process's locks on it.
        with suppress(FileExistsError):
            os.close(os.open(self._path, os.O_CREAT | os.O_EXCL, 0o600))
        self._connection = sqlite3.connect(self._path, timeout=0, isolation_level=None, check_same_thread=False)
        try:
            self._connection.executescript("PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE")
        except sqlite3.Error:
            self._connection.close()
            raise

    def release(self) -> None:
        # Removing it while it is held leaves no moment in which two writers lock two files. Windows refuses that.
        try:
            self._path.unlink()
            self._connection.close()
        except OSError:
            self._connection.close()
            with suppress(OSError):
                self._path.unlink()


class Flusher:
    """Moves committed edits from the write-ahead log into the job file, so that no commit waits for the disk."""

    def __init__(self, job: Path) -> None:
        self._job = job
        self._wanted = threading.Event()
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, name="job flusher", daemon=True)
        self._thread.start()

    def request(self) -> None:
        self._wanted.set()

    def stop(self) -> None:
        self._stopping.set()
        self._wanted.set()
        self._thread.join()

    def _run(self) -> None:
        while self._wanted.wait() and not self._stopping.wait(_FLUSH_SECONDS):
            self._wanted.clear()
            if self._stopping.is_set():
                return
            # A failure loses nothing: the edits stay in the log.
            with suppress(sqlite3.Error), closing(sqlite3.connect(f"{self._job.as_uri()}?mode=rw", uri=True)) as job:
                job.execute("PRAGMA wal_checkpoint(PASSIVE)")
