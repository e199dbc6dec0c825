"""Redraft's recognition beside faster-whisper alone, in one run.

    python -m tests.benchmarks.whisper errors RECORDING... [--profile medical]
    python -m tests.benchmarks.whisper terms ../shared/data/pairs/dictation/dev [--every N]
    python -m tests.benchmarks.whisper memory RECORDING

`errors` needs NAME.final.txt beside each recording. `terms` has flite voice the start of every Nth report. `memory`
recognises the recording, and then ten copies of it as one.

The peer has the same weights, a beam of 5 and word times. Case and marks are ignored, and hyphens split words. The rule
for guessing terms was fitted on the `train` reports of the same set.
"""

import argparse
import multiprocessing
import os
import re
import subprocess
import sys
import tempfile
import threading
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from itertools import cycle
from pathlib import Path

import numpy as np
from rapidfuzz.distance import Levenshtein

from editor.audio.decoding import decode, to_mono
from editor.importers.whisper_recording import transcribe_with_whisper
from editor.job.creating import create_job
from editor.recognition.expected import clinical_words
from lattice.base.cores import usable_cores
from models.speech.pauses import RATE
from models.speech.whisper.catalogue import DEFAULT_MODEL, model_folder
from tests.benchmarks.recognition import normalised
from tests.support.whisper import write_sound

VOICES, REPORT_WORDS = ("slt", "rms", "awb", "kal16"), 220


def sound_of(audio):
    return np.concatenate([to_mono(block) for block in decode(audio, RATE)])


def with_redraft(audio, model, profile):
    """The recogniser's words, and those of them that are guessed terms."""
    source = transcribe_with_whisper(audio, model, profile=profile, speakers=1)
    guessed = [segment.words[at].word for segment in source.segments for at in segment.guessed]
    return " ".join(word.word for segment in source.segments for word in segment.words), " ".join(guessed)


def alone(audio, model, profile):
    """In a new process, as Redraft's recogniser is."""
    script = (
        "import sys; from faster_whisper import WhisperModel; audio, model, threads = sys.argv[1:];"
        "whisper = WhisperModel(model, 'cpu', compute_type='int8', cpu_threads=int(threads));"
        "print(*(part.text for part in whisper.transcribe(audio, beam_size=5, word_timestamps=True)[0]))"
    )
    threads = os.environ.get("OMP_NUM_THREADS") or str(usable_cores())
    command = [sys.executable, "-X", "utf8", "-c", script, audio, model, threads]
    return subprocess.run(command, capture_output=True, check=True, encoding="utf-8").stdout, ""


def errors(recordings, model, profile):
    terms = {word.lower() for word in clinical_words()}
    totals = {with_redraft: Counter(), alone: Counter()}
    for audio in recordings:
        reference = normalised(audio.with_suffix(".final.txt").read_text(encoding="utf-8").replace("’", "'"))
        for recognise, total in totals.items():
            began = time.perf_counter()
            words, guessed = map(normalised, recognise(audio, model, profile))
            total.update(seconds=time.perf_counter() - began, words=len(reference))
            for edit in Levenshtein.editops(reference, words):
                on_term = edit.tag != "insert" and reference[edit.src_pos] in terms
                total.update(errors=1, term_errors=on_term, other_errors=not on_term)
            letters = "".join(reference)
            total.update(terms=sum(word in terms for word in reference), guessed=len(guessed))
            total.update(guessed_but_unsaid=sum(word not in letters for word in guessed))
            total.update(terms_unsaid=sum(word in terms and word not in letters for word in words))
    for recognise, total in totals.items():
        counts = ", ".join(f"{name} {count:.0f}" for name, count in total.items())
        print(f"{recognise.__name__}: {total['errors'] / total['words']:.1%} word errors; {counts}")
    print(f"time: {totals[with_redraft]['seconds'] / totals[alone]['seconds']:.2f} times")


def voiced_reports(folder, every, scratch):
    for voice, report in zip(cycle(VOICES), sorted(folder.glob("*.final.txt"))[::every]):
        text = " ".join(report.read_text(encoding="utf-8").split()[:REPORT_WORDS])
        # flite would spell a heading in capitals letter by letter.
        text = re.sub(r"\b[A-Z]{5,}\b", lambda word: word[0].lower(), text[: text.rfind(". ") + 1] or text)
        final, audio = scratch / report.name, scratch / report.name.replace(".final.txt", ".wav")
        final.write_text(text, encoding="utf-8")
        subprocess.run(["flite", "-voice", voice, "-f", final, "-o", audio], check=True)
        yield audio


def peak_megabytes(audio, model, profile):
    """Of this process and the recogniser's together, while a job is made."""
    import psutil

    own, peak, done = psutil.Process(), [0], threading.Event()

    def watch():
        while not done.wait(0.1):
            try:
                peak[0] = max(peak[0], sum(one.memory_info().rss for one in [own, *own.children()]))
            except psutil.NoSuchProcess:
                continue

    threading.Thread(target=watch, daemon=True).start()
    with tempfile.TemporaryDirectory() as scratch:
        source = transcribe_with_whisper(audio, model, profile=profile)
        create_job(Path(scratch) / "a.redraft", source, profile=profile)
    done.set()
    return peak[0] >> 20


def memory(audio, model, profile, scratch):
    for copies in (1, 10):
        repeated = write_sound(scratch / "long.wav", *[sound_of(audio)] * copies)
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh:
            print(f"{copies} times: {fresh.submit(peak_megabytes, repeated, model, profile).result()} MB", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("measure", choices=["errors", "terms", "memory"])
    parser.add_argument("paths", nargs="+", type=Path)
    parser.add_argument("--model", default=DEFAULT_MODEL)
    parser.add_argument("--profile", default="parliament")
    parser.add_argument("--every", type=int, default=5)
    arguments = parser.parse_args()
    model = model_folder(arguments.model)
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["REDRAFT_HOME"] = scratch
        if arguments.measure == "errors":
            errors(arguments.paths, model, arguments.profile)
        elif arguments.measure == "terms":
            errors(voiced_reports(arguments.paths[0], arguments.every, Path(scratch)), model, "medical")
        else:
            memory(arguments.paths[0], model, arguments.profile, Path(scratch))


if __name__ == "__main__":
    main()
