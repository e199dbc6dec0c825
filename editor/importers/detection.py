"""Tells what a path holds, and reads it."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple, NoReturn

from editor.audio.decoding import duration_seconds, is_audio, probe
from editor.clock import short_time
from editor.document.source import Source
from editor.importers.formats import KALDI, SLF, TEXT, Format, format_names, format_of
from editor.importers.kaldi.sausages import read_sausage_archive
from editor.importers.kaldi.source import read_kaldi_source
from editor.importers.naming import recording_id
from editor.importers.passages import Passage
from editor.importers.placing import as_source, audio_for, named_audio
from editor.importers.recognising import Recogniser
from editor.importers.report import Report, counted
from editor.importers.sample import Sample
from editor.importers.segmenting import cut_into_segments
from editor.importers.slf import read_slf, slf_files
from editor.importers.transcripts import settled
from editor.store.schema import is_job
from lattice.base.errors import RedraftError
from lattice.base.progress import Progress, no_progress
from models.text.scripts import split_run


@dataclass(frozen=True)
class ImportOptions:
    """What the user says instead of what would be found or assumed."""

    audio: Path | None = None
    words: Path | None = None
    lm_weight: float | None = None
    word_penalty: float | None = None
    frame_shift: float | None = None
    recogniser: Recogniser = field(default_factory=Recogniser)
    profile: str | None = None
    glossary: tuple[str, ...] = ()
    """With the profile's terms, what the recogniser should expect to hear."""
    encoding: str | None = None
    format: str | None = None


def is_recording(path: Path) -> bool:
    return path.is_file() and is_audio(path)


def read_source(path: Path, options: ImportOptions, progress: Progress = no_progress) -> Source:
    return read_sample(Sample(path, options.encoding), options, progress)


def read_sample(sample: Sample, options: ImportOptions, progress: Progress) -> Source:
    """For a file that has been looked into already, in the encoding of `options`. Reading uses the sample up."""
    path = sample.path
    if not path.exists():
        raise RedraftError(f"{path}: no such file or folder.")
    if is_job(path):
        raise RedraftError(f"{path}: this is a job already. Open it instead (`redraft {path.name}`).")
    if is_recording(path) and not options.format:
        return options.recogniser.recognise(path, progress, profile=options.profile, glossary=options.glossary)
    report = Report(path.absolute().parent, warnings=sample.warnings)
    kind = format_of(sample, options.format) or _refuse(sample)
    if kind.read:
        if options.format:
            _check_choice(sample, kind)
        return _read_transcript(sample, kind, kind.read(sample, report), options.audio, report, progress)
    if kind is KALDI:
        return read_kaldi_source(
            path,
            audio=options.audio,
            words=options.words,
            lm_weight=options.lm_weight,
            word_penalty=options.word_penalty,
            frame_shift=options.frame_shift,
            encoding=options.encoding,
            progress=progress,
        )
    if kind is SLF:
        files = slf_files(path) if path.is_dir() else [path]
        segments = read_slf(files, options.lm_weight, options.word_penalty, report, progress, options.encoding)
    else:
        segments = read_sausage_archive(path, options.words, options.frame_shift, report, progress, options.encoding)
    return as_source(path, segments, options.audio, report)


def _check_choice(sample: Sample, chosen: Format) -> None:
    """Nearly anything passes for plain text, so that claim says nothing against the choice."""
    with suppress(RedraftError):
        if not chosen.claims(sample) and (other := format_of(sample)) and other is not TEXT:
            sample.warnings.append(
                f"{sample.path} was read as {chosen.title}, as you chose. It looks more like {other.title}, "
                "so words or times may be missing. Check the choice (--format)."
            )


def _refuse(sample: Sample) -> NoReturn:
    if not sample.opening:
        raise RedraftError(f"{sample.path} is {'damaged, or ' * bool(sample.path.stat().st_size)}empty.")
    raise RedraftError(
        f"{sample.path} is not in a format that Redraft knows. If it is in one of these, choose that (--format): "
        f"{format_names()}."
    )


def _read_transcript(
    sample: Sample, kind: Format, passages: list[Passage], given: Path | None, report: Report, progress: Progress
) -> Source:
    path, passages = sample.path, settled(passages, str(sample.path), report)
    named = named_audio(path, passages, given)
    audio = audio_for(path, given) or next(iter(named.values()), None) if kind.aligned else None
    if kind is TEXT and not audio:
        raise RedraftError(f"{path} is text with no times. Choose its recording (--audio) or its format (--format).")
    words = [word for passage in passages for word in passage.words]
    count = sum(len(split_run(word.text)) for word in words)
    report.findings.insert(0, f"{kind.title}, with {counted(count, 'word')}.")
    if audio and words:
        from editor.importers.aligned_text import aligned

        passages = aligned(passages, path, audio, report, progress, required=kind is TEXT)
    if all(word.start is None or word.bounds for passage in passages for word in passage.words):
        if any(passage.start or passage.end for passage in passages) or any(word.bounds for word in words):
            report.findings.append("Only phrases have times, so those of words are estimated.")
        else:
            report.warnings.append(f"{path.name} has no times, so words will not play from their true places.")
    return as_source(path, cut_into_segments(passages, recording_id(path), progress), given, report, named)


def options_for(sample: Sample, format_name: str | None) -> tuple[str, ...]:
    """Those of `audio`, `words`, `lm_weight` and `frame_shift` that have an effect on this source."""
    kind = None if is_recording(sample.path) else format_of(sample, format_name)
    return ("audio", *kind.options) if kind else ()


class Preview(NamedTuple):
    lines: list[str]
    source: Source | None
    """None for a recording, which is slow to recognise, and for text, which is slow to align."""
    is_recording: bool = False


def preview(sample: Sample, options: ImportOptions, progress: Progress) -> Preview:
    path = sample.path
    if is_recording(path):
        sound, length = probe(path), short_time(duration_seconds(path))
        channels = "mono" if sound.channels == 1 else f"{sound.channels} channels"
        return Preview(
            [f"A recording of {length}, {channels} at {sound.rate} Hz.", "It will be recognised on this computer."],
            None,
            is_recording=True,
        )
    kind = format_of(sample, options.format) if path.is_file() else None
    if kind and kind.aligned and (audio := audio_for(path, options.audio)) and sample.text:
        english = "It must be English." if kind is TEXT else "Unless it is English, only its time stamps are used."
        lines = [f"{kind.title}, which will be aligned with {audio.name} on this computer. {english}"]
        return Preview([*lines, *(f"Warning: {warning}" for warning in sample.warnings)], None)
    source = read_sample(sample, options, progress)
    return Preview([*source.findings, *(f"Warning: {warning}" for warning in source.warnings)], source)
