"""PortAudio as its source and its users' reports describe it on Windows and macOS. No real device was at hand."""

from types import SimpleNamespace

import numpy as np

from editor.audio.loudspeaker.routes import Routes

SPEAKERS, HEADSET = "Speakers (Realtek(R) Audio)", "Headset Earphone (Jabra EVOLVE 20 MS)"
MAPPER, PRIMARY = "Microsoft Soundmapper - Output", "Primärer Soundtreiber"
KERNEL_SPEAKERS = "Speakers (Realtek HD Audio output)"
BLOCK = 480


class PortAudioError(Exception):
    pass


class Computer:
    """Stands in for the sounddevice module. Like PortAudio, it sees the devices only as it starts."""

    PortAudioError, WasapiSettings = PortAudioError, SimpleNamespace

    def __init__(self, system):
        self.system, self.plugged, self.default = system, [SPEAKERS], SPEAKERS
        self.rates, self.streams, self.opened = {48_000}, [], 0
        self._initialize()

    def plug_in(self, name):
        self.plugged.append(name)
        self.default = name

    def unplug(self, name):
        self.plugged.remove(name)
        self.default = self.plugged[-1]

    def routes(self):
        return Routes(self.default, frozenset(self.plugged))

    def run(self):
        """One block's time passes. Returns what each device played, if that was not silence."""
        played = {stream.name: stream.pull() for stream in self.streams if stream.active}
        return {name: samples[::2].tolist() for name, samples in played.items() if samples.any()}

    def _terminate(self):
        assert not self.streams, "PortAudio would close them behind our back"

    def _initialize(self):
        same = {name: name for name in self.plugged}
        hosts = {"Core Audio": same}
        if self.system == "windows":
            hosts = {
                "MME": {MAPPER: None} | {name[:31]: name for name in self.plugged},
                "Windows DirectSound": {PRIMARY: None} | same,
                "Windows WASAPI": same,
                "Windows WDM-KS": {KERNEL_SPEAKERS: SPEAKERS, "Output (Empty socket)": None},
            }
        self._hosts, self._devices = [], []
        for number, (host, names) in enumerate(hosts.items()):
            self._hosts.append({"name": host, "default_output_device": -1})
            for name, real in {"Microphone": None, **names}.items():
                if real == self.default:
                    self._hosts[-1]["default_output_device"] = len(self._devices)
                device = {"name": name, "index": len(self._devices), "hostapi": number, "real": real}
                device |= {"default_samplerate": 48_000.0, "default_high_output_latency": 0.01}
                self._devices.append(device | {"max_output_channels": 2 * (name != "Microphone")})

    def query_hostapis(self):
        return self._hosts

    def query_devices(self):
        return self._devices

    def RawOutputStream(self, device, samplerate, channels, dtype, latency, extra_settings=None, callback=None):
        found = self._devices[device]
        host = self._hosts[found["hostapi"]]["name"]
        assert callback, "a blocking stream of CoreAudio starts full of silence, twice its latency or more"
        assert not extra_settings or host == "Windows WASAPI"
        if host == "Windows WDM-KS" or found["real"] not in self.plugged:
            raise PortAudioError("Invalid device")
        if samplerate not in self.rates and not (extra_settings and extra_settings.auto_convert):
            raise PortAudioError("Invalid sample rate")
        self.opened += 1
        self.streams.append(Stream(self, found["real"], samplerate, channels, latency, callback))
        return self.streams[-1]


class Stream:
    def __init__(self, computer, name, samplerate, channels, latency, callback):
        self.computer, self.name, self.callback, self.started = computer, name, callback, False
        self.samplerate, self.channels, self.latency = samplerate, channels, latency

    @property
    def active(self):
        return self.started and self.name in self.computer.plugged

    def pull(self):
        buffer = bytearray(b"\x55" * BLOCK * 2 * self.channels)
        self.callback(buffer, BLOCK, SimpleNamespace(currentTime=7.0, outputBufferDacTime=7.1), None)
        return np.frombuffer(buffer, np.int16)

    def start(self):
        self.started = True

    def abort(self, ignore_errors):
        self.started = False

    def close(self, ignore_errors):
        self.computer.streams.remove(self)
