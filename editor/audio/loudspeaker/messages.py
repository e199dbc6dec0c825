"""What the player and the sound process tell each other. A turn is one run of sound, from a play to a pause."""

from __future__ import annotations

from typing import NamedTuple

from lattice.base.errors import RedraftError


class DeviceLost(Exception):
    """The device stopped taking sound. Opening it again, or its successor, may work."""


class Unplugged(RedraftError):
    """The sound would now come out elsewhere, perhaps aloud. Only the typist may decide that."""


class ListOutputs(NamedTuple):
    chosen: str


class GetReady(NamedTuple):
    device: str


class Begin(NamedTuple):
    turn: int
    device: str


class Sound(NamedTuple):
    turn: int
    samples: bytes
    """Mono, of 16 bits."""


class End(NamedTuple):
    turn: int


class Begun(NamedTuple):
    turn: int
    rate: int


class Heard(NamedTuple):
    turn: int
    frames: int


class Failed(NamedTuple):
    turn: int
    error: DeviceLost | RedraftError


Order = GetReady | Begin | Sound | End
News = Begun | Heard | Failed
