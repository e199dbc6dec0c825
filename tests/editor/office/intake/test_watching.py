import os
import re
import shutil
import subprocess
import sys
import threading
import time
from contextlib import closing
from pathlib import Path

import pytest

from editor.document.details import Details
from editor.document.routing import Routing
from editor.job.creating import create_job
from editor.office.intake import making, marks
from editor.office.intake.arrivals import try_all_again
from editor.office.intake.claims import Claim
from editor.office.intake.lookout import Lookout
from editor.office.intake.making import job_by_hand
from editor.office.intake.places import recordings_in
from editor.office.intake.wishes import wish_file
from editor.store.job_files import delete_job
from editor.store.store import Store
from lattice.base.errors import RedraftError
from lattice.base.progress import no_progress
from tests.support.intake import facts_of, record, until
from tests.support.sharing import fall_silent, on_another_computer

ROOT = Path(__file__).parents[4]


def rule(folder, text):
    folder.mkdir(exist_ok=True)
    (folder / "redraft.toml").write_text(text)


def test_most_urgent_first_and_by_the_rule(office):
    rule(office.folder / "low", 'priority = "low"')
    rule(office.folder / "lee", 'author = "Dr Lee"\ndue_hours = 2\nsecond_reader = true\ndocument_language = "en-GB"')
    rule(office.folder / "sittings", "recognise = false")
    for name in ("low/a.wav", "b.wav", "lee/c.wav", "d STAT.wav", "sittings/e.wav"):
        record(office.folder / name)
    assert len(office.once()) == 4
    assert office.heard == ["d STAT.wav", "lee/c.wav", "b.wav", "low/a.wav"]
    facts = facts_of(office.folder / "lee/c.redraft")
    assert (Details.of(facts).author, Details.of(facts).title, facts["document_language"]) == ("Dr Lee", "c", "en-GB")
    assert Routing.of(facts).second_reader and Routing.of(facts).due == pytest.approx(time.time() + 7200, abs=300)


def test_an_urgent_arrival_waits_behind_nothing_less_urgent(office):
    def endless(path, progress):
        while "stat" not in path.name:
            progress("", 0)
            time.sleep(0.01)

    office.meanwhile = endless
    rule(office.folder / "low", 'priority = "low"')
    with office.watched():
        for count, name in enumerate(("low/a.wav", "b.wav", "stat.wav"), 1):
            record(office.folder.parent / "new.wav", count).rename(office.folder / name)
            until(lambda: len(office.heard) >= count)  # noqa: B023
        until(lambda: "Wrote stat.redraft" in office.events)
    assert office.heard == ["low/a.wav", "b.wav", "stat.wav"] and "Put off low/a.wav for stat.wav" in office.events
    assert office.niceness[:3] == sorted(set(office.niceness), reverse=True)
    assert office.state("b.wav") == "Waiting to be recognised" and not [*office.folder.rglob("*-lock.txt")]
    assert marks.last_mark(office.folder / "b.wav") is None


def test_two_processes_never_take_the_same_recording(tmp_path):
    names = [record(tmp_path / f"{number}.wav").name for number in range(12)]
    command, pipes = [sys.executable, "-m", "tests.support.intake", tmp_path], {"stdin": -1, "stdout": -1, "text": True}
    with subprocess.Popen(command, cwd=ROOT, **pipes) as one, subprocess.Popen(command, cwd=ROOT, **pipes) as two:
        for process in (one, two):
            process.stdout.readline()
        for process in (one, two):
            print(file=process.stdin, flush=True)
        first, second = (process.communicate(timeout=120)[0].split() for process in (one, two))
    assert first and second and sorted(first + second) == sorted(names)
    assert len([*tmp_path.glob("*.redraft")]) == 12


def test_a_colleagues_claim_is_shown_and_taken_only_once_stale(office):
    with on_another_computer():
        Claim(recording := record(office.folder / "a.wav"))
    assert (office.once(), office.state("a.wav")) == ([], "Being recognised by ann on WARD-7")
    fall_silent(recording)
    assert office.once() == ["a.redraft"]


def test_a_name_used_again_gets_a_new_job_and_a_touched_file_none(office):
    first = record(office.folder / "a.wav")
    shutil.copy(record(office.folder.parent / "other.wav"), office.folder / "a.mp3")
    dated, plain = office.once()
    assert re.fullmatch(r"a \(\d{4}-\d\d-\d\d \d\d\.\d\d\)\.redraft", dated) and plain == "a.redraft"
    os.utime(first, (5, 5))
    assert len(office.once()) == 2
    os.utime(record(first, seed=1), (5, 5))  # A recorder with no clock.
    assert len(office.once()) == 3


def test_the_recording_of_a_deleted_job_is_left_alone_but_not_a_newer_one_of_its_name(office):
    for name in "ab":
        recording, job = record(office.folder / f"{name}.wav"), office.folder / f"{name}.redraft"
        create_job(job, office.recognise(recording, no_progress), profile=None)
        if name == "b":
            record(recording, seed=1)
        marks.mark_recordings_of(job, office.folder)
        delete_job(job)
    assert office.once() == ["b.redraft"]


def test_a_job_made_otherwise_counts_and_a_moved_recording_keeps_it(office):
    recording = record(office.folder / "sub" / "a.wav")
    create_job(office.folder / "a.redraft", office.recognise(recording, no_progress), profile=None)
    with office.watched():
        until(marks.mark_file(recording).exists)
        moved = recording.rename(office.folder / "b.wav")
        until(marks.mark_file(moved).exists)
    assert office.heard == ["sub/a.wav"] and not marks.mark_file(recording).exists()


@pytest.mark.parametrize("moment", ["recognising", "writing"])
def test_one_that_grows_meanwhile_is_recognised_again(office, moment, monkeypatch):
    def grow(*_):
        if len(office.heard) == 1:
            record(office.folder / "a.wav", seconds=3)

    if moment == "writing":
        monkeypatch.setattr(making, "create_job", lambda *a, progress, **k: (grow(), create_job(*a, **k)))
    else:
        office.meanwhile = grow
    record(office.folder / "a.wav")
    assert (office.once(), len(office.heard)) == (["a.redraft"], 2)


def test_a_job_that_its_claimant_withdraws_does_not_count(office):
    """A look at that moment took the recording for done, and it was never recognised."""
    lookout, recording, job = Lookout(office.folder), record(office.folder / "a.wav"), office.folder / "a.redraft"
    with closing(Claim(recording)):
        create_job(job, office.recognise(recording, no_progress), profile=None)
        assert lookout.arrivals() == []
        delete_job(job)
    assert [arrival.path for arrival in lookout.arrivals()] == [recording]


def test_one_that_grows_later_replaces_its_untouched_job_and_marks_a_touched_one(office):
    for seconds in (1, 2):
        record(office.folder / "a.wav", seconds=seconds)
        assert office.once() == ["a.redraft"]
    with closing(Store(office.folder / "a.redraft")) as store:
        assert store.sounds()["0"]["seconds"] == 2
        store.set_facts({"progress": 0.5})
    record(office.folder / "a.wav", seconds=3)
    titles = [Details.of(facts_of(office.folder / job)).title for job in office.once()]
    assert titles == ["a (the whole recording)", "a (incomplete)"]


def test_a_bad_one_is_tried_again_only_when_asked_or_it_or_its_language_changes(office):
    def refuse(path, _):
        raise RedraftError(f"No speech was found in {path}.")

    office.meanwhile = refuse
    recording = record(office.folder / "a.wav")
    changes = [
        lambda: None,
        lambda: try_all_again(office.folder, no_progress),
        lambda: record(recording, seed=1),
        lambda: rule(office.folder, 'language = "de"'),
    ]
    for tries, change in enumerate(changes, 1):
        change()
        assert (office.once(), office.once(), len(office.heard)) == ([], [], tries)
        assert office.state("a.wav") == "Cannot be recognised: No speech was found in a.wav."
    assert "a.wav: Cannot be recognised: No speech was found in a.wav." in office.events


def test_a_crash_does_not_loop_nor_does_the_death_of_the_watcher(office):
    office.meanwhile = lambda *_: 1 / 0
    record(office.folder / "a.wav")
    for _ in range(2):
        with closing(Claim(record(office.folder / "b.wav"))) as claim:
            claim.note_beginning("")
    assert (office.once(), office.once(), office.heard) == ([], [], ["a.wav"] * 2)
    assert "ZeroDivisionError" in office.state("a.wav") and "stopped unexpectedly" in office.state("b.wav")


def test_what_one_computer_lacks_is_shown_and_left_to_another(office, monkeypatch):
    def lacking(*_):
        raise RedraftError("The model is not here.")

    record(office.folder / "a.wav")
    with monkeypatch.context() as patch:
        patch.setattr(making.Recogniser, "made_ready", lacking)
        assert (office.once(), office.state("a.wav")) == ([], "Cannot be recognised: The model is not here.")
    assert office.once() == ["a.redraft"]


@pytest.mark.parametrize(("text", "cause"), [("autor = 1", "line 1"), ('letterhead = "gone.docx"', "does not exist")])
def test_a_broken_rule_holds_its_recordings_until_it_is_mended(office, text, cause):
    rule(office.folder, text)
    record(office.folder / "sub" / "a.wav")
    assert office.once() == [] and cause in office.state("sub/a.wav")
    rule(office.folder, "")
    assert office.once() == ["sub/a.redraft"]


@pytest.mark.skipif(os.name == "nt", reason="a folder in use cannot be renamed")
def test_outages_of_the_folder_are_waited_out_and_not_held_against_a_recording(office):
    away = office.folder.with_name("away")
    office.meanwhile = lambda *_: len(office.heard) <= 2 and office.folder.rename(away)
    record(office.folder / "a.wav")
    with office.watched():
        for outages in (1, 2):
            until(lambda: sum("Waiting for it" in event for event in office.events) == outages)  # noqa: B023
            time.sleep(0.1)
            assert not office.folder.exists()
            away.rename(office.folder)
        until(lambda: "Wrote a.redraft" in office.events)


def test_opening_by_hand_applies_the_rule_or_waits_for_whoever_has_it(office):
    def by_hand(recording, progress=no_progress):
        return job_by_hand(recording, office.folder, lambda _: office.recognise(recording, _), None, progress)

    rule(office.folder / "lee", 'author = "Dr Lee"')
    job = by_hand(record(office.folder / "lee" / "a.wav"))
    assert Details.of(facts_of(job)).author == "Dr Lee"
    waiting, second = threading.Event(), record(office.folder / "b.wav")
    office.meanwhile = lambda *_: waiting.wait(60)
    with office.watched():
        until(lambda: "b.wav" in office.heard)
        assert by_hand(second, lambda *_: waiting.set()) == office.folder / "b.redraft"
    assert office.heard == ["lee/a.wav", "b.wav"]


@pytest.mark.skipif(os.name == "nt", reason="links need a privilege")
def test_what_is_not_watched(office):
    rule(office.folder / "lee", 'export_folder = "../out"')
    rule(office.folder / "rao", 'export_folder = "."')
    rule(office.folder / "zed", 'export_folder = "../a letters"')
    unwatched = ["out/a.wav", "Archive/a.wav", ".sync/a.wav", "._a.wav", "~$a.wav", "a.wav.crdownload", "../a.wav"]
    for name in ("lee/a.WAV", "rao/a.wav", "a letters/a.wav", *unwatched):
        record(office.folder / name)
    for name, target in {"loop": ".", "up": "..", "again": "lee", "self": "self", "lee/back": ".."}.items():
        (office.folder / name).symlink_to(target)
    assert recordings_in(office.folder) == [office.folder / "lee/a.WAV", office.folder / "rao/a.wav"]


@pytest.mark.parametrize("content", [b"", b"[]", b'{"outcome": 1, "digest": 2, "size": "", "modified": []}', b"\xff"])
def test_a_damaged_mark_is_as_none(office, content):
    marks.mark_handled(recording := record(office.folder / "a.wav"))
    marks.mark_file(recording).write_bytes(content)
    assert office.once() == ["a.redraft"]


def test_the_released_mark_opens():
    mark = marks.read_mark(ROOT / "tests" / "released" / "3" / "recording-mark.json")
    assert (mark.outcome, mark.job, mark.size) == (marks.DONE, "STAT letter.redraft", 152044)


def test_a_released_routing_of_a_recording_reaches_its_job(office):
    (file := wish_file(record(office.folder / "a.wav"))).parent.mkdir()
    shutil.copy(ROOT / "tests" / "released" / "3" / "recording.routing", file)
    assert Routing.of(facts_of(office.folder / office.once()[0])) == Routing("urgent", 1.8e9, second_reader=True)


def test_a_cluster_that_is_lost_midway_is_waited_for(office):
    class Cluster:
        runs, is_away = 0, False

        def threads(self):
            if self.is_away:
                raise RedraftError("No Dask scheduler answers.")
            return 1

        def run(self, work, tasks, report):
            self.runs += 1
            self.is_away = self.runs == 1
            self.threads()
            yield tasks[0], work(tasks[0], no_progress)

    record(office.folder / "a.wav")
    with office.watched(cluster := Cluster()):
        until(lambda: "No Dask scheduler answers. Waiting for it." in office.events)
        assert office.state("a.wav") == "Waiting to be recognised"
        cluster.is_away = False
        until(lambda: "Wrote a.redraft" in office.events)
