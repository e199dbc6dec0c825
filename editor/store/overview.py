"""A job at a glance, read without opening it."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any, NamedTuple

from editor.document.document import Document
from editor.store.store import Store

_DATED = re.compile(r" \(\d{4}-[-\d ,.]+\)$")
"""The name of a job whose recording reused a name."""


class Overview(NamedTuple):
    facts: dict[str, Any]
    document: Document
    seconds: float
    editor: str | None
    """Who made the latest edit that stands. None if there is none, and empty if the job does not say."""
    recordings: list[Path]

    @classmethod
    def of(cls, store: Store) -> Overview:
        latest = store.next_to_replay(backwards=True)
        recordings = [one.path for one in store.recordings() if one.path]
        return cls(store.facts(), store.document(), store.audio_seconds(), latest.who if latest else None, recordings)


def job_label(title: str, path: Path) -> str:
    """A job's copies have its title, so only the file's name tells them apart."""
    return path.stem if title in ("", path.stem) or _DATED.sub("", path.stem) == title else f"{title} [{path.name}]"
