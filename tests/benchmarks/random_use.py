"""The random user of the test suite, for many more steps. Three rounds in four seldom wait for background work.

python -m tests.benchmarks.random_use [--steps 100000] [--seed 0]
"""

import faulthandler
import os
import sys
import tempfile
import traceback
from argparse import ArgumentParser
from collections import Counter
from pathlib import Path

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
os.environ["HF_HUB_OFFLINE"] = "1"

from PySide6.QtWidgets import QApplication

from editor.ui.shell.launch import prepare
from tests.random_use.user import STEPS_A_ROUND, first_drafts, run_round


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--steps", type=int, default=100_000)
    parser.add_argument("--seed", type=int, default=0, help="of the first round")
    arguments = parser.parse_args()
    faulthandler.enable()
    prepare(QApplication([]))
    counts, failed = Counter[str](), []
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["REDRAFT_HOME"] = scratch
        drafts = first_drafts(Path(scratch))
        for seed in range(arguments.seed, arguments.seed + -(-arguments.steps // STEPS_A_ROUND)):
            with tempfile.TemporaryDirectory() as folder:
                os.environ["REDRAFT_HOME"] = folder
                try:
                    counts += run_round(seed, drafts, Path(folder), hasty=bool(seed // len(drafts) % 4))
                except Exception:
                    failed.append(seed)
                    traceback.print_exc()
    commands = [kind for kind in counts if kind.startswith("command ")]
    print(f"{counts['steps']} steps, {counts['changes']} changes to the job, {len(commands)} different commands")
    print(", ".join(f"{count} {kind}" for kind, count in counts.most_common() if kind.startswith("in ")))
    print(f"Failed rounds: {failed or 'none'}")
    sys.exit(bool(failed))


if __name__ == "__main__":
    main()
