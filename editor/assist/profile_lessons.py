"""Teaches the typist's own copy of a profile from finished jobs, in such a way that one can be taken back.

Training cannot be subtracted. So each job's lesson is kept, and the copy is trained again from the others.
"""

from __future__ import annotations

import json
import shutil
import threading
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from editor.assist.pairs import pair_from_job
from editor.assist.profiles import own_copy
from editor.files import written_atomically
from editor.folders import data_folder
from editor.store.encoding import to_json
from editor.store.errors import NONSENSE, explained
from editor.store.schema import job_id_at
from lattice.base.errors import RedraftError
from lattice.base.progress import Progress

if TYPE_CHECKING:
    from models.draft.training import Pair

FORMAT_VERSION = 1
_EARLIER = "earlier"
"""The copy as it was before lessons were kept, from which training starts again."""
_one_at_a_time = threading.Lock()
"""A colleague's deletion may be noticed while a lesson is being given."""


def learn_from_job(job: Path, name_or_folder: str, progress: Progress) -> Path:
    pair, own = pair_from_job(job), own_copy(name_or_folder)
    with explained(job):
        lesson = _root() / own.name / f"{job_id_at(job)}.json"
    with _one_at_a_time, explained(own):
        if own.is_dir() and not lesson.parent.is_dir():
            shutil.copytree(own, lesson.parent / _EARLIER)
        stored = {"format": FORMAT_VERSION, "profile": name_or_folder, **pair._asdict(), "name": lesson.stem}
        # First, so that nothing is ever learned that cannot be traced.
        with written_atomically(lesson) as scratch:
            scratch.write_text(to_json(stored), encoding="utf-8")
        try:
            if own.is_dir():
                _train(own, [_read(lesson)[1]], own, progress)
            else:
                _train_again(lesson.parent, progress)
        except BaseException:
            lesson.unlink()
            raise
    return own


def has_lesson(job_id: str) -> bool:
    return any(_lessons_of(job_id))


def untraceable_copy(name_or_folder: str) -> Path | None:
    """The typist's copy, if it learned from jobs before lessons were kept."""
    own = own_copy(name_or_folder)
    lessons = _root() / own.name
    return own if own.is_dir() and (not lessons.is_dir() or (lessons / _EARLIER).is_dir()) else None


def unlearn(job_ids: set[str], progress: Progress) -> None:
    """If the training is cancelled, the jobs are forgotten all the same, and the next lesson brings the rest back."""
    with _one_at_a_time, explained(_root()):
        lessons = [lesson for job_id in job_ids for lesson in _lessons_of(job_id)]
        for lesson in lessons:
            with suppress(FileNotFoundError):
                shutil.rmtree(data_folder() / "profiles" / lesson.parent.name)
            lesson.unlink()
        for folder in {lesson.parent for lesson in lessons}:
            _train_again(folder, progress)


def _train_again(folder: Path, progress: Progress) -> None:
    lessons = list(map(_read, sorted(folder.glob("*.json"), key=lambda lesson: lesson.stat().st_mtime)))
    earlier, own = folder / _EARLIER, data_folder() / "profiles" / folder.name
    if not lessons:
        if earlier.is_dir():
            earlier.rename(own)
        shutil.rmtree(folder)
    elif own_copy(profile := lessons[0][0]) == own:  # Or the office's profile has changed, and this copy is not used.
        _train(earlier if earlier.is_dir() else profile, [pair for _, pair in lessons], own, progress)


def _train(start: Path | str, pairs: list[Pair], own: Path, progress: Progress) -> None:
    from models.draft.profile import Profile
    from models.draft.training import train_profile

    base = Profile.load(start)
    train_profile(pairs, base=base, method=base.transformer.method, progress=progress).save(own)


def _read(lesson: Path) -> tuple[str, Pair]:
    from models.draft.stream import Heard
    from models.draft.training import Pair

    try:
        stored = json.loads(lesson.read_bytes())
        if stored["format"] > FORMAT_VERSION:
            raise RedraftError(f"{lesson}: a newer Redraft wrote this lesson.")
        heard = [Heard(*word) for word in stored["heard"]]
        return stored["profile"], Pair(stored["name"], heard, stored["final_text"], stored["speaker"])
    except NONSENSE as error:
        raise RedraftError(f"{lesson}: this lesson is damaged. Remove it, and try again.") from error


def _lessons_of(job_id: str) -> list[Path]:
    return [lesson for lesson in _root().glob("*/*.json") if lesson.stem == job_id]


def _root() -> Path:
    return data_folder() / "profile lessons"
