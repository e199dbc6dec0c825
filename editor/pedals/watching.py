"""Reads pedals on a thread of its own, as they are plugged in and out."""

from __future__ import annotations

import sys
import threading
import time
from collections.abc import Callable, Collection
from contextlib import suppress
from typing import NamedTuple

from editor.pedals.switches import KNOWN_MODELS, Model
from editor.pedals.usb import Backend, Connection, Device
from lattice.base.errors import RedraftError

_SCAN_SECONDS = 2.0
_POLL_SECONDS = 0.01
_REPORTS_A_POLL = 64


class Report(NamedTuple):
    device: Device
    content: bytes
    """Empty once the device is gone, which counts as every pedal released."""


class Refused(NamedTuple):
    device: Device

    @property
    def message(self) -> str:
        vendor, product = self.device.model
        name = KNOWN_MODELS.get(self.device.model) or self.device.name or "USB"
        remedy = (
            f"Ask for a udev rule that gives you access to {vendor:04x}:{product:04x}, then plug it in again."
            if sys.platform == "linux"
            else "Close any other program that uses it, and allow Redraft to read input devices."
        )
        return f"The {name} pedal is plugged in but cannot be opened. {remedy}"


class Unavailable(NamedTuple):
    message: str


News = Report | Refused | Unavailable


class Watcher:
    """`tell` is called on the watcher's thread, and only with what has changed."""

    def __init__(self, backend: Callable[[], Backend], models: Collection[Model] | None, tell: Callable[[News], None]):
        self._make_backend, self._models, self._tell = backend, models, tell
        self._open: dict[Device, Connection] = {}
        self._latest: dict[Device, bytes] = {}
        self._refused: set[Device] = set()
        self._closed = threading.Event()
        self._thread = threading.Thread(target=self._work, name="pedals", daemon=True)
        self._thread.start()

    def close(self) -> None:
        self._closed.set()
        self._thread.join()

    def _work(self) -> None:
        try:
            backend = self._make_backend()
        except RedraftError as error:
            self._tell(Unavailable(str(error)))
            return
        next_scan = 0.0
        while not self._closed.is_set():
            if time.monotonic() >= next_scan:
                with suppress(OSError):
                    self._scan(backend)
                next_scan = time.monotonic() + _SCAN_SECONDS
            for device in list(self._open):
                self._read(device)
            self._closed.wait(_POLL_SECONDS if self._open else _SCAN_SECONDS)
        for device in list(self._open):
            self._drop(device)

    def _scan(self, backend: Backend) -> None:
        present = set(backend.devices(self._models))
        self._refused &= present
        for device in self._open.keys() - present:
            self._drop(device)
        for device in present - self._open.keys():
            try:
                self._open[device] = backend.open(device)
            except OSError:
                if device not in self._refused:
                    self._refused.add(device)
                    self._tell(Refused(device))

    def _read(self, device: Device) -> None:
        try:
            for _ in range(_REPORTS_A_POLL):
                if not (content := self._open[device].read()):
                    return
                if content != self._latest.get(device):
                    self._latest[device] = content
                    self._tell(Report(device, content))
        except OSError:
            self._drop(device)

    def _drop(self, device: Device) -> None:
        with suppress(OSError):
            self._open.pop(device).close()
        self._latest.pop(device, None)
        self._tell(Report(device, b""))
