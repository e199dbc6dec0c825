"""Takes what deleted jobs have left off this computer, whether they were deleted here or by a colleague.

Deleting leaves an empty file in the work folder, named by a digest. It tells other computers that the job is gone for
good. A job that vanishes without one may only be on its way somewhere, so it is waited for, and keeps its backups until
they are swept.
"""

from __future__ import annotations

import hashlib
import os
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from editor.assist import carry_over
from editor.assist.profile_lessons import unlearn
from editor.audio.cache import forget_audio
from editor.office.queue import index
from editor.office.queue.entry import Traces
from editor.sharing import make_folder
from editor.store.job_files import delete_backups
from lattice.base.errors import RedraftError
from lattice.base.progress import Progress

GRACE_SECONDS = 600.0
_NOTICES = ".redraft-deleted"
_NOTICE_SECONDS = 90 * 86400


def forget(gone: Sequence[Traces], progress: Progress) -> None:
    """What a copy of the job, or another turn of its recording, still needs is kept."""
    left = index.all_traces()
    jobs = {one.job_id for one in gone} - {one.job_id for one in left} - {""}
    names = {name for one in gone for name in one.recordings} - {name for one in left for name in one.recordings}
    digests = {digest for one in gone for digest in one.digests} - {digest for one in left for digest in one.digests}
    forget_audio(map(Path, names), digests)
    carry_over.forget_jobs(jobs)
    unlearn(jobs, progress)
    index.settle(gone)


def tell_colleagues(gone: Sequence[Traces], folder: Path) -> None:
    with suppress(OSError):  # They then notice a little later.
        for notice in (_notice(one, folder) for one in gone if one.job_id and Path(one.path).is_relative_to(folder)):
            make_folder(notice.parent)
            notice.touch()
        for notice in (folder / _NOTICES).iterdir():
            if time.time() - notice.stat().st_mtime > _NOTICE_SECONDS:
                notice.unlink()


def forget_missing(folder: Path, progress: Progress) -> list[Traces]:
    """After a look at the whole folder. Returns the jobs that were forgotten."""
    gone = []
    for traces, mount, since in index.missing():
        progress("", 0)
        with suppress(OSError, RedraftError):
            if _notice(traces, folder).exists():
                delete_backups(Path(traces.path), traces.job_id)
                gone.append(traces)
            # Where a share is not mounted, an empty folder stands in its place.
            elif time.time() - since > GRACE_SECONDS and os.path.ismount(mount) and any(folder.iterdir()):
                gone.append(traces)
    if gone:
        forget(gone, progress)
    return gone


def _notice(traces: Traces, folder: Path) -> Path:
    """A copy has its job's id, so the name counts too."""
    name = Path(traces.path).relative_to(folder).as_posix()
    return folder / _NOTICES / hashlib.sha256(os.fsencode(f"{traces.job_id} {name}")).hexdigest()[:32]
