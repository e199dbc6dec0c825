"""Signs in a recording itself that not all of it has arrived: a stalled copy has a steady size and time."""

from __future__ import annotations

import struct
from pathlib import Path
from typing import BinaryIO, NamedTuple

_DOWNLOAD_ENDINGS = (".part", ".aria2")
"""Firefox and aria2 keep such a file beside the one that they are filling."""
_UNKNOWN_SIZES = (0, 0x7FFFFFFF, 0xFFFFFFFF)
_PIPED_SIZES = range(0x7FFF0000, 0x80010000)
"""sox, espeak and arecord write about 2 GB where they cannot go back to the header."""
_SLACK_BYTES = 64
"""Some writers count their header in the sound's size."""
_BLANK_BYTES = 256 << 10
_MOST_CHUNKS = 10_000
_MP3_TAG_BYTES = 10


class Shortfall(NamedTuple):
    cause: str
    """With no full stop."""
    is_certain: bool
    """Otherwise a whole recording may look so too."""
    is_worth_a_warning: bool = True
    """False where whole ones often do."""


def shortfall(recording: Path, size: int) -> Shortfall | None:
    """Reads little. Raises OSError."""
    if any(Path(f"{recording}{ending}").exists() for ending in _DOWNLOAD_ENDINGS if len(recording.name) < 200):
        return Shortfall("its download is not finished", is_certain=True)
    if not size:
        return Shortfall("it is empty", is_certain=True)
    with recording.open("rb") as file:
        head = file.read(12)
        try:
            if head[:4] in (b"RIFF", b"RF64", b"BW64") and head[8:] == b"WAVE":
                found = _of_wave(file, size)
            elif head[4:8] == b"ftyp":
                found = _of_mp4(file, size)
            elif head[:4] in (b"FORM", b"RIFF"):
                found = _short_of(8 + int.from_bytes(head[4:8], "big" if head[:4] == b"FORM" else "little"), size)
            elif head[:4] == b"OggS":
                found = _of_ogg(file, size)
            elif recording.suffix.lower() == ".mp3":
                found = _of_mp3(file, head, size)
            else:
                found = None
        except struct.error:
            found = Shortfall("it ends inside its header", is_certain=True)
        return found or _blank_end(file, size)


def _short_of(promised: int, size: int) -> Shortfall | None:
    if promised <= size + _SLACK_BYTES:
        return None
    return Shortfall(f"it holds only {100 * size // promised}% of what its header promises", is_certain=True)


def _of_wave(file: BinaryIO, size: int) -> Shortfall | None:
    long_size = 0
    for _ in range(_MOST_CHUNKS):
        name, length = struct.unpack("<4sI", file.read(8))
        start = file.tell()
        if name == b"ds64":
            _, long_size = struct.unpack("<QQ", file.read(16))
        elif name == b"data":
            length = long_size or length
            if not long_size and (length in _UNKNOWN_SIZES or length in _PIPED_SIZES):
                cause = "its header gives no length, as while a recorder is writing"
                return Shortfall(cause, is_certain=False, is_worth_a_warning=False)
            return _short_of(start + length, size)
        file.seek(start + length + length % 2)
    return None


def _of_mp4(file: BinaryIO, size: int) -> Shortfall | None:
    at, has_index = 0, False
    for _ in range(_MOST_CHUNKS):
        if at + 8 > size:
            break
        file.seek(at)
        length, name = struct.unpack(">I4s", file.read(8))
        if not all(32 <= byte < 127 for byte in name):
            break  # Padding, or a maker's own data.
        has_index |= name == b"moov"
        at += struct.unpack(">Q", file.read(8))[0] if length == 1 else length or size
        if length and (short := _short_of(at, size)):
            return short
    return None if has_index else Shortfall("it lacks the index with which such a file ends", is_certain=True)


def _of_ogg(file: BinaryIO, size: int) -> Shortfall | None:
    file.seek(max(0, size - (1 << 16)))  # No page is longer.
    _, mark, page = file.read().rpartition(b"OggS\0")
    is_last, count = page[:1] and page[0] & 4, page[21] if len(page) > 21 else 0
    if mark and is_last and len(page) >= 22 + count + sum(page[22 : 22 + count]):
        return None
    return Shortfall("it lacks the mark with which such a file ends", is_certain=False)


def _of_mp3(file: BinaryIO, head: bytes, size: int) -> Shortfall | None:
    """Only some encoders state a size, and editors that cut a file may leave the old one."""
    start = 0
    if head.startswith(b"ID3"):
        start = _MP3_TAG_BYTES + sum(byte << 7 * place for place, byte in enumerate(reversed(head[6:10])))
    file.seek(start)
    frame = file.read(64)
    if (at := max(frame.find(b"Xing"), frame.find(b"Info"))) < 0 or len(frame) < at + 16:
        return None
    flags, *counts = struct.unpack_from(">III", frame, at + 4)
    short = _short_of(counts[flags & 1], size) if flags & 2 else None
    return short and short._replace(is_certain=False)


def _blank_end(file: BinaryIO, size: int) -> Shortfall | None:
    """Windows gives a copy its full size first. A microphone never gives exact zeros for long."""
    length = min(_BLANK_BYTES, size // 3)
    file.seek(size - length)
    if length and not any(file.read(length).strip(b"\0")):
        return Shortfall("its end is blank, as in a copy that was broken off", is_certain=False)
    return None
