"""Makes a job's source from a recording that has no lattices, with PocketSphinx."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing
from pathlib import Path
from typing import TypeVar

from editor.audio.decoding import Samples, decode, duration_seconds, probe, to_mono
from editor.document.source import Recording, Source, SourceSegment
from editor.importers.naming import recording_id
from lattice.base.errors import RedraftError
from lattice.base.progress import Progress, no_progress
from models.speech.pauses import RATE, Stretch, split_at_pauses
from models.speech.sphinx.lattices import to_lattice
from models.speech.sphinx.paths import scratch_folder
from models.speech.sphinx.recogniser import Recognition, SphinxRecogniser, vocabulary
from models.speech.sphinx.workers import recognise_all

LONGEST_RECORDING_HOURS = 24

_ACTIVITY = "Recognising speech"

Result = TypeVar("Result")


def transcribe_recording(
    path: Path, *, model: Path | None = None, all_cores: bool = True, progress: Progress = no_progress
) -> Source:
    """`model` is a PocketSphinx model folder, to use in place of the built-in one.

    `all_cores` is switched off where other recordings already keep the cores busy.
    """
    results = (
        recognise_recording(path, model, progress)
        if all_cores
        else _recognised(path, lambda stretches, _: _recognise_here(stretches, model), progress)
    )
    recording = Recording(recording_id(path), path.resolve())
    segments = [
        segment for stretch, recognition in results if (segment := _segment(recording.id, stretch, recognition))
    ]
    if not segments:
        raise RedraftError(f"No speech was found in {path}.")
    segments.sort(key=lambda segment: segment.offset_seconds)
    source = Source(path.stem, [recording], segments, vocabulary(model))
    model_name = f"the acoustic model {model}" if model else "its US English model"
    source.findings.append(f"Recognised by PocketSphinx with {model_name}.")
    if (rate := probe(path).rate) < RATE:
        source.warnings.append(f"{path.name} is sampled at {rate} Hz. Below {RATE} Hz, expect many more errors.")
    return source


def recognise_recording(
    path: Path, model: Path | None = None, progress: Progress = no_progress
) -> Generator[tuple[Stretch, Recognition], None, None]:
    """What PocketSphinx makes of each stretch between pauses, in the order in which they finish."""
    return _recognised(path, lambda stretches, heartbeat: recognise_all(stretches, model, heartbeat), progress)


def _recognise_here(
    stretches: Iterable[Stretch], model: Path | None
) -> Generator[tuple[Stretch, Recognition], None, None]:
    with scratch_folder() as scratch:
        recogniser = SphinxRecogniser(model, scratch / "lattice")
        yield from ((stretch, recogniser.recognise(stretch.samples)) for stretch in stretches)


def _recognised(
    path: Path,
    recognise: Callable[[Iterable[Stretch], Callable[[], None]], Generator[tuple[Stretch, Result], None, None]],
    progress: Progress,
) -> Generator[tuple[Stretch, Result], None, None]:
    total_seconds = allowed_seconds(path)
    done_seconds = 0.0

    def report() -> None:
        progress(_ACTIVITY, min(1.0, done_seconds / max(total_seconds, 1.0)))

    def mono_blocks(blocks: Iterator[Samples]) -> Iterator[Samples]:
        for block in blocks:
            report()  # So that hours of silence can be cancelled too.
            yield to_mono(block)

    with (
        closing(decode(path, RATE)) as blocks,
        closing(recognise(split_at_pauses(mono_blocks(blocks)), report)) as results,
    ):
        for stretch, recognition in results:
            done_seconds = max(done_seconds, stretch.offset_seconds + stretch.duration_seconds)
            yield stretch, recognition
    progress(_ACTIVITY, 1.0)


def allowed_seconds(path: Path) -> float:
    """The recording's length, unless it is too long to recognise."""
    if (seconds := duration_seconds(path)) > LONGEST_RECORDING_HOURS * 3600:
        raise RedraftError(f"{path} is longer than {LONGEST_RECORDING_HOURS} hours. Split it into parts.")
    return seconds


def id_of_segment(recording: str, offset_seconds: float) -> str:
    """By its start in hundredths of a second, so that names sort in reading order."""
    return f"{recording}-{round(offset_seconds * 100):07d}"


def _segment(recording: str, stretch: Stretch, recognition: Recognition) -> SourceSegment | None:
    """None where only noise was heard."""
    if not recognition.arcs:
        return None
    lattice = to_lattice(recognition.arcs)
    best = lattice.best_path()
    if best is None or not best.words:
        return None
    name = id_of_segment(recording, stretch.offset_seconds)
    return SourceSegment(name, recording, stretch.offset_seconds, stretch.duration_seconds, lattice)
