import threading

import numpy as np
import pytest

from editor.audio import player as player_module
from editor.audio import preparation
from editor.audio.output import DeviceLost, Unplugged
from editor.audio.player import Manner, Player, Track
from editor.document.played import Stretch, Stretches
from lattice.base.errors import RedraftError
from tests.editor.audio.sounds import noise, write_wav
from tests.support.null_sink import wait_until

RATE = 8000


class FakeOutput:
    """Hears at once whatever is written, up to `limit` frames; then it stands still or is lost."""

    rate = RATE
    capacity = 4000

    def __init__(self, limit=10**9, lost_at_limit=False):
        self.limit, self.lost_at_limit = limit, lost_at_limit
        self.written = np.zeros(0, np.int16)
        self.closed = False

    def levels(self):
        queued = max(0, len(self.written) - self.limit)
        if queued and self.lost_at_limit:
            raise DeviceLost
        return self.capacity - queued, queued

    def write(self, samples):
        self.written = np.concatenate([self.written, samples])

    def close(self):
        self.closed = True

    @property
    def sound(self):
        return self.written[self.written != 0]


@pytest.fixture
def make_player():
    threads = set(threading.enumerate())
    players = []

    def make(tracks, *outputs):
        waiting = list(outputs)

        def open_output():
            if not waiting:
                raise RedraftError("no device")
            return waiting.pop(0)

        players.append(Player(tracks, open_output))
        return players[-1]

    yield make
    for player in players:
        player.close()
    assert set(threading.enumerate()) <= threads


@pytest.fixture
def tracks(tmp_path):
    return [Track(write_wav(tmp_path / f"{seed}.wav", noise(3 * RATE, seed), RATE)) for seed in range(3)]


def play_out(player, *request):
    player.play(*request)
    wait_until(lambda: not player.playing)


def test_it_plays_across_tracks_from_one_exact_sample_to_another(make_player, tracks):
    player = make_player(tracks, output := FakeOutput())
    play_out(player, 0, 2.5, (2, 0.25))
    expected = [noise(3 * RATE, 0)[20_000:], noise(3 * RATE, 1), noise(3 * RATE, 2)[:2000]]
    assert np.array_equal(output.sound, np.concatenate(expected))
    assert (player.position, player.take_problem(), output.closed) == ((2, 0.25), None, True)


def test_position_is_what_is_heard_not_what_is_written(make_player, tracks):
    player = make_player(tracks, output := FakeOutput(limit=RATE))
    player.play(1, 0.5)
    wait_until(lambda: len(output.written) == RATE + output.capacity and player.position >= (1, 1.5))
    player.pause()
    assert not player.playing
    assert (1, 1.5) <= player.position <= (1, 1.75)
    wait_until(lambda: output.closed)


def test_one_channel_is_picked_and_another_rate_is_converted(make_player, tmp_path):
    tones = 8000 * np.sin(2 * np.pi * np.outer(np.arange(22050) / 22050, [300, 700]))
    player = make_player([Track(write_wav(tmp_path / "a.wav", tones, 22050), channel=1)], output := FakeOutput())
    play_out(player, 0, 0)
    spectrum = np.abs(np.fft.rfft(output.written[:RATE]))
    assert spectrum[700] > 100 * spectrum[300]
    assert player.position == (0, pytest.approx(1, abs=0.001))


@pytest.mark.parametrize(("name", "message"), [("gone.wav", "gone.wav is missing"), (None, "no audio")])
def test_it_plays_up_to_a_missing_track_and_says_so_once(make_player, tracks, tmp_path, name, message):
    player = make_player([tracks[0], Track(name and tmp_path / name), tracks[2]], output := FakeOutput())
    play_out(player, 0, 0)
    assert np.array_equal(output.sound, noise(3 * RATE, 0))
    assert message in player.take_problem()
    assert player.take_problem() is None


def test_audio_that_comes_back_is_played(make_player, tmp_path):
    player = make_player([Track(tmp_path / "a.wav")], FakeOutput(), output := FakeOutput())
    play_out(player, 0, 0)
    write_wav(tmp_path / "a.wav", noise(100), RATE)
    play_out(player, 0, 0)
    assert np.array_equal(output.sound, noise(100))


def test_it_carries_on_with_the_next_device(make_player, tracks):
    player = make_player(tracks[:1], FakeOutput(limit=RATE, lost_at_limit=True), second := FakeOutput())
    play_out(player, 0, 0)
    assert 1.75 * RATE <= len(second.sound) <= 2 * RATE
    assert np.array_equal(second.sound, noise(3 * RATE, 0)[-len(second.sound) :])
    assert player.take_problem() is None


def test_a_device_that_stalls_and_has_no_successor_is_reported(make_player, tracks, monkeypatch):
    monkeypatch.setattr(player_module, "_REOPEN_DELAYS_SECONDS", (0, 0))
    monkeypatch.setattr(player_module, "_STALLED_AFTER_SECONDS", 0.01)
    player = make_player(tracks, FakeOutput(limit=0))
    play_out(player, 0, 1)
    assert "went away" in player.take_problem()
    assert player.position == (0, 1)


def test_a_missing_portaudio_is_explained(tracks, tmp_path, monkeypatch):
    (tmp_path / "sounddevice.py").write_text("raise OSError('PortAudio library not found')")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    player = Player(tracks)
    play_out(player, 0, 0)
    player.close()
    assert "PortAudio library is missing" in player.take_problem()


def test_nothing_plays_until_the_typist_has_been_told_of_an_unplugged_headset(tracks):
    def open_output():
        if not outputs:
            outputs.append(FakeOutput())
            player.pause()  # A tap on the pedal is over before the answer comes.
            raise Unplugged("unplugged")
        return outputs[0]

    outputs, player = [], Player(tracks, open_output)
    player.play(0, 0)
    wait_until(lambda: player._must_tell_first)
    play_out(player, 0, 1)
    assert (len(outputs[0].sound), player.position, player.take_problem()) == (0, (0, 1), "unplugged")
    play_out(player, 2, 2)
    player.close()
    assert len(outputs[0].sound) == RATE


def test_slow_decoding_shows_its_share_and_does_not_hold_up_closing(make_player, tracks, monkeypatch):
    def never_finish(path, progress):
        while True:
            progress("Preparing", 0.4)
            threading.Event().wait(0.005)

    monkeypatch.setattr(preparation, "cached_audio", never_finish)
    player = make_player(tracks, FakeOutput())
    player.play(0, 1)
    wait_until(lambda: player.preparing == 0.4)
    assert player.position == (0, 1)
    player.close()
    assert player.preparing is None


def sounded(player):
    stretches = Stretches()
    for one in player.take_sounded():
        stretches.add(Stretch(*one))
    return [(track, round(start, 1), round(end, 1)) for track, start, end in stretches]


@pytest.mark.parametrize("speed", [1.0, 0.5, 2.5])
def test_it_tells_what_has_sounded_and_not_what_a_seek_jumped_over(make_player, tracks, speed):
    player = make_player(tracks, FakeOutput(), FakeOutput())
    player.adjust(Manner(speed))
    play_out(player, 0, 0.5, (0, 1.0))
    play_out(player, 0, 2.0, (1, 1.0))
    assert sounded(player) == [(0, 0.5, 1.0), (0, 2.0, 3.0), (1, 0.0, 1.0)]
    assert sounded(player) == []


@pytest.mark.parametrize("speed", [1.0, 2.0])
def test_a_skipped_silence_has_not_sounded(make_player, tmp_path, speed):
    sound = np.concatenate([noise(RATE), np.zeros(4 * RATE), noise(RATE)])
    player = make_player([Track(write_wav(tmp_path / "a.wav", sound, RATE))], FakeOutput())
    player.adjust(Manner(speed, skip_silences=True))
    play_out(player, 0, 0)
    assert sounded(player) == [(0, 0.0, 1.4), (0, 4.6, 6.0)]


def test_what_was_only_written_to_the_device_has_not_sounded(make_player, tracks):
    player = make_player(tracks, output := FakeOutput(limit=RATE))
    player.play(0, 0)
    wait_until(lambda: len(output.written) == RATE + output.capacity)
    player.pause()
    ((_, start, end),) = sounded(player)
    assert (start, end) == (0, pytest.approx(1.15, abs=0.16))
