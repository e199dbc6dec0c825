"""What is left after a kill or a power cut, also by the release that kept a write-ahead log."""

import os
import shutil
import sqlite3
from contextlib import closing
from importlib.resources import files
from pathlib import Path

import pytest

from editor import Job, RedraftError
from editor.exporters.formats import export
from editor.folders import data_folder
from editor.store.job_files import delete_job
from editor.store.layout import Marks, find_layout
from editor.store.loading import load
from editor.store.rescue import rescue
from editor.store.schema import TABLES
from editor.store.store import Store
from tests.jobs import BILL, DOSE, make_job
from tests.kills import kill_while_editing

FORMAT_ONE = Path(__file__).parents[2] / "released" / "1" / "job.sqlite"


def words_in(path, **options):
    with Job.open(path, **options) as job:
        return job.words("s1")


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*multi-threaded:DeprecationWarning")
def test_after_a_kill_the_file_alone_holds_every_edit(tmp_path):
    path = make_job(tmp_path / "a.redraft", BILL, DOSE)
    with Job.open(path) as job:
        job.correct("s1", 1, 2, ["bill"])
    assert [kill_while_editing(path, seed)[2] for seed in range(8)] == [[]] * 8


@pytest.fixture
def last_edit(tmp_path):
    """The file before and after its second edit, with marks as if neither had been flushed."""
    path, contents = make_job(tmp_path / "a.redraft", BILL), []
    with Job.open(path) as job:
        for place, word in enumerate(["one", "two"]):
            job.correct("s1", place, place + 1, [word])
            content = path.read_bytes()
            layout = find_layout(content)
            marks = Marks(len(content), layout.records_at).packed()
            contents.append(content[: layout.marks_at] + marks + content[layout.checksums_at :])
    shutil.rmtree(data_folder() / "backups")  # They would be ahead of the file.
    return path, *contents


def test_a_kill_at_any_byte_of_a_commit_leaves_the_job_as_it_was(last_edit):
    path, before, after = last_edit
    for end in range(len(before), len(after)):
        path.write_bytes(before + after[len(before) : end])
        with closing(Store(path, read_only=True)) as store:
            assert (store.document().segments[0].words[:2], store.warning) == (["one", "bell"], "")
    with Job.open(path) as job:
        job.correct("s1", 2, 3, ["three"])
        assert words_in(path, read_only=True)[:3] == ["one", "bell", "three"]


@pytest.mark.parametrize("filling", [b"", b"\0"])
def test_a_power_cut_that_takes_the_last_edit_is_told_of(last_edit, filling):
    path, before, after = last_edit
    path.write_bytes(after[: len(before)] + filling * (len(after) - len(before)))
    with pytest.warns(RuntimeWarning, match="last changes .* are missing"):
        assert words_in(path)[:2] == ["one", "bell"]
    assert "are missing" in export(path, path.with_suffix(".txt"))


def fill(connection, job):
    with closing(load(job).tables) as tables, connection:
        for name in TABLES.keys() - {"sittings"}:
            columns = [column[1] for column in connection.execute(f"PRAGMA table_info({name})")]
            rows = tables.execute(f"SELECT {', '.join(columns)} FROM {name}").fetchall()
            if rows != connection.execute(f"SELECT * FROM {name}").fetchall():
                connection.execute(f"DELETE FROM {name}")
                connection.executemany(f"INSERT INTO {name} VALUES ({', '.join('?' * len(columns))})", rows)


def crashed_in_format_one(folder, lattice, typed, earlier=()):
    """A job of format 1 whose one edit is in its log, and a copy of it from before it was opened."""
    folder.mkdir()
    model, live = make_job(folder / "model", lattice), Path(shutil.copy(FORMAT_ONE, folder / "live"))
    with Job.open(model) as job:
        for word in earlier:
            job.correct("s1", 1, 2, [word])
    with closing(sqlite3.connect(live)) as connection:
        fill(connection, model)
        shutil.copy(live, folder / "closed")
        with Job.open(model) as job:
            job.correct("s1", 0, 1, [typed])
        connection.execute("PRAGMA journal_mode = WAL")
        fill(connection, model)
        for end in ("", "-wal", "-shm"):
            shutil.copy(f"{live}{end}", folder / f"letter.redraft{end}")
    (folder / "letter.redraft-lock").touch()
    return folder / "letter.redraft"


def beside(job):
    return sorted(file.name.removeprefix(job.name) for file in job.parent.glob(f"{job.name}-*"))


def test_its_own_log_is_read_and_is_folded_in_only_by_an_editor(tmp_path):
    job = crashed_in_format_one(tmp_path / "ann", BILL, "Ann")
    before = job.read_bytes()
    assert words_in(job, read_only=True)[0] == "Ann"
    assert (job.read_bytes(), beside(job)) == (before, ["-lock", "-shm", "-wal"])
    assert words_in(job)[0] == "Ann"
    assert (words_in(shutil.copy(job, tmp_path))[0], beside(job)) == ("Ann", [])


def test_a_log_never_reaches_a_new_job_of_the_same_name(tmp_path):
    job = crashed_in_format_one(tmp_path / "ann", BILL, "Ann")
    job.unlink()
    make_job(job, DOSE)
    assert (beside(job), words_in(job)[0]) == ([], "hugh")


def test_a_good_copy_put_back_opens_as_it_was(tmp_path):
    job = crashed_in_format_one(tmp_path / "ann", BILL, "Ann")
    shutil.copy(job.with_name("closed"), job)
    assert (words_in(job)[0], beside(job)) == ("the", [])


@pytest.mark.parametrize(("lattice", "earlier"), [(BILL, ()), (DOSE, ("took", "gave"))], ids=["other", "same"])
def test_another_crashed_job_of_any_dictation_refuses_the_log_and_misses_its_own(tmp_path, lattice, earlier):
    job = crashed_in_format_one(tmp_path / "ann", lattice, "Ann")
    shutil.copy(crashed_in_format_one(tmp_path / "bob", DOSE, "Bob", earlier), job)
    with pytest.warns(RuntimeWarning, match="latest edits is missing or belongs to another job"):
        assert words_in(job)[0] == "hugh"


def test_a_hot_journal_is_never_replayed(tmp_path):
    other, job = shutil.copy(FORMAT_ONE, tmp_path / "other"), make_job(tmp_path / "a.redraft", DOSE)
    with closing(sqlite3.connect(other, isolation_level=None)) as connection:
        connection.executescript("PRAGMA synchronous = OFF; BEGIN; DELETE FROM segments")
        shutil.copy(f"{other}-journal", f"{job}-journal")
    with closing(Store(job, unchecked=True)) as store:
        assert store.document().segments[0].words[0] == "hugh"
    assert (words_in(job)[0], beside(job)) == ("hugh", [])


def test_format_one_is_left_as_it_is_until_it_is_edited(tmp_path):
    path = Path(shutil.copy(FORMAT_ONE, tmp_path / "a.redraft"))
    words = words_in(path)
    assert path.read_bytes() == FORMAT_ONE.read_bytes()
    with Job.open(path) as job:
        job.correct("s1", 0, 1, ["a"])
    with Job.open(path) as job:
        assert job.words("s1") == ["a", *words[1:]]
        assert [job.undo() for _ in range(7)] == [True] * 6 + [False]


def test_a_job_that_an_earlier_redraft_has_open_is_left_to_it(tmp_path):
    path = shutil.copy(FORMAT_ONE, tmp_path / "a.redraft")
    with closing(sqlite3.connect(f"{path}-lock", isolation_level=None)) as lock:
        lock.executescript("PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE")
        with pytest.raises(RedraftError, match="earlier Redraft"):
            Job.open(path)


@pytest.mark.parametrize(
    "harm",
    [
        lambda log: log[:100] + bytes([log[100] ^ 1]) + log[101:],
        lambda log: log[:41] + bytes([log[41] ^ 1]) + log[42:],
        lambda log: log[: len(log) // 2],
        lambda log: bytes(32) + log[32:],
        lambda log: log[:32],
    ],
    ids=["page", "salt", "halved", "header", "between frames"],
)
def test_a_damaged_log_is_told_of_and_set_aside_until_the_job_is_deleted(tmp_path, harm):
    job = crashed_in_format_one(tmp_path / "ann", BILL, "Ann")
    log = Path(f"{job}-wal")
    log.write_bytes(harmed := harm(log.read_bytes()))
    if len(harmed) > 32:  # Otherwise only the index can tell.
        Path(f"{job}-shm").unlink()
    with pytest.warns(RuntimeWarning, match="Some edits may be missing"):
        assert words_in(job)[0] == "the"
    assert words_in(job)[0] == "the"
    assert [Path(f"{job}{end}").read_bytes() for end in beside(job) if "set-aside" in end] == [harmed]
    delete_job(job)
    assert beside(job) == []


@pytest.mark.parametrize("is_own", [True, False])
def test_rescue_of_a_cut_job_takes_its_own_log_and_names_any_other(tmp_path, is_own):
    job = crashed_in_format_one(tmp_path / "ann", BILL, "Ann")
    if not is_own:
        shutil.copy(f"{crashed_in_format_one(tmp_path / 'bob', DOSE, 'Bob')}-wal", f"{job}-wal")
    job.write_bytes(job.read_bytes()[:-1024])
    rescued = rescue(job)
    assert words_in(rescued.path)[0] == ("Ann" if is_own else "the")
    assert any("letter.redraft-wal" in loss for loss in rescued.losses) != is_own


def test_format_one_is_guarded_against_other_audio_once_edited_and_against_an_export_onto_its_source(tmp_path):
    demos, audio = files("resources") / "demo", tmp_path / "talk.ogg"
    shutil.copy(demos / "medical" / "medical.ogg", audio)
    (source := tmp_path / "Talk.srt").write_text("the source")
    source.chmod(0o644)
    path = Path(shutil.copy(FORMAT_ONE, tmp_path / "a.redraft"))
    with closing(sqlite3.connect(path)) as connection, connection:
        fill(connection, make_job(tmp_path / "model", BILL, audio=audio))
        connection.executescript(
            "DELETE FROM attachments WHERE name = 'sounds'; DELETE FROM facts WHERE name = 'inputs'"
        )
    with Job.open(path) as job:
        job.correct("s1", 0, 1, ["a"])
    with pytest.raises(RedraftError, match="may be the job's source"):
        export(path, source)
    for _ in range(2):
        export(path, tmp_path / "a.srt")
    shutil.copy(demos / "parliament" / "parliament.ogg", audio)
    with pytest.warns(RuntimeWarning, match="is not the recording"):
        words_in(path)
