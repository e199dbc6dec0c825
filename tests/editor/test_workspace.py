"""Which job a source opens, and that no export replaces it."""

import os
import shutil
from contextlib import closing
from importlib.resources import files

import pytest

from editor import RedraftError, workspace
from editor.exporters.formats import export
from editor.importers.detection import ImportOptions, read_source
from editor.store.store import Store
from lattice.base.progress import no_progress
from tests.commands import redraft
from tests.jobs import BILL, make_job


def dictation(path, text):
    path.write_text(f"1\n00:00:00,000 --> 00:00:02,000\n{text}\n")
    os.utime(path, (0, 0))
    return path


def job_for(source):
    folder = source.parent / "jobs"
    return workspace.job_for(source, folder, lambda _: read_source(source, ImportOptions()), None, no_progress)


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


@pytest.mark.skipif(os.name == "nt", reason="links need special rights")
@pytest.mark.parametrize("in_the_window", [False, True])
def test_no_export_replaces_the_source_under_any_name(tmp_path, in_the_window):
    source, job = dictation(tmp_path / "letter.srt", "Ann takes 10 mg"), tmp_path / "a.redraft"
    if in_the_window:
        job = job_for(source)
    else:
        assert redraft("import", source, "-o", job, "--verbatim") == 0
    content = source.read_bytes()
    (tmp_path / "soft.srt").symlink_to(source)
    (tmp_path / "hard.srt").hardlink_to(source)
    (tmp_path / "here").symlink_to(tmp_path)
    for name in ("letter.srt", "soft.srt", "hard.srt", "here/letter.srt", f"new/../../{tmp_path.name}/letter.srt"):
        with pytest.raises(RedraftError, match="never written over the job's source"):
            export(job, tmp_path / name)
    with pytest.raises(RedraftError, match="source"):
        export(job, source.rename(tmp_path / "moved.srt"))
    assert (tmp_path / "moved.srt").read_bytes() == content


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
