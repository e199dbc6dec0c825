"""Writes a turn's own sound, so that its reporter's computer never has to fetch or decode the whole sitting."""

from __future__ import annotations

import wave
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from editor.audio.cache import CachedAudio, cached_audio
from editor.audio.decoding import Samples, resampled, to_mono
from editor.document.source import Recording
from editor.files import written_atomically
from lattice.base.errors import RedraftError
from lattice.base.progress import Progress

"""With a dot, so that the turns' sound is never taken for new recordings."""
_HIGHEST_RATE = 24_000
"""Speech loses nothing that a listener or the recogniser uses, and the files are half the size of 48 kHz."""
_BLOCK_SECONDS = 10


class Span(NamedTuple):
    recording: Recording
    start: float
    end: float


def missing_in_words(paths: Sequence[Path]) -> str:
    return f"The audio file {paths[0]}{f' and {len(paths) - 1} more are' if len(paths) > 1 else ' is'} missing"


def write_excerpt(stem: Path, spans: Sequence[Span], own: Span, progress: Progress) -> Path:
    """The spans end to end, in the channels of `own`. Silence stands in for lacking sound, to keep the times."""
    assert own.recording.path
    model = cached_audio(own.recording.path, progress)
    blocks = (block for span in spans for block in _blocks(span, model, is_own=span is own, progress=progress))
    return _written(stem, blocks, model)


def write_stitched(stem: Path, spans: Sequence[Span], progress: Progress) -> Path:
    """Excerpts of one recording end to end. A span with no file is silence."""

    def blocks() -> Iterator[Samples]:
        for done, span in enumerate(spans):

            def report(*_: object, share: float = done / len(spans)) -> None:
                progress("Putting the turns’ sound together", share)

            audio = cached_audio(span.recording.path, report) if span.recording.path else replace(model, frames=0)
            if (audio.rate, audio.channels) != (model.rate, model.channels):
                raise RedraftError(f"{span.recording.path} is unlike the other turns’ sound.")
            yield from _blocks(span, audio, is_own=True, progress=report)

    model = cached_audio(next(span.recording.path for span in spans if span.recording.path), progress)
    return _written(stem, blocks(), model)


def _written(stem: Path, blocks: Iterator[Samples], model: CachedAudio) -> Path:
    path = stem.with_name(f"{stem.name}.{'flac' if model.channels <= 2 else 'wav'}")
    with written_atomically(path, overwrite=False) as scratch:
        (_write_flac if model.channels <= 2 else _write_wav)(scratch, blocks, model)
    return path


def _blocks(span: Span, model: CachedAudio, *, is_own: bool, progress: Progress) -> Iterator[Samples]:
    path, wanted = span.recording.path, round((span.end - span.start) * model.rate)
    first, step = round(span.start * model.rate), _BLOCK_SECONDS * model.rate
    for done in range(0, wanted if is_own else 0, step):
        progress("", 0)
        yield _padded(model.read(first + done, first + min(done + step, wanted)), min(step, wanted - done))
    if wanted and not is_own:
        sound = np.zeros(0, np.int16)
        if path and path.is_file():
            audio, channel = cached_audio(path, progress), span.recording.channel
            block = audio.read(round(span.start * audio.rate), round(span.end * audio.rate))
            if len(block) and (channel or 0) < audio.channels:
                sound = resampled(to_mono(block, channel), audio.rate, model.rate)
        yield _padded(np.repeat(sound[:, None], model.channels, axis=1), wanted)


def _padded(block: Samples, frames: int) -> Samples:
    return np.pad(block[:frames], ((0, max(0, frames - len(block))), (0, 0)))


def _write_flac(path: Path, blocks: Iterator[Samples], model: CachedAudio) -> None:
    import av

    layout = "mono" if model.channels == 1 else "stereo"
    with path.open("wb") as file, av.open(file, "w", format="flac") as container:
        stream = container.add_stream("flac", rate=min(model.rate, _HIGHEST_RATE), layout=layout, format="s16")
        assert isinstance(stream, av.AudioStream)
        for block in blocks:
            frame = av.AudioFrame.from_ndarray(block.reshape(1, -1), format="s16", layout=layout)
            frame.sample_rate = model.rate
            container.mux(stream.encode(frame))
        container.mux(stream.encode(None))


def _write_wav(path: Path, blocks: Iterator[Samples], model: CachedAudio) -> None:
    with path.open("wb") as file, wave.open(file, "wb") as sound:
        sound.setparams((model.channels, 2, model.rate, 0, "NONE", ""))
        for block in blocks:
            sound.writeframes(block.astype("<i2", copy=False).tobytes())
