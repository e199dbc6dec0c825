"""Refits the rankers' weights for Whisper: `python -m resources.recipes.whisper_weights TEXTS SCRATCH [SET...]`.

flite voices the finished documents in TEXTS, with the slips that a typist edits out and in a noisy room. Whisper
recognises them, and a simulated typist corrects each job. Each set's examples are kept in SCRATCH.
"""

from __future__ import annotations

import gzip
import json
import os
import random
import re
import sys
import tempfile
import wave
from collections.abc import Sequence
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Levenshtein

from editor.assist.snapshot import hypothesis_of, spoken_index
from editor.audio.decoding import Samples
from editor.evaluation.follow_up import first_fix
from editor.importers.whisper_recording import transcribe_with_whisper
from editor.job.creating import create_job
from editor.job.editing import EditingJob
from models.rescoring.candidates import WordSlot
from models.rescoring.features import features
from models.rescoring.ranker import Example
from models.rescoring.ranking_model import WHISPER_WEIGHTS
from models.speech.pauses import RATE
from models.speech.whisper.catalogue import DEFAULT_MODEL, model_folder
from models.text.words import bare
from resources.recipes.demos import speak
from resources.recipes.fit_weights import fit_weights


class Reading(NamedTuple):
    text: str
    profile: str
    voice: str
    skipped_sentences: int
    noise_db: float
    """Below the speech."""
    slips: float
    """For a word."""


_HANSARD, _EUROPARL, _CLINIC = "hansard-commons.txt.gz", "europarl-2009.txt.gz", "clinical-notes.txt.gz"
SETS = {
    "hansard-awb": Reading(_HANSARD, "parliament", "awb", 100, 14, 0.05),
    "hansard-slt": Reading(_HANSARD, "parliament", "slt", 2500, 12, 0.0),
    "hansard-rms": Reading(_HANSARD, "parliament", "rms", 5000, 12, 0.05),
    "europarl-kal": Reading(_EUROPARL, "parliament", "kal16", 300, 18, 0.03),
    "clinic-rms": Reading(_CLINIC, "medical", "rms", 100, 20, 0.0),
    "clinic-slt": Reading(_CLINIC, "medical", "slt", 1500, 18, 0.03),
}
_WORDS = 1000
_PULL = 5.0
_SPEAKABLE = re.compile(r"[A-Z][A-Za-z', ]{25,250}[.?]")
_ASIDES = ("you know,", "I mean,", "well,", "so,", "and", "I think", "actually", "just")
_PARTS = ("next_word", "completion")


def sentences_of(reading: Reading, texts: Path) -> list[list[str]]:
    text = gzip.decompress((texts / reading.text).read_bytes()).decode().replace("’", "'")
    sentences = (one.split() for one in re.split(r"(?<=[.?])\s+|\n", text) if _SPEAKABLE.fullmatch(one))
    chosen: list[list[str]] = []
    for sentence in islice(sentences, reading.skipped_sentences, None):
        chosen.append(sentence)
        if sum(map(len, chosen)) >= _WORDS:
            break
    return chosen


def as_said(sentence: Sequence[str], slips: float, chance: random.Random) -> str:
    said: list[str] = []
    for at, word in enumerate(sentence):
        slip = chance.choice(["aside", "repeat", "false start", "swallowed"]) if chance.random() < slips else None
        if slip == "aside":
            said.append(chance.choice(_ASIDES))
        elif slip == "repeat":
            said += said[-chance.randint(1, 3) :]
        elif slip == "false start":
            said += [*map(bare, sentence[at : at + 2]), chance.choice(sentence).rstrip(".?,") + ","]
        if slip != "swallowed" or len(word) > 4:
            said.append(word)
    return " ".join(said)


def in_a_room(samples: Samples, noise_db: float) -> Samples:
    """With a short echo, and the voice itself from several other moments as babble."""
    chance, sound = np.random.default_rng(0), samples.astype(np.float64)
    for delay in chance.integers(RATE // 200, RATE // 12, 12).tolist():
        sound += np.roll(samples, delay) * chance.normal(0, 0.12)
    babble = np.sum([np.roll(sound[::-1], shift) for shift in chance.integers(0, len(sound), 8).tolist()], axis=0)
    sound += babble * sound.std() / babble.std() * 10 ** (-noise_db / 20)
    return np.asarray(sound * 20000 / np.abs(sound).max(), np.int16)


def examples_from(reading: Reading, texts: Path, folder: Path) -> dict[str, list[Example]]:
    sentences, chance = sentences_of(reading, texts), random.Random(0)
    said = [np.pad(speak(as_said(one, reading.slips, chance), reading.voice), (0, RATE // 4)) for one in sentences]
    with wave.open(str(folder / "speech.wav"), "wb") as file:
        file.setparams((1, 2, RATE, 0, "NONE", ""))
        file.writeframes(in_a_room(np.concatenate(said), reading.noise_db).tobytes())
    source = transcribe_with_whisper(
        folder / "speech.wav", model_folder(DEFAULT_MODEL), profile=reading.profile, speakers=1
    )
    create_job(folder / "speech.redraft", source, profile=reading.profile)
    examples: dict[str, list[Example]] = {part: [] for part in _PARTS}
    with EditingJob.open(folder / "speech.redraft") as job:
        drafts = [job.words(segment) for segment in job.segment_ids]
        for index, final in enumerate(_shared_out([word for one in sentences for word in one], drafts)):
            examples["completion"] += _corrected(job, index, final)
            examples["next_word"] += _next_word_choices(job, index)
            job.confirm(job.segment_ids[index])
    return examples


def _shared_out(final: Sequence[str], drafts: Sequence[Sequence[str]]) -> list[list[str]]:
    owners = [index for index, words in enumerate(drafts) for _ in words]
    shares: list[list[str]] = [[] for _ in drafts]
    drafted = [bare(word) for words in drafts for word in words]
    for _, start, stop, first, last in Levenshtein.opcodes(drafted, list(map(bare, final))).as_list():
        for step, word in enumerate(final[first:last]):
            shares[owners[max(0, min(start + step, stop - 1))]].append(word)
    return shares


def _corrected(job: EditingJob, index: int, final: Sequence[str]) -> list[Example]:
    """Fixes a word at a time, as that is what Whisper is asked about. Gives the choices of a completion."""
    segment, truth, completions = job.segment_ids[index], list(map(bare, final)), []
    while (text := list(map(bare, job.words(segment)))) != truth:
        start, stop, words = first_fix(text, truth)
        for count in range(1, min(3, len("".join(words)))):
            slot = _slot_of_completion(job, index, start, final[start][:count])
            if words[0] in (candidates := slot.words_starting(words[0][:count])):
                completions.append((features(slot, candidates)[:-1], candidates.index(words[0])))
        job.correct(segment, start, stop, final[start : start + len(words)])
        job.proposals(segment)
    return completions


def _slot_of_completion(job: EditingJob, index: int, word_index: int, letters: str) -> WordSlot:
    """This and the next function reach into the proposer, as the editor itself never needs to."""
    snapshot = job.proposer._snapshot(index)
    place = spoken_index(snapshot.segment, word_index)
    return job.proposer._rescore(job.proposer._heard_at(snapshot, place, letters, wait=True)).slot(place)


def _next_word_choices(job: EditingJob, index: int) -> list[Example]:
    """Those that led to a segment's present words."""
    proposer = job.proposer
    truth = hypothesis_of(proposer._edit_filter.of(index, job.document.segments[index]).segment, 0.0).words
    proposer._learner.catch_up()
    return proposer._learner.rescorer.examples(index, truth, proposer._grown_lattices.stages(index, truth))[0]


def _keep(file: Path, examples: Sequence[Example]) -> None:
    sizes, right = [len(rows) for rows, _ in examples], [row for _, row in examples]
    np.savez_compressed(file, rows=np.vstack([rows for rows, _ in examples]), sizes=sizes, right=right)


def _kept(file: Path) -> list[Example]:
    with np.load(file) as kept:
        return list(zip(np.split(kept["rows"], np.cumsum(kept["sizes"])[:-1]), kept["right"].tolist(), strict=True))


def main(texts: Path, scratch: Path, names: Sequence[str]) -> None:
    """With `names` it only prepares those sets, so that several runs can share the work."""
    scratch.mkdir(parents=True, exist_ok=True)
    for name in names or SETS:
        if not (scratch / f"{name}-{_PARTS[-1]}.npz").exists():
            with tempfile.TemporaryDirectory() as folder:
                os.environ["REDRAFT_HOME"] = folder
                for part, examples in examples_from(SETS[name], texts, Path(folder)).items():
                    _keep(scratch / f"{name}-{part}.npz", examples)
    if not names:
        kept = {part: [one for name in SETS for one in _kept(scratch / f"{name}-{part}.npz")] for part in _PARTS}
        weights = {part: fit_weights(examples, _PULL) for part, examples in kept.items()}
        Path(str(WHISPER_WEIGHTS)).write_text(json.dumps(weights, indent=1) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]), sys.argv[3:])
