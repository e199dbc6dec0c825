"""Time from a fix to its proposals, commit included: on a decode, on ten copies of it, and on a huge lattice.

python -m tests.benchmarks.assistance ../shared/data/kaldi/english-chain
"""

import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

from editor.document.source import Recording, Source, SourceSegment
from editor.evaluation.follow_up import first_fix
from editor.evaluation.references import read_references
from editor.importers.kaldi.source import read_kaldi_source
from editor.job.creating import create_job
from editor.job.editing import EditingJob
from lattice.build import build_lattice
from lattice.graph import NO_WORD


def waits_ms(job: EditingJob, references: dict[str, list[str]]) -> list[float]:
    """Types every fix, taking no help."""
    waits = []
    for segment, truth in references.items():
        job.proposals(segment)
        while (text := job.words(segment)) != truth:
            fix = first_fix(text, truth)
            began = time.perf_counter()
            job.correct(segment, *fix)
            job.proposals(segment)
            waits.append(1000 * (time.perf_counter() - began))
        job.confirm(segment)
    return waits


def copies(source: Source, references: dict[str, list[str]], count: int, folder: Path) -> float:
    """All but the last copy are corrected first, so the memory is as full as the job is long."""
    segments = [replace(s, id=f"{copy} {s.id}") for copy in range(count) for s in source.segments]
    create_job(folder / f"{count}.redraft", replace(source, segments=segments), profile=None)
    with EditingJob.open(folder / f"{count}.redraft") as job:
        for index, segment in enumerate(job.segment_ids[: -len(references)]):
            job.correct(segment, 0, len(job.words(segment)), references[segment.split()[1]])
            job.mark_confirmed(index)
        waits = waits_ms(job, {f"{count - 1} {key}": words for key, words in references.items()})
    print(f"{count:2} x: {len(waits)} fixes, median {np.median(waits):.1f} ms, p99 {np.percentile(waits, 99):.1f} ms")
    return float(np.percentile(waits, 99))


def million_arcs(folder: Path) -> None:
    slots, width = 40, 25_000
    chance, source = np.random.default_rng(0), np.repeat(np.arange(slots), width)
    words = [NO_WORD, *(f"word{number}" for number in range(width))]
    labels, costs = np.tile(np.arange(1, width + 1), slots), chance.uniform(0, 40, slots * width)
    lattice = build_lattice(source, source + 1, labels, costs, 0 * costs, 0 * source + 30, [slots], words)
    segment = SourceSegment("huge", "r", 0, lattice.duration_seconds, lattice)
    create_job(folder / "huge.redraft", Source("huge", [Recording("r")], [segment], words[1:]), profile=None)
    with EditingJob.open(folder / "huge.redraft") as job:
        for when in ("first", "second"):
            began = time.perf_counter()
            job.correct("huge", 0, 1, [when])
            stored = time.perf_counter()
            job.proposals("huge")
            ready = 1000 * (time.perf_counter() - stored)
            print(f"1M arcs, {when} fix: stored in {1000 * (stored - began):.1f} ms, proposals {ready:.0f} ms later")


def main(decode: Path) -> None:
    source = read_kaldi_source(decode)
    references = read_references(decode / "data" / "text", [segment.id for segment in source.segments])
    with tempfile.TemporaryDirectory() as scratch:
        once, tenfold = (copies(source, references, count, Path(scratch)) for count in (1, 10))
        print(f"p99 at ten times the size: {tenfold / once:.2f} times")
        million_arcs(Path(scratch))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
