"""Runs the trials of `redraft evaluate`, each on its own copy of a job."""

from __future__ import annotations

import multiprocessing
import os
import shutil
import tempfile
from collections.abc import Callable
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import Any

from rapidfuzz.distance import Levenshtein

from editor.document.source import Source
from editor.evaluation.follow_up import FollowUpTables, first_fix
from editor.evaluation.typist import Typist, applied
from editor.job.creating import create_job
from editor.job.editing import EditingJob
from editor.store.store import Store
from lattice.base.progress import Progress
from lattice.path import Path as LatticePath
from models.rescoring.rescored_hypothesis import Policy

References = dict[str, list[str]]
_Trial = Callable[[EditingJob, References], Any]

ABLATIONS = {
    "everything": Policy(),
    "without_rejoining": Policy(rejoin=False),
    "without_learning": Policy(learn=False),
    "without_calibration": Policy(calibrate=False),
    "without_alternatives_and_completion": Policy(),
}


def evaluate(source: Source, references: References, progress: Progress) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as scratch:
        job = Path(scratch) / "draft.redraft"
        create_job(job, source, profile=None, progress=progress)
        trials: list[tuple[str, Policy, _Trial]] = [
            (name, policy, partial(_typing, uses_offers="alternatives" not in name))
            for name, policy in ABLATIONS.items()
        ]
        trials += [("redraft", Policy(), _following_up), ("paper", Policy(), _paper_search)]
        results: dict[str, Any] = {}
        with multiprocessing.get_context("spawn").Pool(min(len(trials), os.cpu_count() or 1)) as pool:
            progress("Simulating a typist", 0)
            for name, result in pool.imap_unordered(partial(_run, job, references), trials):
                results[name] = result
                progress("Simulating a typist", len(results) / len(trials))
    tables, doubt = results["redraft"]
    return {
        "utterances": len(references),
        "words": sum(map(len, references.values())),
        "follow_up": {"paper": results["paper"], **tables},
        "typist": {name: results[name] for name in ABLATIONS},
        "errors_among_most_doubtful": doubt,
    }


def _run(original: Path, references: References, trial: tuple[str, Policy, _Trial]) -> tuple[str, Any]:
    name, policy, run = trial
    with closing(Store(Path(shutil.copy(original, original.with_stem(name))))) as store:
        return name, run(EditingJob(store, policy), references)


def _typing(job: EditingJob, references: References, *, uses_offers: bool) -> dict[str, float]:
    return Typist(job, uses_offers=uses_offers).work_through(references)


def _paper_search(job: EditingJob, references: References) -> dict[str, Any]:
    tables = FollowUpTables()
    for index, (segment, truth) in enumerate(references.items()):
        text = job.words(segment)
        if text == truth:
            tables.add_right()
            continue
        start, stop, words = first_fix(text, truth)
        fixed = [*text[:start], *words, *text[stop:]]
        if path := _path_through_fix(job, index, truth, start):
            tables.add(fixed, path.words if start < len(truth) else fixed, truth)
        else:
            tables.add_left_out()
    return tables.report()


def _path_through_fix(job: EditingJob, index: int, truth: list[str], start: int) -> LatticePath | None:
    lattice = job.store.lattice(index)
    # After a deletion, the word that follows is the fix: without it the same path would win again.
    return lattice.best_path(truth[: start + 1]) if lattice else None


def _following_up(job: EditingJob, references: References) -> tuple[dict[str, Any], dict[str, float]]:
    """The paper's tables with every proposal taken, for all utterances and for the paper's, and where doubt points."""
    tables, same_utterances, judged = FollowUpTables(), FollowUpTables(), list[tuple[float, bool]]()
    for index, (segment, truth) in enumerate(references.items()):
        text, assessment = job.words(segment), job.proposer.assess(index)
        wrong = {edit.src_pos for edit in Levenshtein.editops(text, truth) if edit.tag != "insert"}
        judged += [
            (assessment.confidences[place], at in wrong) for at, place in enumerate(assessment.basis.word_places)
        ]
        if text == truth:
            tables.add_right()
            same_utterances.add_right()
        else:
            start, stop, words = first_fix(text, truth)
            job.correct(segment, start, stop, words)
            rescored = fixed = job.words(segment)
            for proposal in reversed(job.proposals(segment)):
                rescored = applied(rescored, proposal)
            tables.add(fixed, rescored, truth)
            if _path_through_fix(job, index, truth, start):
                same_utterances.add(fixed, rescored, truth)
            else:
                same_utterances.add_left_out()
            job.correct(segment, 0, len(fixed), truth)
        job.confirm(segment)
    errors = [is_wrong for _, is_wrong in sorted(judged, key=lambda word: word[0])]
    shares = {f"{part}%": round(sum(errors[: len(errors) * part // 100]) / max(1, sum(errors)), 3) for part in (10, 20)}
    return {"redraft": tables.report(), "redraft_same_utterances": same_utterances.report()}, shares
