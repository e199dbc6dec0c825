"""Small archives cut from the medical demo's synthetic speech."""

from functools import cache

import numpy as np

from editor.audio.decoding import decode
from resources.recipes.demos import DEMOS
from tests.editor.audio.sounds import write_wav

QUESTIONS, LIBRARY, ASPIRIN, INSULIN = 1, 2, 7, 8
WRITTEN = {
    QUESTIONS: "She brought a list of questions to the appointment.",
    LIBRARY: "She works in a library and lives with her husband.",
    ASPIRIN: "MEDICATIONS: She takes aspirin 75 mg daily.",
    INSULIN: "She also takes 10 units of insulin every evening.",
}


@cache
def _demo():
    spans = [line.split()[2:] for line in (DEMOS / "medical" / "data" / "segments").read_text().splitlines()]
    return np.concatenate(list(decode(DEMOS / "medical" / "medical.ogg", 16000))), spans


def record(path, *sentences):
    sound, spans = _demo()
    parts = [sound[round(float(spans[n][0]) * 16000) : round(float(spans[n][1]) * 16000)] for n in sentences]
    return write_wav(path, np.concatenate(parts), 16000)


def dictate(path, *sentences, text=None):
    record(path, *sentences)
    path.with_suffix(".final.txt").write_text(text or " ".join(WRITTEN[n] for n in sentences))
    return path


def tables(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}
