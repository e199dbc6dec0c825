"""Finds the turns of one split among some files, and says what stands in the way of joining them."""

from __future__ import annotations

import os
import re
from collections import Counter
from collections.abc import Sequence
from contextlib import closing, suppress
from pathlib import Path
from typing import NamedTuple

from editor.assist.pairs import is_finished
from editor.assist.sitting.folder import folder_of
from editor.document.details import Details
from editor.document.stages import Stage, stage_of
from editor.document.turn import INHERITED, Turn
from editor.office.counts.credits import typist_of
from editor.people import person_key
from editor.store.lock import held
from editor.store.schema import SUFFIX, decoding
from editor.store.store import Store
from lattice.base.disk import cannot_be
from lattice.base.errors import RedraftError
from lattice.base.progress import Progress, no_progress

_NAME = re.compile(r"(.*) turn ([0-9]{2,3})")
_UNFINISHED = {
    Stage.TYPED: "waits for its second reader",
    Stage.IN_REVIEW: "is with its second reader",
    Stage.RETURNED: "is back with its typist",
}


class Found(NamedTuple):
    path: Path
    turn: Turn
    typist: str
    unfinished: str
    """Such as "is not finished"."""
    edited: float
    warning: str
    sitting: tuple[str, float]
    """Its title and length, which are the same however often it is imported."""


class Slot(NamedTuple):
    number: int
    times: str
    copies: list[Found]
    """The one to use comes first: a finished one, and of those the latest edited."""
    damage: str = ""
    """Why the file with this turn's name cannot be read."""

    @property
    def problem(self) -> str:
        """What follows "Turn 3 (20:00–30:00)". Empty if it is ready."""
        if not self.copies:
            return f"cannot be read: {self.damage.rstrip('.')}" if self.damage else "is missing"
        if len(self.copies) > 1:
            times = "twice" if len(self.copies) == 2 else f"{len(self.copies)} times"
            return f"is there {times}: {' and '.join(one.path.name for one in self.copies)}"
        return self.copies[0].unfinished and f"{self.copies[0].unfinished}: {self.copies[0].path.name}"

    @property
    def label(self) -> str:
        return f"Turn {self.number} ({self.times})"


class Gathering(NamedTuple):
    folder: Path
    slots: list[Slot]
    strays: list[str]
    """A sentence for each file that is damaged or belongs elsewhere."""
    named: Sequence[Path] = ()
    """What was asked for, which may be the job that was split."""

    @property
    def problems(self) -> list[str]:
        return [*(f"{slot.label} {slot.problem}." for slot in self.slots if slot.problem), *self.strays]


def turns_in(folder: Path) -> list[Path]:
    """Those that can be read."""
    found = []
    for job in _jobs_in(folder) if folder.is_dir() else ():
        with suppress(RedraftError), closing(Store(job, unchecked=True)) as store:
            found += [job] * ("turn" in store.facts())
    return found


def gather(paths: Sequence[Path], progress: Progress = no_progress) -> Gathering:
    """`paths` are turns, folders of them, or the job that was split. The split that most belong to is the one meant."""
    files = {file.resolve(): (file, is_named) for path in paths for file, is_named in _files(path)}
    found, strays, damaged = [], [], {}
    for done, (file, is_named) in enumerate(files.values()):
        progress("Looking at the turns", done / len(files))
        try:
            if one := _looked_at(file):
                found.append(one)
            elif is_named:
                strays.append(f"{file} is not a turn.")
        except RedraftError as error:
            damaged[file] = str(error)
    folders = [folder for path in paths if (folder := _folder(path))]
    is_flat = bool(found)
    if not (found := found or _put_away(folders, progress)):
        raise RedraftError(" ".join([f"{paths[0]}: there are no turns to join.", *strays, *damaged.values()]))
    meant = Counter(split for split, _ in dict.fromkeys((one.turn.split, one.turn.number) for one in found))
    model = next(one for one in found if one.turn.split == meant.most_common(1)[0][0])
    slots = [Slot(number, model.turn.times(number), []) for number in range(1, model.turn.total + 1)]
    ready = {one.turn.number for one in found if one.turn.split == model.turn.split and not one.unfinished}
    if is_flat and len(ready) < len(slots):
        deeper = _put_away(folders, progress)
        found += [one for one in deeper if one.turn.split == model.turn.split and one.turn.number not in ready]
    for one in sorted(found, key=lambda one: (bool(one.unfinished), -one.edited, len(one.path.name))):
        if (one.turn.split, one.turn.total) == (model.turn.split, model.turn.total):
            slots[one.turn.number - 1].copies.append(one)
        else:
            is_same = one.turn.sitting == model.turn.sitting or one.sitting == model.sitting
            whose = "another split of this sitting" if is_same else "another sitting"
            strays.append(f"{one.path} is turn {one.turn.number} ({one.turn.times()}) of {whose}.")
    stems = {named[1] for slot in slots for one in slot.copies if (named := _NAME.fullmatch(one.path.stem))}
    for file, damage in damaged.items():
        at = int(named[2]) - 1 if (named := _NAME.fullmatch(file.stem)) and named[1] in stems else -1
        if 0 <= at < len(slots) and not (slots[at].copies or slots[at].damage):
            slots[at] = slots[at]._replace(damage=damage)
        else:
            strays.insert(0, damage)
    return Gathering(model.path.parent if is_flat else folders[0], slots, strays, paths)


def _put_away(folders: Sequence[Path], progress: Progress) -> list[Found]:
    """The turns in subfolders, such as "done". They count only where the folder itself has no finished one."""
    found = []
    for folder in dict.fromkeys(folders):
        for parent, inner, _ in os.walk(folder):
            inner[:] = sorted(name for name in inner if not name.startswith("."))
            for job in _jobs_in(Path(parent)) if Path(parent) != folder else ():
                progress("Looking at the turns", 1)
                with suppress(RedraftError):
                    found.append(_looked_at(job))
    return list(filter(None, found))


def _files(path: Path) -> list[tuple[Path, bool]]:
    """Each with whether it was named. A folder may hold other jobs, such as the joined one."""
    folder = _folder(path)
    return [(job, False) for job in _jobs_in(folder)] if folder else [(path, True)]


def _folder(path: Path) -> Path | None:
    if path.is_dir():
        return path
    if not path.exists():
        raise RedraftError(f"{path}: no such file or folder.")
    with suppress(RedraftError), closing(Store(path, unchecked=True)) as store:
        if "split" in (facts := store.facts()):
            return folder_of(store.path, facts)
    return None


def _jobs_in(folder: Path) -> list[Path]:
    try:
        return sorted(job for job in folder.iterdir() if job.suffix.lower() == SUFFIX and not job.name.startswith("."))
    except OSError as error:
        raise cannot_be("read", folder, error) from error


def _looked_at(job: Path) -> Found | None:
    with closing(Store(job, read_only=True)) as store:
        facts, steps = store.facts(), store.steps()
        if not (turn := Turn.of(facts)):
            if "turn" in facts:
                raise RedraftError(f"{job}: this turn's place in its sitting cannot be read.")
            return None
        unfinished = "" if is_finished(facts, store.document()) else _UNFINISHED.get(stage_of(facts), "is not finished")
        with decoding(job):
            typist = typist_of(store)
    if unfinished and (other := held(job)) and not other.is_stale:
        unfinished += f", and {other.holder.who} has it open"
    at_work = {person_key(step.who): step.who for step in steps if step.kind != INHERITED}
    typists = [typist] if typist else at_work.values()
    edited, sitting = steps[-1].time if steps else 0.0, (Details.of(facts).sitting, turn.spans[-1][1])
    return Found(job, turn, ", ".join(filter(None, typists)), unfinished, edited, store.warning, sitting)
