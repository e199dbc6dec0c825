"""Keeps a stream running on the right device, and refuses to let dictation stray to another."""

from __future__ import annotations

import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

from editor.audio.loudspeaker.devices import Devices
from editor.audio.loudspeaker.feed import Feed
from editor.audio.loudspeaker.messages import (
    Begin,
    Begun,
    DeviceLost,
    End,
    Failed,
    GetReady,
    Heard,
    News,
    Order,
    Sound,
    Unplugged,
)
from editor.audio.loudspeaker.routes import Routes
from lattice.base.errors import RedraftError

REST_AFTER_SECONDS = 300.0
"""A running stream keeps the computer awake."""
_REPORT_SECONDS = 0.02
_LOOK_SECONDS_PLAYING, _LOOK_SECONDS_IDLE = 0.1, 1.0
_STALLED_AFTER_SECONDS = 3.0
_JUST_PLUGGED_IN_SECONDS = 10.0
_LONGEST_DELAY_SECONDS = 2.0


class _Outlet(NamedTuple):
    device: str
    route: str | None
    """Known only for the system's output."""


class Speaker:
    def __init__(self, look: Callable[[], Routes | None], tell: Callable[[News], None]) -> None:
        self._look, self._tell = look, tell
        self._chosen = ""
        self._routes: Routes | None = None
        self._arrivals: dict[str, float] = {}
        self._devices: Devices | None = None
        self._device: dict[str, Any] = {}
        self._stream: Any = None
        self._feed: Feed | None = None
        self._played_on: _Outlet | None = None
        self._is_running = self._was_interrupted = False
        self._latency = 0.0
        self._looked_at = self._called_at = self._used_at = time.monotonic()

    @property
    def patience_seconds(self) -> float:
        """Until `tend` is due."""
        return _REPORT_SECONDS if self._feed else _LOOK_SECONDS_IDLE

    def obey(self, order: Order) -> None:
        self._used_at = time.monotonic()
        match order:
            case GetReady(name):
                if not self._feed:
                    self._choose(name)
                    self._get_ready()
            case Begin(turn, name):
                self._lose_turn()
                self._choose(name)
                try:
                    self._begin(turn)
                except RedraftError as error:
                    self._tell(Failed(turn, error))
            case Sound(turn, samples) if self._feed and self._feed.turn == turn:
                self._feed.add(samples)
                self._start()
            case End(turn) if self._feed and self._feed.turn == turn:
                self._feed = None

    def tend(self) -> None:
        now = time.monotonic()
        if self._feed:
            self._tell(Heard(self._feed.turn, self._feed.frames_heard()))
        elif self._is_running and now - self._used_at > REST_AFTER_SECONDS:
            self._is_running = False
            self._stream.abort(ignore_errors=True)
        if now - self._looked_at >= (_LOOK_SECONDS_PLAYING if self._feed else _LOOK_SECONDS_IDLE):
            was_playing = self._feed is not None
            if self._check_stream() and not was_playing and now - self._used_at <= REST_AFTER_SECONDS:
                self._get_ready()

    def _choose(self, name: str) -> None:
        if name != self._chosen:
            self._chosen, self._played_on = name, None
            self._close()

    def _get_ready(self) -> None:
        with suppress(RedraftError):  # The typist hears of it on pressing play.
            self._open()
            self._start()

    def _begin(self, turn: int) -> None:
        self._open()
        assert self._devices
        follows_system = self._devices.follows_system(self._chosen)
        on_default = follows_system or self._device is self._devices.default
        outlet = _Outlet(self._device["name"], self._routes.default if self._routes and on_default else None)
        before, self._played_on = self._played_on, outlet
        was_interrupted, self._was_interrupted = self._was_interrupted, False
        if before and before != outlet:
            # A system may turn to the loudspeakers a moment before it admits that the headset is gone.
            strayed = was_interrupted and follows_system and not self._was_just_plugged_in(outlet)
            if strayed or self._is_gone(before):
                raise Unplugged(
                    "Paused, because the headset or other output was disconnected or changed. "
                    "If you play again now, it may be through the loudspeakers."
                )
        self._feed = Feed(turn, round(self._stream.samplerate), self._stream.channels)
        self._tell(Begun(turn, round(self._stream.samplerate)))

    def _is_gone(self, outlet: _Outlet) -> bool:
        if outlet.route and self._routes:
            return outlet.route not in self._routes.present
        return self._devices is not None and not self._chosen and outlet.device not in self._devices.names

    def _was_just_plugged_in(self, outlet: _Outlet) -> bool:
        arrived = self._arrivals.get(outlet.route or "")
        return arrived is not None and time.monotonic() - arrived < _JUST_PLUGGED_IN_SECONDS

    def _check_stream(self) -> bool:
        """Closes a stream that has died or may be on the wrong device. True if the outputs have changed."""
        before, after = self._routes, self._look()
        self._routes, self._looked_at = after, time.monotonic()
        if before and after:
            self._arrivals |= dict.fromkeys(after.present - before.present, self._looked_at)
        only_more = before and after and before.default == after.default and before.present <= after.present
        if (before != after and not only_more) or (self._is_running and self._has_died()):
            self._close()
        return before != after

    def _has_died(self) -> bool:
        assert self._devices
        with suppress(self._devices.Error):
            return not self._stream.active or time.monotonic() - self._called_at > _STALLED_AFTER_SECONDS
        return True

    def _open(self) -> None:
        self._check_stream()
        while self._stream is None:
            self._devices = Devices()
            self._device = self._devices.find(self._chosen)
            self._stream = self._devices.open(self._device, self._fill)
            self._latency = self._stream.latency
            self._check_stream()  # Opening takes long enough for a plug to be pulled.

    def _start(self) -> None:
        if not self._is_running:
            assert self._devices
            try:
                self._stream.start()
            except self._devices.Error:
                self._close()
            else:
                self._is_running, self._called_at = True, time.monotonic()

    def _close(self) -> None:
        self._lose_turn()
        stream, self._stream, self._is_running = self._stream, None, False
        if stream is not None:
            stream.abort(ignore_errors=True)
            stream.close(ignore_errors=True)

    def _lose_turn(self) -> None:
        feed, self._feed = self._feed, None
        if feed:
            self._was_interrupted = True
            self._tell(Failed(feed.turn, DeviceLost()))

    def _fill(self, buffer: Any, frames: int, times: Any, status: Any) -> None:
        """On the device's thread. Some drivers give no times."""
        self._called_at, feed = time.monotonic(), self._feed
        delay = times.outputBufferDacTime - times.currentTime
        block = feed.take(len(buffer), delay if 0 < delay < _LONGEST_DELAY_SECONDS else self._latency) if feed else b""
        buffer[:] = block.ljust(len(buffer), b"\0")
