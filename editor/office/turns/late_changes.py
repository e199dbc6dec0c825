"""Finds what was changed in the whole job after it was split, since none of that is in a turn."""

from __future__ import annotations

import zlib
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

from editor.document.document import Document
from editor.document.tokens import BREAK, LOOKS, Segment, running_text
from editor.office.turns.seams import ask
from editor.store.store import Store
from lattice.base.errors import RedraftError


def checksum(segment: Segment) -> int:
    """Of what a reader would see."""
    seen = [
        (t.text, sorted(tag for tag in t.tags if t.text == BREAK or tag in LOOKS)) for t in segment.tokens if t.text
    ]
    return zlib.crc32(ascii(seen).encode())


def ask_about(document: Document, wholes: Sequence[Path], sitting: str, checksums: Sequence[int]) -> list[str]:
    """Puts a query at each change that the joined `document` lacks. `wholes` are where the job may be."""
    for path in filter(Path.is_file, wholes if checksums else ()):
        try:
            with closing(Store(path, read_only=True)) as store:
                if store.facts().get("id") != sitting:
                    continue
                whole = store.document()
        except RedraftError as error:
            return [f"{error} So it is not known whether it was changed after the split."]
        indices, count = {placement.id: at for at, placement in enumerate(document.placements)}, 0
        for placement, segment, was in zip(whole.placements, whole.segments, checksums, strict=False):
            at = indices.get(placement.id)
            if at is not None and checksum(segment) not in (was, checksum(document.segments[at])):
                words = running_text(token for token in segment.tokens if token.is_word)
                ask(document, at, f"After the split, this was changed in {path.name} to “{words}”.")
                count += 1
        if count:
            places = "1 place" if count == 1 else f"{count} places"
            return [f"{path.name} was changed after the split, in {places}. No turn has that, so a query quotes it."]
    return []
