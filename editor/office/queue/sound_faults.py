"""Whether a job has lost its recording, or a recorder has put another in its place. Usually no audio is read."""

from __future__ import annotations

from contextlib import suppress

from editor.office.intake.marks import current_mark, digest_of, version_of
from editor.store.store import Store
from lattice.base.errors import RedraftError

MISSING = "Recording missing: put it back, or open the job and locate it"
OVERWRITTEN = "Recording overwritten: another has taken its name. Ask the author for this one again"


def sound_fault(store: Store) -> str:
    """Only for a job of one recording, as a dictation is."""
    paths, digests = {one.path for one in store.recordings()}, store.digests()
    if len(paths) != 1 or not digests or (path := paths.pop()) is None:
        return ""
    with suppress(OSError, RedraftError):
        if not path.is_file():
            return MISSING
        mark = current_mark(path, status := path.stat())
        if (mark.digest if mark else digest_of(path, version_of(status))) not in digests:
            from editor.job.sounds import unwanted_recordings

            return OVERWRITTEN if unwanted_recordings(store) else ""
    return ""
