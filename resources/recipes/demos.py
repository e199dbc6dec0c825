"""Rebuilds the demos from their scripts: `python -m resources.recipes.demos [parliament] [medical]`.

Each line of resources/demo/NAME/script.txt is voiced by flite and decoded by the real recogniser. The lattices
are stored as they come. If they hold no good moment for the newcomer's hint, the script needs rewording.
"""

from __future__ import annotations

import json
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

import av
import numpy as np
from rapidfuzz.distance import Levenshtein

from editor.audio.decoding import Samples, decode, to_mono
from editor.document.source import SourceSegment
from editor.importers.recording import transcribe_recording
from lattice.base.errors import RedraftError
from lattice.graph import Lattice
from models.speech.pauses import RATE
from models.speech.sphinx.lattices import LM_WEIGHT
from resources.recipes.kaldi_archive import write_archive, write_words

DEMOS = Path(__file__).resolve().parents[2] / "resources" / "demo"
VOICES = {"parliament": "awb", "medical": "slt"}
HINT_WITHIN_SECONDS = 30.0

_SCORING = "decode/scoring_kaldi/wer_details"
_PAUSE_SECONDS = 0.5
_BITS_PER_SECOND = 48_000


@dataclass(frozen=True)
class Hint:
    segment: str
    index: int
    heard: str
    said: str


@dataclass(frozen=True)
class _Line:
    words: list[str]
    middle_seconds: float


def build_demo(folder: Path, voice: str) -> Hint:
    """Nothing in `folder` changes unless the new demo is good."""
    script = (folder / "script.txt").read_text(encoding="utf-8").splitlines()
    with tempfile.TemporaryDirectory() as scratch:
        built = Path(scratch)
        audio = built / f"{folder.name}.ogg"
        lines = record([line for line in script if line.strip()], voice, audio)
        segments = transcribe_recording(audio).segments
        said = true_words(segments, lines)
        hint = _first_hint(segments, said)
        if hint is None:
            raise RedraftError(f"The first error in {folder.name} is not an early one whose fix mends another.")
        write_decode(built, audio.name, segments, said)
        _write_lines(built / "hint.json", [json.dumps(asdict(hint))])
        shutil.copytree(built, folder, dirs_exist_ok=True)
    folder.chmod(0o755)  # The copy took the scratch folder's private mode.
    return hint


def record(script: Sequence[str], voice: str, audio: Path) -> list[_Line]:
    pieces: list[Samples] = []
    lines = []
    for text in script:
        speech = speak(text, voice)
        middle = sum(map(len, pieces)) + len(speech) / 2
        lines.append(_Line(re.findall(r"[a-z']+", text.lower()), middle / RATE))
        pieces += [speech, np.zeros(round(_PAUSE_SECONDS * RATE), np.int16)]
    with av.open(str(audio), "w", options={"fflags": "+bitexact"}) as container:
        stream = container.add_stream("libopus", RATE, layout="mono", bit_rate=_BITS_PER_SECOND)
        assert isinstance(stream, av.AudioStream)
        frame = av.AudioFrame.from_ndarray(np.concatenate(pieces)[None, :], format="s16", layout="mono")
        frame.sample_rate, frame.pts = RATE, 0
        container.mux([*stream.encode(frame), *stream.encode(None)])
    return lines


def true_words(segments: Sequence[SourceSegment], lines: Sequence[_Line]) -> list[list[str]]:
    said = []
    for segment in segments:
        inside = [
            line for line in lines if 0 <= line.middle_seconds - segment.offset_seconds < segment.duration_seconds
        ]
        if not inside:
            raise RedraftError(f"A line was split near {segment.offset_seconds:.0f} s. Make two lines of it.")
        said.append([word for line in inside for word in line.words])
    return said


def helpful_fix(lattice: Lattice, said: list[str]) -> int | None:
    """The index of the first error, if it is one wrong word whose fix makes the rest of the segment right."""
    best = lattice.best_path()
    heard = best.words if best else []
    index = next((index for index, pair in enumerate(zip(heard, said, strict=False)) if pair[0] != pair[1]), None)
    if index is None:
        return None
    errors_after_fix = Levenshtein.distance(heard[index + 1 :], said[index + 1 :])
    is_substitution = errors_after_fix == Levenshtein.distance(heard, said) - 1
    mended = lattice.best_path(prefix=said[: index + 1])
    return index if is_substitution and errors_after_fix and mended and mended.words == said else None


def _first_hint(segments: Sequence[SourceSegment], said: Sequence[list[str]]) -> Hint | None:
    for segment, words in zip(segments, said, strict=True):
        best = segment.lattice.best_path() if segment.lattice else None
        if segment.lattice is None or best is None or segment.offset_seconds > HINT_WITHIN_SECONDS:
            break
        if best.words != words:
            index = helpful_fix(segment.lattice, words)
            return None if index is None else Hint(segment.id, index, best.words[index], words[index])
    return None


def speak(text: str, voice: str) -> Samples:
    with tempfile.TemporaryDirectory() as scratch:
        speech = Path(scratch) / "line.wav"
        try:
            subprocess.run(["flite", "-voice", voice, "-t", text, "-o", str(speech)], check=True)
        except (OSError, subprocess.CalledProcessError) as error:
            raise RedraftError("The demos are voiced by flite, which is missing or failed.") from error
        return to_mono(np.concatenate(list(decode(speech, RATE))))


def write_decode(folder: Path, audio: str, segments: Sequence[SourceSegment], said: Sequence[list[str]]) -> None:
    for part in (_SCORING, "graph", "data"):
        (folder / part).mkdir(parents=True)
    words = write_archive(folder / "decode" / "lat.1.gz", [(s.id, s.lattice) for s in segments if s.lattice])
    write_words(folder / "graph" / "words.txt", words)
    _write_lines(folder / "decode" / "word_aligned", [])
    _write_lines(folder / _SCORING / "lmwt", [f"{LM_WEIGHT:g}"])
    _write_lines(folder / _SCORING / "wip", ["0"])
    _write_lines(folder / "data" / "wav.scp", [f"{segments[0].recording} {audio}"])
    _write_lines(
        folder / "data" / "segments",
        [f"{s.id} {s.recording} {s.offset_seconds:.2f} {s.offset_seconds + s.duration_seconds:.2f}" for s in segments],
    )
    _write_lines(folder / "data" / "text", [" ".join([s.id, *text]) for s, text in zip(segments, said, strict=True)])


def _write_lines(path: Path, lines: Sequence[str]) -> None:
    path.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8", newline="\n")


def main(names: Sequence[str]) -> None:
    for name in names or VOICES:
        if name not in VOICES:
            sys.exit(f"There is no demo called {name}. Choose from: {', '.join(VOICES)}.")
        try:
            hint = build_demo(DEMOS / name, VOICES[name])
        except RedraftError as error:
            sys.exit(str(error))
        print(f'{name}: in {hint.segment}, "{hint.heard}" should be "{hint.said}"')


if __name__ == "__main__":
    main(sys.argv[1:])
