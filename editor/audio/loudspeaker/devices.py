"""PortAudio's outputs: which to offer, which one a stored name means, and how to open it."""

from __future__ import annotations

import re
from collections.abc import Callable
from contextlib import suppress
from itertools import product
from typing import Any

from editor.audio.loudspeaker.messages import Unplugged
from lattice.base.errors import RedraftError

Device = dict[str, Any]

_WASAPI, _DIRECT_SOUND, _MME, _WDM_KS = "Windows WASAPI", "Windows DirectSound", "MME", "Windows WDM-KS"
_SOCKET_NUMBER = re.compile(r"(?<=\()\d+- |(?<=\(hw:)\d+")
_MME_NAME_LENGTH = 31
_SOUND_SERVERS = ("default", "pulse", "pipewire")
_COMMON_RATES = (48_000, 44_100, 16_000)
_LEAST_LATENCY_SECONDS = 0.03
_NO_DEVICE = "There is no sound because no output device can be opened. Connect one and play again."


class Devices:
    """As they were when it was made. PortAudio looks only as it starts, so no stream may be open then."""

    _has_looked = False

    def __init__(self) -> None:
        self._library = library = _import_sounddevice()
        self.Error: type[Exception] = library.PortAudioError
        try:
            if Devices._has_looked:  # sounddevice has no public way to restart it.
                with suppress(self.Error):
                    library._terminate()
                library._initialize()
            Devices._has_looked = True
            hosts, devices = library.query_hostapis(), library.query_devices()
        except self.Error as error:
            raise RedraftError(f"There is no sound because the sound system did not start: {error}.") from error
        self._by_host: dict[str, list[Device]] = {}
        for device in devices:
            if device["max_output_channels"]:
                self._by_host.setdefault(hosts[device["hostapi"]]["name"], []).append(device)
        # Windows shows each device through four interfaces. MME cuts names short, and WDM-KS needs a device to itself.
        self._host = next((host for host in (_WASAPI, _DIRECT_SOUND, _MME) if host in self._by_host), None)
        if self._host:
            self._offered = self._by_host[self._host]
        else:
            self._offered = [one for host, some in self._by_host.items() if host != _WDM_KS for one in some]
        defaults = [host["default_output_device"] for host in hosts if self._host in (None, host["name"])]
        self.default = next((one for index in defaults for one in self._offered if one["index"] == index), None)

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys(device["name"] for device in self._offered))

    def follows_system(self, name: str) -> bool:
        """Whether the name stands for whichever output the system has chosen."""
        mappers = [self._by_host[host][0]["name"] for host in (_MME, _DIRECT_SOUND) if host in self._by_host]
        return name in ("", *_SOUND_SERVERS, *mappers)

    def find(self, name: str) -> Device:
        """Earlier releases stored the name from any of Windows' interfaces."""
        for means in (str.__eq__, _is_in_another_socket, _is_cut_from, self._is_kernel_name_of):
            alike = [device for device in self._offered if means(name, device["name"])]
            if len({device["name"] for device in alike}) == 1:
                return alike[0]
        if not self.follows_system(name):
            raise Unplugged(
                f"There is no sound because “{name}” is not connected. "
                "Connect it, or choose another under Audio › Device, channel and steps."
            )
        if self.default is None:
            raise RedraftError(_NO_DEVICE)
        return self.default

    def open(self, device: Device, callback: Callable[..., None]) -> Any:
        """A stream that has not started, in the first format that the device takes."""
        most = device["max_output_channels"]
        rates, layouts = (round(device["default_samplerate"]), *_COMMON_RATES), (min(2, most), most)
        for channels, rate in dict.fromkeys(product(layouts, rates)):
            with suppress(self.Error):
                return self._library.RawOutputStream(
                    device=device["index"],
                    samplerate=rate,
                    channels=channels,
                    dtype="int16",
                    latency=max(device["default_high_output_latency"], _LEAST_LATENCY_SECONDS),
                    extra_settings=self._library.WasapiSettings(auto_convert=True) if self._host == _WASAPI else None,
                    callback=callback,
                )
        raise RedraftError(_NO_DEVICE)

    def _is_kernel_name_of(self, stored: str, name: str) -> bool:
        """WDM-KS has "Speakers (Realtek HD Audio output)" for "Speakers (Realtek(R) Audio)"."""
        parts = re.match(r"(.+? \()(?:\d+- )?(\w+)", name)
        is_listed = any(device["name"] == stored for device in self._by_host.get(_WDM_KS, ()))
        return is_listed and parts is not None and stored.startswith(parts[1]) and parts[2] in stored


def _is_in_another_socket(stored: str, name: str) -> bool:
    """Windows then calls a device "Headset (2- Maker)", and ALSA gives it another card number."""
    return _SOCKET_NUMBER.sub("", stored) == _SOCKET_NUMBER.sub("", name)


def _is_cut_from(stored: str, name: str) -> bool:
    return stored.rstrip() == name[:_MME_NAME_LENGTH].rstrip()


def _import_sounddevice() -> Any:
    try:
        import sounddevice
    except (OSError, ImportError) as error:
        raise RedraftError(
            "There is no sound because the PortAudio library is missing (on Debian and Ubuntu: libportaudio2)."
        ) from error
    except Exception as error:  # Its own error type cannot be named when the import fails.
        raise RedraftError(f"There is no sound because the sound system did not start: {error}.") from error
    return sounddevice
