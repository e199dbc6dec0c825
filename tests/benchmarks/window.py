"""The window on a four-hour job of 40,000 words, while audio plays into a PulseAudio null sink.

    xvfb-run python -m tests.benchmarks.window ../shared/data/kaldi/english-chain

The job repeats that decode's lattices over a steady tone, in which any dropout shows.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
import wave
from dataclasses import replace
from itertools import cycle
from pathlib import Path

import numpy as np

from tests.null_sink import RATE, null_sink

HOURS, WORDS, TONE_RATE = 4, 40_000, 8000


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


def measure(job: Path) -> dict[str, object]:
    from PySide6.QtCore import QEventLoop, Qt, QTimer
    from PySide6.QtTest import QTest
    from PySide6.QtWidgets import QApplication, QTextEdit

    from editor.ui.shell.launch import prepare
    from editor.ui.shell.window import Window

    def idle(milliseconds: int) -> None:
        loop = QEventLoop()
        QTimer.singleShot(milliseconds, loop.quit)
        loop.exec()

    def keystrokes_ms(view: QTextEdit, share: float, text: str) -> list[float]:
        """From the key to the end of the painting that it causes, at a typist's pace."""
        view.window().raise_()
        cursor = view.document().find(" ", round(share * (view.document().characterCount() - 200)))
        cursor.clearSelection()
        view.setTextCursor(cursor)
        idle(500)
        times = []
        for letter in text:
            began = time.perf_counter()
            QTest.keyClick(
                view, Qt.Key.Key_Return if letter == "\n" else Qt.Key.Key_Backspace if letter == "\b" else letter
            )
            QApplication.sendPostedEvents()
            times.append(1000 * (time.perf_counter() - began))
            idle(400 if letter == " " else 90)
        return times

    prepare(QApplication([]))
    window = Window()
    window.show()
    idle(100)
    began = time.perf_counter()
    window.open_path(job)
    while window.page is None:
        idle(1)
    window.page.view.repaint()
    results: dict[str, object] = {"open_seconds": round(time.perf_counter() - began, 2)}
    view = window.page.view
    window.page.listening.play((0, 0.0))
    text = "the quick brown fox jumps over the lazy dog "
    ours = {share: keystrokes_ms(view, share, text) for share in (0, 0.5, 1)}
    results["peak_megabytes"] = int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]) // 1024
    bare = QTextEdit(font=view.font())
    bare.setPlainText(view.toPlainText())
    bare.resize(view.size())
    bare.show()
    for share, name in ((0, "start"), (0.5, "middle"), (1, "end")):
        theirs = np.median(keystrokes_ms(bare, share, text))
        own = np.median(ours[share])
        results[name] = (
            f"{own:.2f} ms against {theirs:.2f} ms: {own / theirs:.2f} times; slowest {max(ours[share]):.1f} ms"
        )
    # Both hold the same words, the first 10,000 of them as one paragraph.
    text = view.toPlainText()
    end = sum(len(word) + 1 for word in text.split()[:10_000])
    bare.setPlainText(text[:end].replace("\n", " ") + text[end:])
    view.cursor_over(0, end).insertText(text[:end].replace("\n", " "))
    theirs, own = (np.median(keystrokes_ms(editor, 0.1, "\n\b" * 6)) for editor in (bare, view))
    results["Enter and Backspace in 10,000 words"] = f"{own:.0f} ms against {theirs:.0f} ms"
    bare.close()
    window.close()
    return results


def dropouts(samples: np.ndarray) -> int:
    """Stretches of 2.5 ms, one period of the tone, in which it is missing."""
    loud = np.flatnonzero(np.abs(samples) > 4000)
    periods = samples[loud[0] : loud[-1]][: (loud[-1] - loud[0]) // 111 * 111].reshape(-1, 111)
    return int((np.diff((np.abs(periods).max(axis=1) < 4000).astype(int)) == 1).sum())


def main(path: Path) -> None:
    if path.suffix == ".redraft":
        print(json.dumps(measure(path), indent=1))
        return
    with tempfile.TemporaryDirectory() as scratch, null_sink() as sink:
        os.environ["REDRAFT_HOME"] = scratch
        job = build(path, Path(scratch))
        with sink.recording() as recording:
            subprocess.run([sys.executable, "-m", "tests.benchmarks.window", job], env=sink.environment, check=True)
        seconds = np.count_nonzero(recording.samples) / RATE
        print(f"{dropouts(recording.samples)} dropouts in {seconds:.0f} s of sound")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
