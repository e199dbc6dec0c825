"""Which job a source opens, and that no export replaces it."""

import os
import shutil
from contextlib import closing
from importlib.resources import files

import pytest

from editor import RedraftError, workspace
from editor.exporters.formats import export
from editor.store.store import Store
from tests.support.dictations import dictation, job_for
from tests.support.jobs import BILL, make_job


def test_another_dictation_of_the_same_name_size_and_date_gets_its_own_job(tmp_path):
    first = job_for(dictation(tmp_path / "letter.srt", "Ann takes 10 mg"))
    second = job_for(dictation(tmp_path / "letter.srt", "Bob takes 40 mg"))
    assert (first.name, second.name) == ("letter.redraft", "letter (2).redraft")
    first.unlink()
    assert job_for(tmp_path / "letter.srt") == second


@pytest.mark.parametrize("changed_since", [False, True])
def test_a_job_of_format_one_is_found_unless_its_source_is_newer(tmp_path, changed_since):
    source = dictation(tmp_path / "letter.srt", "Ann takes 10 mg")
    origin = f"{source.resolve()} {source.stat().st_size}"
    job = make_job(tmp_path / "jobs" / "letter.redraft", BILL, facts={"origin": origin})
    os.utime(job, (source.stat().st_ctime + (-60 if changed_since else 60),) * 2)
    assert workspace.existing_job(source, job.parent) == (None if changed_since else job)
    with pytest.raises(RedraftError, match="source"):
        export(job, source)


def test_a_decodes_files_are_safe_but_an_export_among_them_can_be_renewed(tmp_path):
    decode = shutil.copytree(files("resources") / "demo" / "medical", tmp_path / "medical")
    job = job_for(decode)
    for _ in range(2):
        export(job, decode / "letter.txt")
    assert job_for(decode) == job
    with pytest.raises(RedraftError, match="source"):
        export(job, decode / "graph" / "words.txt")
    with pytest.raises(RedraftError, match="over a recording"):
        export(job, (decode / "medical.ogg").rename(tmp_path / "moved.ogg"), "txt")


def test_the_window_exports_what_it_shows_though_the_file_is_another_by_then(tmp_path):
    job = job_for(dictation(tmp_path / "letter.srt", "Ann takes 10 mg"))
    with closing(Store(job)) as store:
        shown = store.snapshot()
    make_job(tmp_path / "other.redraft", BILL).replace(job)
    export(shown, tmp_path / "out.txt")
    assert "Ann takes" in (tmp_path / "out.txt").read_text()
