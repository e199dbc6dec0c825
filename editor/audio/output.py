"""The sound device, as the player sees it. Sound is sent ahead to the process that holds it (`speaker/`).

Depth costs no responsiveness, because pausing discards what is queued.
"""

from __future__ import annotations

import atexit
import sys
import threading
from itertools import count
from typing import TYPE_CHECKING, NamedTuple, Protocol

from editor.audio.loudspeaker.messages import (
    Begin,
    Begun,
    DeviceLost,
    End,
    Failed,
    GetReady,
    ListOutputs,
    News,
    Order,
    Sound,
    Unplugged,
)
from editor.child import Child, ask_once
from lattice.base.errors import RedraftError

if TYPE_CHECKING:
    from editor.audio.decoding import Samples

__all__ = ["DeviceLost", "DeviceOutput", "Output", "Outputs", "Unplugged", "get_ready", "release", "sound_outputs"]

BUFFER_SECONDS = 2.0

_MODULE, _ROLE = "editor.audio.loudspeaker", "The sound system"
_OPENING_SECONDS = 15.0
_STOPPED = "The sound system stopped. Check your headset, and play again."


class Output(Protocol):
    """A running mono output."""

    rate: int

    def levels(self) -> tuple[int, int]:
        """Frames that can be written without waiting, and frames written but not yet heard."""

    def write(self, samples: Samples) -> None: ...

    def close(self) -> None:
        """Fall silent at once."""


class Outputs(NamedTuple):
    names: list[str]
    chosen: str | None
    """Today's name for the one that was asked about: "" for the system's, None if it is not connected."""


def sound_outputs(chosen: str = "") -> Outputs:
    """The outputs that are connected now. It takes a few tenths of a second, and does not disturb playback."""
    return Outputs(*ask_once(_MODULE, _ROLE, ListOutputs(chosen)))


def get_ready(name: str) -> None:
    """Opens the device in the background, so that the first play need not wait."""
    _link.connect().send(GetReady(name))


@atexit.register
def release() -> None:
    """Lets go of the device until it is next needed."""
    _link.close()


class DeviceOutput:
    """One turn on the output of that name, or with "" on the system's, at its own rate."""

    def __init__(self, name: str = "") -> None:
        self.rate = self._written = self._heard = 0
        self._failure: DeviceLost | RedraftError | None = None
        self._answered = threading.Event()
        if _link.has_crashed:
            _link.has_crashed = False
            raise Unplugged(_STOPPED)
        self._child = _link.connect()
        self._turn = _link.enrol(self)
        self._send(Begin(self._turn, name))
        if not self._answered.wait(_OPENING_SECONDS):
            release()
        if not self.rate:
            self.close()
            raise self._failure or Unplugged(_STOPPED)

    def levels(self) -> tuple[int, int]:
        if self._failure:
            raise self._failure
        queued = self._written - self._heard
        return round(BUFFER_SECONDS * self.rate) - queued, queued

    def write(self, samples: Samples) -> None:
        self._written += len(samples)
        self._send(Sound(self._turn, samples.tobytes()))

    def close(self) -> None:
        _link.turns.pop(self._turn, None)
        self._send(End(self._turn))

    def hear(self, news: News) -> None:
        if isinstance(news, Begun):
            self.rate = news.rate
        elif isinstance(news, Failed):
            self._failure = self._failure or news.error
        else:
            self._heard = news.frames
        self._answered.set()

    def _send(self, order: Order) -> None:
        self._child.send(order)


class _Link:
    """One process serves job after job, so that it remembers where the last one was heard."""

    def __init__(self) -> None:
        self.turns: dict[int, DeviceOutput] = {}
        self.has_crashed = False
        """Between turns, so that the typist has yet to be told."""
        self._numbers = count()
        self._child: Child | None = None
        self._lock = threading.RLock()

    def connect(self) -> Child:
        with self._lock:
            if self._child is None or not self._child.running:
                self.close()
                _stay_awake_when_hidden()
                self._child = Child(_MODULE, _ROLE, self._hear)
            return self._child

    def enrol(self, output: DeviceOutput) -> int:
        self.turns[turn := next(self._numbers)] = output
        return turn

    def close(self) -> None:
        with self._lock:
            child, self._child = self._child, None
            if child:
                child.close()

    def _hear(self, news: News | None) -> None:
        if news is None:  # Some drivers take it down as their device is unplugged.
            self.has_crashed = self._child is not None and not self.turns
            for turn in list(self.turns):
                self._hear(Failed(turn, Unplugged(_STOPPED)))
        elif output := self.turns.get(news.turn):
            output.hear(news)


def _stay_awake_when_hidden() -> None:
    """macOS slows a hidden program that makes no sound itself, and this one would then fall behind in feeding it."""
    if sys.platform == "darwin":
        import appnope

        appnope.nope()


_link = _Link()
