"""The sound device.

Sound is written ahead into a deep buffer that PortAudio drains by itself. A Python callback would need the
interpreter lock every few milliseconds, and stutter whenever another thread is busy. Depth costs no
responsiveness, because pausing discards what is queued.
"""

from __future__ import annotations

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, ClassVar, Protocol

import numpy as np

from editor.audio.decoding import Samples
from lattice.base.errors import RedraftError

BUFFER_SECONDS = 0.5

_FASTEST_DEVICE_CLOCK = 1.005


class DeviceLost(Exception):
    """The device stopped taking sound. Opening it again, or its successor, may work."""


class Output(Protocol):
    """A running mono output."""

    rate: int

    def levels(self) -> tuple[int, int]:
        """Frames that can be written without waiting, and frames written but not yet heard."""

    def write(self, samples: Samples) -> None: ...

    def close(self) -> None:
        """Fall silent at once."""


class DeviceOutput:
    """The output of that name, or the system's if there is none such, at its own rate."""

    # PortAudio is one per process, and opening and closing are not thread-safe.
    _library_lock: ClassVar = threading.Lock()
    _open_count: ClassVar = 0
    _devices_changed: ClassVar = False

    def __init__(self, name: str = "") -> None:
        with self._library_lock:
            self._library = _import_sounddevice()
            try:
                self._stream = self._open(name)
            except self._library.PortAudioError as error:
                DeviceOutput._devices_changed = True
                raise RedraftError(
                    "There is no sound because no output device can be opened. Connect one and play again."
                ) from error
            DeviceOutput._open_count += 1
        self.rate = round(self._stream.samplerate)
        self._capacity = round(self._stream.latency * self.rate)
        self._written = 0
        self._first_write_at = 0.0

    @classmethod
    def names(cls) -> list[str]:
        with cls._library_lock:
            library = _import_sounddevice()
            DeviceOutput._devices_changed = True
            try:
                return list(dict.fromkeys(device["name"] for device in cls._outputs(library)))
            except library.PortAudioError as error:
                raise RedraftError(f"The sound devices cannot be listed: {error}.") from error

    @staticmethod
    def _outputs(library: Any) -> list[Any]:
        if DeviceOutput._devices_changed and DeviceOutput._open_count == 0:
            # PortAudio lists devices only when it starts, and sounddevice has no public way to restart it.
            with suppress(library.PortAudioError):
                library._terminate()
            library._initialize()
            DeviceOutput._devices_changed = False
        return [device for device in library.query_devices() if device["max_output_channels"]]

    def _open(self, name: str) -> Any:
        named = [device for device in self._outputs(self._library) if device["name"] == name]
        if name and not named:
            DeviceOutput._devices_changed = True  # It may be back by the next time.
        device = named[0] if named else self._library.query_devices(kind="output")
        stream = self._library.RawOutputStream(
            device=device["index"],
            samplerate=device["default_samplerate"],
            channels=min(2, device["max_output_channels"]),
            dtype="int16",
            latency=BUFFER_SECONDS,
        )
        try:
            stream.start()
        except self._library.PortAudioError:
            stream.close()
            raise
        return stream

    def levels(self) -> tuple[int, int]:
        with self._noticing_loss():
            room: int = self._stream.write_available
        self._capacity = max(self._capacity, room)
        # PulseAudio reports an empty buffer just after its first filling. No device outruns the clock.
        most_heard = round((time.monotonic() - self._first_write_at) * self.rate * _FASTEST_DEVICE_CLOCK)
        return room, max(self._capacity - room, self._written - most_heard)

    def write(self, samples: Samples) -> None:
        if not self._written:
            self._first_write_at = time.monotonic()
        self._written += len(samples)
        with self._noticing_loss():
            self._stream.write(np.repeat(samples, self._stream.channels).tobytes())

    def close(self) -> None:
        with self._library_lock:
            self._stream.abort(ignore_errors=True)
            self._stream.close(ignore_errors=True)
            DeviceOutput._open_count -= 1

    @contextmanager
    def _noticing_loss(self) -> Iterator[None]:
        try:
            yield
        except self._library.PortAudioError as error:
            DeviceOutput._devices_changed = True
            raise DeviceLost from error


def _import_sounddevice() -> Any:
    """Imported late: it loads PortAudio and scans the devices, which is slow and may fail."""
    try:
        import sounddevice
    except (OSError, ImportError) as error:
        raise RedraftError(
            "There is no sound because the PortAudio library is missing (on Debian and Ubuntu: libportaudio2)."
        ) from error
    except Exception as error:  # Its own error type cannot be named when the import fails.
        raise RedraftError(f"There is no sound because the sound system did not start: {error}.") from error
    return sounddevice
