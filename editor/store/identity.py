"""Whether a file that has lost its id is the job that a backup holds. Its name and inode prove nothing."""

from __future__ import annotations

import re
import sqlite3
from enum import Enum, auto

from editor.store.changes import changes_held
from editor.store.layout import DIGEST_BYTES, find_layout, read_marks
from editor.store.loading import Loaded
from editor.store.salvage import Salvage
from editor.store.schema import file_content, job_id_in

_WORD = re.compile(rb'\["[^"\0]{1,80}",(?:"|[\d.]+,[\d.]+,)')
"""The start of a written word's JSON, or of a spoken word's with its times."""


class Likeness(Enum):
    SAME_JOB = auto()
    ANOTHER_JOB = auto()
    UNKNOWN = auto()


def likeness(content: bytes, found: Salvage, backup: Loaded) -> Likeness:
    """`found` is what could be read of `content`."""
    if job_id := job_id_in(content):
        return Likeness.SAME_JOB if job_id == job_id_in(backup.content) else Likeness.ANOTHER_JOB
    forms = backup.content, file_content(backup.tables)
    sittings = changes_held(found.tables).keys() | {change.sitting for change, _ in found.changes}
    if any(_share_a_seal(content, form) for form in forms):
        return Likeness.SAME_JOB
    if any(sitting in sittings or sitting.encode() in content for sitting in changes_held(backup.tables)):
        return Likeness.SAME_JOB  # A sitting's id is as unique as the job's.
    if sittings:
        return Likeness.ANOTHER_JOB
    drafts, segments = _states(backup.tables, "drafts"), _states(backup.tables, "segments")
    if _holds(content, drafts):
        return Likeness.SAME_JOB if _holds(content, segments) else Likeness.UNKNOWN
    journal = [splices.encode() for (splices,) in backup.tables.execute("SELECT splices FROM journal")]
    known = {word for text in (*forms, *drafts, *segments, *journal) for word in _WORD.findall(text)}
    return Likeness.UNKNOWN if known.issuperset(_WORD.findall(content)) else Likeness.ANOTHER_JOB


def is_same_version(content: bytes, backup: Loaded) -> bool:
    """Whether the seal shows that the file held just what the backup does."""
    layout = find_layout(content)
    marks = read_marks(content, layout.marks_at) if layout else None
    if layout is None or marks is None:
        return False
    form = backup.content if marks.written > layout.records_at else file_content(backup.tables)
    appended = content[layout.records_at :]
    return marks.written == len(form) and _share_a_seal(content, form) and form.startswith(appended, layout.records_at)


def _share_a_seal(content: bytes, sound: bytes) -> bool:
    """Its digest takes in every block, the one with the job's id too."""
    layout = find_layout(sound)
    return layout is not None and sound[layout.records_at - DIGEST_BYTES : layout.records_at] in content


def _states(tables: sqlite3.Connection, name: str) -> list[bytes]:
    return [state.encode() for (state,) in tables.execute(f"SELECT state FROM {name} ORDER BY position")]


def _holds(content: bytes, rows: list[bytes]) -> bool:
    return all(row in content for row in rows)
