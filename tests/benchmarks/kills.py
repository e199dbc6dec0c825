"""Kills an editing process at seeded moments, and checks the job in place and a copy of its file alone.

python -m tests.benchmarks.kills 1000
"""

import os
import sys
import tempfile
from pathlib import Path

from editor import Job
from editor.store.job_files import delete_job
from tests.support.jobs import BILL, DOSE, make_job
from tests.support.kills import kill_while_editing

_KILLS_A_JOB = 20


def main(kills: int) -> None:
    edits = interrupted = failures = 0
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["REDRAFT_HOME"] = str(Path(scratch) / "home")
        path = make_job(Path(scratch) / "a.redraft", BILL)
        with Job.open(path) as job:  # Each child then starts with everything compiled.
            job.correct("s1", 1, 2, ["bill"])
        for seed in range(kills):
            if seed % _KILLS_A_JOB == 0:
                delete_job(path)
                make_job(path, *[BILL, DOSE] * 5)
            stored, under_way, faulty = kill_while_editing(path, seed)
            edits, interrupted, failures = edits + stored, interrupted + under_way, failures + bool(faulty)
            if faulty:
                print(f"seed {seed}: edits are missing from {' and '.join(faulty)}")
    print(f"{kills} kills, {interrupted} while an edit was being stored; {edits} edits; {failures} kills lost any")
    sys.exit(bool(failures))


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 1000)
