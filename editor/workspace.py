"""Finds or makes the job for whatever the user opens."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from importlib.resources import files
from itertools import count
from pathlib import Path

from editor.folders import data_folder
from editor.importers.detection import ImportOptions, read_source
from editor.job.creating import create_job
from editor.job.schema import is_job
from editor.job.store import Store
from lattice.errors import RedraftError
from lattice.progress import Progress

SUFFIX = ".redraft"


def work_folder() -> Path:
    return data_folder() / "jobs"


def job_for(path: Path, profile: str, progress: Progress) -> Path:
    """A job is itself. Anything else becomes a job in the work folder, to which opening it again returns."""
    if is_job(path) or path.suffix == SUFFIX:
        return path
    origin = _origin(path)
    for job in _names(path.resolve().name if path.is_dir() else path.stem):
        if not job.exists():
            source = read_source(path, ImportOptions(), progress)
            create_job(job, source, profile=profile, facts={"origin": origin}, progress=progress)
            break
        if _inspect(job)[0] == origin:
            break
    return job


def demo_job(name: str, progress: Progress) -> Path:
    """A demo always starts from the beginning. One that was edited is left as it is."""
    folder = Path(str(files("resources") / "demo" / name))
    title, origin = f"{name.capitalize()} demo", _origin(folder)
    for job in _names(title):
        if not job.exists():
            source = replace(read_source(folder, ImportOptions(), progress), title=f"{title} (synthetic voice)")
            hint = json.loads((folder / "hint.json").read_text(encoding="utf-8"))
            create_job(job, source, profile=name, facts={"origin": origin, "hint": hint}, progress=progress)
            break
        if _inspect(job) == (origin, False):
            break
    return job


def _origin(path: Path) -> str:
    """Tells sources apart, also where a recorder or a new decode has used the same name again."""
    try:
        parts = sorted(path.rglob("lat*.gz")) if path.is_dir() else [path]
        return f"{path.resolve()} {sum(part.stat().st_size for part in parts)}"
    except OSError as error:
        raise RedraftError(f"{path}: {(error.strerror or 'cannot be read').lower()}.") from error


def _names(stem: str) -> Iterator[Path]:
    stem = re.sub(r'[<>:"/\\|?*]', "_", stem)[:80]
    return (work_folder() / (f"{stem} ({number}){SUFFIX}" if number > 1 else stem + SUFFIX) for number in count(1))


def _inspect(job: Path) -> tuple[str | None, bool]:
    """Where a job came from, and whether it has been edited."""
    try:
        with closing(Store(job, read_only=True)) as store:
            return store.facts().get("origin"), store.next_to_replay(backwards=True) is not None
    except RedraftError:
        return None, True
