"""Decodes a recording once to 16-bit samples on disk, where any moment can be read exactly and at once.

Seeking in compressed audio drifts, and an hour of decoded sound is too much to hold in memory.
"""

from __future__ import annotations

import hashlib
import os
import struct
import tempfile
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import BinaryIO

import numpy as np

from editor.audio.decoding import MAX_CHANNELS, RATES, Samples, decode, probe
from editor.files import content_digest
from editor.folders import cache_folder
from lattice.base.disk import cannot_be, cause_of, patiently
from lattice.base.errors import RedraftError
from lattice.base.progress import Progress, no_progress

CACHE_LIMIT_BYTES = 4 * 2**30
"""Past this, the recordings played longest ago are dropped. The latest stays whatever its size."""
LARGEST_RECORDING_BYTES = 16 * 2**30
"""About a day of stereo at 48 kHz."""

_ABANDONED_AFTER_SECONDS = 3600
_SIGNATURE = b"RDPCM001"
_HEADER = struct.Struct("<8sIIQ")  # signature, rate, channels, frames
_SAMPLE = np.dtype("<i2")
_ACTIVITY = "Preparing the sound"

_turns = threading.Condition()
_shares_decoded: dict[Path, float] = {}
"""The entries that a thread of this process is working on."""


@dataclass(frozen=True)
class CachedAudio:
    file: Path
    rate: int
    channels: int
    frames: int

    @property
    def duration_seconds(self) -> float:
        return self.frames / self.rate

    def read(self, start: int, stop: int) -> Samples:
        """Frames start to stop, clipped to the recording and shaped (frames, channels)."""
        start, stop = (min(max(frame, 0), self.frames) for frame in (start, stop))
        frame_bytes = self.channels * _SAMPLE.itemsize
        wanted = max(stop - start, 0) * frame_bytes
        try:
            with self.file.open("rb") as file:
                file.seek(_HEADER.size + start * frame_bytes)
                content = file.read(wanted)
        except OSError as error:
            raise RedraftError(f"The decoded sound in {self.file} cannot be read: {error.strerror}.") from error
        if len(content) != wanted:
            raise RedraftError(f"The decoded sound in {self.file} was cut short. Play again to renew it.")
        return np.frombuffer(content, _SAMPLE).reshape(-1, self.channels)

    def spread(self, count: int, length: int) -> Samples:
        """Up to `count` stretches of `length` frames from all over the recording, end to end."""
        starts = np.linspace(0, self.frames - length, min(count, self.frames // length)).astype(np.int64)
        if not len(starts):
            return self.read(0, 0)
        try:
            whole = np.memmap(self.file, _SAMPLE, "r", _HEADER.size, (self.frames, self.channels))
        except (OSError, ValueError) as error:
            raise RedraftError(f"The decoded sound in {self.file} cannot be read. Play again to renew it.") from error
        return np.array(whole[(starts[:, None] + np.arange(length)).ravel()])


def cached_audio(path: Path, progress: Progress = no_progress) -> CachedAudio:
    """The decoded form of `path`, made now unless the cache holds it."""
    try:
        status = path.stat()
        content = content_digest(path) if path.is_file() else ""
    except FileNotFoundError as error:
        raise RedraftError(f"The audio file {path} is missing.") from error
    except OSError as error:
        raise RedraftError(f"The audio file {path} cannot be read: {error.strerror}.") from error
    # A digest, because a file's name may hold a patient's.
    identity = os.fsencode(path.resolve()) + f"\0{content}\0{status.st_mtime_ns}".encode()
    try:
        folder = cache_folder() / "audio"
        folder.mkdir(mode=0o700, exist_ok=True)
        entry = folder / f"{_key_of(path)}-{_key_of_sound(content)}-{hashlib.sha256(identity).hexdigest()[:32]}.pcm"
        with _own_turn(entry, progress) as report:
            if found := _load(entry):
                os.utime(entry)
                return found
            audio = _store(path, entry, report)
        _evict(folder, keep=entry)
    except OSError as error:
        cause = cause_of(error)
        raise RedraftError(f"{path} cannot be prepared for playing in Redraft's cache folder: {cause}.") from error
    return audio


def forget_audio(paths: Iterable[Path], digests: Iterable[str]) -> None:
    """Drops whatever was decoded from a file of such a name or with such content, which may itself be gone."""
    keys = {*map(_key_of, paths), *map(_key_of_sound, digests)}
    for entry in (cache_folder() / "audio").glob("*.pcm"):
        # Earlier releases' entries have no key. They are never played again, and may be of this recording.
        if keys and (keys.intersection(entry.name.split("-")) or entry.name.count("-") < 2):
            try:
                patiently(partial(entry.unlink, missing_ok=True))
            except OSError as error:
                raise cannot_be("removed", entry, error) from error


def _key_of_sound(digest: str) -> str:
    return digest[:16]


def _key_of(path: Path) -> str:
    return hashlib.sha256(os.fsencode(path.resolve())).hexdigest()[:16]


@contextmanager
def _own_turn(entry: Path, progress: Progress) -> Iterator[Progress]:
    """The player and the waveform want the same file at once. One decodes it, and the other reports its progress."""

    def report(activity: str, share: float) -> None:
        _shares_decoded[entry] = share
        progress(activity, share)

    while True:
        with _turns:
            if _turns.wait_for(lambda: entry not in _shares_decoded, 0.05):
                _shares_decoded[entry] = 0.0
                break
            share = _shares_decoded[entry]
        progress(_ACTIVITY, share)
    try:
        yield report
    finally:
        with _turns:
            del _shares_decoded[entry]
            _turns.notify_all()


def _load(entry: Path) -> CachedAudio | None:
    try:
        with entry.open("rb") as file:
            signature, rate, channels, frames = _HEADER.unpack(file.read(_HEADER.size))
        whole = entry.stat().st_size == _HEADER.size + frames * channels * _SAMPLE.itemsize
    except (FileNotFoundError, struct.error):
        return None
    sound = signature == _SIGNATURE and rate in RATES and 1 <= channels <= MAX_CHANNELS
    return CachedAudio(entry, rate, channels, frames) if whole and sound else None


def _store(path: Path, entry: Path, progress: Progress) -> CachedAudio:
    descriptor, scratch = tempfile.mkstemp(dir=entry.parent, suffix=".partial")  # owner-only
    try:
        with os.fdopen(descriptor, "wb") as file:
            rate, channels, frames = _write_samples(path, file, progress)
        patiently(lambda: Path(scratch).replace(entry))
    finally:
        Path(scratch).unlink(missing_ok=True)
    return CachedAudio(entry, rate, channels, frames)


def _write_samples(path: Path, file: BinaryIO, progress: Progress) -> tuple[int, int, int]:
    source = probe(path)
    frames = 0
    file.seek(_HEADER.size)
    with closing(decode(path, source.rate)) as blocks:
        for block in blocks:
            file.write(block.astype(_SAMPLE, copy=False).tobytes())
            frames += len(block)
            if file.tell() > LARGEST_RECORDING_BYTES:
                raise RedraftError(
                    f"{path} is too long to play: it decodes to over {LARGEST_RECORDING_BYTES >> 30} GB."
                )
            share = frames / source.rate / source.stated_seconds if source.stated_seconds else 0.0
            progress(_ACTIVITY, min(share, 1.0))
    file.seek(0)
    file.write(_HEADER.pack(_SIGNATURE, source.rate, source.channels, frames))
    return source.rate, source.channels, frames


def _evict(folder: Path, keep: Path) -> None:
    """Another Redraft may be at work in the same folder, so any file may vanish or be in use."""
    entries: list[tuple[float, int, Path]] = []
    for file in folder.iterdir():
        with suppress(OSError):
            status = file.stat()
            if file.suffix == ".pcm":
                entries.append((status.st_mtime, status.st_size, file))
            elif file.suffix == ".partial" and time.time() - status.st_mtime > _ABANDONED_AFTER_SECONDS:
                file.unlink()
    excess = sum(size for _, size, _ in entries) - CACHE_LIMIT_BYTES
    for _, size, file in sorted(entries):
        if excess > 0 and file != keep:
            with suppress(OSError):
                file.unlink()
                excess -= size
