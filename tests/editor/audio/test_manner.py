import threading

import numpy as np
import pytest

from editor.audio import cache
from editor.audio.boosting import CEILING
from editor.audio.manner import Manner, shaped
from editor.audio.peaks import read_peaks
from editor.audio.preparation import Preparer
from editor.audio.tracks import Piece, Track, stream_tracks
from lattice.base.progress import no_progress
from tests.editor.audio.sounds import noise, write_wav

RATE = 16000


def tone(pitch, seconds, level=8000):
    return (level * np.sin(2 * np.pi * pitch * np.arange(round(seconds * RATE)) / RATE)).astype(np.int16)


def pitch_of(samples):
    return np.abs(np.fft.rfft(samples)).argmax() * RATE / len(samples)


def shape(sound, manner, size=5000):
    pieces = (Piece(0, at / RATE, sound[at : at + size]) for at in range(0, len(sound), size))
    return heard(shaped(pieces, manner, RATE))


def heard(pieces, rate=RATE):
    """The samples, and the position reported for each."""
    pieces = [piece for piece in pieces if isinstance(piece, Piece)]
    times = [piece.seconds + np.arange(len(piece.samples)) * piece.pace / rate for piece in pieces]
    return np.concatenate([piece.samples for piece in pieces]), np.concatenate(times)


@pytest.mark.parametrize("speed", [0.5, 0.8, 1.3, 2.5])
def test_speed_changes_length_but_not_pitch_and_the_position_stays_true(speed):
    samples, times = shape(np.concatenate([tone(130, 3), np.zeros(RATE, np.int16), tone(310, 3)]), Manner(speed))
    assert len(samples) / RATE * speed == pytest.approx(7, abs=0.06)
    assert pitch_of(samples[times < 3]) == pytest.approx(130, abs=2)
    assert pitch_of(samples[times > 4]) == pytest.approx(310, abs=2)
    assert not samples[(times > 3.05) & (times < 3.95)].any()
    assert times[(times > 3.5) & (samples != 0)][0] == pytest.approx(4, abs=0.04)
    assert np.abs(np.diff(samples[times < 2.9].astype(int))).max() < 1.2 * 8000 * 2 * np.pi * 130 / RATE  # no clicks
    assert times[-1] == pytest.approx(7, abs=0.01)


def test_the_pace_may_change_within_a_stream():
    def paces(track, start, stop):
        return [(2, 2.0), (stop, 1.0)] if start < 2 < stop else [(stop, 2.0 if stop <= 2 else 1.0)]

    _, times = shape(tone(200, 4), Manner(paces=paces))
    assert ((times < 2).sum() / RATE, (times >= 2).sum() / RATE) == pytest.approx((1, 2), abs=0.05)
    assert np.diff(times).min() >= 0


def test_boost_raises_faint_sound_and_does_not_clip_loud_sound():
    samples, times = shape(np.concatenate([tone(200, 1, 300), tone(200, 1, 32767)]), Manner(boost_db=20))
    assert samples[times < 0.9].max() == pytest.approx(3000, rel=0.01)
    assert np.abs(samples.astype(int)).max() <= CEILING
    assert np.corrcoef(samples[RATE:], tone(200, 1))[0, 1] > 0.999


@pytest.mark.parametrize(("level", "rate"), [(8000, RATE), (150, 44100)])
def test_long_silences_are_cut_short_and_no_speech_is_lost_however_faint(tmp_path, level, rate):
    word = tone(200, 1, level)
    sound = np.concatenate([word, np.zeros(RATE // 2), word, np.zeros(7 * RATE), word, np.zeros(3 * RATE)])
    sound += np.random.default_rng(0).normal(0, level / 100, len(sound))
    preparer = Preparer()
    tracks = [Track(write_wav(tmp_path / "a.wav", sound, RATE))]
    samples, times = heard(stream_tracks(tracks, (0, 0), None, rate, preparer, True), rate)
    preparer.close()
    assert len(samples) / rate == pytest.approx(3.5 + 0.8 + 0.4, abs=0.15)
    assert (samples.astype(float) ** 2).sum() / rate == pytest.approx((sound**2).sum() / RATE, rel=0.03)
    assert times[(times > 3) & (samples > level / 2)][0] == pytest.approx(9.5, abs=0.01)
    assert times[-1] == pytest.approx(13.5, abs=0.01)


def test_peaks_span_tracks_and_are_flat_where_audio_is_missing(tmp_path):
    path = write_wav(tmp_path / "a.wav", np.concatenate([np.zeros(RATE), tone(200, 1, 16384)]), RATE)
    tracks = [Track(path), Track(tmp_path / "gone.wav"), Track(path)]
    peaks = read_peaks(tracks, [0, 2, 3, 6], 1, 7, no_progress)
    assert peaks.reshape(6, -1).mean(axis=1) == pytest.approx([0.5, 0, 0, 0.5, 0, 0], abs=0.01)


def test_a_file_that_two_threads_want_is_decoded_once(tmp_path, monkeypatch):
    path, stores, store = write_wav(tmp_path / "a.wav", noise(RATE), RATE), [], cache._store
    waited = threading.Event()
    other = threading.Thread(target=cache.cached_audio, args=(path, lambda *_: waited.set()))

    def slow_store(*arguments):
        stores.append(arguments)
        other.start()
        waited.wait(30)
        return store(*arguments)

    monkeypatch.setattr(cache, "_store", slow_store)
    assert cache.cached_audio(path).frames == RATE
    other.join()
    assert len(stores) == 1
