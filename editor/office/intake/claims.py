"""One recogniser to a recording. The claim is a lock beside it, as for a job, which is renewed and goes stale."""

from __future__ import annotations

import time
from dataclasses import replace
from pathlib import Path

from editor.office.intake.marks import BEGUN, DONE, Mark, last_mark, new_mark, remove_mark, version_of, write_mark
from editor.office.intake.wishes import drop_wishes
from editor.store.lock import HEARTBEAT_SECONDS, WriterLock, held


class Claim:
    """Raises InUse if somebody else has the recording. Any member may raise OSError or RedraftError."""

    def __init__(self, recording: Path) -> None:
        self.recording = recording
        self._lock = WriterLock(recording, take_over=True)
        try:
            self.version = version_of(recording.stat())
            self.token = token_on(recording)
            self.earlier = last_mark(recording)
            self._mark = new_mark(recording, BEGUN)
        except OSError:
            self.close()
            raise
        if self.earlier:  # Its job may be of the beginning of this recording.
            self._mark = replace(self._mark, job=self.earlier.job, sample=self.earlier.sample)
            if (self.earlier.outcome, self.earlier.digest) == (BEGUN, self._mark.digest):
                self._mark = replace(self._mark, attempts=self.earlier.attempts)
        self._renewed = time.monotonic()

    def is_decided(self, language: str) -> bool:
        return self.earlier is not None and self.earlier.digest == self._mark.digest and self.earlier.stands(language)

    def has_changed(self) -> bool:
        return has_changed(self.recording, self.version)

    def renew(self) -> None:
        if time.monotonic() - self._renewed > HEARTBEAT_SECONDS:
            self._renewed = time.monotonic()
            self._lock.beat()

    def note_beginning(self, language: str) -> None:
        """So that a recording which brings the whole computer down is not tried for ever."""
        self._mark = replace(self._mark, attempts=self._mark.attempts + 1, language=language)
        write_mark(self.recording, self._mark)

    def note_failure(self, outcome: str, cause: str) -> Mark:
        write_mark(self.recording, mark := replace(self._mark, outcome=outcome, cause=cause))
        return mark

    def note_job(self, job: Path, sample: str) -> None:
        write_mark(self.recording, replace(self._mark, outcome=DONE, job=job.name, attempts=0, sample=sample))
        drop_wishes(self.recording)

    def note_nothing(self) -> None:
        """Work that was stopped on purpose does not count as an attempt."""
        self.recording.parent.stat()
        if last_mark(self.recording) == self._mark:
            if self.earlier:
                write_mark(self.recording, self.earlier)
            else:
                remove_mark(self.recording)

    def close(self) -> None:
        self._lock.release()


def token_on(recording: Path) -> str:
    """What tells this claim from a later one. Empty if there is none."""
    return claim.holder.token if (claim := held(recording)) else ""


def has_changed(recording: Path, version: tuple[int, ...]) -> bool:
    """By its size and its time, to the second, which another computer sees alike. One that has gone has changed."""
    try:
        status = recording.stat()
    except OSError:
        return True
    return status.st_size != version[0] or abs(status.st_mtime_ns - version[1]) >= 10**9
