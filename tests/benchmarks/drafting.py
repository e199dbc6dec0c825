"""Speed, memory and scaling of training and drafting; with --compare, the comparisons of Bisani et al. (2008).

    python -m tests.benchmarks.drafting [--profile EARNINGS_PROFILE]
    python -m tests.benchmarks.drafting --compare [--speaker ID]
    python -m tests.benchmarks.drafting --learning [--profile DICTATION_PROFILE]

Times are processor time of all threads. Exits non-zero if a target is missed.
"""

import json
import os
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from argparse import ArgumentParser
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from editor.importers.pairs import SPEAKERS, read_pairs, read_recognised, recognised_files
from models.draft.profile import Profile
from models.draft.stream import Heard
from models.draft.training import Pair, learn_edits, train_profile
from models.text.formatter import as_text
from models.text.language import Language
from tests.support.shared_data import ROOT

PAIRS = ROOT / "pairs"


def report(what: str, value: float, target: str, met: bool) -> bool:
    print(f"{what:<52}{value:>10,.1f}   {target}{'' if met else '   MISSED'}", flush=True)
    return met


def training_seconds(pairs: Path, folder: Path) -> float:
    """Of `redraft train`, left to choose its own number of threads."""
    command = [sys.executable, "main.py", "train", str(pairs), "-o", str(folder)]
    environment = {name: value for name, value in os.environ.items() if not name.endswith("_NUM_THREADS")}
    before = os.times()
    subprocess.run(command, check=True, cwd=Path(__file__).parents[2], env=environment, stdout=subprocess.DEVNULL)
    after = os.times()
    return after.children_user + after.children_system - before.children_user - before.children_system


def training(folder: Path) -> list[bool]:
    seconds = training_seconds(PAIRS / "earnings/train", folder)
    megabytes = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    return [
        report("Training on earnings, seconds", seconds, "under 300", seconds < 300),
        report("Training on earnings, MB", megabytes, "under 2,000", megabytes < 2000),
    ]


def drafting_seconds(profile: Profile, heard: list[Heard]) -> float:
    start = time.process_time()
    profile.draft(heard)
    return time.process_time() - start


def drafting(name: str | Path, corpus: str) -> list[bool]:
    profile = Profile.load(name)
    heard = [word for path in recognised_files(PAIRS / corpus / "dev") for word in read_recognised(path).heard]
    tenth = len(heard) // 10
    drafting_seconds(profile, heard[:200])
    whole = drafting_seconds(profile, heard[: 10 * tenth])
    part = sum(drafting_seconds(profile, heard[k * tenth : (k + 1) * tenth]) for k in (1, 4, 7)) / 3
    speed, growth = 10 * tenth / whole, whole / part
    return [
        report(f"Drafting {corpus}, words a second", speed, "3,000 or more", speed >= 3000),
        report(f"Drafting {corpus}, time for ten times the words", growth, "12 or less", growth <= 12),
    ]


def scores(profile: Profile, pairs: Sequence[Pair]) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as scratch:
        for name, heard, final_text, speaker in pairs:
            Path(scratch, f"{name}.txt").write_text(as_text(profile.draft(heard, speaker=speaker)), encoding="utf-8")
            Path(scratch, f"{name}.final.txt").write_text(final_text, encoding="utf-8")
        scorer = [sys.executable, str(ROOT.parent / "tools/score_drafts.py"), scratch, scratch]
        return json.loads(subprocess.run(scorer, check=True, capture_output=True).stdout)


def growth(folder: Path) -> list[bool]:
    """Leaves the profile of all 600 reports in `folder`."""
    train, seconds = PAIRS / "dictation/train", []
    reports = recognised_files(train)
    for step in (4, 2, 1):
        with tempfile.TemporaryDirectory() as scratch:
            shutil.copy(train / SPEAKERS, scratch)
            for path in reports[::step]:
                shutil.copy(path, scratch)
                shutil.copy(train / path.name.replace(".asr.", ".final."), scratch)
            seconds.append(training_seconds(Path(scratch), folder))
        report(f"Training on {len(reports[::step])} reports, seconds", seconds[-1], "under 180", seconds[-1] < 180)
    ratio = seconds[-1] / seconds[0]
    return [max(seconds) < 180, report("Time for four times the reports", ratio, "4.4 or less", ratio <= 4.4)]


def learning(name: str | Path, folder: Path) -> list[bool]:
    """What "Learn from this job" does with one report, and its effect on the drafts of the others."""
    job, *others = read_pairs(PAIRS / "dictation/dev", print)
    before = scores(Profile.load(name), others)
    times = [time.process_time()]
    base = Profile.load(name)
    times.append(time.process_time())
    learned = train_profile([job], base=base)
    times.append(time.process_time())
    learned.save(folder)
    times.append(time.process_time())
    reading, training, writing = (stop - start for start, stop in pairwise(times))
    print(f"{base.name}: reading {reading:.2f} s, learning one report {training:.2f} s, writing {writing:.2f} s")
    after = scores(Profile.load(folder), others)
    for measure in ("token_errors", "punctuation_f1", "heading_f1"):
        print(f"    {measure} {before[measure]} before, {after[measure]} after")
    added = 10_000 * (after["token_errors"] - before["token_errors"])
    return [report("    Errors added in 10,000 tokens", added, "15 or less", added <= 15)]


def compare(speaker: str) -> None:
    """One speaker's documents are added to a background of the other five's. No marks are guessed."""
    pairs = read_pairs(PAIRS / "dictation/train", print)
    others = [pair._replace(speaker=None) for pair in pairs if pair.speaker != speaker]
    own = [pair for pair in pairs if pair.speaker == speaker]
    dev = [pair for pair in read_pairs(PAIRS / "dictation/dev", print) if pair.speaker == speaker]
    for method in ("rules", "joint"):
        background, _ = learn_edits(Profile("", Language.named("en")), others, method)
        for count in (0, 25, 50, 100):
            profile, _ = learn_edits(background, own[:count], method)
            for decoding in ["rules"] if method == "rules" else ["document risk", "word risk", "joint"]:
                variant = replace(profile, transformer=replace(profile.transformer, method=decoding))
                title = f"{count} documents, {'checked' if decoding == 'joint' else decoding}"
                found = scores(variant, dev)
                print(f"{title:<40}word errors {found['word_errors']:.2%}   heading F1 {found['heading_f1']:.3f}")


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--profile", type=Path, help="already trained: skips training")
    parser.add_argument("--learning", action="store_true", help="training on dictation, then learning one job")
    parser.add_argument("--compare", action="store_true")
    parser.add_argument("--speaker", default="a", help="of dictation, for --compare")
    arguments = parser.parse_args()
    if arguments.compare:
        compare(arguments.speaker)
        return
    with tempfile.TemporaryDirectory() as scratch:
        trained, copy = arguments.profile or Path(scratch, "trained"), Path(scratch, "copy")
        met = [] if arguments.profile else growth(trained) if arguments.learning else training(trained)
        if arguments.learning:
            met += [*learning("medical", copy), *learning(trained, copy)]
        else:
            met += drafting(trained, "earnings") + drafting("parliament", "hansard") + drafting("medical", "dictation")
    sys.exit(not all(met))


if __name__ == "__main__":
    main()
