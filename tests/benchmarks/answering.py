"""The window while the recogniser works beside it and audio plays into a PulseAudio null sink.

    xvfb-run python -m tests.benchmarks.answering ../shared/data/speech/lecture.mp3

A typist goes from one doubtful word to the next, listens for a moment, and retypes every other one. The speech is
mixed with a steady tone, in which any dropout shows. Each letter also goes to a bare QTextEdit, between two of
the window's, so that both meet the same load.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from tests.benchmarks.whisper import sound_of
from tests.support.null_sink import RATE, null_sink
from tests.support.whisper import tiny_model, write_sound

PLACES = 40
LISTENING_MS, KEY_MS = 1500, 150
"""Some 80 words a minute, and a moment's listening at each place."""


def build(audio, folder):
    from editor.importers.whisper_recording import transcribe_with_whisper
    from editor.job.creating import create_job

    speech = sound_of(audio)
    tone = 1500 * np.sin(2 * np.pi * 400 * np.arange(len(speech)) / 16000)
    mixed = write_sound(folder / "talk.wav", 0.9 * speech + tone)
    source = transcribe_with_whisper(mixed, tiny_model(), profile="parliament", speakers=1)
    create_job(folder / "talk.redraft", source, profile="parliament")
    return folder / "talk.redraft"


def measure(job):
    from PySide6.QtCore import QEventLoop, QTimer
    from PySide6.QtTest import QTest
    from PySide6.QtWidgets import QApplication, QTextEdit

    from editor.assist.proposer import wider_search
    from editor.document.navigation import word_index
    from editor.ui.shell.launch import prepare
    from editor.ui.shell.window import Window

    def idle(milliseconds):
        loop = QEventLoop()
        QTimer.singleShot(milliseconds, loop.quit)
        loop.exec()

    def keystroke_ms(view, letter):
        """From the key to the end of the painting that it causes."""
        began = time.perf_counter()
        QTest.keyClick(view, letter)
        QApplication.sendPostedEvents()
        taken = 1000 * (time.perf_counter() - began)
        idle(KEY_MS // 2)
        return taken

    prepare(QApplication([]))
    window = Window()
    window.show()
    window.open_path(job)
    while window.page is None:
        idle(1)
    page, ready, ours, theirs = window.page, [], [], []
    bare = QTextEdit(font=page.view.font())
    bare.setPlainText(page.view.toPlainText())
    bare.resize(page.view.size())
    bare.show()
    page.playback.play((0, 0.0))
    idle(2 * LISTENING_MS)
    for number in range(PLACES):
        before = page.binding.selection
        page.commands["next-doubt"]()
        while page.worker.busy:
            idle(1)
        if page.binding.selection == before:
            break
        document = page.job.document
        index, place = document.word_at(page.binding.selection[0])
        question = wider_search(index, document.segments[index], word_index(document, index, place))
        ready.append(page.job.proposer.recogniser.nearest_answer(question) is not None)
        idle(LISTENING_MS)
        if number % 2:
            word = "".join(filter(str.isalpha, page.view.textCursor().selectedText())).encode("ascii", "ignore")
            cursor = bare.textCursor()
            cursor.setPosition(page.view.textCursor().selectionStart())
            cursor.setPosition(page.view.textCursor().selectionEnd(), cursor.MoveMode.KeepAnchor)
            bare.setTextCursor(cursor)
            idle(KEY_MS)
            for letter in word.decode() + "ed":
                ours.append(keystroke_ms(page.view, letter))
                theirs.append(keystroke_ms(bare, letter))
            idle(LISTENING_MS // 2)
    bare.close()
    window.close()
    own, other = np.median(ours), np.median(theirs)
    return {
        "alternatives ready on arrival": f"{sum(ready)} of {len(ready)}",
        "keystroke": f"{own:.2f} ms against {other:.2f} ms: {own / other:.2f} times; slowest {max(ours):.1f} ms",
    }


def dropouts(samples):
    """Stretches of 5 ms, two periods of the tone, without any sound."""
    loud = np.flatnonzero(np.abs(samples) > 500)
    periods = samples[loud[0] : loud[-1]][: (loud[-1] - loud[0]) // 222 * 222].reshape(-1, 222)
    return int((np.diff((np.abs(periods).max(axis=1) < 50).astype(int)) == 1).sum())


def main(path):
    if path.suffix == ".redraft":
        print(json.dumps(measure(path), indent=1))
        return
    with tempfile.TemporaryDirectory() as scratch, null_sink() as sink:
        os.environ["REDRAFT_HOME"] = scratch
        job = build(path, Path(scratch))
        with sink.recording() as recording:
            environment = {**sink.environment, "REDRAFT_HOME": scratch}
            subprocess.run([sys.executable, "-m", "tests.benchmarks.answering", job], env=environment, check=True)
        seconds = np.count_nonzero(recording.samples) / RATE
        print(f"{dropouts(recording.samples)} dropouts in {seconds:.0f} s of sound")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
