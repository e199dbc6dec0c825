"""Real sound for the real model, and jobs that claim to come from it."""

import wave
from functools import cache
from importlib.resources import files
from pathlib import Path
from threading import Event

import numpy as np

from editor.assist.whisper.recogniser_client import RecogniserClient
from editor.audio.decoding import decode, to_mono
from editor.document.source import Recording, Source, SourceSegment
from editor.job.creating import create_job
from models.draft.stream import Heard
from models.speech.whisper.catalogue import DEFAULT_MODEL, model_folder
from models.speech.whisper.hearing import Hearing, Rival, confidences
from models.speech.whisper.lattices import rival_lattice

DEMO = Path(str(files("resources") / "demo" / "parliament" / "parliament.ogg"))
OPENING = "Mr Speaker, thank you for calling me to speak in this important debate."
OPENING_SECONDS = 4.75
KNOWN = ["bill", "fifty", "goodness", "pleural", "quill", "read", "speak", "thank"]


def tiny_model():
    return model_folder(DEFAULT_MODEL)


@cache
def demo_sound(name="parliament"):
    blocks = decode(DEMO.parents[1] / name / f"{name}.ogg", 16000)
    return np.concatenate([to_mono(block) for block in blocks])


def write_sound(path, *parts):
    with wave.open(str(path), "wb") as file:
        file.setparams((1, 2, 16000, 0, "NONE", ""))
        file.writeframes(np.concatenate(parts).astype(np.int16).tobytes())
    return path


def opening_of_demo(path):
    return write_sound(path, demo_sound()[: round(OPENING_SECONDS * 16000)])


def rivals_of(text, changes):
    """From `{"old words > new words": margin}`. The old words are looked for in the text."""
    rivals = []
    for change, margin in changes.items():
        old, new = (side.split() for side in change.split(">"))
        start = next(at for at in range(len(text)) if list(text[at : at + len(old)]) == old)
        rivals.append(Rival(start, start + len(old), tuple(new), margin))
    return rivals


def whisper_job(path, text, changes=None, *, audio=DEMO, model=DEFAULT_MODEL, profile="parliament", **fields):
    """One segment, s1, as long as the demo's opening."""
    words = text.split()
    rivals, edges = rivals_of(words, changes or {}), np.linspace(0, OPENING_SECONDS, len(words) + 1).tolist()
    heard = list(map(Heard, words, edges, edges[1:], confidences(words, rivals)))
    lattice, hearing = rival_lattice(words, edges[1:], rivals, OPENING_SECONDS), Hearing(words, rivals)
    segment = SourceSegment("s1", "talk", 0, OPENING_SECONDS, lattice, words=heard, hearing=hearing, **fields)
    facts = {"engine": "whisper", "model": str(model), "language": "en"}
    source = Source("Talk", [Recording("talk", audio)], [segment], [*lattice.own_words[0], *KNOWN], facts=facts)
    create_job(path, source, profile=profile)
    return path


class ScriptedWhisper:
    """Stands in for the process, and answers only while `free` is set.

    `answers` has changes as for `rivals_of`, by the words taken as right, then "|" and any letters asked about.
    """

    def __init__(self, monkeypatch, answers):
        self.asked, self.free, self.busy = [], Event(), Event()
        self.free.set()

        def ask(recogniser, question):
            letters = "" if question.letters is None else f"|{question.letters}"
            self.asked.append(key := " ".join(question.spoken[: question.place]) + letters)
            self.busy.set()
            while not self.free.wait(0.01) and recogniser.possible:
                pass
            return Hearing(list(question.written), rivals_of(question.written, answers.get(key, {})))

        monkeypatch.setattr(RecogniserClient, "_ask", ask)
