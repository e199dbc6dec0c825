"""Asks the system where sound can go. Unlike PortAudio, it answers at once and while a stream is running."""

from __future__ import annotations

import ctypes
import struct
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple
from uuid import UUID


class Routes(NamedTuple):
    """A route is a device, or the headphone socket of one that also has loudspeakers."""

    default: str
    present: frozenset[str]


def lookout() -> Callable[[], Routes | None]:
    """It gives None where the system cannot tell, as with bare ALSA."""
    system = {"darwin": CoreAudio, "win32": WindowsAudio}.get(sys.platform, PulseAudio)
    connection: Any = None

    def look() -> Routes | None:
        nonlocal connection
        try:
            connection = connection or system()
            routes: Routes = connection.routes()
        except (OSError, ImportError):
            connection = None
            return None
        return routes

    return look


def _routes(default: str, devices: dict[str, bool]) -> Routes:
    """From whether each device is using its headphone socket."""
    sockets = {device: f"{device}/headphones" for device, on_headphones in devices.items() if on_headphones}
    return Routes(sockets.get(default, default), frozenset([*devices, *sockets.values()]))


class PulseAudio:
    """Also PipeWire. Both move a stream to the loudspeakers by themselves, and PortAudio never learns of it."""

    def __init__(self) -> None:
        import pulsectl

        self._errors = pulsectl.PulseError, pulsectl.PulseDisconnected
        self._server = pulsectl.Pulse("Redraft", connect=False)
        with self._noticing_loss():
            self._server.connect(autospawn=False, timeout=1)

    def routes(self) -> Routes:
        with self._noticing_loss():
            default, sinks = self._server.server_info().default_sink_name, self._server.sink_list()
        return _routes(default, {s.name: bool(s.port_active) and "head" in s.port_active.name.lower() for s in sinks})

    @contextmanager
    def _noticing_loss(self) -> Iterator[None]:
        try:
            yield
        except self._errors as error:
            self._server.close()
            raise OSError from error


class CoreAudio:
    _SYSTEM = 1
    _UTF_8 = 0x08000100

    def __init__(self) -> None:
        self._audio = ctypes.CDLL("/System/Library/Frameworks/CoreAudio.framework/CoreAudio")
        self._strings = ctypes.CDLL("/System/Library/Frameworks/CoreFoundation.framework/CoreFoundation")
        # With no run loop of ours to wait for, it keeps its own lists up to date.
        no_loop = ctypes.byref(ctypes.c_void_p())
        self._audio.AudioObjectSetPropertyData(self._SYSTEM, self._address(b"rnlp", b"glob"), 0, None, 8, no_loop)

    def routes(self) -> Routes:
        outputs = [one for one in self._numbers(self._SYSTEM, b"dev#") if self._numbers(one, b"stm#", b"outp")]
        names = {device: self._lasting_name(device) for device in outputs}
        default = next(iter(self._numbers(self._SYSTEM, b"dOut")), 0)
        headphones = [int.from_bytes(b"hdpn")]
        sockets = {name: self._numbers(device, b"ssrc", b"outp") == headphones for device, name in names.items()}
        return _routes(names.get(default, ""), sockets)

    def _lasting_name(self, device: int) -> str:
        """A device gets a new number each time it is plugged in."""
        string = ctypes.c_void_p(int.from_bytes(self._property(device, b"uid ", b"glob"), sys.byteorder))
        if not string:
            return str(device)
        text = ctypes.create_string_buffer(1024)
        self._strings.CFStringGetCString(string, text, ctypes.c_long(len(text)), self._UTF_8)
        self._strings.CFRelease(string)
        return text.value.decode(errors="replace")

    def _numbers(self, owner: int, selector: bytes, scope: bytes = b"glob") -> list[int]:
        return memoryview(self._property(owner, selector, scope)).cast("I").tolist()

    def _property(self, owner: int, selector: bytes, scope: bytes) -> bytes:
        """Empty if it has none such."""
        address, size = self._address(selector, scope), ctypes.c_uint32()
        if self._audio.AudioObjectGetPropertyDataSize(owner, address, 0, None, ctypes.byref(size)) or not size.value:
            return b""
        value = ctypes.create_string_buffer(size.value)
        failed = self._audio.AudioObjectGetPropertyData(owner, address, 0, None, ctypes.byref(size), value)
        return b"" if failed else value.raw[: size.value]

    @staticmethod
    def _address(selector: bytes, scope: bytes) -> bytes:
        return struct.pack("3I", int.from_bytes(selector), int.from_bytes(scope), 0)


class WindowsAudio:
    """Through COM, whose methods are known by their place in an interface."""

    _ENUMERATOR_CLASS = UUID("BCDE0395-E52F-467C-8E3D-C4579291692E")
    _ENUMERATOR_INTERFACE = UUID("A95664D2-9614-4F35-A746-DE8DB63617E6")
    _RELEASE, _ENUM_ENDPOINTS, _GET_DEFAULT_ENDPOINT, _GET_COUNT, _ITEM, _GET_ID = 2, 3, 4, 3, 4, 5
    _RENDER, _ACTIVE, _MULTIMEDIA, _APARTMENT_THREADED, _IN_PROCESS = 0, 1, 1, 2, 1

    def __init__(self) -> None:
        self._com = ctypes.CDLL("ole32")
        self._com.CoInitializeEx(None, self._APARTMENT_THREADED)
        self._enumerator = ctypes.c_void_p()
        kind, interface = self._ENUMERATOR_CLASS.bytes_le, self._ENUMERATOR_INTERFACE.bytes_le
        if self._com.CoCreateInstance(kind, None, self._IN_PROCESS, interface, ctypes.byref(self._enumerator)) < 0:
            raise OSError("Windows has no list of sound devices")

    def routes(self) -> Routes:
        default, count = "", ctypes.c_uint()
        with suppress(OSError):  # There may be none.
            default = self._identity(self._enumerator, self._GET_DEFAULT_ENDPOINT, self._RENDER, self._MULTIMEDIA)
        with self._object(self._enumerator, self._ENUM_ENDPOINTS, self._RENDER, self._ACTIVE) as devices:
            self._call(devices, self._GET_COUNT, result=count)
            return Routes(default, frozenset(self._identity(devices, self._ITEM, at) for at in range(count.value)))

    def _identity(self, owner: ctypes.c_void_p, method: int, *numbers: int) -> str:
        text = ctypes.c_wchar_p()
        with self._object(owner, method, *numbers) as device:
            self._call(device, self._GET_ID, result=text)
        identity = text.value or ""
        self._com.CoTaskMemFree(text)
        return identity

    @contextmanager
    def _object(self, owner: ctypes.c_void_p, method: int, *numbers: int) -> Iterator[ctypes.c_void_p]:
        made = ctypes.c_void_p()
        self._call(owner, method, *numbers, result=made)
        try:
            yield made
        finally:
            self._call(made, self._RELEASE)

    @staticmethod
    def _call(owner: ctypes.c_void_p, method: int, *numbers: int, result: Any = None) -> None:
        methods = ctypes.cast(owner, ctypes.POINTER(ctypes.POINTER(ctypes.c_void_p)))[0]
        results = [] if result is None else [ctypes.byref(result)]
        kinds = [*[ctypes.c_uint] * len(numbers), *[ctypes.c_void_p] * len(results)]
        if ctypes.CFUNCTYPE(ctypes.c_int32, ctypes.c_void_p, *kinds)(methods[method])(owner, *numbers, *results) < 0:
            raise OSError("Windows did not tell of its sound devices")
