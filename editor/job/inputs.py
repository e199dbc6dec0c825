"""The files that a job was made from, which no export may replace."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import Any

from editor.files import content_digest
from editor.store.errors import NONSENSE
from editor.store.store import audio_links, followed

_MOST_NAMES = 5000


def noted_inputs(paths: Iterable[Path | None], job: Path) -> list[dict[str, object]]:
    """For the fact `inputs`. A file that moves is known by its content, and a folder by the names in it."""
    noted: list[dict[str, object]] = []
    for path in filter(None, paths):
        with suppress(OSError):
            if path.is_dir():
                inside = (file.relative_to(path).as_posix() for file in path.rglob("*") if file.is_file())
                noted.append({"links": audio_links(path, job), "names": list(islice(inside, _MOST_NAMES))})
            elif path.is_file():
                noted.append({"links": audio_links(path, job), "digest": content_digest(path)})
    return noted


def is_input(file: Path, facts: Mapping[str, Any], job: Path) -> bool:
    with suppress(*NONSENSE, AttributeError):
        # Format 1 noted only the path and size of what was opened in the window.
        noted = facts.get("inputs") or [{"links": [str(facts.get("origin", "")).rpartition(" ")[0]]}]
        for entry in noted:
            places = [link / name for link in followed(entry["links"], job) for name in entry.get("names", [""])]
            has_moved = "digest" in entry and not any(map(Path.exists, places))
            if is_among(file, places) or (has_moved and entry["digest"] == content_digest(file)):
                return True
    return False


def is_among(file: Path, others: Iterable[Path | None]) -> bool:
    """Under any name or link."""
    for other in filter(None, others):
        with suppress(OSError):
            if other.samefile(file):
                return True
    return False
