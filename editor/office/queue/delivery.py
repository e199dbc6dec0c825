"""Exports a finished job as its folder's rule says, and never over a file that somebody would miss."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Mapping
from contextlib import closing, suppress
from dataclasses import asdict
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

import platformdirs

from editor.document.details import Details
from editor.exporters.formats import FORMATS, export
from editor.exporters.transcript import Options
from editor.files import content_digest, written_atomically
from editor.folders import data_folder
from editor.office.intake.filing import ruled, time_in_name
from editor.office.intake.places import watched_folders
from editor.office.queue.finish import finished_as
from editor.office.rules import BrokenRule, Rule, rule_for
from editor.store.errors import NONSENSE, explained
from editor.store.leftovers import shortened
from editor.store.store import Store
from lattice.base.errors import RedraftError
from lattice.base.progress import Progress

_USUAL_FOLDER = "Exported"
_LABELS = {"patient_id": "patient's number", "birth_date": "date of birth"}
_LONGEST_AUTHOR_BYTES = 40


class Delivery(NamedTuple):
    file: Path
    caveat: str
    facts: dict[str, object]
    """For the job to store, which then counts as exported until it is next edited."""


def deliver(snapshot: Store, work_folder: Path, progress: Progress) -> Delivery:
    """Only the job's own last export is replaced, and only if nobody has changed it. Otherwise it gets another name."""
    with closing(snapshot):
        job, facts = snapshot.path, snapshot.facts()
        rule = rule_for(_as_reached(job, work_folder), work_folder)
        chosen = next((known for known in FORMATS if known.name == rule.export_format), FORMATS[0])
        options = Options(rule.letterhead if chosen.name == "docx" else None)
        folder = rule.export_folder or _usual_folder(job)
        own = _own_export(facts, folder, chosen.suffix)
        names = (folder / f"{stem}{chosen.suffix}" for stem in _stems(job, facts))
        while True:
            file, is_whole = own or next(name for name in names if not os.path.lexists(name)), False
            try:
                with written_atomically(file, overwrite=own is not None) as scratch, explained(file):
                    caveat = export(snapshot.snapshot(), scratch, chosen.name, options, progress)
                    digest, is_whole = content_digest(scratch), True
                break
            except RedraftError:
                if own or not (is_whole and os.path.lexists(file)):  # Or a colleague took the name meanwhile.
                    raise
    if rule.letterhead and not options.template:
        caveat = f"{caveat} The letterhead is not used, as it applies to Word documents only.".strip()
    caveat = " ".join([caveat, *_doubts(rule, facts)]).strip()
    finished = finished_as(facts)
    return Delivery(file, caveat, {"delivered": {"name": file.name, "digest": digest, "finished": finished}})


def doubts_about(job: Path, facts: Mapping[str, Any], work_folder: Path) -> list[str]:
    """What would be wrong with its details in the letter, in whole sentences."""
    try:
        return _doubts(rule_for(_as_reached(job, work_folder), work_folder), facts)
    except BrokenRule:  # Exporting explains it.
        return []


def _doubts(rule: Rule, facts: Mapping[str, Any]) -> list[str]:
    details, doubts = Details.of(facts), []
    is_set_by_hand = ruled(facts) and details.author != Details.of(ruled(facts)).author
    if rule.author and details.author not in ("", rule.author) and not is_set_by_hand:
        doubts.append(f"Its author is {details.author}, but it lies in the folder of {rule.author}.")
    if rule.letterhead and rule.export_format in ("", "docx"):
        from editor.exporters.word.template import placeholders_in

        used = placeholders_in(rule.letterhead)
        if empty := [_LABELS.get(name, name) for name, value in asdict(details).items() if name in used and not value]:
            doubts.append(f"The letter says “[unknown]” for: {', '.join(empty)}.")
    return doubts


def _stems(job: Path, facts: Mapping[str, Any]) -> Iterator[str]:
    """Where another letter has the job's name, the author and the time of arrival tell them apart."""
    yield job.stem
    when = time_in_name(ruled(facts)["arrived"]) if ruled(facts) else ""
    author = re.sub(r'[<>:"/\\|?*\0-\x1f]', "_", shortened(Details.of(facts).author, _LONGEST_AUTHOR_BYTES))
    stem, remarks = job.stem.removesuffix(f" ({when})"), [one for one in (author, when) if one]
    for number in count(1 if remarks else 2):
        yield f"{stem} ({', '.join(remarks + [str(number)] * (number > 1))})"


def _as_reached(job: Path, work_folder: Path) -> Path:
    """An open job goes by its real name, but a subfolder may be a link to somewhere else."""
    with suppress(RedraftError):
        if not job.is_relative_to(work_folder.resolve()):
            folders = (folder for folder, _ in watched_folders(work_folder) if folder.resolve() == job.parent)
            return next(folders, job.parent) / job.name
    return job


def _usual_folder(job: Path) -> Path:
    """Nobody would look among Redraft's own files."""
    if job.is_relative_to(data_folder().resolve()):
        return platformdirs.user_documents_path() / f"{_USUAL_FOLDER} from Redraft"
    return job.parent / _USUAL_FOLDER


def _own_export(facts: Mapping[str, Any], folder: Path, suffix: str) -> Path | None:
    with suppress(OSError, *NONSENSE):
        file = folder / Path(facts["delivered"]["name"]).name
        if file.name.endswith(suffix) and file.is_file() and content_digest(file) == facts["delivered"]["digest"]:
            return file
    return None
