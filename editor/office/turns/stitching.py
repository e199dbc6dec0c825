"""Puts a sitting's recording together again from its turns' sound, for when the original is out of reach."""

from __future__ import annotations

import zlib
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from editor.document.source import Recording
from editor.office.turns.excerpts import Span, write_stitched
from lattice.base.progress import Progress


class Share(NamedTuple):
    """A turn's sound of one recording."""

    recording: Recording
    shift: float
    length: float


def stitched(shares: Sequence[Share], folder: Path, progress: Progress) -> Path | None:
    """None if no turn has sound. What no turn has, such as a recess, is silent. An earlier join's file is reused."""
    spans, reached, names = [], 0.0, []
    for recording, shift, length in shares:
        if recording.path and recording.path.is_file() and shift + length > reached:
            spans += [Span(Recording(""), reached, shift)] * (shift > reached)
            spans.append(Span(recording, max(0.0, reached - shift), length))
            names.append(recording.path.name)
            reached = shift + length
    if not spans:
        return None
    stem = f"joined {zlib.crc32(ascii(names).encode()):08x}"
    earlier = (path for suffix in ("flac", "wav") if (path := folder / f"{stem}.{suffix}").is_file())
    return next(earlier, None) or write_stitched(folder / stem, spans, progress)
