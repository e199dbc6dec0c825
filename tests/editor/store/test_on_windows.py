"""Privacy on every system, and what only Windows refuses."""

import threading
from contextlib import closing

import pytest

from editor import RedraftError
from editor.exporters.formats import export
from editor.folders import data_folder
from editor.store.job_files import delete_job
from editor.store.store import Store
from lattice.base.privacy import is_private
from tests.support.on_windows import job as job
from tests.support.on_windows import note, only_windows


@only_windows
def test_rights_given_to_colleagues_outlast_an_edit(job):
    from lattice.base import access_lists

    access_lists.write(job, access_lists.read(job) + "(A;;FA;;;WD)")
    rights, first_file = access_lists.read(job), job.stat().st_ino
    note(job, "seen")
    assert not is_private(job) and access_lists.read(job) == rights and job.stat().st_ino != first_file


@only_windows
def test_a_scanner_that_has_the_file_for_a_moment_is_waited_for(job, tmp_path):
    threading.Timer(0.2, (tmp_path / "letter.txt").open("wb").close).start()
    export(job, tmp_path / "letter.txt")
    assert (tmp_path / "letter.txt").read_bytes()


@only_windows
@pytest.mark.parametrize("name", ["re: Smith.txt", "why?.txt", "Con.txt"])
def test_a_name_that_windows_forbids_is_explained(job, tmp_path, name):
    with pytest.raises(RedraftError, match="Windows allows none of"):
        export(job, tmp_path / name)


@only_windows
def test_a_job_that_another_program_holds_is_edited_and_keeps_its_backups_if_it_cannot_be_deleted(job):
    with job.open("rb"):
        note(job, "seen")
        with pytest.raises(RedraftError, match="has it open"):
            delete_job(job)
    assert list(data_folder().rglob("*.redraft"))
    with closing(Store(job, read_only=True)) as again:
        assert again.facts()["note"] == "seen"
