"""Word errors of adapted models, and what adapting costs.

    python -m tests.benchmarks.adaptation WORK ../shared/data/speech/bdl ../shared/data/speech/kathleen

Each speaker's folder has train/ and test/, with recordings NAME.ogg beside NAME.final.txt. The test texts are
exact, with a sentence on each line. Harvests, models and transcripts are kept in WORK, and a later run reuses
them. Memory is measured on Linux only.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Levenshtein

from editor.archive.harvest_folder import HarvestFolder, Utterance
from editor.archive.material import gather_material
from editor.audio.decoding import decode, duration_seconds, to_mono
from lattice.base.cores import usable_cores
from lattice.base.progress import no_progress
from models.speech.adaptation.acoustic_model import read_model, write_model
from models.speech.adaptation.corpus import Spoken
from models.speech.adaptation.decoders import GeneralLanguage
from models.speech.adaptation.manifest import LANGUAGE
from models.speech.adaptation.training import Trainer
from models.speech.pauses import RATE, split_at_pauses
from models.speech.sphinx.lattices import to_lattice
from models.speech.sphinx.library import built_in_model
from models.speech.sphinx.workers import recognise_all
from tests.benchmarks.recognition import normalised

RESAMPLINGS = 10_000


class System(NamedTuple):
    criterion: str
    data: str = "all"
    """Or "unfiltered", or a number of minutes."""
    language: str = "general"

    def __str__(self) -> str:
        return "-".join(self)


STOCK = System("stock")
DEFAULT = System("mmi", "all", "speaker")
SYSTEMS = [
    STOCK,
    *(System(criterion, data, "speaker") for data in ("all", "unfiltered", "3", "10") for criterion in ("ml", "mmi")),
    System("ml"),
    System("mmi"),
    System("stock", "all", "speaker"),
]


class UnfilteredFolder(HarvestFolder):
    def utterances(self) -> Iterator[Utterance]:
        return (each._replace(weights=np.ones_like(each.weights)) for each in super().utterances())


def resident_megabytes(process: int) -> float:
    """With its descendants. Shared pages count once for each process, so this is an upper bound."""
    with suppress(OSError):
        own = int(Path(f"/proc/{process}/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6
        lists = Path(f"/proc/{process}/task").glob("*/children")
        return own + sum(resident_megabytes(int(child)) for path in lists for child in path.read_text().split())
    return 0.0


def run_redraft(*arguments: str | Path) -> None:
    started, before, peak = time.perf_counter(), sum(os.times()[2:4]), 0.0
    with subprocess.Popen([sys.executable, "-c", "from editor.cli.app import main; main()", *arguments]) as process:
        while process.poll() is None:
            peak = max(peak, resident_megabytes(process.pid))
            time.sleep(0.2)
    if process.returncode:
        raise SystemExit(f"redraft {arguments[0]} failed.")
    print(
        f"  {arguments[0]}: {time.perf_counter() - started:.0f} s on {usable_cores()} cores, "
        f"{sum(os.times()[2:4]) - before:.0f} s of processor time, {peak:.0f} MB"
    )


def first_minutes(speech: Iterator[Spoken], minutes: float) -> Iterator[Spoken]:
    for spoken in speech:
        yield spoken
        if (minutes := minutes - len(spoken.samples) / RATE / 60) <= 0:
            return


def train(work: Path, data: str, discriminative: bool) -> None:
    """The steps of `redraft adapt`, on other data and without its check."""
    material = gather_material((UnfilteredFolder if data == "unfiltered" else HarvestFolder)(work / "harvest"))
    general, base = GeneralLanguage(material.pronunciations), built_in_model()
    speech = (each for each in material.training if each.words and all(w in general.pronunciations for w in each.words))
    model = read_model(base)
    trainer = Trainer(model.topology, general, no_progress)
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        batches = trainer.store(first_minutes(speech, int(data)) if data.isdigit() else speech, 1, base, scratch / "x")
        model = trainer.maximise_likelihood(model, batches)
        write_model(model, base, work / str(System("ml", data)))
        if discriminative:
            write_model(model, base, scratch / "ml")
            trainer.add_lattices(model, scratch / "ml", batches)
            write_model(trainer.maximise_mutual_information(model, batches), base, work / str(System("mmi", data)))


def model_of(system: System, speaker: Path, work: Path) -> Path:
    folder = work / str(system)
    if system == STOCK or folder.exists():
        return built_in_model() if system == STOCK else folder
    if not (work / "harvest").exists():
        run_redraft("harvest", speaker / "train", "-o", work / "harvest")
    if system == DEFAULT:
        print(f"{speaker.name}: {sum(map(duration_seconds, speaker.glob('train/*.ogg'))):.0f} s of audio", flush=True)
        run_redraft("adapt", work / "harvest", "-o", folder)
    elif system.language == "speaker":
        language = model_of(DEFAULT, speaker, work) / LANGUAGE
        shutil.copytree(model_of(system._replace(language="general"), speaker, work), folder)
        shutil.copy(language, folder)
    elif system == System("mmi"):
        shutil.copytree(model_of(DEFAULT, speaker, work), folder, ignore=shutil.ignore_patterns(LANGUAGE))
    else:
        train(work, system.data, discriminative=system.data != "all")
    return folder


def transcripts(system: System, speaker: Path, work: Path) -> dict[str, str]:
    """The lattices' best paths, by recording."""
    kept = work / f"{system}.json"
    if not kept.exists():
        work.mkdir(parents=True, exist_ok=True)
        parts = [
            (audio.stem, stretch)
            for audio in sorted(speaker.glob("test/*.ogg"))
            for stretch in split_at_pauses(map(to_mono, decode(audio, RATE)))
        ]
        results = recognise_all((stretch for _, stretch in parts), model_of(system, speaker, work), lambda: None)
        heard = {id(stretch): to_lattice(found.arcs).best_path().words for stretch, found in results if found.arcs}
        texts: dict[str, list[str]] = {name: [] for name, _ in parts}
        for name, stretch in parts:
            texts[name] += heard.get(id(stretch), ())
        kept.write_text(json.dumps({name: " ".join(words) for name, words in texts.items()}), encoding="utf-8")
    return json.loads(kept.read_text(encoding="utf-8"))


def sentence_errors(texts: dict[str, str], speaker: Path) -> np.ndarray:
    """A row for each test sentence: its errors and its words."""
    rows = []
    for name, text in sorted(texts.items()):
        lines = (speaker / "test" / f"{name}.final.txt").read_text(encoding="utf-8").splitlines()
        sentences = [words for line in lines if (words := normalised(line))]
        owner = [number for number, words in enumerate(sentences) for _ in words]
        edits = Levenshtein.editops([word for words in sentences for word in words], normalised(text))
        errors = np.bincount([owner[min(edit.src_pos, len(owner) - 1)] for edit in edits], minlength=len(sentences))
        rows += zip(errors, map(len, sentences), strict=True)
    return np.array(rows)


def ratio(above: np.ndarray, below: np.ndarray) -> tuple[float, float, float]:
    """In percent, with a 95% interval from resampling sentences, the same ones on both sides."""
    drawn = np.random.default_rng(0).integers(len(above), size=(RESAMPLINGS, len(above)))
    low, high = np.percentile(100 * above[drawn].sum(axis=1) / below[drawn].sum(axis=1), (2.5, 97.5))
    return 100 * above.sum() / below.sum(), low, high


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("work", type=Path)
    parser.add_argument("speakers", nargs="+", type=Path)
    parser.add_argument("--only", nargs="+", choices=list(map(str, SYSTEMS)), metavar="SYSTEM")
    options = parser.parse_args()
    errors: dict[System, np.ndarray] = {}
    for system in (system for system in SYSTEMS if not options.only or str(system) in options.only):
        tables = [sentence_errors(transcripts(system, one, options.work / one.name), one) for one in options.speakers]
        # Speakers who read the same sentences err on the same ones, so those are resampled together.
        same_text = all(np.array_equal(table[:, 1], tables[0][:, 1]) for table in tables)
        errors[system], words = (np.sum(tables, axis=0) if same_text else np.concatenate(tables)).T
        each = " ".join(f"{table[:, 0].sum() / table[:, 1].sum():6.1%}" for table in tables)
        line = f"{system!s:24}{each} {errors[system].sum():4} errors, "
        line += "{:.1f}% ({:.1f} to {:.1f})".format(*ratio(errors[system], words))
        others = [STOCK, system._replace(criterion="ml") if system.criterion == "mmi" else STOCK]
        others += [system._replace(data="all")] if system.data == "unfiltered" else []
        for other in dict.fromkeys(other for other in others if other != system and other in errors):
            fewer = ratio(errors[other] - errors[system], errors[other])
            line += "; {:.1f}% ({:.1f} to {:.1f})".format(*fewer) + f" fewer than {other}"
        print(line, flush=True)


if __name__ == "__main__":
    main()
