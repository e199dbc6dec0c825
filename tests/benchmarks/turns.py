"""How far the cuts fall from their marks, how long their pauses are, and that joining gives each sitting back.

python -m tests.benchmarks.turns MINUTES JOB_OR_TRANSCRIPT...
"""

import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path
from statistics import median

from editor.importers.detection import ImportOptions, read_source
from editor.job.creating import create_job
from editor.office.turns.split import split_sitting
from editor.store.schema import is_job
from editor.store.store import Store
from tests.support.sittings import document_of, finish, join


def main(minutes, sources):
    cuts, distances, same, seconds = [], [], 0, [0.0, 0.0]
    for source in sources:
        with tempfile.TemporaryDirectory() as scratch:
            job = source if is_job(source) else Path(scratch, "sitting.redraft")
            if job != source:
                create_job(job, read_source(source, ImportOptions()), profile="parliament")
            began = time.process_time()
            with closing(Store(job, read_only=True)) as store:
                made = split_sitting(store, Path(scratch, "turns"), minutes)
            seconds[0] += time.process_time() - began
            finish(*made.jobs)
            began = time.process_time()
            joined, _ = join(made)
            seconds[1] += time.process_time() - began
            same += document_of(joined).segments == document_of(job).segments
        cuts += made.cuts
        distances += [abs((end + 30 * minutes) % (60 * minutes) - 30 * minutes) for _, end in made.turns[0].spans[:-1]]
    pauses = [cut.pause for cut in cuts]
    print(f"{len(cuts)} cuts. Seconds from the mark: median {median(distances):.1f}, most {max(distances):.1f}.")
    print(f"Pauses in seconds: median {median(pauses):.2f}, least {min(pauses):.2f}.")
    print(
        f"At a sentence's end: {sum(c.at_sentence for c in cuts)}. At a new speaker: {sum(c.at_speaker for c in cuts)}."
    )
    print(f"Joined to the same tokens: {same} of {len(sources)}.")
    print(f"Processor seconds: {seconds[0]:.1f} to split, {seconds[1]:.1f} to join.")


if __name__ == "__main__":
    main(float(sys.argv[1]), list(map(Path, sys.argv[2:])))
