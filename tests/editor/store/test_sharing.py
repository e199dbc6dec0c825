"""Two computers on one share, and sync clients that move files about."""

import os
import shutil
import time
from contextlib import contextmanager

import pytest

from editor import Job, RedraftError
from editor.store.lock import STALE_SECONDS, WriterLock, held, lock_of
from tests.support.jobs import BILL, DOSE, make_job
from tests.support.sharing import fall_silent, on_another_computer


@pytest.fixture
def path(tmp_path):
    return make_job(tmp_path / "share" / "a.redraft", BILL)


def words_in(path):
    with Job.open(path, read_only=True) as job:
        return job.words("s1")[:3]


def copies(path):
    return list(path.parent.glob("a (*copy*).redraft"))


def test_a_second_computer_is_told_who_has_the_job_and_can_read_it(path):
    with on_another_computer():
        theirs = Job.open(path)
    with theirs:
        theirs.correct("s1", 0, 1, ["one"])
        for take_over in (False, True):
            with pytest.raises(RedraftError, match=r"a\.redraft.*ann on WARD-7 has had it since \d\d \w+ 20"):
                Job.open(path, take_over=take_over)
        assert '"computer": "WARD-7"' in lock_of(path).read_text()
        with Job.open(path, read_only=True) as reader:
            assert reader.words("s1")[0] == "one"
            with pytest.raises(RedraftError, match="reading only"):
                reader.correct("s1", 0, 1, ["two"])


def test_a_stale_lock_is_taken_over_when_asked_and_its_holder_stops_writing(path):
    with on_another_computer():
        theirs = Job.open(path)
    theirs.correct("s1", 0, 1, ["one"])
    fall_silent(path)
    with pytest.raises(RedraftError, match="no sign of life"):
        Job.open(path)
    with Job.open(path, take_over=True) as ours:
        with pytest.raises(RedraftError, match="has taken this job over"):
            theirs.correct("s1", 1, 2, ["theirs"])
        ours.correct("s1", 1, 2, ["ours"])
        theirs.close()
        assert held(path)
    assert (words_in(path), copies(path)) == (["one", "ours", "was"], [])


def test_a_heartbeat_keeps_a_lock_fresh(path):
    with on_another_computer():
        lock = WriterLock(path)
    fall_silent(path)
    lock.beat()
    assert not held(path).is_stale


def test_a_holder_whose_clock_is_ahead_goes_stale_too(path, monkeypatch):
    now = time.time()
    with on_another_computer(), monkeypatch.context() as ahead:
        ahead.setattr(time, "time", lambda: now + 86400)
        WriterLock(path)
    os.utime(lock_of(path), (now, now - STALE_SECONDS - 1))
    assert held(path).is_stale


@pytest.mark.parametrize("content", [b"", b'{"user": 1}', b"\xff\x00"])
def test_a_lock_that_says_nothing_gives_way(path, content):
    lock_of(path).write_bytes(content)
    with Job.open(path):
        assert held(path).holder.process == os.getpid()


def test_a_lock_that_was_copied_with_its_folder_does_not_hold_the_copy(path, tmp_path):
    with Job.open(path), Job.open(shutil.copytree(path.parent, tmp_path / "copy") / path.name) as copy:
        copy.correct("s1", 0, 1, ["one"])
        assert words_in(path)[0] == "the"


@contextmanager
def edited_here_and_elsewhere(path, tmp_path):
    elsewhere = shutil.copy(path, tmp_path / "elsewhere.redraft")
    with Job.open(elsewhere) as job:
        job.correct("s1", 2, 3, ["theirs"])
    with Job.open(path) as job:
        job.correct("s1", 0, 1, ["ours"])
        yield job, elsewhere


@pytest.mark.skipif(os.name == "nt", reason="an open file cannot be replaced")
@pytest.mark.parametrize("arrive", [os.replace, shutil.copyfile])
@pytest.mark.parametrize("edits_again", [True, False])
@pytest.mark.filterwarnings("ignore:.*Your work is kept")
def test_a_version_that_a_sync_client_brings_is_not_written_to_and_ours_is_kept(path, tmp_path, arrive, edits_again):
    with edited_here_and_elsewhere(path, tmp_path) as (job, elsewhere):
        theirs = elsewhere.read_bytes()
        arrive(elsewhere, path)
        if edits_again:
            with pytest.raises(RedraftError, match=r"changed the file.*Your work is kept in .*copy"):
                job.correct("s1", 1, 2, ["more"])
    assert (path.read_bytes(), list(map(words_in, copies(path)))) == (theirs, [["ours", "bell", "was"]])


@pytest.mark.skipif(os.name == "nt", reason="an open file cannot be replaced")
def test_the_same_file_put_back_as_a_new_one_is_written_to(path, tmp_path):
    with edited_here_and_elsewhere(path, tmp_path) as (job, _):
        shutil.copy(path, tmp_path / "download").replace(path)
        job.correct("s1", 1, 2, ["more"])
        assert (words_in(path), copies(path)) == (["ours", "more", "was"], [])


@pytest.mark.skipif(os.name == "nt", reason="an open file cannot be deleted")
@pytest.mark.parametrize("replaced", [False, True])
def test_nothing_is_written_to_a_deleted_job_or_its_successor(path, replaced):
    with Job.open(path) as job:
        path.unlink()
        if replaced:
            make_job(path, DOSE)
        with pytest.raises(RedraftError, match="not stored"):
            job.correct("s1", 0, 1, ["lost"])
    assert [words_in(file) for file in path.parent.iterdir()] == [["hugh", "gave", "ten"]] * replaced


@pytest.mark.skipif(os.name == "nt", reason="a folder with an open file cannot be renamed")
def test_work_goes_on_when_a_share_comes_back(path, tmp_path):
    with Job.open(path) as job:
        path.parent.rename(tmp_path / "offline")
        with pytest.raises(RedraftError, match="cannot be reached"):
            job.correct("s1", 0, 1, ["one"])
        (tmp_path / "offline").rename(path.parent)
        job.correct("s1", 1, 2, ["two"])
    assert (words_in(path), copies(path)) == (["the", "two", "was"], [])
