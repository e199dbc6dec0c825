"""How often an edit is taken for a mishearing: one word is added or dropped, and new proposals are counted.

    python -m tests.benchmarks.edits ../shared/data/kaldi/english-chain
    python -m tests.benchmarks.edits ../shared/data/speech/lecture.mp3

In a decode, the segments that the recogniser got right are edited: once in a job that knows nothing, and once while
the others are corrected in turn. In a recording every segment is edited, at several places. Half of the added words
are drawn from the job's own text, and half are words that a typist might add.
"""

import os
import random
import shutil
import sys
import tempfile
from collections import Counter
from pathlib import Path

from editor import Job
from editor.evaluation.references import read_references
from editor.importers.detection import ImportOptions, read_source
from editor.job.creating import create_job
from editor.store.schema import is_job
from lattice.base.progress import no_progress

ADDED = ["the", "a", "and", "that", "also", "very", "really", "please", "[inaudible]", "enteric-coated"]
WORDS_AN_EDIT = {"decode": 2, "recording": 20}


def changes(job: Job, segment: str) -> set[tuple[str, str]]:
    """Without places, which an edit shifts."""
    words = job.words(segment)
    return {(" ".join(words[p.start : p.stop]), " ".join(p.words)) for p in job.proposals(segment)}


def edit(job: Job, segment: str, spacing: int, text: list[str], chance: random.Random, count: Counter[str]) -> None:
    length = len(job.words(segment))
    for _ in range(-(-length // spacing)):
        gap, at = chance.randint(0, length), chance.randrange(length)
        added = chance.choice(chance.choice([text, ADDED]))
        for kind, revision in (("added", (gap, gap, [added])), ("dropped", (at, at + 1, []))):
            before = changes(job, segment)
            job.correct(segment, *revision)
            count.update({kind: 1, f"{kind}, with a proposal": bool(changes(job, segment) - before)})
            job.undo()


def measure(draft: Path, references: dict[str, list[str]] | None, *, correcting: bool) -> str:
    chance, count = random.Random(0), Counter[str]()
    with Job.open(shutil.copy(draft, draft.with_stem(f"correcting {correcting}"))) as job:
        text = [word.strip(".,?!").lower() for segment in job.segment_ids for word in job.words(segment)]
        for segment in job.segment_ids:
            words = job.words(segment)
            if references is None or words == references[segment]:
                edit(job, segment, WORDS_AN_EDIT["decode" if references else "recording"], text, chance, count)
            if references and correcting:
                job.correct(segment, 0, len(words), references[segment])
                job.confirm(segment)
    return ", ".join(f"{kind} {count[f'{kind}, with a proposal']} of {count[kind]}" for kind in ("added", "dropped"))


def main(path: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["REDRAFT_HOME"] = scratch
        draft, references = Path(scratch) / "draft.redraft", None
        if is_job(path):
            shutil.copy(path, draft)
        else:
            source = read_source(path, ImportOptions(), no_progress)
            create_job(draft, source, profile=None if path.is_dir() else "parliament")
            if path.is_dir():
                references = read_references(path / "data" / "text", [segment.id for segment in source.segments])
        print("Edits that bring a proposal in a new job:", measure(draft, references, correcting=False))
        if references:
            print("While the job is corrected:", measure(draft, references, correcting=True))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
