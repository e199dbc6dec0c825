"""The window against a real sound device. ALSA is configured once per process, so a child process plays."""

import os
import subprocess
import sys
import wave
from pathlib import Path

import numpy as np
import pytest

from editor.ui.audio import playback
from tests.support.jobs import make_job
from tests.support.null_sink import RATE, null_sink

ROOT = Path(__file__).parents[4]
TONES = {"one": 400, "two": 700, "three": 1000}
CHILD = "REDRAFT_TEST_DEVICE"


def run_child(test, environment):
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", f"{__file__}::{test}"]
    ran = subprocess.run(command, cwd=ROOT, env=environment | {CHILD: "1"}, capture_output=True, text=True)
    assert ran.returncode == 0, ran.stdout


def open_tones(typist):
    """Three words of a second each, each of which sounds as a tone of its own."""
    seconds = np.arange(RATE) / RATE
    samples = np.concatenate([8000 * np.sin(2 * np.pi * pitch * seconds) for pitch in TONES.values()])
    with wave.open(str(typist.folder / "é #1.wav"), "wb") as file:
        file.setparams((1, 2, RATE, 0, "NONE", ""))
        file.writeframes(samples.astype("<i2").tobytes())
    lattice = "\n".join(f"{at} {at + 1} {word} 0 100" for at, word in enumerate(TONES))
    typist.open(make_job(typist.folder / "tones.redraft", lattice, audio=typist.folder / "é #1.wav"))


def test_a_key_plays_from_the_word_at_the_caret_and_the_highlight_follows(typist):
    if CHILD in os.environ:
        open_tones(typist)
        typist.select("two")
        typist.press("F5")
        for word in ("two", "three"):
            typist.until(lambda word=word: typist.view.layer_texts("heard") == [word])
        typist.until(lambda: not typist.page.playback.playing)
        assert typist.window.notice.text == ""
        return
    with null_sink() as sink, sink.recording() as recording:
        run_child("test_a_key_plays_from_the_word_at_the_caret_and_the_highlight_follows", sink.environment)
    tenths = recording.samples[: len(recording.samples) // 4410 * 4410].reshape(-1, 4410)
    pitches = [10 * int(np.abs(np.fft.rfft(tenth)).argmax()) for tenth in tenths if np.abs(tenth).max() > 4000]
    assert pitches.count(400) <= 1
    assert (pitches.count(700), pitches.count(1000)) == (pytest.approx(10, abs=2), pytest.approx(10, abs=2))


def test_play_after_the_sound_has_run_out_repeats_its_end(typist, monkeypatch):
    if CHILD in os.environ:
        monkeypatch.setattr(playback, "_REPEATED_AT_END_SECONDS", 1.0)
        open_tones(typist)
        typist.select("three")
        typist.press("F5")
        typist.until(lambda: not typist.page.playback.playing)
        typist.press("F9")
        assert typist.page.playback.playing
        assert typist.page.playback.moment[1] == pytest.approx(2.0, abs=0.1)
        return
    with null_sink() as sink:
        run_child("test_play_after_the_sound_has_run_out_repeats_its_end", sink.environment)


@pytest.mark.skipif(sys.platform != "linux", reason="hides the devices through ALSA")
def test_with_no_sound_device_the_editor_says_why_it_is_silent_and_works(typist, tmp_path):
    if CHILD in os.environ:
        open_tones(typist)
        typist.press("Ctrl+Space")
        typist.until(lambda: "sound" in typist.window.notice.text)
        typist.fix("one", "won")
        assert typist.page.job.words("s1")[0] == "won"
        return
    (tmp_path / "alsa.conf").write_text("pcm.default { type hw; card absent }")
    hidden = {"ALSA_CONFIG_PATH": str(tmp_path / "alsa.conf"), "PULSE_SERVER": f"unix:{tmp_path / 'none'}"}
    run_child("test_with_no_sound_device_the_editor_says_why_it_is_silent_and_works", os.environ | hidden)
