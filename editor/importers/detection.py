"""Tells what a path holds, and reads it."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from editor.audio.decoding import is_audio
from editor.importers.kaldi import read_kaldi_source
from editor.job.schema import is_job
from editor.job.source import Source
from lattice.errors import RedraftError
from lattice.progress import Progress, no_progress


@dataclass(frozen=True)
class ImportOptions:
    """What the user says instead of what would be found or assumed."""

    audio: Path | None = None
    words: Path | None = None
    lm_weight: float | None = None
    word_penalty: float | None = None
    frame_shift: float | None = None


def read_source(path: Path, options: ImportOptions, progress: Progress = no_progress) -> Source:
    if not path.exists():
        raise RedraftError(f"{path}: no such file or folder.")
    if is_job(path):
        raise RedraftError(f"{path}: this is a job already. Open it with `redraft {path.name}`.")
    if path.is_file() and is_audio(path):
        from editor.importers.recording import transcribe_recording

        return transcribe_recording(path, progress=progress)
    return read_kaldi_source(
        path,
        audio=options.audio,
        words=options.words,
        lm_weight=options.lm_weight,
        word_penalty=options.word_penalty,
        frame_shift=options.frame_shift,
        progress=progress,
    )
