import os
import stat
import sys
import time
from contextlib import closing
from dataclasses import replace

import pytest

from editor import Job
from editor.document.stages import Stage
from editor.folders import cache_folder
from editor.office.intake.marks import FAILED, new_mark, write_mark
from editor.office.queue import survey
from editor.office.queue.amending import amend, archived, rerouted
from editor.office.queue.listing import Query, listed, tally
from editor.office.queue.survey import Survey
from editor.store.lock import user_name
from editor.store.store import Store
from lattice.base.progress import Cancelled, no_progress
from tests.support.queues import facts_of, letter, looked_at, titles, turn_facts


def test_the_most_urgent_come_first_turns_keep_their_order_and_finished_jobs_come_last(tmp_path):
    letter(tmp_path / "done.redraft", priority="urgent", stages=[(Stage.FINISHED, "ann")])
    letter(tmp_path / "low.redraft", priority="low", due=5.0)
    for name, number in ("x", 10), ("y", 2), ("z", 1):
        letter(tmp_path / f"house/{name}.redraft", sitting="Tuesday", facts=turn_facts(number))
    letter(tmp_path / "later.redraft", due=time.time() + 900)
    letter(tmp_path / "a/b/late.redraft", due=time.time() - 900)
    letter(tmp_path / "stat.redraft", priority="urgent")
    assert titles(looked_at(tmp_path)) == ["stat", "late", "later", "z", "y", "x", "low", "done"]
    assert titles(looked_at(tmp_path, order="Patient or sitting"))[:3] == ["z", "y", "x"]
    assert titles(looked_at(tmp_path, order="Job", descending=True))[:4] == ["z", "y", "x", "stat"]
    assert tally() == (7, 0, 2, 0, 8, 0)


def test_each_filter_has_its_jobs_and_each_job_says_who_has_it(tmp_path):
    letter(tmp_path / "new.redraft")
    letter(tmp_path / "typed.redraft", stages=[(Stage.TYPED, "ann")])
    letter(tmp_path / "back.redraft", stages=[(Stage.TYPED, "bea"), (Stage.IN_REVIEW, "cy"), (Stage.RETURNED, "cy")])
    letter(tmp_path / "done.redraft", stages=[(Stage.FINISHED, "ann")])
    letter(tmp_path / "old.redraft", facts={"archived": True})
    (cut := letter(tmp_path / "cut.redraft")).write_bytes(cut.read_bytes()[:9000])
    (bad := tmp_path / "bad.wav").write_bytes(b"no sound")
    write_mark(bad, replace(new_mark(bad, FAILED), cause="It holds no sound."))
    with closing(Store(letter(tmp_path / "open.redraft"))):
        rows = {entry.title: (entry.words, entry.who) for entry in looked_at(tmp_path, filter="All")}
        filters = "To type", "To review", "Mine", "Finished", "Archived", "Failed"
        found = [set(titles(looked_at(tmp_path, filter=name))) for name in filters]
    assert found == [{"new", "back", "open"}, {"typed"}, {"open"}, {"done"}, {"old"}, {"cut.redraft", "bad.wav"}]
    assert (rows["back"], rows["open"]) == (("Returned", "bea"), ("New", user_name()))
    assert rows["bad.wav"][0].endswith(": It holds no sound.") and rows["cut.redraft"][0].startswith("Damaged")
    assert "old" not in titles(looked_at(tmp_path))


def test_a_search_ignores_case_and_accents_says_where_it_matched_and_follows_edits(tmp_path):
    long = "we saw her in the clinic this morning and will continue Metformin twice daily"
    job = letter(tmp_path / "a.redraft", long, patient="Zoë O’Neil", patient_id="H-4711")
    letter(tmp_path / "b.redraft", "daily and twice 100%", author="Dr Zoe")

    def found(search):
        return {entry.title: entry.match for entry in looked_at(tmp_path, search=search)}

    assert found("ZOE") == {"a": "Patient or sitting", "b": "Author"}
    assert found("o'neil metformin") == {"a": "the text: …and will continue Metformin twice daily"}
    assert ([*found('"twice daily"')], [*found("%")], found("h-4711"), found("_")) == (
        ["a"],
        ["b"],
        {"a": "the details"},
        {},
    )
    with Job.open(job) as opened:
        opened.correct("s1", 11, 12, ["gliclazide"])
    assert (found("metformin"), [*found("gliclazide")]) == ({}, ["a"])


def test_a_search_can_be_cancelled(tmp_path, monkeypatch):
    def cancelling(*_):
        raise Cancelled

    monkeypatch.setattr("editor.office.queue.listing._STEPS_BETWEEN_CHECKS", 5)
    looked_at(letter(tmp_path / "a.redraft").parent)
    with pytest.raises(Cancelled):
        listed(Query(search="referral"), "ann", None, cancelling)


def test_only_changed_jobs_are_read_again_even_by_a_new_process_and_a_quiet_folder_is_not_listed(tmp_path, monkeypatch):
    one, _ = letter(tmp_path / "a.redraft"), letter(tmp_path / "b.redraft")
    looked_at(tmp_path)
    read, reading, listings, listing = [], survey.job_sighting, [], os.scandir
    monkeypatch.setattr(survey, "job_sighting", lambda path, **how: read.append(path.name) or reading(path, **how))
    monkeypatch.setattr(survey, "_COARSEST_TIME_SECONDS", -1)
    (watch := Survey(tmp_path)).look()
    with monkeypatch.context() as patch:
        patch.setattr(os, "scandir", lambda name: listings.append(name) or listing(name))
        watch.look()
    assert (read, listings) == ([], [])
    time.sleep(0.02)  # The step of the disk's clock.
    with Job.open(one) as job:
        watch.look()
        job.correct("s1", 0, 1, ["Thanks"])
        watch.look()
        assert [(one.words, one.holder) for one in listed(Query(search="thanks"), "", None)] == [
            ("Typing", user_name())
        ]
    assert set(read) == {"a.redraft"}


def test_a_share_that_is_away_keeps_its_rows_and_is_told_of(tmp_path):
    looked_at(folder := letter(tmp_path / "share/a.redraft").parent)
    folder.rename(tmp_path / "away")
    (trouble,) = Survey(folder).look()
    assert str(folder) in trouble and titles(listed(Query(), "", None)) == ["a"]


def test_the_index_is_private_and_a_damaged_one_is_begun_again(tmp_path):
    looked_at(letter(tmp_path / "a.redraft").parent)
    index = cache_folder() / "queue.sqlite"
    assert sys.platform == "win32" or stat.S_IMODE(index.stat().st_mode) == 0o600
    index.write_bytes(b"rubbish" * 999)
    assert titles(looked_at(tmp_path)) == ["a"]


@pytest.mark.skipif(sys.platform != "linux", reason="needs links, and names that are not Unicode")
def test_links_odd_names_and_odd_facts_give_one_row_each(tmp_path):
    work = tmp_path / "work"
    odd = {"routing": {"due": 1e300, "priority": 7}, "turn": {"sitting": "s", "number": 10**30}, "hand_overs": 3}
    letter(work / "a/odd.redraft", facts=odd, patient="nul\0 <b>")
    letter(work / "b.redraft").rename(work / os.fsdecode(b"caf\xe9.redraft"))
    linked = letter(tmp_path / "elsewhere/linked.redraft")
    for name, target in ("up", tmp_path), ("again", work / "a"), ("more", linked.parent):
        (work / name).symlink_to(target)
    rows = looked_at(work, [str(linked)])
    assert len(rows) == 3 and all(os.path.exists(row.path) and row.offered for row in rows)  # noqa: PTH110


def test_amending_changes_only_what_is_named_and_tells_of_a_job_that_is_open(tmp_path):
    jobs = [letter(tmp_path / f"{name}.redraft", due=77.0) for name in "ab"]
    with closing(Store(jobs[0])):
        (trouble,) = amend(jobs, rerouted({"priority": "high"}), no_progress)
    assert "a.redraft: the job is open" in trouble
    assert facts_of(jobs[1])["routing"] == {"priority": "high", "due": 77.0, "second_reader": False}
    amend(jobs[:1], archived(True), no_progress)
    assert titles(looked_at(tmp_path)) == ["b"]
