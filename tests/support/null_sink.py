"""A private PulseAudio server with a null sink: a real-time sound device for machines with no sound card.

    with null_sink() as sink, sink.recording() as recording:
        subprocess.run([sys.executable, "-c", "...play..."], env=sink.environment)
    recording.samples  # mono, at RATE

Play in a child process: ALSA reads its configuration once per process. No real device is touched.
"""

import os
import shutil
import subprocess
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest

RATE = 44100


def wait_until(condition, seconds=30):
    """The limit only keeps a broken test from hanging."""
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "the condition was never met"
        time.sleep(0.005)


class Recording:
    def __init__(self, file):
        self.file = file
        self.samples = None

    def await_more(self, seconds):
        wanted = self.file.stat().st_size + seconds * RATE * 4
        wait_until(lambda: self.file.stat().st_size >= wanted)


class NullSink:
    def __init__(self, folder):
        self._folder = folder
        self._socket = folder / "socket"
        self._server = None
        alsa_configuration = folder / "alsa.conf"
        alsa_configuration.write_text("pcm.default { type pulse }\nctl.default { type pulse }\n")
        self.variables = {
            "PULSE_SERVER": f"unix:{self._socket}",
            "PULSE_COOKIE": str(folder / "cookie"),
            "PULSE_RUNTIME_PATH": str(folder / "run"),
            "PULSE_STATE_PATH": str(folder / "state"),
            "ALSA_CONFIG_PATH": str(alsa_configuration),
        }

    @property
    def environment(self):
        return os.environ | self.variables

    def start(self):
        self._socket.unlink(missing_ok=True)
        self._server = subprocess.Popen(
            [
                *("pulseaudio", "-n", "--daemonize=no", "--exit-idle-time=-1", "--use-pid-file=no", "--disable-shm"),
                *("-L", f"module-null-sink sink_name=null format=s16le rate={RATE} channels=2 norewinds=1"),
                *("-L", f"module-native-protocol-unix socket={self._socket} auth-anonymous=1"),
            ],
            env=self.environment | {"HOME": str(self._folder), "DBUS_SESSION_BUS_ADDRESS": "disabled:"},
            stderr=subprocess.DEVNULL,
        )
        wait_until(lambda: self._socket.exists() or self._server.poll() is not None)
        assert self._server.poll() is None, "pulseaudio did not start"

    def stop(self):
        if self._server:
            self._server.terminate()
            self._server.wait()

    def plug_in(self, name):
        """Another sink, which becomes the system's output. Returns what `unplug` takes."""
        module = self._control("load-module", "module-null-sink", f"sink_name={name}", f"rate={RATE}", "norewinds=1")
        self._control("set-default-sink", name)
        return module

    def unplug(self, module):
        self._control("unload-module", module)

    def _control(self, *arguments):
        return subprocess.check_output(["pactl", *arguments], env=self.environment, text=True).strip()

    @contextmanager
    def recording(self, name="null"):
        recording = Recording(self._folder / "recording.raw")
        command = ["parec", "-d", f"{name}.monitor", "--format=s16le", f"--rate={RATE}", "--channels=2"]
        with recording.file.open("wb") as file:
            recorder = subprocess.Popen([*command, "--latency-msec=20"], stdout=file, env=self.environment)
        try:
            recording.await_more(0.02)
            yield recording
            recording.await_more(0.2)
        finally:
            recorder.terminate()
            recorder.wait()
        recording.samples = np.fromfile(recording.file, "<i2")[::2]


@contextmanager
def null_sink():
    if not (shutil.which("pulseaudio") and shutil.which("parec")):
        pytest.skip("pulseaudio and parec are needed to test real playback")
    # Not pytest's tmp_path, which can be too long for a socket's name.
    with tempfile.TemporaryDirectory(prefix="sink") as folder:
        sink = NullSink(Path(folder))
        try:
            sink.start()
            yield sink
        finally:
            sink.stop()
