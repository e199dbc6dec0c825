"""Tells what a path holds, and reads it."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from editor.audio.decoding import duration_seconds, is_audio, probe
from editor.clock import short_time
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


class Preview(NamedTuple):
    lines: list[str]
    source: Source | None
    """None for a recording, which is slow to recognise."""


def preview(path: Path, options: ImportOptions, progress: Progress) -> Preview:
    if path.is_file() and is_audio(path):
        sound, length = probe(path), short_time(duration_seconds(path))
        channels = "mono" if sound.channels == 1 else f"{sound.channels} channels"
        return Preview(
            [f"A recording of {length}, {channels} at {sound.rate} Hz.", "It will be recognised on this computer."],
            None,
        )
    source = read_source(path, options, progress)
    return Preview([*source.findings, *(f"Warning: {warning}" for warning in source.warnings)], source)
