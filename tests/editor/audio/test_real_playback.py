"""The real PortAudio against a PulseAudio null sink, recorded from the other side."""

import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest

from tests.editor.audio.sounds import noise, write_wav
from tests.support.null_sink import RATE, null_sink, wait_until

PRELUDE = """
import sys, threading, time
from pathlib import Path
from editor.audio.output import DeviceOutput, release, sound_outputs
from editor.audio.player import Player, Track

def wait_while(condition):
    deadline = time.monotonic() + 60
    while condition() and time.monotonic() < deadline:
        time.sleep(0.01)

player = Player([Track(Path(name)) for name in sys.argv[1:]])
"""


@pytest.fixture
def sink():
    with null_sink() as sink:
        yield sink


@contextmanager
def child(sink, script, paths):
    command = [sys.executable, "-u", "-c", PRELUDE + script, *map(str, paths)]
    root = Path(__file__).parents[3]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, env=sink.environment, cwd=root, encoding="utf-8", **pipes) as process:
        try:
            yield process
        finally:
            process.kill()


def test_every_sample_of_three_tracks_comes_out_while_python_is_busy(sink, tmp_path):
    sounds = [noise(RATE, seed) for seed in range(3)]
    paths = [write_wav(tmp_path / f"{index}.wav", sound, RATE) for index, sound in enumerate(sounds)]
    script = """
from editor.audio.cache import cached_audio
for name in sys.argv[1:]:
    cached_audio(Path(name))
player.play(0, 0.5)
wait_while(lambda: player.playing and player.position == (0, 0.5))
import ctypes
wait_while(lambda: player.playing and player.position < (0, 0.6))
ctypes.PyDLL(None).usleep(700_000)  # Holds the interpreter lock throughout, as a long layout in Qt does.
while player.playing:
    sum(range(1000))
print(player.position[0], round(player.position[1], 6), player.take_problem())
player.close()
"""
    with sink.recording() as recording, child(sink, script, paths) as process:
        assert process.stdout.read() == "2 1.0 None\n"
    assert np.array_equal(np.trim_zeros(recording.samples), np.concatenate(sounds)[RATE // 2 :])


def test_toggling_and_quitting_while_playing_leave_nothing_running(sink, tmp_path):
    script = """
for _ in range(25):
    player.play(*player.position)
    time.sleep(0.03)
    player.pause()
    time.sleep(0.01)
player.play(0, 5)
wait_while(lambda: player.playing and player.position < (0, 5.1))
print(player.playing, player.take_problem())
player.close()
release()
print(threading.active_count())
"""
    with child(sink, script, [write_wav(tmp_path / "a.wav", noise(60 * 8000), 8000)]) as process:
        assert process.stdout.read() == "True None\n1\n"
        assert process.wait() == 0


def test_losing_the_device_is_reported_and_it_plays_again_once_one_is_back(sink, tmp_path):
    sound = noise(30 * RATE)
    script = """
player.play(0, 0)
wait_while(lambda: player.playing and player.position < (0, 0.1))
print("playing")
wait_while(lambda: player.playing)
print(player.take_problem())
player.play(0, 0)
wait_while(lambda: player.playing)
print(player.take_problem())
input()
player.play(0, 29.5)
wait_while(lambda: player.playing)
print(player.take_problem())
player.close()
"""
    with child(sink, script, [write_wav(tmp_path / "a.wav", sound, RATE)]) as process:
        assert process.stdout.readline() == "playing\n"
        sink.stop()
        assert "went away" in process.stdout.readline()
        assert "no output device" in process.stdout.readline()
        sink.start()
        with sink.recording() as recording:
            assert process.communicate("\n")[0] == "None\n"
    assert np.array_equal(np.trim_zeros(recording.samples), sound[-RATE // 2 :])


def test_a_crash_of_the_sound_process_pauses_and_the_next_play_starts_another(sink, tmp_path):
    script = """
from editor.audio.output import _link
player.play(0, 0)
wait_while(lambda: player.playing and player.position < (0, 0.1))
_link.connect()._process.kill()
for _ in range(2):
    wait_while(lambda: player.playing)
    print(player.take_problem())
    player.play(0, 29.9)
"""
    with child(sink, script, [write_wav(tmp_path / "a.wav", noise(30 * 8000), 8000)]) as process:
        assert "stopped" in process.stdout.readline()
        assert process.stdout.readline() == "None\n"


def test_the_position_never_runs_ahead_of_the_sound(sink, tmp_path):
    script = """
started, lead = time.monotonic(), 0
player.play(0, 0)
while player.playing:
    lead = max(lead, player.position[1] - (time.monotonic() - started))
    time.sleep(0.005)
print(lead, player.position[1])
player.close()
"""
    with sink.recording(), child(sink, script, [write_wav(tmp_path / "a.wav", noise(RATE), RATE)]) as process:
        lead, end = map(float, process.stdout.read().split())
    assert lead < 0.05
    assert end == pytest.approx(1)


def pitches_heard(samples):
    """One for every 20 ms that is not silent."""
    cells = samples[: len(samples) // 882 * 882].reshape(-1, 882)
    return [50 * int(np.abs(np.fft.rfft(cell)).argmax()) for cell in cells if cell.std() > 4000]


def write_tones(path, pitches, seconds):
    times = np.arange(round(seconds * RATE)) / RATE
    return write_wav(path, np.concatenate([8000 * np.sin(2 * np.pi * pitch * times) for pitch in pitches]), RATE)


@pytest.mark.parametrize("speed", [0.5, 2.5])
def test_speed_keeps_pitch_without_dropouts_while_python_is_busy(sink, tmp_path, speed):
    script = f"""
from editor.audio.manner import Manner
player.adjust(Manner({speed}, boost_db=3))
player.play(0, 0)
wait_while(lambda: player.playing and player.position == (0, 0))
while player.playing:
    sum(range(1000))
print(round(player.position[1] / {speed}, 2), player.take_problem())
player.close()
"""
    path = write_tones(tmp_path / "a.wav", [400, 700], 0.6 * speed)
    with sink.recording() as recording, child(sink, script, [path]) as process:
        assert process.stdout.read() == "1.2 None\n"
    pitches = pitches_heard(recording.samples)
    assert (pitches.count(400), pitches.count(700)) == pytest.approx((30, 30), abs=3)
    assert len(np.trim_zeros(recording.samples)) / RATE == pytest.approx(1.2, abs=0.06)


def test_a_loop_repeats_its_own_samples_and_no_others(sink, tmp_path):
    sound = noise(RATE)
    script = """
player.play(0, 0.4, (0, 0.6), (0, 0.4))
for _ in range(2):
    wait_while(lambda: player.position <= (0, 0.4))
    wait_while(lambda: player.position > (0, 0.4))
player.close()
"""
    with sink.recording() as recording, child(sink, script, [write_wav(tmp_path / "a.wav", sound, RATE)]) as process:
        assert process.wait() == 0
    played, excerpt = recording.samples[recording.samples != 0], sound[round(0.4 * RATE) : round(0.6 * RATE)]
    assert len(played) >= 2 * len(excerpt)
    assert np.array_equal(played, np.resize(excerpt, len(played)))


def test_a_device_is_chosen_by_name_and_an_absent_one_is_not_replaced(sink):
    script = """
DeviceOutput("default").close()
print("default" in sound_outputs().names, sound_outputs("Headset").chosen)
try:
    DeviceOutput("Headset")
except Exception as error:
    print(error)
"""
    with child(sink, script, []) as process:
        assert process.stdout.readline() == "True None\n"
        assert "“Headset” is not connected" in process.stdout.readline()


def test_sound_moves_to_a_headset_that_is_plugged_in_and_pauses_when_it_is_pulled_out(sink, tmp_path):
    script = """
player.play(0, 0)
wait_while(lambda: player.playing and player.position < (0, 0.1))
print("playing")
wait_while(lambda: player.playing)
print(player.take_problem())
input()
"""
    with child(sink, script, [write_wav(tmp_path / "a.wav", noise(60 * 8000), 8000)]) as process:
        assert process.stdout.readline() == "playing\n"
        headset = sink.plug_in("headset")
        with sink.recording("headset") as recording:
            wait_until(lambda: np.count_nonzero(np.fromfile(recording.file, "<i2")) > RATE)
        with sink.recording() as loudspeakers:
            sink.unplug(headset)
            assert "disconnected" in process.stdout.readline()
    assert np.count_nonzero(loudspeakers.samples) < 0.3 * RATE
