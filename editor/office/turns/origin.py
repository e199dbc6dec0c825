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

    @classmethod
    def read(cls, stored: str) -> Origin:
        tracks, first, head, tail, name, title = json.loads(stored)
        own = [Track(int(at), list(links), float(shift), sound) for at, links, shift, sound in tracks]
        return cls(own, int(first), list(map(str, head)), list(map(str, tail)), str(name), str(title))
