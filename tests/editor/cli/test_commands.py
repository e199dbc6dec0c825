import os
import subprocess
import sys
from pathlib import Path

import docx
import pytest

from editor import Job
from tests.support.commands import redraft
from tests.support.jobs import BILL, make_job, sentence
from tests.support.shared_data import shared

ROOT = Path(__file__).parents[3]


@pytest.mark.parametrize("name", ["english-chain", "vietnamese-gmm", "swahili-gmm"])
def test_a_verbatim_import_exports_kaldis_own_best_paths(tmp_path, name):
    decode = shared(f"kaldi/{name}")
    assert redraft("import", decode, "-o", tmp_path / "a.redraft", "--verbatim") == 0
    assert redraft("export", tmp_path / "a.redraft", "-o", tmp_path / "text", "--format", "kaldi-text") == 0
    ours, theirs = (
        file.read_text("utf-8").splitlines() for file in (tmp_path / "text", decode / "expected/best-path.txt")
    )
    assert [line.split() for line in ours] == sorted(line.split() for line in theirs)


def test_exported_word_starts_are_kaldis(tmp_path):
    decode = shared("kaldi/swahili-gmm")
    redraft("import", decode, "-o", tmp_path / "a.redraft")
    redraft("export", tmp_path / "a.redraft", "-o", tmp_path / "a.ctm")
    ours, theirs = (
        sorted((row[0], float(row[2]), row[4]) for row in map(str.split, file.read_text("utf-8").splitlines()))
        for file in (tmp_path / "a.ctm", decode / "expected/word-aligned.ctm")
    )
    near = sum(a[::2] == b[::2] and abs(a[1] - b[1]) < 0.0301 for a, b in zip(ours, theirs, strict=True))
    assert near / len(theirs) >= 0.98


def test_exports_see_the_edits_of_a_job_that_is_still_open(tmp_path):
    path = make_job(tmp_path / "Þingræða" / "é #1.redraft", BILL, sentence("<b> & more"))
    with Job.open(path) as job:
        job.correct("s1", 1, 2, ["bill"])
        for suffix in ("txt", "docx", "ctm"):
            assert redraft("export", path, "-o", path.with_suffix(f".{suffix}")) == 0
    paragraphs = ["the bill was red twice today", "<b> & more"]
    assert path.with_suffix(".txt").read_text("utf-8") == "\n\n".join(paragraphs) + "\n"
    assert [p.text for p in docx.Document(path.with_suffix(".docx")).paragraphs][-2:] == paragraphs
    assert path.with_suffix(".ctm").read_text("utf-8").splitlines()[1] == "talk 1 0.30 0.30 bill 1.00"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("import nowhere -o new.redraft", "nowhere: no such file"),
        ("import notes.txt -o a.redraft", "a.redraft: this file exists"),
        ("import notes.txt -o new.redraft --words notes.txt", "notes.txt"),
        ("export notes.txt -o out.txt", "notes.txt: this is not a Redraft job"),
        ("export a.redraft -o out.xyz", "docx"),
        ("export a.redraft -o a.redraft --format txt", "never written over"),
        ("transcribe notes.txt -o .", "notes.txt"),
        ("nowhere.redraft", "nowhere.redraft: no such file"),
    ],
)
def test_bad_input_gets_one_plain_message(tmp_path, monkeypatch, capsys, arguments, message):
    monkeypatch.chdir(tmp_path)
    before = make_job(Path("a.redraft"), BILL).read_bytes()
    Path("notes.txt").write_text("")
    assert redraft(*arguments.split()) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line
    assert (sorted(os.listdir()), Path("a.redraft").read_bytes()) == (["a.redraft", "notes.txt"], before)  # noqa: PTH208


def test_a_truncated_archive_opens_its_whole_lattices(tmp_path, capsys):
    archive, words = (
        shared("formats/kaldi/english-chain-truncated.lat.gz"),
        shared("kaldi/english-chain/graph/words.txt"),
    )
    assert redraft("import", archive, "-o", tmp_path / "a.redraft", "--words", words) == 0
    assert archive.name in capsys.readouterr().err
    with Job.open(tmp_path / "a.redraft") as job:
        assert len(job.segment_ids) == 48


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
@pytest.mark.parametrize("variables", [{}, {"QT_QPA_PLATFORM": "absent"}])
def test_no_display_gets_one_plain_message(variables):
    kept = {k: v for k, v in os.environ.items() if k not in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")}
    ran = subprocess.run(
        [sys.executable, "main.py", "demo"], cwd=ROOT, env=kept | variables, capture_output=True, text=True
    )
    (line,) = ran.stderr.splitlines()
    assert ran.returncode == 1 and "display" in line


def test_a_json_export_imports_again_as_the_same_document(tmp_path):
    with Job.open(make_job(tmp_path / "a.redraft", BILL, verbatim=False)) as job:
        job.correct("s1", 1, 2, ["Bill"])
        words = job.words("s1")
    assert redraft("export", tmp_path / "a.redraft", "-o", tmp_path / "a.json") == 0
    assert redraft("import", tmp_path / "a.json", "-o", tmp_path / "b.redraft") == 0
    with Job.open(tmp_path / "b.redraft") as job:
        assert job.words("s1") == words
