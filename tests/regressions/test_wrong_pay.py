"""Pay that changed afterwards, or went to the wrong person."""

import shutil
import time
from contextlib import closing

import pytest

from editor.document.source import Recording
from editor.document.stages import HandOver, Stage, handed_over, reader_of
from editor.document.tokens import Placement, Segment, tokenise
from editor.job.creating import write_job
from editor.office.counts.deleted import keep_counts
from editor.office.counts.earnings import read_earnings
from editor.office.counts.time_spent import Role, present_share
from editor.office.queue.finish import awaits_reader
from editor.office.queue.listing import Query, listed
from editor.people import same_person
from editor.store.encoding import replayed, splices_to_json
from editor.store.job_files import delete_job
from editor.store.overview import Overview
from editor.store.store import Store
from tests.editor.office.counts.test_counts import at, job, rows
from tests.support.jobs import BILL
from tests.support.queues import looked_at

PAY = ("Typist", "Role", "Words")


@pytest.fixture
def write(monkeypatch):
    def write(path, who, text, kind="typing"):
        monkeypatch.setattr("editor.store.store.user_name", lambda: who)
        with closing(Store(path)) as store:
            new = {0: Segment(tuple(tokenise(f"\n{text}")))}
            store.record(kind, splices_to_json({0: store.document().segments[0]}, new), new)

    return write


def hand_over(path, stage, who):
    with closing(Store(path)) as store:
        store.set_facts(handed_over(store.facts(), HandOver(Stage(stage), who, time.time())))


def undo(path):
    with closing(Store(path)) as store:
        entry = store.next_to_replay(backwards=True)
        store.record_replay(entry, replayed(entry.splices, store.document().segments, backwards=True), backwards=True)


def test_pay_is_for_the_text_as_it_was_handed_over(tmp_path, write):
    """Every later edit changed the figures of a period that had been paid."""
    path = job(tmp_path / "a.redraft")
    write(path, "Ann", "One two three four")
    hand_over(path, "typed", "Cy")
    undo(path)
    write(path, "Bob", "One two")  # Ann's step has now left the journal.
    hand_over(path, "finished", "Bob")
    write(path, "Cy", "One")
    paid = [("Ann", "typist", "4"), ("Bob", "second reader", "2")]
    assert rows(tmp_path, *PAY) == paid
    keep_counts(path, tmp_path)
    delete_job(path)
    assert rows(tmp_path, *PAY) == paid


def test_a_job_from_before_hand_overs_keeps_its_figures_too(tmp_path, write):
    """It has no stored hand-over, and was counted as it stood."""
    write(job(tmp_path / "a.redraft", finished_unnamed=time.time() - 60), "Bob", "One")
    assert rows(tmp_path, "Words") == [("3",)]


def test_whoever_finishes_anothers_typing_is_its_reader(tmp_path, write):
    """A checker who pressed Finish got the typist's pay."""
    path = job(tmp_path / "a.redraft", time_spent=[["Bob", "typist", time.strftime("%Y-%m-%d"), 60]])
    for who, kind in [("Bob", "typing"), ("Ann", "typing"), ("ann", "typing"), *[("Bob", "confirm")] * 3]:
        write(path, who, f"{who} {kind}", kind)
    hand_over(path, "finished", "Bob")
    assert rows(tmp_path, *PAY, "Editing minutes") == [
        ("Ann", "typist", "2", "0.00"),
        ("Bob", "second reader", "2", "1.00"),
    ]


@pytest.mark.parametrize("other", ["zoë o'neil", " ZOË  O’NEIL", "Zoe\u0308\u00a0O'Neil\u200b", "Ｚoë O'Neil"])
def test_one_person_is_one_name(tmp_path, other):
    """A name in another case made a typist her own second reader, with rows of her own."""
    own = "Zoë O'Neil"
    sent = at("typed", own, "2031-01-01")
    assert awaits_reader({"hand_overs": [sent], "routing": {"second_reader": True}}, other)
    assert reader_of({"hand_overs": [sent, at("finished", other, "2031-01-02")]}) is None
    assert not same_person("Zoe O'Neil", other)
    job(tmp_path / "a.redraft", sent, at("in review", other, "2031-01-02"), at("finished", other, "2031-01-02"))
    job(tmp_path / "b.redraft", at("typed", other, "2031-01-03"))
    assert rows(tmp_path, *PAY) == [(own, "typist", "6")]
    looked_at(tmp_path)
    assert len(listed(Query("Mine"), own, None)) == 2


def test_the_counts_and_the_queue_agree_on_the_audio(tmp_path):
    """The counts took the file's length, and the queue each channel until its speech ended."""
    path, channels = tmp_path / "a.redraft", [Recording(f"side {n}", tmp_path / "a.wav", n) for n in (0, 1)]
    placements = [Placement("a", 0, 0, 47), Placement("b", 1, 0, 40)]
    write_job(path, {"id": "a"}, channels, placements, [Segment(tuple(tokenise("\nOne")))] * 2)
    with closing(Store(path)) as store:
        store.set_attachment("sounds", '{"0": {"seconds": 60}}')
        queued = Overview.of(store).seconds
    assert read_earnings(path).size.audio_seconds == queued == 47


def test_of_two_copies_the_typist_is_paid_on_her_own(tmp_path, write):
    """Her row had the name and the size of a colleague's copy."""
    own = job(tmp_path / "a.redraft")
    for path, who, text in [(own, "Ann", "One two"), (shutil.copy(own, tmp_path / "b.redraft"), "Cy", "One")]:
        write(path, who, text)
        hand_over(path, "finished", who)
    assert rows(tmp_path, *PAY, "Job", by_job=True) == [("Ann", "typist", "2", "a.redraft")]


def test_only_a_readers_time_is_a_readers():
    """Whoever corrected a finished job and sent it for review was listed as a second reader."""
    facts, roles = {}, []
    for stage, who in [("typed", "Ann"), ("returned", "Bob"), ("typed", "Ann"), ("finished", "Bob"), ("typed", "Cy")]:
        facts = handed_over(facts, at(stage, who, "2031-01-01"))
        roles.append([name for name in ("Ann", "Bob", "Cy") if present_share(facts, name).role == Role.READER])
    assert roles == [["Bob", "Cy"], ["Bob"], ["Bob", "Cy"], ["Bob"], ["Bob"]]


def test_the_seconds_before_a_name_is_given_go_to_that_name(typist, monkeypatch):
    """They made a typist of the login, in every sheet."""
    typist.start(BILL)
    bookmark = typist.page.bookmark
    bookmark._last_active = time.monotonic() - 4
    bookmark._note_activity()
    bookmark.save()
    monkeypatch.setattr("editor.store.lock.chosen_name", lambda: "Ann")
    bookmark.save()
    assert [(who, seconds >= 4) for who, *_, seconds in typist.page.job.store.facts()["time_spent"]] == [("Ann", True)]


def test_work_on_a_demo_earns_nothing(tmp_path, write):
    """A demo that lay in the work folder entered the pay counts."""
    path = job(tmp_path / "a.redraft")
    write(path, "Ann", "One two three four")
    hand_over(path, "finished", "Ann")
    assert rows(tmp_path, *PAY)
    with closing(Store(path)) as store:
        store.set_facts({"hint": {}})
    assert not rows(tmp_path, *PAY)
