"""Makes the turns of a sitting: jobs that are whole in themselves, in a folder of their own."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import NamedTuple

from editor.assist.sitting.folder import SittingFolder, folder_of
from editor.clock import short_time
from editor.document.source import Recording
from editor.document.turn import Turn
from editor.job.sounds import in_other_words, other_recordings
from editor.office.intake.marks import mark_handled
from editor.office.turns.content import (
    read_content,
    write_content,
)
from editor.office.turns.cuts import Cut, choose_cuts, recording_starts
from editor.office.turns.gathering import turns_in
from editor.office.turns.turn_maker import AUDIO_FOLDER, TurnMaker, remove
from editor.sharing import is_shared, treat_as_shared
from editor.store.job_files import refuse_existing
from editor.store.leftovers import shortened
from editor.store.schema import SUFFIX
from editor.store.store import Store, audio_links
from lattice.base.errors import RedraftError
from lattice.base.progress import Progress, no_progress

MINUTES, OVERLAP_SECONDS = 10.0, 10.0
MOST_MINUTES, MOST_OVERLAP_SECONDS, MOST_TURNS = 600, 120, 999
_LONGEST_STEM_BYTES = 120


class Split(NamedTuple):
    folder: Path
    jobs: list[Path]
    turns: list[Turn]
    cuts: list[Cut]
    warnings: list[str]

    def facts_for(self, sitting: Path) -> dict[str, object]:
        """For the job that was split, which is then no longer offered for typing."""
        split = {"id": self.turns[0].split, "count": len(self.jobs), "folder": audio_links(self.folder, sitting)}
        return {"split": split, "archived": True}


def split_sitting(
    store: Store,
    folder: Path,
    minutes: float = MINUTES,
    overlap: float = OVERLAP_SECONDS,
    progress: Progress = no_progress,
) -> Split:
    """Writes all the turns or, after a fault or cancelling, none. The sitting's own job is left as it is."""
    check_plan(folder, minutes, overlap)
    if Turn.of(store.facts()):
        raise RedraftError(f"{store.path} is a turn already. Split the whole sitting instead.")
    if others := other_recordings(store):
        raise RedraftError(f"{store.path}: {in_other_words(others)} Locate the right one before splitting.")
    sitting = read_content(store, lambda _, share: progress("Reading the sitting", share))
    starts = recording_starts(sitting.recordings, sitting.document.placements)
    if starts[-1] > MOST_TURNS * minutes * 60:
        raise RedraftError(f"{store.path}: that would be over {MOST_TURNS} turns. Choose longer ones (--minutes).")
    if not (cuts := choose_cuts(sitting.document, starts, minutes * 60)):
        raise RedraftError(
            f"{store.path.stem} lasts {short_time(starts[-1])}, and has no place to cut into turns of {minutes:g} "
            "minutes. Choose shorter ones (--minutes)."
        )
    maker = TurnMaker(sitting, store, cuts, starts, overlap)
    stem, digits = shortened(store.path.stem, _LONGEST_STEM_BYTES), max(2, len(str(len(cuts) + 1)))
    jobs = [folder / f"{stem} turn {number:0{digits}}{SUFFIX}" for number in range(1, len(cuts) + 2)]
    for job in jobs:
        refuse_existing(job)
    treat_as_shared(folder)
    with ExitStack() as unless_whole:
        for made in (folder, folder / AUDIO_FOLDER):
            if not made.exists():
                unless_whole.callback(remove, made)
        maker.decode(progress)
        contents = []
        for number, job in enumerate(jobs, 1):
            step = partial(_report, progress, f"Cutting turn {number} of {len(jobs)}", 0.8 * (number - 1) / len(jobs))
            contents.append(maker.turn(number, job, step, unless_whole))
        # The jobs come last and quickly, since a colleague may take the first as soon as it is there.
        for done, (job, content) in enumerate(zip(jobs, contents, strict=True)):
            write_content(job, content, partial(_report, progress, "Writing the turns", 0.8 + 0.2 * done / len(jobs)))
            unless_whole.callback(remove, job)
        SittingFolder(folder_of(store.path, sitting.facts)).copy_to(folder)
        unless_whole.pop_all()
    warnings = [*maker.warnings, *_long_turns(maker.spans, minutes * 60), *_marked(sitting.recordings)]
    return Split(folder, jobs, [turn for one in contents if (turn := Turn.of(one.facts))], cuts, warnings)


def check_plan(folder: Path, minutes: float, overlap: float) -> None:
    """Before any long work."""
    if not 0 < minutes <= MOST_MINUTES:
        raise RedraftError(f"A turn must last more than 0 and at most {MOST_MINUTES} minutes (--minutes).")
    if not 0 <= overlap <= MOST_OVERLAP_SECONDS:
        raise RedraftError(f"The overlap must be from 0 to {MOST_OVERLAP_SECONDS} seconds (--overlap).")
    if folder.exists() and not folder.is_dir():
        raise RedraftError(f"{folder} is a file. The turns need a folder.")
    if present := turns_in(folder):
        raise RedraftError(f"{folder} holds turns already, such as {present[0].name}. Choose another folder.")


def _long_turns(spans: Sequence[tuple[float, float]], seconds: float) -> list[str]:
    return [
        f"Turn {number} lasts {short_time(end - start)}, as there was no better place to cut."
        for number, (start, end) in enumerate(spans, 1)
        if end - start > 2 * seconds
    ]


def _marked(recordings: Sequence[Recording]) -> list[str]:
    """Those in an office's folder are not to be recognised again. Returns why they may be."""
    try:
        for path in {one.path for one in recordings if one.path}:
            if is_shared(path.parent):
                mark_handled(path)
    except RedraftError as error:
        return [f"{error} So the sitting may be recognised again."]
    return []


def _report(progress: Progress, activity: str, share: float, *_inner: object) -> None:
    progress(activity, share)
