import os
import shutil
from contextlib import closing
from pathlib import Path

import pytest

from editor import Job
from editor.assist import carry_over, profile_lessons
from editor.assist.profiles import load_profile, own_copy
from editor.audio.cache import cached_audio
from editor.document.stages import Stage
from editor.office.intake.arrivals import arrival_of
from editor.office.queue import forgetting
from editor.office.queue.amending import amend, archived
from editor.office.queue.deleting import delete
from editor.store.store import Store
from lattice.base.progress import no_progress
from models.draft.training import train_profile
from tests.editor.audio.sounds import noise, write_wav
from tests.support.jobs import BILL, make_job
from tests.support.queues import letter, looked_at, titles

NAME = "Quillfeather"


def home_files():
    return [file for file in Path(os.environ["REDRAFT_HOME"]).rglob("*") if file.is_file()]


def traces():
    """The kinds of file under the user's folders in which any byte names the patient, and of cached sound."""
    named = (f for f in home_files() if NAME.lower().encode() in (os.fsencode(f) + f.read_bytes()).lower())
    kinds = {file.relative_to(os.environ["REDRAFT_HOME"]).parts[1] for file in named}
    return kinds | {"audio" for file in home_files() if file.suffix == ".pcm"}


@pytest.fixture
def work(tmp_path):
    (tmp_path / "work").mkdir()
    return tmp_path / "work"


@pytest.fixture
def job(work):
    """Typed, played and listed on this computer."""
    audio = write_wav(work / f"{NAME}.wav", noise(16000), 8000)
    path = make_job(
        work / f"{NAME}.redraft", BILL, audio=audio, facts={"verbatim": False, "details": {"patient": NAME}}
    )
    with Job.open(path) as opened:
        opened.correct("s1", 1, 2, [NAME])
        opened.confirm("s1")
    cached_audio(audio)
    looked_at(work)
    assert traces() == {"backups", "memory.sqlite", "queue.sqlite", "audio"}
    return path


def test_no_byte_names_the_patient_afterwards_and_the_recording_is_not_taken_for_a_new_one(work, job):
    for number in range(8):
        letter(work / f"{number}.redraft", "other words " * 99)
    looked_at(work)
    assert delete([job], work) == ([job], [])
    assert traces() == set() and not job.exists()
    assert len(looked_at(work, filter="All")) == 8 and traces() == set()
    assert job.with_suffix(".wav").exists() and arrival_of(job.with_suffix(".wav"), work) is None
    assert list(work.rglob("*.counts"))


def test_a_recording_goes_too_if_asked_unless_another_job_plays_it_or_it_is_a_new_one(work, job):
    audio, copy = job.with_suffix(".wav"), Path(shutil.copy(job, work / "copy.redraft"))
    looked_at(work)
    assert "another job plays it" in delete([job], work, with_recordings=True).troubles[0]
    assert audio.exists() and carry_over.recall(None).lesson.fixes
    delete([copy], work, with_recordings=True)
    assert [file for file in work.rglob("*") if NAME in file.name] == []
    other = letter(work / "DS001.redraft", audio=write_wav(work / "DS001.wav", noise(8000), 8000))
    write_wav(work / "DS001.wav", noise(24000), 8000)
    delete([other], work, with_recordings=True)
    assert titles(looked_at(work)) == ["DS001.wav"]


def test_an_open_job_is_left_and_the_others_go_even_a_damaged_one(work, job):
    busy = letter(work / "busy.redraft")
    job.write_bytes(job.read_bytes()[:9000])
    looked_at(work)
    with closing(Store(busy)):
        deleted, (trouble,) = delete([busy, job], work)
    assert (deleted, traces(), busy.exists()) == ([job], set(), True) and "is open" in trouble


def test_a_colleagues_computer_forgets_a_deleted_job_at_its_next_look(work, job, tmp_path, monkeypatch):
    with monkeypatch.context() as colleague:
        colleague.setenv("REDRAFT_HOME", str(tmp_path / "colleague"))
        delete([job], work, with_recordings=True)
    looked_at(work)
    (gone,) = forgetting.forget_missing(work, no_progress)
    assert (gone.path, traces()) == (str(job), set())


@pytest.mark.parametrize("fate", ["archived", "moved", "offline", "unmounted", "removed"])
def test_only_a_job_that_stays_away_from_a_folder_that_is_there_is_forgotten(work, job, fate, monkeypatch):
    if fate == "archived":
        amend([job], archived(True), no_progress)
    elif fate == "moved":
        job.rename(work / "renamed.redraft")
    elif fate == "removed":
        job.unlink()
        job.with_suffix(".wav").rename(work / "notes.txt")
    else:
        work.rename(work.with_name("away"))
        if fate == "unmounted":
            work.mkdir()
    looked_at(work)
    forgetting.forget_missing(work, no_progress)
    assert {"memory.sqlite", "audio"} <= traces()
    monkeypatch.setattr(forgetting, "GRACE_SECONDS", -1)
    forgetting.forget_missing(work, no_progress)
    assert traces() == {"backups"} if fate == "removed" else {"memory.sqlite", "audio"} <= traces()


@pytest.fixture
def profile(tmp_path, monkeypatch):
    monkeypatch.setattr("models.draft.training.Punctuator.train", lambda *_, **__: None)  # It takes seconds.
    train_profile([], texts=["We saw the patient today. She is well."]).save(tmp_path / "clinic")
    return str(tmp_path / "clinic")


def taught(job, word, profile):
    letter(job, f"we saw {word} today", stages=[(Stage.FINISHED, "ann")], facts={"profile": profile, "learned": True})
    profile_lessons.learn_from_job(job, profile, no_progress)
    return job


def test_the_profile_unlearns_a_deleted_job_and_keeps_the_others(work, profile):
    first, second = taught(work / "a.redraft", NAME, profile), taught(work / "b.redraft", "zopiclone", profile)
    assert "profile lessons" in traces() and NAME.lower() in load_profile(profile).vocabulary
    assert delete([first], work).troubles == []
    known = load_profile(profile).vocabulary
    assert (traces(), NAME.lower() in known, known["zopiclone"]) == (set(), False, 1)
    delete([second], work)
    assert not own_copy(profile).exists()


def test_a_copy_of_the_profile_from_an_earlier_release_is_kept_and_told_of(work, profile):
    old = taught(work / "old.redraft", "zopiclone", profile)
    shutil.rmtree(profile_lessons._root())
    assert delete([taught(work / "new.redraft", NAME, profile)], work).troubles == []
    known = load_profile(profile).vocabulary
    assert "zopiclone" in known and NAME.lower() not in known
    assert str(own_copy(profile)) in delete([old], work).troubles[0]


def test_a_released_lesson_is_read():
    profile, pair = profile_lessons._read(Path(__file__).parents[3] / "released/3/profile-lesson.json")
    assert (profile, pair.heard[2], pair.final_text) == (
        "medical",
        ("zopiclone", 0.6, 1.2, 0.4),
        "She takes zopiclone.\n",
    )
