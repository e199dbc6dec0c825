"""Notices that an older version has been put in a job's place, as a sync client may do, and keeps the newer one."""

from __future__ import annotations

import json
import sqlite3
from contextlib import closing, suppress
from pathlib import Path

from editor.clock import day_and_time
from editor.files import written_atomically
from editor.store.backups import copies_in, folder_of
from editor.store.changes import Change, changes_held, includes
from editor.store.errors import NONSENSE
from editor.store.layout import find_layout, records
from editor.store.loading import Loaded, load, read_content
from editor.store.schema import SUFFIX, job_id_in
from lattice.base.errors import RedraftError

_KEPT = f"superseded{SUFFIX}"


def newer_backup(job: Path, loaded: Loaded, *, also_kept: bool = False) -> Path | None:
    """The latest backup under this name, or else the one last kept, if it has work that the file lacks."""
    with suppress(OSError, RedraftError, sqlite3.Error, *NONSENSE):
        folder = folder_of(job, job_id_in(loaded.content))
        for copy in copies_in(folder)[:1] + [folder / _KEPT] * also_kept:
            if _has_more(copy, loaded):
                return copy
    return None


def keep(backup: Path) -> Path:
    """Where the backups that follow do not push it out."""
    with suppress(OSError, RedraftError):
        with written_atomically(backup.with_name(_KEPT)) as scratch:
            scratch.write_bytes(backup.read_bytes())
        return backup.with_name(_KEPT)
    return backup


def warning_of(backup: Path) -> str:
    with closing(load(backup).tables) as tables:
        made = day_and_time(tables.execute("SELECT max(time) FROM sittings").fetchone()[0])
    return (
        f"This file lacks changes that were made on this computer up to {made}. An older version may have been put "
        "back, by a person or by a sync program. The newer version can be had as a separate file (`redraft rescue`)."
    )


def _has_more(copy: Path, loaded: Loaded) -> bool:
    content, held = read_content(copy), changes_held(loaded.tables)
    if content == loaded.content or (layout := find_layout(content)) is None:
        return False
    for latest in list(records(content, layout))[-1:]:  # Which spares nearly every opening a second load.
        change = Change.unpacked(latest.payload)
        if held.get(change.sitting, 0) >= change.number:
            return False
    with closing(load(copy).tables) as backup:
        return not includes(held, changes_held(backup)) and _work(backup) != _work(loaded.tables)


def _work(tables: sqlite3.Connection) -> object:
    """What the typist would miss, unlike a bookmark."""
    details = [json.loads(value) for (value,) in tables.execute("SELECT value FROM facts WHERE name = 'details'")]
    return details, tables.execute("SELECT state FROM segments ORDER BY position").fetchall()
