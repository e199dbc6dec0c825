"""How much listening time review mode saves, and what share of the errors it plays slowly.

    python -m tests.benchmarks.review_mode SOURCE REFERENCE

SOURCE is a Kaldi decode, a recording or an unedited verbatim job. REFERENCE is a Kaldi `text` file, or running text
in a file named *.txt. An error lies at the middle of the wrong word, or for a missing word between its neighbours.

Times are computed from the pacing at speed 1, with silences kept. No listener is timed.
"""

import re
import sys
import tempfile
from pathlib import Path

from rapidfuzz.distance import Levenshtein

from editor.document.document import Document
from editor.document.navigation import DOUBTFUL_BELOW, Moment
from editor.document.pacing import CAREFUL_BELOW, FAST, Pacing
from editor.evaluation.references import read_references
from editor.importers.detection import ImportOptions, read_source
from editor.job.creating import create_job
from editor.job.editing import EditingJob
from editor.store.schema import is_job


def normalised(text: str) -> list[str]:
    return re.findall(r"\w+(?:'\w+)*", text.lower())


def error_moments(document: Document, indices: range, reference: str) -> list[Moment]:
    heard = [
        (word, document.placements[index].recording, spoken.start, spoken.end)
        for index in indices
        for spoken in document.segments[index].spoken
        for word in normalised(spoken.word)
    ]
    if not heard:
        placement = document.placements[indices[0]]
        return [(placement.recording, (placement.start + placement.end) / 2)] * len(normalised(reference))
    moments = []
    for edit in Levenshtein.editops([row[0] for row in heard], normalised(reference)):
        _, recording, start, end = heard[min(edit.src_pos, len(heard) - 1)]
        if edit.tag == "insert" and edit.src_pos == len(heard):
            start = end
        elif edit.tag == "insert":
            end = heard[edit.src_pos - 1][3] if edit.src_pos else start
        moments.append((recording, (start + end) / 2))
    return moments


def measure(job: EditingJob, reference: Path) -> None:
    document, count = job.document, len(job.document.segments)
    if reference.suffix == ".txt":
        errors = error_moments(document, range(count), reference.read_text(encoding="utf-8"))
    else:
        truths = enumerate(read_references(reference, job.segment_ids).values())
        errors = [
            moment for at, words in truths for moment in error_moments(document, range(at, at + 1), " ".join(words))
        ]
    lengths = {placement.recording: placement.end for placement in document.placements}
    total, assessments = sum(lengths.values()), [job.proposer.assess(index) for index in range(count)]
    print(f"{total:.0f} s, {sum(len(segment.spoken) for segment in document.segments)} words, {len(errors)} errors")
    for threshold in (DOUBTFUL_BELOW, CAREFUL_BELOW):
        pacing = Pacing(document, threshold)
        for index, assessment in enumerate(assessments):
            pacing.refine(index, assessment.basis, assessment.confidences)
        spans = {recording: pacing.careful(recording, 0, length) for recording, length in lengths.items()}
        slow = sum(min(end, lengths[at]) - max(start, 0) for at in spans for start, end in spans[at])
        caught = sum(any(start <= seconds <= end for start, end in spans[at]) for at, seconds in errors)
        print(
            f"below {threshold}{' (in use)' if threshold == CAREFUL_BELOW else ''}: {slow / total:.1%} of the audio "
            f"is slow and holds {caught / len(errors):.1%} of the errors; "
            f"{(1 - slow / total) * (1 - 1 / FAST):.1%} of the time is saved"
        )


if __name__ == "__main__":
    source, reference = map(Path, sys.argv[1:])
    with tempfile.TemporaryDirectory() as folder:
        if not is_job(source):
            create_job(Path(folder) / "job.redraft", read_source(source, ImportOptions()), profile=None)
            source = Path(folder) / "job.redraft"
        with EditingJob.open(source) as job:
            measure(job, reference)
