"""A job that Whisper recognised, against a scripted recogniser and against the real one."""

import os
import shutil
import signal
import threading
from pathlib import Path

import pytest

from editor import Job
from editor.assist.glossary import save_personal_glossary
from editor.job.editing import EditingJob
from tests.support.jobs import brief, make_job, sentence, spoken
from tests.support.whisper import DEMO, OPENING, ScriptedWhisper, opening_of_demo, tiny_model, whisper_job

DRAFT = "The bell was red twice in the house."
STORED = {"bell > ball": 1.0, "twice > thrice": 2.0, "house. > house,": 1.5}
ANSWERS = {
    "the bill": {"red > read": -14.0},
    "the|": {"bell > Bill": -3.0},
    "the|q": {"bell > quill": 0.0},
}
SPOILED = OPENING.replace("thank", "tank").replace("speak in", "spook in")


@pytest.fixture
def whisper(monkeypatch):
    return ScriptedWhisper(monkeypatch, ANSWERS)


@pytest.fixture
def job(tmp_path, whisper):
    with EditingJob.open(whisper_job(tmp_path / "a.redraft", DRAFT, STORED)) as job:
        yield job


def test_nothing_is_asked_or_proposed_before_a_fix(job, whisper):
    assert (job.proposals("s1"), whisper.asked) == ([], [])


def test_the_public_methods_wait_for_the_answer_and_the_window_does_not(job, whisper):
    whisper.free.clear()
    job.correct("s1", 1, 2, ["bill"])
    assert job.proposer.assess(0).proposals == []
    assert whisper.busy.wait(30)
    threading.Timer(0.05, whisper.free.set).start()
    assert brief(job.proposals("s1")) == [(3, 4, ["read"])]
    assert whisper.asked == ["the bill"]


def test_alternatives_and_completions_grow_the_lattice_and_keep_whispers_capitals(job):
    assert [one.words for one in job.alternatives("s1", 1)[:2]] == [["Bill"], ["ball"]]
    assert job.completions("s1", 1, "q")[0] == "quill"


def test_the_window_uses_what_was_worked_out_before_a_fix_further_back(tmp_path, monkeypatch):
    whisper = ScriptedWhisper(monkeypatch, {"the bell was red twice in the|": {"house. > quill.": -2.0}})
    with EditingJob.open(whisper_job(tmp_path / "a.redraft", DRAFT, STORED)) as job:
        job.alternatives("s1", 7)
        whisper.free.clear()
        job.correct("s1", 0, 1, [])
        assert job.proposer.alternatives(0, 6)[0].words == ["quill."]


def test_an_undone_fix_takes_its_proposals_with_it(job):
    job.correct("s1", 1, 2, ["bill"])
    assert job.proposals("s1")
    job.undo()
    assert job.proposals("s1") == []
    job.correct("s1", 1, 2, ["ball"])
    assert job.proposals("s1") == []


def test_a_refused_answer_does_not_return(job):
    job.correct("s1", 1, 2, ["bill"])
    job.reject(job.proposals("s1")[0])
    assert job.proposals("s1") == []


def test_the_typists_word_is_not_changed_by_an_answer(job):
    job.correct("s1", 3, 4, ["led"])
    job.correct("s1", 3, 4, ["red"])
    job.correct("s1", 1, 2, ["bill"])
    assert job.proposals("s1") == []


def test_an_answer_that_changes_a_number_is_marked(tmp_path, monkeypatch):
    ScriptedWhisper(monkeypatch, {"give": {"fifteen > fifty": -9.0}})
    with Job.open(whisper_job(tmp_path / "a.redraft", "Gave fifteen at night.", profile=None)) as job:
        job.correct("s1", 0, 1, ["Give"])
        assert [(one.words, one.marked) for one in job.proposals("s1")] == [(["fifty"], "number")]


@pytest.mark.parametrize("lost", ["the house > you know", "the house > thank goodness"])
def test_whisper_is_not_believed_when_an_edit_has_made_it_lose_its_place(tmp_path, monkeypatch, lost):
    ScriptedWhisper(monkeypatch, {"it went to": {lost: -12.0}})
    with Job.open(whisper_job(tmp_path / "a.redraft", "It went to you know the house today.", profile=None)) as job:
        job.correct("s1", 3, 5, [])
        assert job.proposals("s1") == []


def test_rivals_and_the_last_answer_are_stored_for_a_computer_without_the_model(tmp_path, monkeypatch):
    path = whisper_job(tmp_path / "a.redraft", DRAFT, STORED, model=tmp_path / "absent")
    with monkeypatch.context() as patch, Job.open(path) as job:
        ScriptedWhisper(patch, ANSWERS)
        job.correct("s1", 1, 2, ["bill"])
        job.proposals("s1")
    with pytest.warns(RuntimeWarning, match="absent.*stored alternatives still work") as said, Job.open(path) as job:
        assert brief(job.proposals("s1")) == [(3, 4, ["read"])]
        assert job.alternatives("s1", 4)[0].words == ["thrice"]
        job.correct("s1", 0, 1, ["A"])
        job.proposals("s1")
    assert len(said) == 1


def test_another_recording_under_the_same_name_is_not_listened_to(tmp_path, whisper):
    audio = Path(shutil.copy(DEMO, tmp_path))
    path = whisper_job(tmp_path / "a.redraft", DRAFT, STORED, audio=audio)
    shutil.copy(next(DEMO.parents[1].glob(f"medical/*{DEMO.suffix}")), audio)
    with pytest.warns(RuntimeWarning, match="not the recording"), Job.open(path) as job:
        job.correct("s1", 1, 2, ["bill"])
        assert (job.proposals("s1"), whisper.asked) == ([], [])


def test_a_glossary_alone_proposes_nothing_against_whisper(tmp_path, whisper):
    save_personal_glossary(["Petrel", "Krishnamurthy", "Smyth"])
    with Job.open(whisper_job(tmp_path / "a.redraft", "So I thank Dr. Krishnamurthy and Smith for petrol.")) as job:
        job.correct("s1", 0, 1, ["Now"])
        assert job.proposals("s1") == []


def test_a_doubt_outlasts_a_fix_elsewhere(tmp_path, whisper):
    with EditingJob.open(whisper_job(tmp_path / "a.redraft", DRAFT, {"in > on": 0.1})) as job:
        job.correct("s1", 0, 1, ["A"])
        assessment = job.proposer.assess(0, wait=True)
        assert assessment.confidences[assessment.basis.word_places[5]] < 0.6


def test_odd_letters_do_not_trouble_the_real_whisper(tmp_path, recwarn):
    with Job.open(whisper_job(tmp_path / "a.redraft", SPOILED)) as job:
        for letters in ("\ud800", "", " ", "<|endoftext|>", "会"):
            assert all(word.startswith(letters) for word in job.completions("s1", 2, letters))
    assert not [one for one in recwarn if one.category is RuntimeWarning]


def test_an_alternative_leaves_the_guessed_term_beside_it(tmp_path, whisper):
    rivals = {"plural effusion. > pleural fusion.": 0.1, "plural > pleural": 3.0}
    with Job.open(whisper_job(tmp_path / "a.redraft", "A plural effusion.", rivals, guessed=[2])) as job:
        assert brief(job.alternatives("s1", 1)[:1]) == [(1, 2, ["pleural"])]


def test_a_rival_mark_is_an_alternative_that_confirms_nothing(job):
    (comma,) = (one for one in job.alternatives("s1", 7) if one.words == ["house,"])
    job.accept(comma)
    assert (job.words("s1")[-1], job.document.segments[0].settled) == ("house,", 0)


@pytest.mark.parametrize(
    ("text", "typed", "proposed"),
    [
        ("It was late. But we stayed.", "late;", [(3, 4, ["but"])]),
        ("It was late, but we stayed.", "late.", [(3, 4, ["But"])]),
        ("It was late. Germany had left.", "late,", []),
        ("It was late. Zorblax had left.", "late,", []),
        ("It was late. I had left.", "late,", []),
        ("It was late, but we stayed.", "late", []),
    ],
)
def test_a_capital_follows_the_typists_mark(tmp_path, whisper, text, typed, proposed):
    with EditingJob.open(whisper_job(tmp_path / "a.redraft", text)) as job:
        job.correct("s1", 2, 3, [typed])
        assert brief(job.proposals("s1")) == proposed
        assert job.take_all(job.proposals("s1")) == len(proposed)
        assert job.words("s1")[3] == (proposed[0][2][0] if proposed else text.split()[3])
        assert (job.proposals("s1"), whisper.asked) == ([], [])


def test_a_refused_capital_does_not_return(tmp_path, whisper):
    with Job.open(whisper_job(tmp_path / "a.redraft", "It was late. But we stayed.")) as job:
        job.correct("s1", 2, 3, ["late,"])
        job.reject(job.proposals("s1")[0])
        assert job.proposals("s1") == []


def test_a_job_from_before_rivals_were_stored_is_answered_too(tmp_path, whisper):
    options = {"audio": DEMO, "vocabulary": ["read"], "facts": {"engine": "whisper", "model": "tiny.en"}}
    with Job.open(make_job(tmp_path / "a.redraft", sentence("the bell was red twice"), **options)) as job:
        job.correct("s1", 1, 2, ["bill"])
        assert brief(job.proposals("s1")) == [(3, 4, ["read"])]


def test_the_real_whisper_repairs_lists_and_completes_and_times_stay(tmp_path):
    with Job.open(whisper_job(tmp_path / "a.redraft", SPOILED, audio=opening_of_demo(tmp_path / "a.wav"))) as job:
        before = spoken(job)
        assert job.alternatives("s1", 2)[0].words == ["thank"]
        assert job.completions("s1", 2, "t")[0] == "thank"
        job.correct("s1", 2, 3, ["thank"])
        assert job.alternatives("s1", 8)[0].words == ["speak"]
        job.correct("s1", 7, 8, ["do"])
        job.correct("s1", 7, 8, ["to"])
        assert brief(job.proposals("s1")) == [(8, 9, ["speak"])]
        assert [word[1:3] for word in spoken(job)] == [word[1:3] for word in before]


def test_a_recogniser_that_dies_is_reported_once_and_started_again(tmp_path):
    threads = set(threading.enumerate())
    with EditingJob.open(whisper_job(tmp_path / "a.redraft", SPOILED)) as job:
        job.correct("s1", 0, 1, ["Madam"])
        job.proposals("s1")
        os.kill(job.proposer.recogniser._process.id, signal.SIGTERM)
        with pytest.warns(RuntimeWarning, match="stopped unexpectedly") as said:
            assert job.alternatives("s1", 2)[0].words == ["thank"]
        assert (len(said), job.words("s1")[0]) == (1, "Madam")
    assert set(threading.enumerate()) <= threads


def test_an_altered_model_is_one_message_and_editing_goes_on(tmp_path):
    model = shutil.copytree(tiny_model(), tmp_path / "model", ignore=shutil.ignore_patterns("model.bin"))
    (model / "model.bin").write_bytes(b"\x06\0\0\0 cut short")
    with Job.open(whisper_job(tmp_path / "a.redraft", DRAFT, STORED, model=model)) as job:
        job.correct("s1", 1, 2, ["bill"])
        with pytest.warns(RuntimeWarning, match="is damaged") as said:
            assert job.proposals("s1") == []
            assert job.alternatives("s1", 4)[0].words == ["thrice"]
        assert len(said) == 1


def test_without_the_audio_no_process_starts(tmp_path):
    with EditingJob.open(whisper_job(tmp_path / "a.redraft", DRAFT, STORED, audio=tmp_path / "gone.wav")) as job:
        with pytest.warns(RuntimeWarning, match=r"gone\.wav is missing") as said:
            assert job.alternatives("s1", 1)[0].words == ["ball"]
            job.alternatives("s1", 2)
        assert len(said) == 1
        assert job.proposer.recogniser._process is None
