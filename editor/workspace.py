"""Finds or makes the job for whatever the user opens. Importers load only when there is something to import."""

from __future__ import annotations

import hashlib
import re
from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from importlib.resources import files
from itertools import count, filterfalse
from pathlib import Path

from editor.document.source import Source
from editor.files import content_digest
from editor.folders import data_folder
from editor.importers.demos import create_demo
from editor.settings import work_folder as work_folder
from editor.store.schema import SUFFIX, is_job
from editor.store.store import Store
from lattice.base.errors import RedraftError
from lattice.base.progress import Progress


def existing_job(path: Path, folder: Path) -> Path | None:
    """A job is itself. Anything else may have become a job in the work folder before."""
    if is_job(path) or path.suffix == SUFFIX:
        return path
    origin = _origin(path)
    return next((job for job in _namesakes(folder, _stem(path)) if _came_from(job, path, origin)), None)


def job_for(
    path: Path, folder: Path, read: Callable[[Progress], Source], profile: str | None, progress: Progress
) -> Path:
    from editor.importers.job_json import create_job_from_json, is_job_json
    from editor.job.creating import create_job

    if job := existing_job(path, folder):
        return job
    job = next(filterfalse(Path.exists, _names(folder, _stem(path))))
    facts = {"origin": _origin(path)}
    if is_job_json(path):
        create_job_from_json(path, job, progress, facts)
    else:
        create_job(job, read(progress), profile=profile, facts=facts, inputs=[path], progress=progress)
    return job


def demos_folder() -> Path:
    """The user's own, since the work folder may be an office's."""
    return data_folder() / "demos"


def demo_job(name: str, parent: Path, progress: Progress) -> Path:
    """A demo always starts from the beginning. One that was edited is left as it is."""
    folder = Path(str(files("resources") / "demo" / name))
    title, origin = f"{name.capitalize()} demo", _origin(folder)
    for job in _names(parent, title):
        if not job.exists():
            create_demo(job, folder, origin, progress)
            break
        if _is_untouched(job, origin):
            break
    return job


def _origin(path: Path) -> str:
    """Tells sources apart by their content, since a recorder or a new decode uses the same name again."""
    try:
        digests = " ".join(map(content_digest, _parts(path)))
    except OSError as error:
        raise RedraftError(f"{path}: {(error.strerror or 'cannot be read').lower()}.") from error
    return f"{path.resolve()} sha256:{hashlib.sha256(digests.encode()).hexdigest()[:32]}"


def _parts(path: Path) -> list[Path]:
    """What a folder's text comes from. Exports and notes may come and go beside that."""
    if not path.is_dir():
        path.stat()
        return [path] if path.is_file() else []
    files = sorted(filter(Path.is_file, path.rglob("*")))
    if lattices := [file for file in files if file.match("lat*.gz")]:
        return lattices
    from editor.importers.slf import slf_files

    return slf_files(path) or [file for file in files if _is_data(file)]


def _is_data(file: Path) -> bool:
    from editor.exporters.formats import format_of

    return SUFFIX not in file.name and not file.name.startswith(".") and format_of(file) is None


def _came_from(job: Path, source: Path, origin: str) -> bool:
    try:
        with closing(Store(job, unchecked=True)) as store:
            noted, steps = store.facts().get("origin"), store.steps()
        if noted == origin:
            return True
        # Format 1 noted only a size, which holds for a source that has not changed since work began.
        parts = [part.stat() for part in _parts(source)]
        size = sum(part.stat().st_size for part in (source.rglob("lat*.gz") if source.is_dir() else [source]))
        began = steps[0].time if steps else job.stat().st_mtime
        return noted == f"{source.resolve()} {size}" and all(max(p.st_mtime, p.st_ctime) <= began for p in parts)
    except (RedraftError, OSError):
        return False


def _stem(path: Path) -> str:
    return path.resolve().name if path.is_dir() else path.stem


def _safe(stem: str) -> str:
    return re.sub(r'[<>:"/\\|?*]', "_", stem)[:80]


def _names(folder: Path, stem: str) -> Iterator[Path]:
    return (folder / f"{_safe(stem)}{f' ({number})' if number > 1 else ''}{SUFFIX}" for number in count(1))


def _namesakes(folder: Path, stem: str) -> list[Path]:
    """Also beyond a number whose job was deleted. A rescued or set-aside copy may be the latest, which comes first."""
    pattern = re.compile(rf"{re.escape(_safe(stem))}( \(.*\))?{re.escape(SUFFIX)}")
    with suppress(OSError):
        found = (job for job in folder.iterdir() if pattern.fullmatch(job.name) and job.is_file())
        return sorted(found, key=lambda job: -job.stat().st_mtime)
    return []


def _is_untouched(job: Path, origin: str) -> bool:
    try:
        with closing(Store(job, read_only=True)) as store:
            facts = store.facts()
            return facts.get("origin") == origin and not (store.next_to_replay(backwards=True) or facts.get("progress"))
    except RedraftError:
        return False
