"""From a recording to a job, with the real models."""

import os
import signal

import numpy as np
import pytest

from editor.assist.open_points import OpenPoints
from editor.audio.decoding import decode, to_mono
from editor.document.paragraphs import paragraphs_of
from editor.document.played import Played
from editor.importers import whisper_recording
from editor.importers.whisper_recording import transcribe_with_whisper
from editor.job.creating import create_job
from editor.job.editing import EditingJob
from editor.recognition.expected import expected_words
from editor.recognition.process import RecogniserProcess
from lattice.base.errors import RedraftError
from lattice.base.progress import Cancelled
from models.draft.phrasing import Phrasing
from models.text.words import bare
from tests.support.shared_data import shared
from tests.support.whisper import DEMO, demo_sound, opening_of_demo, tiny_model, whisper_job, write_sound

OPENING = demo_sound()[:76000]


def music(seconds):
    chance, time = np.random.default_rng(0), np.arange(8000) / 16000
    chords = (110 * 2 ** (chance.choice([0, 3, 5, 7, 10, 12], 3) / 12) for _ in range(2 * seconds))
    notes = [sum(np.sin(2 * np.pi * pitch * k * time) / k for pitch in chord for k in range(1, 6)) for chord in chords]
    return np.concatenate([2500 * note * np.exp(-3 * time) for note in notes])


def noise(seconds):
    return np.random.default_rng(0).normal(0, 1200, 16000 * seconds)


def babble():
    backwards = demo_sound()[160000:0:-1].astype(float)
    return sum(np.roll(backwards, 19001 * voice) for voice in range(8)) / 4


def said(source):
    return [word.word for segment in source.segments for word in segment.words]


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    path = tmp_path_factory.mktemp("sound") / "talk.wav"
    return transcribe_with_whisper(write_sound(path, music(8), OPENING / 20, noise(8), np.zeros(99000)), tiny_model())


def test_faint_speech_gives_words_and_music_noise_and_silence_give_none(source):
    assert list(map(bare, said(source)))[1:] == [
        "speaker",
        "thank",
        "you",
        "for",
        "calling",
        "me",
        "to",
        "speak",
        "in",
        "this",
        "important",
        "debate",
    ]
    assert all(7.5 <= word.start <= word.end <= 13.5 for word in source.segments[0].words)
    assert source.facts == {"engine": "whisper", "model": "tiny.en", "language": "en"}


def test_the_words_are_the_best_path_of_a_lattice_that_holds_rivals(source):
    (segment,) = source.segments
    assert segment.lattice.best_path().words == list(map(bare, said(source)))
    assert len(segment.lattice.own_words[0]) > len(said(source))


def test_one_speaker_gets_no_label_and_a_profile_does_not_punctuate_twice(source, tmp_path):
    create_job(tmp_path / "a.redraft", source, profile="parliament")
    with EditingJob.open(tmp_path / "a.redraft") as job:
        (paragraph,) = paragraphs_of(job.document.segments)
    assert (paragraph.speaker, paragraph.words[-1].text) == (None, "debate.")


def test_two_voices_take_turns(tmp_path):
    first, second = demo_sound()[:216000], demo_sound("medical")[:220000]
    source = transcribe_with_whisper(write_sound(tmp_path / "a.wav", first, np.zeros(8000), second), tiny_model())
    create_job(tmp_path / "a.redraft", source, profile="parliament")
    with EditingJob.open(tmp_path / "a.redraft") as job:
        turns = [one for one in paragraphs_of(job.document.segments) if one.speaker]
    assert [turn.speaker for turn in turns] == ["Speaker 1", "Speaker 2"]
    assert turns[1].words[0].spoken[0].start == pytest.approx(14, abs=1.0)


@pytest.mark.parametrize("profile", ["parliament", "medical", None])
def test_turns_begin_within_a_segment(tmp_path, profile):
    text, turns = "Are you well? Um, I am. Good.", {3: "Speaker 2", 6: "Speaker 1"}
    path = whisper_job(tmp_path / "a.redraft", text, profile=profile, speaker="Speaker 1", later_turns=turns)
    with EditingJob.open(path) as job:
        found = [(one.speaker, one.words[-1].text) for one in paragraphs_of(job.document.segments)]
        assert " \n" not in job.document.text
    assert found == [("Speaker 1", "well?"), ("Speaker 2", "am."), ("Speaker 1", "Good.")]


def test_a_guessed_term_is_an_open_point(tmp_path):
    path = whisper_job(tmp_path / "a.redraft", "There is a pneumothorax today.", profile="medical", guessed=[3])
    with EditingJob.open(path) as job:
        (point,) = OpenPoints(job.document, Played.of({}), job.store.draft).all()
        assert job.document.segments[0].tokens[point.place].text == "pneumothorax"


def test_only_a_medical_profile_expects_clinical_words():
    assert [expected_words(Phrasing.load(name), []).clinical for name in ("medical", "parliament")] == [True, False]


@pytest.mark.parametrize(
    ("sound", "message"),
    [(np.zeros(1), "No speech"), (np.zeros(160000), "No speech"), (babble(), "could be made out")],
    ids=["one sample", "silence", "babble"],
)
def test_a_recording_without_words_is_one_message(tmp_path, sound, message):
    with pytest.raises(RedraftError, match=rf"{message}.*a\.wav"):
        transcribe_with_whisper(write_sound(tmp_path / "a.wav", sound), tiny_model())


def test_another_language_is_not_turned_into_english(tmp_path):

    files = sorted(shared("kaldi/swahili-gmm/audio").iterdir())[:4]
    swahili = [to_mono(block) for file in files for block in decode(file, 16000)]
    path = write_sound(tmp_path / "a.wav", OPENING, np.zeros(100000), *swahili)
    source = transcribe_with_whisper(path, tiny_model(), speakers=1)
    assert said(source)[-2:] == ["debate.", "[inaudible]"]
    assert "another language" in source.warnings[0]


def test_an_english_model_refuses_another_language(tmp_path):
    with pytest.raises(RedraftError, match="English only"):
        transcribe_with_whisper(opening_of_demo(tmp_path / "a.wav"), tiny_model(), language="de")


@pytest.fixture
def processes(monkeypatch):
    started = []
    monkeypatch.setattr(
        whisper_recording, "RecogniserProcess", lambda: started.append(RecogniserProcess()) or started[-1]
    )
    return started


def test_a_recogniser_that_dies_midway_is_one_message(processes):
    def kill(activity, share):
        if share and not killed:
            killed.append(os.kill(processes[0].id, signal.SIGTERM))

    killed = []
    with pytest.raises(RedraftError, match=r"parliament\.ogg, near 0:\d\d: The recogniser stopped unexpectedly"):
        transcribe_with_whisper(DEMO, tiny_model(), kill)


def test_cancelling_leaves_no_process(processes):
    def cancel(activity, share):
        raise Cancelled

    with pytest.raises(Cancelled):
        transcribe_with_whisper(DEMO, tiny_model(), cancel)
    assert processes[0]._process.returncode is not None
