"""Finds or makes the job for whatever the user opens."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import replace
from importlib.resources import files
from itertools import count, filterfalse, takewhile
from pathlib import Path

from editor.document.source import Source
from editor.folders import data_folder
from editor.importers.detection import ImportOptions, read_source
from editor.importers.job_json import create_job_from_json, is_job_json
from editor.job.creating import create_job
from editor.settings import Settings
from editor.store.overview import Overview, overview
from editor.store.schema import is_job
from editor.store.store import Store
from lattice.base.errors import RedraftError
from lattice.base.progress import Progress

SUFFIX = ".redraft"
_RECORDINGS = {".wav", ".mp3", ".m4a", ".flac", ".ogg", ".opus", ".wma", ".dss", ".ds2", ".mp4"}


def work_folder(settings: Settings) -> Path:
    return Path(settings.work_folder) if settings.work_folder else data_folder() / "jobs"


def existing_job(path: Path, folder: Path) -> Path | None:
    """A job is itself. Anything else may have become a job in the work folder before."""
    if is_job(path) or path.suffix == SUFFIX:
        return path
    origin = _origin(path)
    return next(
        (job for job in takewhile(Path.exists, _names(folder, _stem(path))) if _inspect(job)[0] == origin), None
    )


def job_for(
    path: Path, folder: Path, read: Callable[[Progress], Source], profile: str | None, progress: Progress
) -> Path:
    if job := existing_job(path, folder):
        return job
    job = next(filterfalse(Path.exists, _names(folder, _stem(path))))
    if is_job_json(path):
        create_job_from_json(path, job, progress)
        with closing(Store(job)) as store:
            store.set_facts({"origin": _origin(path)})
    else:
        create_job(job, read(progress), profile=profile, facts={"origin": _origin(path)}, progress=progress)
    return job


def list_jobs(folder: Path, recent: Sequence[Path], progress: Progress) -> list[Overview]:
    """The recent jobs, the work folder's, and its recordings that have no job yet. The latest come first."""
    try:
        inside = sorted(folder.resolve().iterdir()) if folder.is_dir() else []
    except OSError as error:
        raise RedraftError(f"{folder}: the work folder cannot be read ({error.strerror}).") from error
    found = []
    for path in dict.fromkeys([*recent, *inside]):
        progress("", 0)
        with suppress(OSError):
            if path.suffix == SUFFIX or path in recent:
                found.append(_overview(path))
            elif path.suffix.lower() in _RECORDINGS and not path.with_suffix(SUFFIX).exists():
                found.append(Overview(path, path.name, "Not recognised yet", modified=path.stat().st_mtime))
    return sorted(found, key=lambda job: -job.modified)


def _overview(path: Path) -> Overview:
    try:
        return overview(path)
    except RedraftError:
        return Overview(path, path.name, "Cannot be read", modified=path.stat().st_mtime)


def demo_job(name: str, work: Path, progress: Progress) -> Path:
    """A demo always starts from the beginning. One that was edited is left as it is."""
    folder = Path(str(files("resources") / "demo" / name))
    title, origin = f"{name.capitalize()} demo", _origin(folder)
    for job in _names(work, title):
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


def _stem(path: Path) -> str:
    return path.resolve().name if path.is_dir() else path.stem


def _names(folder: Path, stem: str) -> Iterator[Path]:
    stem = re.sub(r'[<>:"/\\|?*]', "_", stem)[:80]
    return (folder / (f"{stem} ({number}){SUFFIX}" if number > 1 else stem + SUFFIX) for number in count(1))


def _inspect(job: Path) -> tuple[str | None, bool]:
    """Where a job came from, and whether it has been edited."""
    try:
        with closing(Store(job, read_only=True)) as store:
            facts = store.facts()
            return facts.get("origin"), bool(store.next_to_replay(backwards=True) or facts.get("progress"))
    except RedraftError:
        return None, True
