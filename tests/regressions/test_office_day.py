"""Ways in which a dictation dropped out of sight, or a letter went out wrong or not at all."""

import os
import sys
from contextlib import closing
from datetime import date

import docx
import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QLabel

from editor.audio.cache import cached_audio
from editor.document.stages import Stage, hand_overs
from editor.office.intake.arrivals import arrival_of
from editor.office.intake.lookout import Lookout
from editor.office.queue import survey
from editor.office.queue.amending import amend, reroute_recordings, rerouted
from editor.office.queue.claiming import claim_next
from editor.office.queue.deleting import delete
from editor.office.queue.delivery import deliver, doubts_about
from editor.office.queue.listing import Query, listed, tally
from editor.office.queue.sightings import job_sighting
from editor.office.queue.survey import Survey
from editor.store.store import Store
from lattice.base.progress import no_progress
from tests.editor.ui.queue.test_queue import HEARD, call, column, look
from tests.support.intake import Office, record
from tests.support.queues import facts_of, letter, looked_at, titles


@pytest.fixture
def office(tmp_path):
    for name, more in ("Lee", ""), ("Rao", "due_hours = 4"):
        (tmp_path / "work" / name).mkdir(parents=True)
        (tmp_path / "work" / name / "redraft.toml").write_text(
            f'author = "Dr {name}"\nexport_folder = "../out"\n{more}'
        )
    with Office(tmp_path / "work").standing_in() as office:
        yield office


@pytest.fixture
def work(typist):
    (folder := typist.folder / "work").mkdir()
    typist.window.settings.work_folder, typist.window.settings.recognise_arrivals = str(folder), False
    return folder


def recognised(office, name="Lee/a.wav", seed=0):
    recording = record(office.folder / name, seed)
    office.once()
    return recording


@pytest.mark.parametrize(("new", "with_job"), [("Rao/a.wav", False), ("Rao/a.wav", True), ("Rao/b URGENT.wav", False)])
def test_a_job_follows_its_recording_and_takes_the_new_rule(office, new, with_job):
    """A moved recording left the queue, and its job kept the wrong doctor and lost its sound."""
    moved = recognised(office).rename(office.folder / new)
    amend([job := office.folder / "Lee/a.redraft"], rerouted({"second_reader": True}), no_progress)
    if with_job:
        job.rename(moved.with_suffix(".redraft"))
    office.once()
    (row,) = looked_at(office.folder)
    assert (row.title, row.author, row.words, row.folder) == (moved.stem, "Dr Rao", "New", "Rao")
    assert row.due and row.second_reader and (row.priority == "urgent") == ("URGENT" in new)
    assert len(office.heard) == 1 and "instead of Dr Lee" in facts_of(moved.with_suffix(".redraft"))["warnings"][0]
    assert delete([moved.with_suffix(".redraft")], office.folder, with_recordings=True).troubles == []
    assert not moved.exists()


@pytest.mark.parametrize("is_deleted", [False, True])
def test_a_recording_moved_from_under_an_open_job_stays_in_view(office, is_deleted):
    recording, lookout = recognised(office), Lookout(office.folder)
    with closing(Store(job := recording.with_suffix(".redraft"))):
        recording.rename(office.folder / "Rao/a.wav")
        lookout.arrivals()
        assert [row.words.split(":")[0] for row in looked_at(office.folder)] == [
            "Recording missing",
            "Moved or renamed",
        ]
    if is_deleted:
        delete([job], office.folder)
    assert office.once() == ["Rao/a.redraft"] and len(office.heard) == 1 + is_deleted


def test_a_job_moved_without_its_recording_asks_about_its_author(office):
    job = recognised(office).with_suffix(".redraft").rename(office.folder / "Rao/a.redraft")
    assert doubts_about(job, facts_of(job), office.folder) == [
        "Its author is Dr Lee, but it lies in the folder of Dr Rao."
    ]


def test_a_job_whose_recording_was_overwritten_says_so_is_not_given_out_and_leaves_no_voice(office):
    """It was handed out with another patient's sound, and its own stayed in the cache after deletion."""
    old = cached_audio(recording := recognised(office)).file
    (survey := Survey(office.folder)).look()
    new = cached_audio(recognised(office, seed=1)).file
    survey.look()
    first, second = listed(Query(), "", None)
    assert first.words.startswith("Recording overwritten") and second.title.startswith("a (20") and tally().failed == 1
    with closing(claim_next()) as store:
        assert str(store.path) == second.path and claim_next() is None
    delete([recording.with_suffix(".redraft")], office.folder, with_recordings=True)
    assert (old.exists(), new.exists(), recording.exists()) == (False, True, True)


def test_recordings_in_export_folders_or_with_odd_names_are_not_passed_over(office):
    """The first waited for ever, and the others had no row."""
    for name in ("out/a.wav", "Exported/b.wav", "~c.wav", "d.dct", "e", "f.001", "g.wav.part"):
        record(office.folder / name)
    (office.folder / "notes").write_text("no sound")
    assert office.once() == ["d.redraft", "e.redraft", "f.redraft", "~c.redraft"]
    assert sum("Not watched" in event for event in office.events) == 2
    assert sorted(titles(looked_at(office.folder, filter="Failed", search="export folder"))) == ["a.wav", "b.wav"]


def test_a_waiting_recording_takes_a_priority_into_its_job(office):
    record(office.folder / "a.wav")
    assert reroute_recordings([record(office.folder / "b.wav")], {"priority": "urgent"}, office.folder) == []
    assert titles(looked_at(office.folder)) == ["b.wav", "a.wav"]
    office.once()
    assert office.heard == ["b.wav", "a.wav"] and looked_at(office.folder)[0].priority == "urgent"
    assert not [*office.folder.rglob("*.routing")]


def test_letters_of_one_name_are_dated_told_apart_and_their_gaps_are_named(office):
    """They went out as "a (2) (2)", saying "[unknown]" unannounced."""
    (head := docx.Document()).sections[0].header.paragraphs[0].text = "{{ date }} {{ Patient }} {{ author }}"
    head.save(office.folder / "head.docx")
    (office.folder / "redraft.toml").write_text('letterhead = "head.docx"')
    jobs = [recognised(office, f"{name}/a.wav", name).with_suffix(".redraft") for name in ("Lee", "Rao")]
    first, second = (deliver(Store(job, read_only=True), office.folder, no_progress) for job in jobs)
    assert first.file.name == "a.docx" and second.file.name.startswith(f"a (Dr Rao, {date.today()} ")
    assert "“[unknown]” for: patient." in first.caveat and facts_of(jobs[0])["details"]["date"] == str(date.today())


def test_a_letter_that_was_not_exported_heads_the_queue_and_warns_before_it_goes(typist, work):
    """It looked done, and could be deleted or archived without a word."""
    typist.open(letter(work / "z.redraft", facts=HEARD, priority="low"))
    letter(work / "a.redraft", priority="urgent")
    (work / "Exported").write_text("in the way")
    typist.do("Ctrl+N")
    assert "Exported is a file" in typist.window.notice.text
    typist.do("Ctrl+Shift+W")
    assert (look(typist), column(typist, "State")) == (["z", "a"], ["Not exported", "New"])
    assert "1 not exported" in typist.window.start.status.text()
    typist.do("Home", "Del")
    assert "It is not exported." in typist.labels()
    typist.dialog().reject()
    typist.back()
    typist.window.run("archive")
    typist.wait()
    assert typist.window.notice.text == "Archived 1 job. It is not exported."


def test_another_patients_recording_is_not_loaded(typist, work):
    job = letter(work / "a.redraft", audio=record(work / "a.wav"))
    record(work / "a.wav", seed=1, seconds=3)
    typist.open(job)
    assert [track.path for track in typist.page.playback.tracks] == [None]


@pytest.mark.skipif(sys.platform == "darwin", reason="Option types there")
def test_alt_keys_type_nothing_and_one_enter_opens_what_a_search_for_a_folder_found(typist, work):
    def press_alt():
        event = QKeyEvent(QEvent.Type.KeyPress, Qt.Key.Key_Z, Qt.KeyboardModifier.AltModifier, "z")
        QApplication.sendEvent(QApplication.focusWidget(), event)

    letter(work / "a.redraft", priority="urgent")
    letter(work / "Quirk/b.redraft", "other words")
    look(typist)
    press_alt()
    typist.type("q")
    press_alt()
    typist.type("uirk\n")
    typist.until(lambda: typist.page)
    typist.wait()
    press_alt()
    assert typist.text == "other words"


def test_a_job_that_is_being_read_closes_once_a_colleague_deletes_it(typist, work, monkeypatch):
    """It stayed open, and nothing of it was forgotten if a newer job took its name before the next look."""
    with closing(Store(job := letter(work / "a.redraft"))):
        look(typist)
        typist.do("Del")
        assert "cannot be deleted while" in typist.window.notice.text
        typist.open(job)
    with monkeypatch.context() as colleague:
        colleague.setenv("REDRAFT_HOME", str(typist.folder / "colleague"))
        delete([job], work)
        letter(job)
    look(typist)
    assert typist.page is None and "deleted" in typist.window.notice.text


def test_a_dialog_is_high_enough_for_its_wrapped_lines(typist):
    typist.window.run("your-name")
    label = typist.dialog().findChild(QLabel)
    assert label.height() >= label.heightForWidth(label.width())
    typist.dialog().reject()


def test_a_demo_is_not_made_in_the_work_folder(typist, tmp_path):
    """Colleagues found one another's demos in their queue."""
    (shared := tmp_path / "shared").mkdir()
    typist.window.settings.work_folder = str(shared)
    typist.window.open_demo("medical")
    typist.wait()
    assert not list(shared.rglob("*.redraft")) and typist.window.settings.recent == [str(typist.page.job.path)]


@pytest.mark.parametrize("stages", [[(Stage.TYPED, "bea")], [(Stage.TYPED, "ann"), (Stage.RETURNED, "bea")]])
def test_going_on_leaves_a_job_with_whoever_it_was_just_sent_to(typist, work, stages):
    """After sending a letter back, the reader's Ctrl+N sent it for review as their own, and its typist missed it."""
    job = letter(work / "a.redraft", facts=HEARD, second_reader=True, stages=stages)
    before = hand_overs(facts_of(job))
    call(typist, "bea")
    typist.open(job)
    typist.do("Ctrl+Shift+Return", "Ctrl+N")
    assert hand_overs(facts_of(job)) == before and QApplication.activeModalWidget() is None and typist.page is None


def test_a_sitting_that_was_split_before_its_folder_was_watched_is_not_recognised_whole(tmp_path):
    """It was queued beside its turns, and paid for twice."""
    recording = record(tmp_path / "sitting.wav")
    (sound := tmp_path / "sitting turns" / ".audio").mkdir(parents=True)
    assert arrival_of(recording, tmp_path) is None
    os.utime(sound, (1, 1))  # The recording is now a later one of the same name.
    assert arrival_of(recording, tmp_path) is not None


def test_the_open_job_is_not_read_again_until_the_queue_is_shown(typist, work, monkeypatch):
    """Behind a four-hour job, the queue held a second copy of it in memory every half minute."""
    job, read = letter(work / "a.redraft"), []
    typist.open(job)
    monkeypatch.setattr(survey, "job_sighting", lambda path, **more: read.append(path) or job_sighting(path, **more))
    typist.type("word ")
    typist.wait()
    typist.window.queue.watch.look()
    typist.wait()
    assert read == []
    typist.do("Ctrl+Shift+W")
    assert job.resolve() in read
