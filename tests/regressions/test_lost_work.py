"""Edits, queries and structure that were lost, and jobs that were mixed up."""

import os
import re
import shutil

import pytest
from PySide6.QtGui import QGuiApplication

from editor import Job, RedraftError
from editor.document.navigation import word_heard_at
from editor.document.tokens import HEADING, QUERY
from editor.exporters.formats import export
from editor.store.loading import read_only_uri
from tests.editor.audio.sounds import write_wav
from tests.support.clipboard import ask, between, exported, moment, paste_html, put_caret, token
from tests.support.clipboard import debate as debate
from tests.support.clipboard import medical as medical
from tests.support.commands import redraft
from tests.support.crashes import beside, crashed_in_format_one, words_in
from tests.support.dictations import dictation, job_for
from tests.support.jobs import BILL, DOSE, make_job, sentence, spoken
from tests.support.kills import kill_while_editing
from tests.support.sound_jobs import RATE, speech
from tests.support.sound_jobs import job as job


def test_a_log_never_reaches_a_new_job_of_the_same_name(tmp_path):
    """A crashed job's leftover log was replayed into a new job of its name: one patient's words in another's letter."""
    job = crashed_in_format_one(tmp_path / "ann", BILL, "Ann")
    job.unlink()
    make_job(job, DOSE)
    assert (beside(job), words_in(job)[0]) == ([], "hugh")


def test_a_good_copy_put_back_opens_as_it_was(tmp_path):
    """A good copy that was put back over a crashed job was called damaged."""
    job = crashed_in_format_one(tmp_path / "ann", BILL, "Ann")
    shutil.copy(job.with_name("closed"), job)
    assert (words_in(job)[0], beside(job)) == ("the", [])


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*multi-threaded:DeprecationWarning")
def test_after_a_kill_the_file_alone_holds_every_edit(tmp_path):
    """A job that was copied straight after a crash silently lacked all of its 20 edits."""
    path = make_job(tmp_path / "a.redraft", BILL, DOSE)
    with Job.open(path) as job:
        job.correct("s1", 1, 2, ["bill"])
    assert [kill_while_editing(path, seed)[2] for seed in range(8)] == [[]] * 8


def test_a_share_is_not_named_to_sqlite_as_a_host():
    """A job on a Windows share was reported as damaged, because SQLite refuses file://server/."""
    assert read_only_uri("//server/share/a #1.redraft") == "file:////server/share/a%20%231.redraft?immutable=1"
    assert read_only_uri("C:/jobs/a.redraft") == "file:///C:/jobs/a.redraft?immutable=1"


def test_another_recording_under_the_same_name_is_told_of(job, tmp_path):
    """A different recording under the linked audio's name went unnoticed."""
    write_wav(tmp_path / "a.wav", speech("parliament"), RATE)
    with pytest.warns(RuntimeWarning, match=r"a\.wav is not the recording"):
        Job.open(job).close()
    assert "a.wav is not the recording" in export(job, tmp_path / "a.html")


@pytest.mark.skipif(os.name == "nt", reason="links need special rights")
@pytest.mark.parametrize("in_the_window", [False, True])
def test_no_export_replaces_the_source_under_any_name(tmp_path, in_the_window):
    """An export could overwrite the file that its job was made from."""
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


@pytest.mark.parametrize("last_break", [True, False])
def test_moved_sections_keep_their_headings_query_and_times(medical, last_break):
    """Cut and paste kept only letters: a query vanished, F5 played other audio, and the CDA misfiled an allergy."""
    ask(medical, "aspirin", "Dose?")
    job, was_spoken, when = medical.page.job, spoken(medical.page.job), moment(medical, "aspirin")
    after_allergies = re.search(r"ALLERGIES:[^\n]*\n(\w+)", medical.text)[1]
    between(medical, "MEDICATIONS", "\n" * (not last_break) + after_allergies)
    medical.do("Ctrl+X")
    put_caret(medical, "PLAN")
    medical.do("Ctrl+V")

    assert re.search(r"\nMEDICATIONS:.*\nALLERGIES:[^\n]*\nPLAN:", medical.text, re.DOTALL)
    assert all(HEADING in token(medical, word).tags for word in ("MEDICATIONS", "ALLERGIES", "PLAN", after_allergies))
    assert token(medical, "aspirin").value(QUERY) == "Dose?"
    assert moment(medical, "aspirin") == when
    assert word_heard_at(job.document, (when[0], when[1] + 0.05)).start == medical.text.index("aspirin")
    assert spoken(job) == was_spoken
    assert medical.offers == []
    titles = re.findall(r"<title>(\w+)|(enicillin)", exported(medical, "cda"))
    assert titles[titles.index(("", "enicillin")) - 1][0].upper() == "ALLERGIES"


def test_a_copy_has_speakers_list_numbers_and_looks(debate):
    """Copied text had only its letters, with no speakers and no list numbers."""
    between(debate, "alpha", " three")
    debate.do("Ctrl+2")
    debate.fix("two", "<two>")
    debate.select("<two>")
    debate.do("Ctrl+I")
    between(debate, "beta")
    debate.do("Ctrl+C")
    data = QGuiApplication.clipboard().mimeData()
    assert data.text() == "Ann: 2. beta <two>\nBob: 3. gamma three\ndelta four"
    items = '<ol start="2"><li><b>Ann:</b> beta <i>&lt;two&gt;</i></li><li><b>Bob:</b> gamma three</li></ol>'
    assert f"{items}<p>delta four</p>" in data.html()


@pytest.mark.parametrize(
    ("html", "plain", "pasted", "told"),
    [
        ("50 <span style='font-family: Symbol'>m</span>g", "50 mg", "50 µg", ""),
        ("<font face=Symbol>\uf0b3</font>5 <span style='mso-bidi-font-family:Symbol'>m</span>g", "", "≥5 mg", ""),
        ("<del>5</del><ins>10</ins> mg", "510 mg", "10 mg", "“5”"),
        ("<span style='text-decoration: line-through'>no </span>fever", "no fever", "fever", "“no”"),
        ("take <span style='display:none'><b>2</b><br>or </span>1", "take 1", "take 1", "“2”, “or”"),
    ],
)
def test_a_paste_reads_as_it_looked(typist, html, plain, pasted, told):
    """Struck-out text and text in the Symbol font changed a dose when they were pasted."""
    typist.start(sentence("so"))
    typist.do("Ctrl+A", "Esc")
    paste_html(typist, html, plain)
    assert (typist.text.split(), typist.window.notice.text.partition("not pasted: ")[2]) == (pasted.split(), told)


def test_a_pasted_query_joins_that_of_the_word_it_lands_in(typist):
    """A query was overwritten by another."""
    typist.start(sentence("take aspirin now"))
    ask(typist, "aspirin", "Which?")
    ask(typist, "now", "When?")
    typist.select("now")
    typist.do("Ctrl+C")
    put_caret(typist, "pirin")
    typist.do("Ctrl+V")
    assert token(typist, "asnowpirin").value(QUERY) == "Which?; When?"
