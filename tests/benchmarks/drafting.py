"""Speed, memory and scaling of training and drafting; with --compare, the comparisons of Bisani et al. (2008).

    python -m tests.benchmarks.drafting [--profile EARNINGS_PROFILE]
    python -m tests.benchmarks.drafting --compare [--speaker ID]

Times are processor time on one core. Exits non-zero if a target is missed.
"""

import os

os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1")

import json
import resource
import subprocess
import sys
import tempfile
import time
from argparse import ArgumentParser
from dataclasses import replace
from pathlib import Path

from editor.importers.pairs import document_name, read_pairs, read_recognised, read_speakers, recognised_files
from models.draft.profile import Profile
from models.draft.stream import Heard
from models.draft.training import learn_edits
from models.text.formatter import as_text
from models.text.language import Language
from tests.shared_data import ROOT

PAIRS = ROOT / "pairs"


def report(what: str, value: float, target: str, met: bool) -> bool:
    print(f"{what:<52}{value:>10,.1f}   {target}{'' if met else '   MISSED'}", flush=True)
    return met


def training(folder: Path) -> list[bool]:
    command = [sys.executable, "main.py", "train", str(PAIRS / "earnings/train"), "-o", str(folder)]
    subprocess.run(command, check=True, cwd=Path(__file__).parents[2], stdout=subprocess.DEVNULL)
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    seconds, megabytes = used.ru_utime + used.ru_stime, used.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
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


def scored(title: str, profile: Profile, speaker: str) -> None:
    dev = PAIRS / "dictation/dev"
    said_by = read_speakers(dev)
    with tempfile.TemporaryDirectory() as scratch:
        for path in recognised_files(dev):
            name = document_name(path)
            if said_by[name] == speaker:
                draft = profile.draft(read_recognised(path).heard, speaker=speaker)
                Path(scratch, f"{name}.txt").write_text(as_text(draft), encoding="utf-8")
                Path(scratch, f"{name}.final.txt").write_bytes((dev / f"{name}.final.txt").read_bytes())
        scorer = [sys.executable, str(ROOT.parent / "tools/score_drafts.py"), scratch, scratch]
        scores = json.loads(subprocess.run(scorer, check=True, capture_output=True).stdout)
    print(f"{title:<40}word errors {scores['word_errors']:.2%}   heading F1 {scores['heading_f1']:.3f}", flush=True)


def compare(speaker: str) -> None:
    """One speaker's documents are added to a background of the other five's. No marks are guessed."""
    pairs = read_pairs(PAIRS / "dictation/train", print)
    others = [pair._replace(speaker=None) for pair in pairs if pair.speaker != speaker]
    own = [pair for pair in pairs if pair.speaker == speaker]
    for method in ("rules", "joint"):
        background, _ = learn_edits(Profile("", Language.named("en")), others, method)
        for count in (0, 25, 50, 100):
            profile, _ = learn_edits(background, own[:count], method)
            for decoding in ["rules"] if method == "rules" else ["document risk", "word risk", "joint"]:
                variant = replace(profile, transformer=replace(profile.transformer, method=decoding))
                scored(f"{count} documents, {'checked' if decoding == 'joint' else decoding}", variant, speaker)


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--profile", type=Path, help="already trained on earnings: skips training")
    parser.add_argument("--compare", action="store_true")
    parser.add_argument("--speaker", default="a", help="of dictation, for --compare")
    arguments = parser.parse_args()
    if arguments.compare:
        compare(arguments.speaker)
        return
    with tempfile.TemporaryDirectory() as scratch:
        earnings = arguments.profile or Path(scratch, "earnings")
        met = [] if arguments.profile else training(earnings)
        met += [*drafting(earnings, "earnings"), *drafting("parliament", "hansard"), *drafting("medical", "dictation")]
    sys.exit(not all(met))


if __name__ == "__main__":
    main()
