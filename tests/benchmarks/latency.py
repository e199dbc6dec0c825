"""From a key or a pedal to sound at a PulseAudio null sink, through the real window, against the device's own latency.

    xvfb-run python -m tests.benchmarks.latency [ROUNDS]

The device's own latency is that of a bare PortAudio stream with its default settings, already running: from handing it
a sound to that sound at the sink. One recorder of the sink times both, in turns. The key is a Qt event. The pedal is a
simulated hidapi device, read by the real reader. Each round opens a new window, and rests the device once.
"""

import os
import random
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections import defaultdict
from pathlib import Path

from tests.support.null_sink import RATE, null_sink

PRESSES, REST_SECONDS, SECONDS = 5, 4.0, 120

BARE_STREAM = """
import sys, sounddevice
level = b"\\0"
def fill(buffer, *_):
    buffer[:] = level * len(buffer)
with sounddevice.RawOutputStream(channels=2, dtype="int16", callback=fill) as stream:
    print(stream.latency, flush=True)
    for line in sys.stdin:
        level = bytes([int(line)])
"""
SIMULATED_HIDAPI = """
import os
def enumerate(vendor=0, product=0):
    pedal = dict(path=b"1", vendor_id=0x05F3, product_id=0xFF, product_string="", usage_page=12, usage=3)
    return [pedal] * (vendor in (0, 0x05F3))
class device:
    def open_path(self, path):
        self.pipe = os.open(os.environ["PEDAL"], os.O_RDWR | os.O_NONBLOCK)
    def set_nonblocking(self, _): pass
    def close(self): pass
    def read(self, _):
        try:
            return os.read(self.pipe, 2)
        except BlockingIOError:
            return b""
"""
SHORT_REST = f"""
import sys
if "editor.audio.loudspeaker" in sys.orig_argv:
    from editor.audio.loudspeaker import speaker
    speaker.REST_AFTER_SECONDS = {REST_SECONDS}
"""


class Ear:
    """Notes when the sink turns loud or silent."""

    def __init__(self, sink):
        command = f"parec -d null.monitor --format=s16le --rate={RATE} --channels=2 --latency-msec=5".split()
        self.recorder = subprocess.Popen(command, stdout=subprocess.PIPE, env=sink.environment, bufsize=0)
        self.changes = [(0.0, False)]
        threading.Thread(target=self._listen, daemon=True).start()

    def _listen(self):
        while block := self.recorder.stdout.read(1 << 16):
            if (loud := bool(block.strip(b"\0"))) != self.changes[-1][1]:
                self.changes.append((time.monotonic(), loud))

    def wait_ms(self, since, loud):
        return next(1000 * (at - since) for at, state in self.changes if at > since and state == loud)


def drive(job, first):
    """In a process of its own. Prints when each press and release was made."""
    from PySide6.QtCore import QEventLoop, Qt, QTimer
    from PySide6.QtTest import QTest
    from PySide6.QtWidgets import QApplication

    from editor.ui.shell.launch import prepare
    from editor.ui.shell.window import Window

    def idle(seconds):
        loop = QEventLoop()
        QTimer.singleShot(round(1000 * seconds), loop.quit)
        loop.exec()

    def play_and_pause(means, when):
        for is_playing in (True, False):
            began = time.monotonic()
            if means == "key":
                QTest.keyClick(window.page.view, Qt.Key.Key_F9)
            else:
                os.write(pedal, bytes([2 * is_playing, 0]))
            idle(random.uniform(0.4, 0.5))
            print(began, int(is_playing), f"{means}, {when if is_playing else 'to silence'}", flush=True)

    pedal = os.open(os.environ["PEDAL"], os.O_RDWR)
    prepare(QApplication([]))
    window = Window()
    window.show()
    window.open_path(Path(job))
    while window.page is None:
        idle(0.01)
    idle(2)
    play_and_pause(first, "first play")
    for _ in range(PRESSES):
        play_and_pause("key", "at work")
        play_and_pause("pedal", "at work")
    idle(REST_SECONDS + 1.5)
    play_and_pause(first, "after a long pause")
    window.run("faster")
    while window.page.playback.sound_worker.busy:
        idle(0.1)
    for _ in range(2):
        play_and_pause(first, "at speed 1.1")
    window.run("normal-speed")
    window.close()


def time_the_bare_stream(sink, ear):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen([sys.executable, "-c", BARE_STREAM], env=sink.environment, bufsize=0, **pipes) as bare:
        bare.stdout.readline()
        for _ in range(PRESSES):
            time.sleep(random.uniform(0.3, 0.4))
            began = time.monotonic()
            bare.stdin.write(b"16\n")
            time.sleep(0.3)
            bare.stdin.write(b"0\n")
            yield ear.wait_ms(began, True)
        time.sleep(0.3)


def build(folder):
    from editor.audio.cache import cached_audio
    from tests.editor.audio.sounds import noise, write_wav
    from tests.support.jobs import make_job, sentence

    audio = write_wav(folder / "talk.wav", noise(SECONDS * 16_000), 16_000)
    cached_audio(audio)
    (folder / "hidraw.py").write_text(SIMULATED_HIDAPI)
    (folder / "sitecustomize.py").write_text(SHORT_REST)
    os.mkfifo(folder / "pedal")
    lattices = [sentence("the patient was seen in clinic today " * 3)] * 20
    return make_job(folder / "talk.redraft", *lattices, audio=audio)


def main(rounds):
    own, waits = [], defaultdict(list)
    with tempfile.TemporaryDirectory() as scratch, null_sink() as sink:
        os.environ["REDRAFT_HOME"] = scratch
        job, ear = build(Path(scratch)), Ear(sink)
        paths = os.pathsep.join([scratch, str(Path(__file__).parents[2])])
        environment = sink.environment | {"PYTHONPATH": paths, "PEDAL": f"{scratch}/pedal"}
        for number in range(rounds):
            own += time_the_bare_stream(sink, ear)
            command = [sys.executable, "-m", "tests.benchmarks.latency", job, ("key", "pedal")[number % 2]]
            for line in subprocess.check_output(command, env=environment, text=True).splitlines():
                began, loud, case = line.split(maxsplit=2)
                waits[case].append(ear.wait_ms(float(began), loud == "1"))
        ear.recorder.terminate()
        ear.recorder.wait()
    latency = statistics.median(own)
    allowed = 1.5 * latency + 20
    print(f"The device's own latency: {latency:.0f} ms (median of {len(own)}). 1.5 times that and 20: {allowed:.0f} ms")
    for case, times in sorted(waits.items()):
        median = statistics.median(times)
        ratios = f"{median / latency:.2f} times its own, {median / allowed:.2f} of the allowance"
        print(f"{case:28}{median:4.0f} ms, {ratios} (median of {len(times)}; slowest {max(times):.0f} ms)")


if __name__ == "__main__":
    if len(sys.argv) == 3:
        drive(*sys.argv[1:])
    else:
        main(int(sys.argv[1]) if sys.argv[1:] else 6)
