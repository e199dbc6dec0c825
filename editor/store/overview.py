"""A job at a glance, read without opening it."""

from __future__ import annotations

from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from editor.document.details import Details
from editor.store.store import Store


class Overview(NamedTuple):
    path: Path
    title: str
    state: str
    seconds: float | None = None
    progress: float | None = None
    modified: float = 0.0


def job_label(title: str, path: Path) -> str:
    """A job's copies have its title, so only the file's name tells them apart."""
    return path.stem if title in ("", path.stem) else f"{title} [{path.name}]"


def overview(path: Path) -> Overview:
    with closing(Store(path, unchecked=True)) as store:
        facts, seconds, edited = store.facts(), store.audio_seconds(), store.next_to_replay(backwards=True)
    progress = facts.get("progress")
    progress = 1.0 if facts.get("finished") else progress if isinstance(progress, float) else 0.0
    state = "Finished" if facts.get("finished") else "In progress" if edited or progress else "New"
    return Overview(path, job_label(Details.of(facts).title, path), state, seconds, progress, path.stat().st_mtime)
