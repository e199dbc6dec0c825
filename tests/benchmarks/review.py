"""What it takes to find who changed what in a four-hour job with thousands of steps, in processor time.

python -m tests.benchmarks.review ../shared/data/kaldi/english-chain
"""

import os
import random
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from itertools import accumulate, cycle, takewhile
from pathlib import Path
from typing import TypeVar

from editor.document.stages import HandOver, Stage, handed_over
from editor.exporters.formats import export
from editor.exporters.tracking import SINCE_DRAFT
from editor.exporters.transcript import Options
from editor.importers.kaldi.source import read_kaldi_source
from editor.job.creating import create_job
from editor.job.editing import EditingJob
from editor.review.comparison import Comparison
from editor.review.reversal import reversal

WORDS, STEPS = 40_000, 4000
Result = TypeVar("Result")


def timed(what: str, work: Callable[[], Result]) -> Result:
    began = time.thread_time()
    result = work()
    print(f"{what}: {time.thread_time() - began:.3f} s", flush=True)
    return result


def edited_job(decode: Path, path: Path) -> EditingJob:
    """The edits are simulated: each puts another of the job's words in the place of one."""
    source, chance = read_kaldi_source(decode), random.Random(0)
    counts = accumulate(cycle([len(one.lattice.best_path().words) for one in source.segments if one.lattice]))
    chosen = zip(takewhile(lambda count: count < WORDS, counts), cycle(source.segments), strict=False)
    segments = [replace(segment, id=str(number)) for number, (_, segment) in enumerate(chosen)]
    create_job(path, replace(source, segments=segments), profile=None)
    job = EditingJob.open(path)
    words = [word for segment in job.document.segments for word in segment.words]
    for index in chance.choices([i for i, segment in enumerate(job.document.segments) if segment.words], k=STEPS):
        segment = job.document.segments[index]
        place, tokens = chance.choice(segment.word_places), list(segment.tokens)
        tokens[place] = tokens[place]._replace(text=chance.choice(words), touched=True)
        job.apply("typing", {index: segment._replace(tokens=tuple(tokens))})
    return job


def main(decode: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.environ["REDRAFT_HOME"] = folder
        with edited_job(decode, Path(folder, "long.redraft")) as job:
            present, comparison = job.document.segments, Comparison(job.store)
            timed("Handing over", lambda: job.set_facts(**handed_over(job.facts, HandOver(Stage.TYPED, "Ann", 0))))
            changes = timed("The first comparison", lambda: comparison.changes(present))
            print(f"{len(changes)} changes from {len(job.store.steps())} steps")
            timed("Reversing one", lambda: job.apply("reverse", reversal(job.document, changes[len(changes) // 2])))
            timed("Comparing again", lambda: comparison.changes(present))
            for title, since in (("plain", ""), ("with tracked changes", SINCE_DRAFT)):
                output, options = Path(folder, "long.docx"), Options(tracked_since=since)
                timed(f"A Word export, {title}", lambda o=output, how=options: export(job.path, o, options=how))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
