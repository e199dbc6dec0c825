"""What a turn remembers of its sitting, so that the turns alone are enough to join."""

from __future__ import annotations

import json
from typing import Any, NamedTuple

ATTACHMENT = "sitting"


class Track(NamedTuple):
    """One of a turn's recordings, in the sitting."""

    position: int
    links: list[str | None]
    shift: float
    """What is added to the turn's seconds to give the recording's."""
    sound: dict[str, Any] | None


class Origin(NamedTuple):
    tracks: list[Track]
    first_segment: int
    head: list[str]
    """The turn's first words at the split."""
    tail: list[str]
    name: str
    """The sitting's title as its source gave it."""
    title: str
    """And as its details did."""
    whole: list[str | None]
    """The links to the job that was split."""
    checksums: list[int]
    """Of that job's segments at the split."""

    @classmethod
    def read(cls, stored: str) -> Origin:
        tracks, first, head, tail, name, title, *more = json.loads(stored)
        whole, checksums = more or ((), ())
        own = [Track(int(at), list(links), float(shift), sound) for at, links, shift, sound in tracks]
        words, links = (list(map(str, head)), list(map(str, tail))), [link and str(link) for link in whole]
        return cls(own, int(first), *words, str(name), str(title), links, list(map(int, checksums)))
