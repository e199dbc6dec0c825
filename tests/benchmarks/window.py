"""The window on a four-hour job of 40,000 words, while audio plays into a PulseAudio null sink.

    xvfb-run python -m tests.benchmarks.window ../shared/data/kaldi/english-chain [FOLDER]

The job repeats that decode's lattices over a steady tone, in which any dropout shows. A FOLDER keeps it for the next
run. The exit status is 1 if a keystroke is too slow, memory too high, or the sound drops out.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
import wave
from collections import defaultdict
from dataclasses import replace
from itertools import cycle
from pathlib import Path

import numpy as np
from PySide6.QtCore import QAbstractEventDispatcher, QEventLoop, Qt, QTimer
from PySide6.QtGui import QTextCursor
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QTextEdit

HOURS, WORDS, TONE_RATE = 4, 40_000, 8000
MOST_TIMES_BARE, MOST_MEGABYTES = 1.5, 400
PLACES = {"start": 0, "middle": 0.5, "end": 1}
BURSTS = ["the ", "quick ", "brown ", "foz\bx ", "jumps ", "ovet\br\n\b ", "the ", "lazu\by\n\b ", "dof\bg\n\b "]
KINDS = {" ": "space", "\b": "Backspace", "\n": "Enter"}
HEADINGS = "median   bare ratio  mean  worst   bare"
Times = list[list[float]]
"""For each key, by the clock and in the thread's processor time."""


def build(decode: Path, folder: Path) -> Path:
    from editor.audio.cache import cached_audio
    from editor.document.source import Recording
    from editor.importers.kaldi.source import read_kaldi_source
    from editor.job.creating import create_job

    second = (8000 * np.sin(2 * np.pi * 400 * np.arange(TONE_RATE) / TONE_RATE)).astype("<i2").tobytes()
    with wave.open(str(folder / "tone.wav"), "wb") as file:
        file.setparams((1, 2, TONE_RATE, 0, "NONE", ""))
        for _ in range(HOURS * 60):
            file.writeframes(second * 60)
    cached_audio(folder / "tone.wav")
    source, lattices, words = read_kaldi_source(decode), [], 0
    for segment in cycle(source.segments):
        lattices.append(segment)
        words += len(segment.lattice.best_path().words)
        if words >= WORDS:
            break
    pace = HOURS * 3600 / sum(segment.duration_seconds for segment in lattices)
    segments, offset = [], 0.0
    for number, segment in enumerate(lattices):
        lattice = replace(segment.lattice, frame_shift=segment.lattice.frame_shift * pace)
        seconds = lattice.duration_seconds
        segments.append(
            replace(
                segment,
                id=str(number),
                recording="tone",
                offset_seconds=offset,
                duration_seconds=seconds,
                lattice=lattice,
            )
        )
        offset += seconds
    source = replace(source, recordings=[Recording("tone", folder / "tone.wav")], segments=segments, warnings=[])
    create_job(folder / "long.redraft", source, profile="parliament")
    return folder / "long.redraft"


def idle(milliseconds: int) -> float:
    """Runs the event loop. Returns the longest time, in ms of this thread, for which a key would have had to wait."""
    loop, dispatcher, woke, longest = QEventLoop(), QAbstractEventDispatcher.instance(), time.thread_time(), 0.0

    def note_sleep() -> None:
        nonlocal woke, longest
        woke, longest = time.thread_time(), max(longest, time.thread_time() - woke)

    dispatcher.aboutToBlock.connect(note_sleep)
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()
    dispatcher.aboutToBlock.disconnect(note_sleep)
    note_sleep()
    return 1000 * longest


def keystrokes_ms(editors: list[QTextEdit], share: float, bursts: list[str]) -> list[dict[str, Times]]:
    """From the key to the end of the painting that it causes, at a typist's pace, by kind of key.

    The editors take turns word by word, so that other load on the machine falls on both.
    """
    times = [defaultdict(list) for _ in editors]
    for editor in editors:
        cursor = editor.document().find(" ", round(share * (editor.document().characterCount() - 200)))
        cursor.clearSelection()
        editor.setTextCursor(cursor)
    idle(500)
    for burst in bursts:
        for editor, taken in zip(editors, times, strict=True):
            editor.window().raise_()
            editor.window().activateWindow()
            idle(100)
            for key in burst:
                began = np.array([time.perf_counter(), time.thread_time()])
                QTest.keyClick(editor, {"\n": Qt.Key.Key_Return, "\b": Qt.Key.Key_Backspace}.get(key, key))
                QApplication.sendPostedEvents()
                taken["any key"].append(1000 * ([time.perf_counter(), time.thread_time()] - began))
                taken[KINDS.get(key, "letter")].append(taken["any key"][-1])
                taken["between keys"].append([idle(400 if key == " " else 90)] * 2)
    return times


def compare(what: str, own: Times, bare: Times) -> float:
    """Returns the ratio by the clock. Processor time is steadier under load, but leaves out waiting for the screen."""
    columns = []
    for ours, theirs in zip(np.transpose(own), np.transpose(bare), strict=True):
        a, b = np.median(ours), np.median(theirs)
        columns.append(f"{a:6.2f} {b:6.2f} {a / b:5.2f} {np.mean(ours):5.1f} {max(ours):6.1f} {max(theirs):6.1f}")
    print(f"{what:26}{'  |'.join(columns)}")
    return np.median(own, axis=0)[0] / np.median(bare, axis=0)[0]


def peak_megabytes() -> int:
    return int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]) // 1024


def measure(job: Path) -> bool:
    from editor.ui.shell.launch import prepare
    from editor.ui.shell.window import Window
    from lattice.warm_up import warm_up

    prepare(QApplication([]))
    window = Window()
    window.show()
    idle(100)
    began = time.perf_counter()
    window.open_path(job)
    while window.page is None:
        idle(1)
    view = window.page.view
    view.repaint()
    print(f"Opening: {time.perf_counter() - began:.2f} s")
    warm_up()  # Enough work loads the compiler sooner or later, and its memory counts.
    window.page.playback.play((0, 0.0))
    bare = QTextEdit(font=view.font())
    bare.setPlainText(view.toPlainText())
    bare.resize(view.size())
    bare.show()
    print(f"{'Milliseconds':26}{'by the clock':41}|of processor time\n{'':26}{HEADINGS}  |{HEADINGS}")
    ratios, kinds = [], defaultdict(lambda: ([], []))
    for place, share in PLACES.items():
        own, theirs = keystrokes_ms([view, bare], share, BURSTS)
        ratios.append(compare(f"A key at the {place}", own.pop("any key"), theirs["any key"]))
        for kind in own:
            kinds[kind][0].extend(own[kind])
            kinds[kind][1].extend(theirs[kind])
    for kind, times in kinds.items():
        compare(f"  {kind}", *times)
    peak = peak_megabytes()
    print(f"Peak memory, with the compiler and the bare editor: {peak} MB")
    # Both hold the same words, the first 10,000 of them as one paragraph.
    text = view.toPlainText()
    end = sum(len(word) + 1 for word in text.split()[:10_000])
    for editor in (view, bare):
        cursor = QTextCursor(editor.document())
        cursor.setPosition(end, QTextCursor.MoveMode.KeepAnchor)
        cursor.insertText(text[:end].replace("\n", " "))
    window.page.binding.flush()
    window.page.job.end_run()
    own, theirs = keystrokes_ms([view, bare], 0.1, ["so\n\b "] * 4)
    for kind in ("letter", "Enter"):
        compare(f"  {kind} in 10,000 words", own[kind], theirs[kind])
    bare.close()
    began = time.perf_counter()
    window.close()
    print(f"Closing: {time.perf_counter() - began:.2f} s. Peak memory in the end: {peak_megabytes()} MB")
    return max(ratios) <= MOST_TIMES_BARE and peak < MOST_MEGABYTES


def dropouts(samples: np.ndarray) -> int:
    """Stretches of 2.5 ms, one period of the tone, in which it is missing."""
    loud = np.flatnonzero(np.abs(samples) > 4000)
    periods = samples[loud[0] : loud[-1]][: (loud[-1] - loud[0]) // 111 * 111].reshape(-1, 111)
    return int((np.diff((np.abs(periods).max(axis=1) < 4000).astype(int)) == 1).sum())


def main(path: Path, kept: Path | None = None) -> bool:
    if path.suffix == ".redraft":
        return measure(path)
    from tests.support.null_sink import RATE, null_sink  # It brings pytest, which is no part of the window's memory.

    with tempfile.TemporaryDirectory() as scratch, null_sink() as sink:
        folder = kept or Path(scratch)
        folder.mkdir(exist_ok=True)
        os.environ["REDRAFT_HOME"] = str(folder / "home")
        shutil.rmtree(folder / "home" / "data", ignore_errors=True)
        built = folder / "long.redraft" if (folder / "long.redraft").exists() else build(path, folder)
        command = [sys.executable, "-m", "tests.benchmarks.window", shutil.copy(built, Path(scratch) / "typed.redraft")]
        with sink.recording() as recording:
            failed = subprocess.run(command, env=sink.environment, check=False).returncode
    print(f"{dropouts(recording.samples)} dropouts in {np.count_nonzero(recording.samples) / RATE:.0f} s of sound")
    return not (failed or dropouts(recording.samples))


if __name__ == "__main__":
    sys.exit(not main(*map(Path, sys.argv[1:])))
