from dataclasses import replace

import numpy as np
import pytest

from editor import Job
from editor.importers.whisper_recording import transcribe_with_whisper
from editor.job.creating import create_job
from lattice.base.errors import RedraftError
from lattice.formats.nbest import lattice_from_hypotheses
from lattice.search import find_path
from lattice.times import word_times
from models.draft.stream import Heard
from models.speech.pauses import RATE, Stretch
from models.speech.whisper import catalogue as whisper_models
from models.speech.whisper.lattices import beam_lattice
from models.speech.whisper.recogniser import Hearing, windows
from models.text.words import bare
from tests.commands import redraft
from tests.jobs import brief, spoken
from tests.whisper import DEMO, opening_of_demo, tiny_model


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    return transcribe_with_whisper(opening_of_demo(tmp_path_factory.mktemp("sound") / "talk.wav"), tiny_model())


def test_the_written_words_are_the_lattices_best_path(source):
    (segment,) = source.segments
    written = [word.word for word in segment.words]
    assert written[-2:] == ["important", "debate."]
    assert list(segment.lattice.best_path().words) == [bare(word) for word in written]
    assert all(0 <= word.start <= word.end <= 5 and 0 < word.confidence <= 1 for word in segment.words)


def test_a_profile_does_not_punctuate_twice(source, tmp_path):
    create_job(tmp_path / "a.redraft", source, profile="parliament")
    with Job.open(tmp_path / "a.redraft") as job:
        assert job.words(job.segment_ids[0])[-1] == "debate."


def test_whisper_repairs_what_follows_a_fix_and_times_stay(source, tmp_path):
    (segment,) = source.segments
    words = [w._replace(word={"thank": "tank", "speak": "sleep"}.get(w.word, w.word)) for w in segment.words]
    spoiled = replace(segment, words=words, lattice=lattice_from_hypotheses([([bare(w.word) for w in words], 0)]))
    create_job(tmp_path / "a.redraft", replace(source, segments=[spoiled]), profile=None)
    with Job.open(tmp_path / "a.redraft") as job:
        before = spoken(job)
        job.correct(segment.id, 2, 3, ["thank"])
        assert job._adviser.rehearing.wait(120)
        assert brief(job.proposals(segment.id)) == [(8, 9, ["speak"])]
        job.correct(segment.id, 2, 3, ["tank"])
        assert [word[:3] for word in spoken(job)] == [word[:3] for word in before]


def test_other_hypotheses_share_the_time_of_the_words_they_replace():
    words = [Heard("The", 0, 1), Heard("railway", 1, 3), Heard("shut.", 3, 4)]
    other = ["the", "real", "way", "shut"]
    lattice = beam_lattice(Hearing(words, [(["the", "railway", "shut"], 1), (other, 2)]), 5)
    assert np.allclose(word_times(lattice, find_path(lattice, other).arcs)[:3], [(0, 1), (1, 2), (2, 3)])


def test_windows_keep_their_place_and_end_at_long_gaps():
    stretches = [Stretch(start * RATE, np.ones(8 * RATE, np.int16)) for start in (0, 9, 18, 30)]
    assert [(w.offset_seconds, w.duration_seconds) for w in windows(stretches)] == [(0, 17), (18, 8), (30, 8)]


def test_a_missing_extra_is_one_message(monkeypatch, tmp_path, capsys):
    monkeypatch.setattr(whisper_models, "find_spec", lambda _: None)
    assert redraft("transcribe", DEMO, DEMO, "-o", tmp_path, "--engine", "whisper") == 1
    assert capsys.readouterr().err.count("Whisper is not installed") == 1


def test_a_hub_name_is_downloaded_only_when_asked(monkeypatch, tmp_path, capsys):
    model, downloads = tiny_model(), []

    def download_model(name, local_files_only=False):
        if not local_files_only:
            downloads.append(name)
        if not downloads:
            raise FileNotFoundError(name)
        return model

    monkeypatch.setattr("faster_whisper.utils.download_model", download_model)
    audio = opening_of_demo(tmp_path / "talk.wav")
    command = ["transcribe", audio, "-o", tmp_path, "--engine", "whisper", "--model", "tiny.en", "--verbatim"]
    assert (redraft(*command), downloads) == (1, [])
    assert "--download" in capsys.readouterr().err
    assert redraft(*command, "--download") == 0
    assert whisper_models.model_folder("tiny.en", download=True) == model.resolve()
    assert downloads == ["tiny.en"]


def test_bad_models_are_named(tmp_path):
    tiny_model()
    with pytest.raises(RedraftError, match="no such folder"):
        whisper_models.model_folder(str(tmp_path / "absent"), download=True)
    with pytest.raises(RedraftError, match=r"lacks.*tokenizer"):
        whisper_models.model_folder(str(tmp_path))
    for name in whisper_models.missing_files(tmp_path):
        (tmp_path / name).write_text("{}")
    with pytest.raises(RedraftError, match="cannot be loaded"):
        transcribe_with_whisper(DEMO, tmp_path)
