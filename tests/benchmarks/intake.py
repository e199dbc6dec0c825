"""What recognising in the background costs a typist: `python -m tests.benchmarks.intake`, on Linux.

Keys are timed while Whisper works, and while its processes are suspended, in turns.
"""

import os
import signal
import statistics
import tempfile
import time
from pathlib import Path

import numpy as np
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from editor.office.intake.lookout import Lookout
from editor.office.intake.marks import mark_handled
from editor.ui.shell.launch import prepare
from editor.ui.shell.window import Window
from tests.support.intake import descendants
from tests.support.jobs import BILL, make_job
from tests.support.whisper import demo_sound, write_sound

RECORDINGS, ROUNDS = 2000, 20


def wait(seconds):
    end = time.monotonic() + seconds
    while time.monotonic() < end:
        QApplication.processEvents()
        time.sleep(0.005)


def looking(folder):
    for number in range(RECORDINGS):
        (recording := folder / f"{number}.wav").write_bytes(b"%d" % number)
        mark_handled(recording)
    lookout = Lookout(folder)
    for name in ("first", "second", "third"):
        began = time.process_time()
        assert not lookout.arrivals()
        print(f"The {name} look at {RECORDINGS:,} recordings with jobs: {1000 * (time.process_time() - began):.0f} ms")


def typing(folder):
    prepare(application := QApplication([]))
    write_sound(folder / "long.wav", np.tile(demo_sound(), 20))
    window = Window()
    window.settings.work_folder = str(folder)
    window.show()
    window.open_path(make_job(folder / "talk.redraft", *[BILL] * 200))
    window.intake.begin()
    while not (window.page and any(os.getpriority(os.PRIO_PROCESS, one) >= 17 for one in descendants(os.getpid()))):
        wait(0.2)
    wait(10)
    times = {signal.SIGSTOP: [], signal.SIGCONT: []}
    for _ in range(ROUNDS):
        for number, taken in times.items():
            for process in descendants(window.intake._child.id):
                os.kill(process, number)
            for letter in "some words ":
                began = time.perf_counter()
                QTest.keyClicks(window.page.view, letter)
                application.processEvents()
                taken.append(1000 * (time.perf_counter() - began))
                wait(0.04)
    for name, taken in zip(("suspended", "at work"), times.values(), strict=True):
        print(f"A key, {name}: median {statistics.median(taken):.1f} ms, 95% within {np.percentile(taken, 95):.1f}")
    began = time.perf_counter()
    window.close()
    print(f"Quitting: {time.perf_counter() - began:.2f} s, under a load of {os.getloadavg()[0]:.1f}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["REDRAFT_HOME"] = scratch
        for measure in (looking, typing):
            (place := Path(scratch) / measure.__name__).mkdir()
            measure(place)
