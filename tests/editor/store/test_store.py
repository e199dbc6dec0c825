import errno
import os
import random
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

from editor import Job, RedraftError
from editor.exporters.formats import export
from editor.job.editing import EditingJob
from editor.store.layout import PIECE_BYTES, sealed
from editor.store.loading import load
from editor.store.overview import Overview
from editor.store.schema import file_content
from editor.store.store import Store
from tests.support.jobs import BILL, make_job

ROOT = Path(__file__).parents[3]


@pytest.fixture
def path(tmp_path):
    return make_job(tmp_path / "a.redraft", BILL)


def tamper(path, statement):
    """With checksums to match, as a faulty program would write it."""
    with closing(load(path).tables) as tables:
        tables.execute(statement)
        path.write_bytes(sealed(tables.serialize()))


def test_closing_writes_the_very_bytes_that_a_backup_folds_to(tmp_path):
    """Rescue relies on it. The attachment makes the job longer than the pieces in which it is sealed."""
    path = make_job(tmp_path / "a b#%20é.redraft", BILL)
    with closing(Store(path)) as store:
        store.set_attachment("filler", random.Random(0).randbytes(3 * PIECE_BYTES).hex())
        with closing(load(path).tables) as tables:
            folded = file_content(tables)
    assert len(folded) > 3 * PIECE_BYTES and path.read_bytes() == folded
    assert list(tmp_path.glob("*-saving*")) == []


def test_killing_the_process_loses_nothing_and_frees_the_job(path):
    script = (
        "import sys; from editor import Job\n"
        "job = Job.open(sys.argv[1]); job.correct('s1', 1, 2, ['bill']); job.accept(job.proposals('s1')[0])\n"
        "print('done', flush=True); input()"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", script, path], cwd=ROOT, **pipes) as child:
        assert child.stdout.readline().strip() == b"done"
        with pytest.raises(RedraftError, match="open in another"):
            Job.open(path)
        child.kill()
    with Job.open(path) as job:
        assert job.words("s1")[:4] == ["the", "bill", "was", "read"]


def test_a_second_writer_is_told_and_the_first_carries_on(path):
    with Job.open(path) as job:
        with pytest.raises(RedraftError, match=r"a\.redraft.*open in another"):
            Job.open(path)
        job.correct("s1", 0, 1, ["a"])
    with Job.open(path) as job:
        assert job.words("s1")[0] == "a"


@pytest.mark.skipif(os.name == "nt", reason="no Unix permissions")
def test_a_job_is_private_while_open_and_one_file_when_closed(path):
    with Job.open(path) as job:
        job.correct("s1", 0, 1, ["a"])
        assert {file.stat().st_mode & 0o777 for file in path.parent.iterdir()} == {0o600}
    assert list(path.parent.iterdir()) == [path]


def test_an_existing_job_is_never_overwritten(path):
    before = path.read_bytes()
    with pytest.raises(RedraftError, match="exists"):
        make_job(path, "0 1 other 0")
    assert path.read_bytes() == before


@pytest.mark.parametrize("content", [b"", b"hello", b"SQLite format 3\0" + bytes(200)])
def test_a_file_that_is_not_a_job_is_named_and_left_alone(tmp_path, content):
    path = tmp_path / "notes.redraft"
    path.write_bytes(content)
    with pytest.raises(RedraftError, match=r"notes\.redraft.*not a Redraft job"):
        Job.open(path)
    assert (path.read_bytes(), list(tmp_path.iterdir())) == (content, [path])


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        ("PRAGMA user_version = 999", "newer Redraft"),
        ("UPDATE segments SET state = '[1, 2'", "damaged"),
        ("UPDATE segments SET state = '[[[1, 2]], 0, false, []]'", "damaged"),
        ("DELETE FROM segments", "damaged"),
        ("DROP TABLE placements", "damaged"),
        ("CREATE TRIGGER t AFTER UPDATE ON segments BEGIN DELETE FROM drafts; END", "not a Redraft job"),
    ],
)
def test_a_damaged_or_newer_job_is_refused(path, statement, message):
    tamper(path, statement)
    with pytest.raises(RedraftError, match=message):
        Job.open(path)


def test_a_full_disk_is_reported_and_changes_nothing(path):
    with Job.open(path) as job:
        job.correct("s1", 1, 2, ["bill"])
        job._store._connection.execute("PRAGMA max_page_count = 1")
        with pytest.raises(RedraftError, match="disk is full"):
            job.correct("s1", 0, 1, [f"word{number}" for number in range(2000)])
        assert job.words("s1")[:2] == ["the", "bill"]
    with Job.open(path) as job:
        assert job.words("s1")[:2] == ["the", "bill"]


@pytest.mark.parametrize("audio_moves_too", [True, False])
def test_audio_is_found_after_the_job_has_moved(tmp_path, audio_moves_too):
    old, new = tmp_path / "Þingræða", tmp_path / "elsewhere" / "deeper"
    old.mkdir()
    (old / "é #1.wav").touch()
    make_job(old / "é #1.redraft", BILL, audio=old / "é #1.wav")
    new.mkdir(parents=True)
    for name in ["é #1.redraft"] + ["é #1.wav"] * audio_moves_too:
        shutil.move(old / name, new)
    with EditingJob.open(new / "é #1.redraft") as job:
        assert job.recordings[0].path == (new if audio_moves_too else old) / "é #1.wav"


def test_a_job_changed_by_another_program_is_not_trusted(path):
    with closing(sqlite3.connect(path)) as connection, connection:
        connection.execute("UPDATE segments SET state = replace(state, 'twice', 'daily')")
    with pytest.raises(RedraftError, match="damaged"):
        Job.open(path)


def test_a_closed_job_is_a_database_that_sqlite_reads(path):
    with Job.open(path) as job:
        job.correct("s1", 0, 1, ["zebra"])
    with closing(sqlite3.connect(path)) as connection:
        assert connection.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        assert "zebra" in connection.execute("SELECT state FROM segments").fetchone()[0]


def test_reading_and_exporting_alter_nothing(path):
    before = path.read_bytes(), path.stat().st_mtime_ns
    with Job.open(path) as job:
        job.words("s1")
    export(path, path.with_suffix(".txt"))
    assert (path.read_bytes(), path.stat().st_mtime_ns) == before


@pytest.mark.skipif(os.name == "nt", reason="no limit on a file's size")
def test_a_write_that_stops_halfway_is_taken_back(path):
    import resource

    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    with Job.open(path) as job:
        resource.setrlimit(resource.RLIMIT_FSIZE, (path.stat().st_size + 30, limits[1]))
        try:
            with pytest.raises(RedraftError, match="disk is full"):
                job.correct("s1", 0, 1, ["refused"])
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        job.correct("s1", 1, 2, ["bill"])
        with Job.open(path, read_only=True) as reader:
            assert reader.words("s1")[:2] == ["the", "bill"]


@pytest.mark.skipif(os.name == "nt", reason="no Unix permissions")
def test_a_job_that_was_shared_stays_shared(path):
    path.chmod(0o660)
    with Job.open(path) as job:
        job.correct("s1", 0, 1, ["a"])
        assert [file.stat().st_mode & 0o777 for file in sorted(path.parent.iterdir())] == [0o660, 0o664]
    assert path.stat().st_mode & 0o777 == 0o660


@pytest.mark.skipif(os.name == "nt", reason="the name is not allowed")
def test_any_name_and_a_path_that_begins_with_two_slashes_work(tmp_path):
    path = Path(f"/{make_job(tmp_path / 'a?mode=ro #1 %41 é.redraft', BILL)}")
    with Job.open(path) as job:
        job.correct("s1", 0, 1, ["a"])
    with closing(Store(path, unchecked=True)) as glanced:
        assert Overview.of(glanced).editor is not None


def test_a_folder_that_cannot_be_written_to_is_read(path, monkeypatch):
    def refuse(*_, **__):
        raise OSError(errno.EROFS, "Read-only file system")

    monkeypatch.setattr("editor.store.job_writer.WriterLock", refuse)
    with Job.open(path) as job:
        with pytest.raises(RedraftError, match="cannot be written to"):
            job.correct("s1", 0, 1, ["a"])
        assert job.words("s1")[0] == "the"
