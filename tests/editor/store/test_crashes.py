"""What is left after a kill or a power cut, also by the release that kept a write-ahead log."""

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
from editor.store.rescue import rescue
from editor.store.store import Store
from tests.support.crashes import FORMAT_ONE, beside, crashed_in_format_one, fill, words_in
from tests.support.jobs import BILL, DOSE, make_job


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


def test_its_own_log_is_read_and_is_folded_in_only_by_an_editor(tmp_path):
    job = crashed_in_format_one(tmp_path / "ann", BILL, "Ann")
    before = job.read_bytes()
    assert words_in(job, read_only=True)[0] == "Ann"
    assert (job.read_bytes(), beside(job)) == (before, ["-lock", "-shm", "-wal"])
    assert words_in(job)[0] == "Ann"
    assert (words_in(shutil.copy(job, tmp_path))[0], beside(job)) == ("Ann", [])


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
