"""Tells a recording that has grown from a new one under its name. A header is rewritten as it grows, so is left out."""

from __future__ import annotations

import hashlib
from pathlib import Path
from typing import BinaryIO

_EDGE_BYTES = 4096
"""Room for a header at the start, and for tags at the end."""
_PIECES, _PIECE_BYTES = 64, 1024
_BLOCK_BYTES = 1 << 20


def sample_of(recording: Path) -> str:
    """How far it is filled, and a digest of pieces from all over that. Empty for next to nothing. Raises OSError."""
    with recording.open("rb") as file:
        end = recording.stat().st_size
        while end:
            file.seek(start := max(0, end - _BLOCK_BYTES))
            if filled := len(file.read(end - start).rstrip(b"\0")):
                return _sample(file, start + filled)
            end = start
    return ""


def has_grown_from(recording: Path, sample: str) -> bool:
    end = sample.partition(" ")[0]
    if not end.isdecimal() or int(end) >= recording.stat().st_size:
        return False
    with recording.open("rb") as file:
        return _sample(file, int(end)) == sample != sample_of(recording)


def _sample(file: BinaryIO, end: int) -> str:
    span, digest = end - 2 * _EDGE_BYTES - _PIECE_BYTES, hashlib.sha256()
    if span < 0:
        return ""
    for piece in range(_PIECES):
        file.seek(_EDGE_BYTES + piece * span // (_PIECES - 1))
        digest.update(file.read(_PIECE_BYTES))
    return f"{end} {digest.hexdigest()[:32]}"
