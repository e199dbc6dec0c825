"""Makes a job's source from a recording, with Whisper."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from editor.document.source import Recording, Source, SourceSegment
from editor.importers.recording import id_of_recording, id_of_segment, recognised
from lattice.base.errors import RedraftError
from lattice.base.progress import Progress, no_progress
from models.speech.sphinx.recogniser import vocabulary
from models.speech.whisper.lattices import beam_lattice
from models.speech.whisper.recogniser import WhisperRecogniser, windows


def transcribe_with_whisper(
    path: Path,
    model: Path,
    progress: Progress = no_progress,
    *,
    profile: str | None = None,
    glossary: Sequence[str] = (),
    speakers: int | None = None,
    language: str | None = None,
) -> Source:
    """`model` is a faster-whisper model folder."""
    recording = Recording(id_of_recording(path), path.resolve())
    progress("Loading Whisper", 0.0)
    recogniser = WhisperRecogniser(model, language)
    segments, known = [], set[str]()
    for stretch, hearing in recognised(
        path,
        lambda stretches, _: ((w, recogniser.recognise(recogniser.encode(w.samples))) for w in windows(stretches)),
        progress,
    ):
        if hearing:
            offset, seconds = stretch.offset_seconds, stretch.duration_seconds
            words = [w._replace(start=offset + (w.start or 0), end=offset + (w.end or 0)) for w in hearing.words]
            name, lattice = id_of_segment(recording.id, stretch), beam_lattice(hearing, seconds)
            segments.append(SourceSegment(name, recording.id, offset, seconds, lattice, words=words))
            known.update(lattice.own_words[0])
    if not segments:
        raise RedraftError(f"No speech was found in {path}.")
    # Whisper has no word list, and completion needs one.
    known.update(vocabulary() if recogniser.language == "en" else ())
    facts: dict[str, object] = {"engine": "whisper", "model": str(model.resolve()), "language": recogniser.language}
    findings = [f"Recognised by Whisper with the model {model}, in the language “{recogniser.language}”."]
    return Source(path.stem, [recording], segments, sorted(known), findings, facts=facts)
