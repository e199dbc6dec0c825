"""Typing that could not reach its job, kept as plain text among the job's backups and removed with them."""

from __future__ import annotations

import hashlib
import os
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from editor.files import written_atomically
from editor.store.backups import folder_of, folders_of
from lattice.base.errors import RedraftError

_START = "unsaved text "


def new_file(job: Path, job_id: str | None, stored_text: str) -> Path:
    """Its name tells what the typing carried on from."""
    return folder_of(job, job_id) / f"{_START}{datetime.now():%Y-%m-%d %H.%M.%S.%f} {_tag(job, stored_text)}.txt"


def write(file: Path, text: str) -> None:
    with suppress(OSError):
        file.parent.mkdir(mode=0o700, exist_ok=True)
    with written_atomically(file) as scratch:
        scratch.write_bytes(text.encode(errors="replace"))


def read(file: Path) -> str:
    return file.read_bytes().decode(errors="replace")


def remove(file: Path) -> None:
    with suppress(OSError):
        file.unlink()


def files_of(job: Path, job_id: str | None) -> list[Path]:
    """The latest first. Also from before a move, but not those of a copy that still exists."""
    with suppress(OSError, RedraftError):
        found = [file for folder in folders_of(job, job_id, of_copies=False) for file in folder.glob(f"{_START}*.txt")]
        return sorted(found, key=lambda file: file.name, reverse=True)
    return []


def carries_on_from(file: Path, job: Path, stored_text: str) -> bool:
    return file.stem.endswith(_tag(job, stored_text))


def warning_of(files: list[Path]) -> str:
    return f"Some typing never reached this job. It is kept in {' and '.join(map(str, files))}." if files else ""


def _tag(job: Path, text: str) -> str:
    return hashlib.sha256(os.fsencode(job) + b"\0" + text.encode(errors="replace")).hexdigest()[:12]
