import multiprocessing
import shutil
from pathlib import Path

import numpy as np
import pytest
from rapidfuzz.distance import Levenshtein

from editor.audio.decoding import decode
from editor.importers.recording import transcribe_recording
from lattice.base.errors import RedraftError
from lattice.base.progress import Cancelled
from models.speech.sphinx.library import built_in_model
from resources.recipes.demos import DEMOS
from tests.editor.audio.sounds import write_wav
from tests.support.sphinx import needs_sphinx

pytestmark = needs_sphinx
SPEECH = DEMOS / "parliament" / "parliament.ogg"


def test_a_recording_becomes_timed_segments_with_alternatives(tmp_path):
    demo = DEMOS / "parliament" / "data"
    end = float((demo / "segments").read_text().splitlines()[1].split()[3])
    said = [word for line in (demo / "text").read_text().splitlines()[:2] for word in line.split()[1:]]
    speech = np.concatenate(list(decode(SPEECH, 22050)))[: round(end * 22050)]
    stereo = np.concatenate([np.zeros((5 * 22050, 2)), np.repeat(speech, 2, axis=1)])
    shares = []

    source = transcribe_recording(
        write_wav(tmp_path / "Þingræða" / "é #1.wav", stereo, 22050), progress=lambda _, share: shares.append(share)
    )

    heard = [word for segment in source.segments for word in segment.lattice.best_path().words]
    assert Levenshtein.distance(heard, said) <= len(said) / 4
    assert (source.title, source.recordings[0].id, len(source.segments)) == ("é #1", "é_#1", 2)
    assert source.segments[0].offset_seconds == pytest.approx(5, abs=0.3)
    for segment in source.segments:
        assert segment.lattice.exact_times
        assert segment.lattice.duration_seconds == pytest.approx(segment.duration_seconds, abs=0.03)
        assert len(segment.lattice.vocabulary) > 3 * len(segment.lattice.best_path().words)
        assert set(segment.lattice.vocabulary[1:]) <= set(source.vocabulary)
    assert not any(word[0] in "<[" or word[-1] == ")" for word in source.vocabulary)
    assert shares == sorted(shares) and shares[-1] == 1
    assert multiprocessing.active_children() == []


def test_cancelling_stops_the_workers():
    def cancel_once_started(activity, share):
        if multiprocessing.active_children():
            raise Cancelled

    with pytest.raises(Cancelled):
        transcribe_recording(SPEECH, progress=cancel_once_started)
    assert multiprocessing.active_children() == []


def test_a_worker_that_dies_is_reported():
    def kill_workers(activity, share):
        for worker in multiprocessing.active_children():
            worker.kill()

    with pytest.raises(RedraftError, match="stopped unexpectedly"):
        transcribe_recording(SPEECH, progress=kill_workers)


@pytest.mark.parametrize("frames", [0, 10, 48_000])
def test_silence_gets_a_clear_message(tmp_path, frames):
    with pytest.raises(RedraftError, match=r"No speech was found in .*quiet\.wav"):
        transcribe_recording(write_wav(tmp_path / "quiet.wav", np.zeros(frames), 16000))


def test_a_wrong_or_damaged_model_is_named(tmp_path):
    with pytest.raises(RedraftError, match="not a PocketSphinx acoustic model: it lacks mdef"):
        transcribe_recording(SPEECH, model=tmp_path)
    model = Path(shutil.copytree(built_in_model(), tmp_path / "my-model"))
    (model / "means").write_bytes(b"not a model")
    with pytest.raises(RedraftError, match=r"my-model.* damaged"):
        transcribe_recording(SPEECH, model=model)
