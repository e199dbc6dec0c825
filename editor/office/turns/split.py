"""Makes the turns of a sitting: jobs that are whole in themselves, in a folder of their own."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import ExitStack, closing, suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

from editor.assist.proposer import Proposer
from editor.assist.sitting.folder import AUDIO_FOLDER, NAMES, SittingFolder, folder_of
from editor.clock import short_time
from editor.document.source import Recording
from editor.document.turn import Turn
from editor.job.sounds import in_other_words, other_recordings
from editor.office.counts.earnings import CREDITED
from editor.office.intake.marks import mark_handled
from editor.office.turns.content import (
    read_content,
    write_content,
)
from editor.office.turns.cuts import Cut, choose_cuts, recording_starts
from editor.office.turns.gathering import turns_in
from editor.office.turns.turn_maker import TurnMaker, remove
from editor.sharing import is_shared, treat_as_shared
from editor.store.job_files import refuse_existing
from editor.store.leftovers import shortened
from editor.store.schema import SUFFIX
from editor.store.store import Store, audio_links
from lattice.base.errors import RedraftError
from lattice.base.progress import Progress, no_progress

MINUTES, OVERLAP_SECONDS = 10.0, 10.0
FEWEST_MINUTES, MOST_MINUTES, MOST_OVERLAP_SECONDS, MOST_TURNS = 0.1, 600, 120, 999
_LONGEST_STEM_BYTES = 120


class Split(NamedTuple):
    folder: Path
    jobs: list[Path]
    turns: list[Turn]
    cuts: list[Cut]
    warnings: list[str]
    credited: list[tuple[str, str]]

    def facts_for(self, sitting: Path) -> dict[str, object]:
        """For the job that was split, which is then no longer offered for typing."""
        split = {"id": self.turns[0].split, "count": len(self.jobs), "folder": audio_links(self.folder, sitting)}
        return {"split": split, "archived": True, CREDITED: self.credited}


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
            f"minute{'s' * (minutes != 1)}. Choose shorter ones (--minutes)."
        )
    maker = TurnMaker(sitting, store, cuts, starts, overlap)
    stem, digits = shortened(store.path.stem, _LONGEST_STEM_BYTES), max(2, len(str(len(cuts) + 1)))
    jobs = [folder / f"{stem} turn {number:0{digits}}{SUFFIX}" for number in range(1, len(cuts) + 2)]
    for job in jobs:
        refuse_existing(job)
    treat_as_shared(folder)
    with ExitStack() as unless_whole:
        for made in (folder, folder / AUDIO_FOLDER, folder / NAMES):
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
        for job, content in zip(jobs, contents, strict=True):
            if any(part.state != part.draft for part in content.parts):
                progress("Sharing the names that are fixed already", 1)
                unless_whole.callback(remove, SittingFolder(folder).file_for("turn", content.facts["id"]))
                _share_names(job)
        SittingFolder(folder_of(store.path, sitting.facts)).copy_to(folder)
        unless_whole.pop_all()
    warnings = [*maker.warnings, *_long_turns(maker.spans, minutes * 60), *_marked(sitting.recordings)]
    turns = [turn for one in contents if (turn := Turn.of(one.facts))]
    return Split(folder, jobs, turns, cuts, warnings, maker.credited)


def check_plan(folder: Path, minutes: float, overlap: float) -> None:
    """Before any long work."""
    if not FEWEST_MINUTES <= minutes <= MOST_MINUTES:
        raise RedraftError(f"A turn must last from {FEWEST_MINUTES} to {MOST_MINUTES} minutes (--minutes).")
    if not 0 <= overlap <= MOST_OVERLAP_SECONDS:
        raise RedraftError(f"The overlap must be from 0 to {MOST_OVERLAP_SECONDS} seconds (--overlap).")
    if folder.exists() and not folder.is_dir():
        raise RedraftError(f"{folder} is a file. The turns need a folder.")
    if present := turns_in(folder):
        raise RedraftError(f"{folder} holds turns already, such as {present[0].name}. Choose another folder.")


def _long_turns(spans: Sequence[tuple[float, float]], seconds: float) -> list[str]:
    long = [(end - start, number) for number, (start, end) in enumerate(spans, 1) if end - start > 2 * seconds]
    if not long:
        return []
    length, number = max(long)
    others = f" In all, {len(long)} turns are over twice as long as was asked." * (len(long) > 1)
    return [f"Turn {number} lasts {short_time(length)}, as there was no better place to cut.{others}"]


def _share_names(turn: Path) -> None:
    """As if its reporter had opened it. They alone can then take a name back."""
    with suppress(RedraftError), closing(Store(turn)) as store:  # Whoever has taken it meanwhile shares them.
        Proposer(store, store.document(), verbatim=bool(store.facts().get("verbatim"))).close()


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
