import os
import shutil
from contextlib import closing
from pathlib import Path

import av
import numpy as np
import pytest

from editor.audio.cache import cached_audio
from editor.job.sounds import other_recordings
from editor.store.store import Store
from tests.editor.audio.sounds import noise, write_wav
from tests.support.jobs import BILL, make_job
from tests.support.sound_jobs import RATE, speech
from tests.support.sound_jobs import job as job


def encoded(path, samples, codec, rate, bits):
    with av.open(str(path), "w") as container:
        stream = container.add_stream(codec, rate=rate, layout="mono")
        stream.bit_rate = bits
        frame = av.AudioFrame.from_ndarray(samples[None].copy(), format="s16", layout="mono")
        frame.sample_rate = RATE
        container.mux([*stream.encode(frame), *stream.encode(None)])
    return path


def differs(job, audio):
    with closing(Store(job, read_only=True)) as store:
        return other_recordings(store, {0: audio}) == [audio]


@pytest.mark.parametrize(
    ("name", "codec", "rate", "bits"),
    [("b.mp3", "mp3", 22050, 24000), ("b.opus", "libopus", 48000, 12000), ("b.aac", "aac", 16000, 32000)],
)
def test_a_quieter_copy_in_another_format_is_the_same_recording(job, tmp_path, name, codec, rate, bits):
    assert not differs(job, encoded(tmp_path / name, speech("medical") // 3, codec, rate, bits))


def test_other_sound_of_the_same_length_is_not_and_nor_is_one_passage_recorded_anew(job, tmp_path):
    own, other = speech("medical"), speech("parliament")
    assert differs(job, write_wav(tmp_path / "b.wav", other, RATE))
    assert differs(job, write_wav(tmp_path / "b.wav", np.concatenate([own[: 20 * RATE], other[20 * RATE :]]), RATE))
    assert differs(job, write_wav(tmp_path / "b.wav", own[: 25 * RATE], RATE))


def test_a_moved_job_keeps_its_own_audio_though_a_namesake_lies_beside_it(job, tmp_path):
    write_wav(tmp_path / "moved" / "a.wav", speech("parliament"), RATE)
    with closing(Store(Path(shutil.move(job, tmp_path / "moved")), read_only=True)) as store:
        assert store.recordings()[0].path == tmp_path / "a.wav"


def test_a_job_that_never_had_its_audio_knows_one_that_is_too_short(tmp_path):
    job = make_job(tmp_path / "a.redraft", *[BILL] * 8)
    assert differs(job, write_wav(tmp_path / "short.wav", noise(RATE), RATE))
    assert not differs(job, write_wav(tmp_path / "long.wav", noise(30 * RATE), RATE))


def test_the_cache_does_not_play_an_earlier_file_of_the_same_name_size_and_date(tmp_path):
    for seed in range(2):
        os.utime(path := write_wav(tmp_path / "a.wav", noise(RATE, seed), RATE), (0, 0))
        assert np.array_equal(cached_audio(path).read(0, RATE)[:, 0], noise(RATE, seed))
