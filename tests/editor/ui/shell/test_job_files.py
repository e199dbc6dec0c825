"""The window with a job that is shared, damaged, displaced or linked to the wrong audio."""

import os
import shutil
from importlib.resources import files

import pytest
from PySide6.QtWidgets import QApplication, QMessageBox, QPlainTextEdit, QPushButton

from editor import Job
from editor.folders import data_folder
from editor.store.backups import backups_of
from editor.store.schema import job_id_at
from editor.ui.shell.commands import COMMANDS
from editor.ui.shell.window import Window
from tests.editor.ui.test_every_dialog import ROOM, fits
from tests.support.jobs import BILL, DOSE, make_job
from tests.support.sharing import fall_silent, on_another_computer
from tests.support.typist import Typist

DEMOS = files("resources") / "demo"


def click(parent, title):
    next(button for button in parent.findChildren(QPushButton) if button.text().replace("&", "") == title).click()


def words_in(path):
    with Job.open(path, read_only=True) as job:
        return job.words("s1")


@pytest.fixture
def theirs(tmp_path):
    with on_another_computer():
        job = Job.open(make_job(tmp_path / "talk.redraft", BILL, DOSE))
    yield job
    job.close()


def test_a_job_that_somebody_else_has_is_read_and_never_changed(typist, theirs, tmp_path):
    path = typist.open(tmp_path / "talk.redraft")
    text, content = typist.text, path.read_bytes()
    assert "ann on WARD-7 has had it since" in typist.window.banner.text
    typist.do("Ctrl+Right", "Ctrl+Shift+Right", "Ctrl+C")
    assert QApplication.clipboard().text() == "bell "
    typist.type("x\n")
    assert "reading only" in typist.page.hints.plain
    typist.do("Del", "Backspace", "Ctrl+X", "Ctrl+V", "Ctrl+B", "Ctrl+3", "Ctrl+Return", "Tab")
    typist.view.insertPlainText("as Replace would")
    typist.wait()
    assert "reading only" in typist.window.notice.text
    assert (typist.text, typist.page.job.document.text) == (text, text)
    for name in (name for name, command in COMMANDS.items() if command.needs_job and name != "close-job"):
        typist.window.run(name)
        typist.hurry()
        while dialog := QApplication.activeModalWidget() or QApplication.activePopupWidget():
            dialog.close()
        assert (typist.text, typist.page.job.document.text) == (text, text), name
    assert typist.window.close_job()
    assert path.read_bytes() == content


def test_a_silent_holder_is_taken_over_from_after_asking(typist, theirs, tmp_path):
    path = typist.open(tmp_path / "talk.redraft")
    click(typist.window.banner, "Edit…")
    typist.wait()
    assert typist.page.job.store.read_only
    fall_silent(path)
    click(typist.window.banner, "Edit…")
    click(typist.dialog(), "Take over")
    typist.back()
    typist.fix("bell", "bill")
    assert (words_in(path)[1], typist.window.banner.text) == ("bill", "")


def test_typing_goes_on_in_a_copy_once_the_job_is_taken_away(typist):
    path = typist.start(BILL)
    typist.fix("bell", "bill")
    fall_silent(path)
    with on_another_computer():
        other = Job.open(path, take_over=True)
    with other:
        other.correct("s1", 0, 1, ["their"])
        typist.fix("twice", "thrice")
    typist.until(lambda: "ann on WARD-7 has taken this job over. Nothing of yours is lost" in typist.window.banner.text)
    assert " ".join(words_in(path)) == "their bill was red twice today"
    assert " ".join(words_in(typist.page.job.path)) == "the bill was red thrice today"
    assert typist.window.settings.recent[0] == str(typist.page.job.path)


def test_typing_that_cannot_reach_its_share_is_saved_here_on_closing(typist, tmp_path, monkeypatch):
    typist.open(make_job(tmp_path / "share" / "talk.redraft", BILL))
    (tmp_path / "share").rename(tmp_path / "offline")
    typist.type("typed ")
    monkeypatch.setattr(QMessageBox, "warning", lambda *_: QMessageBox.StandardButton.Save)
    job = typist.page.job
    assert typist.window.close_job()
    assert (words_in(job.path)[0], (tmp_path / "share").exists()) == ("typed", False)


def test_a_damaged_job_is_rescued_into_a_new_one(typist):
    path = typist.start(BILL)
    typist.fix("bell", "bill")
    typist.window.close_job()
    path.write_bytes(cut := path.read_bytes()[:10_000])
    typist.open(path)
    asking = typist.dialog()
    click(asking, "Rescue")
    typist.until(lambda: typist.page)
    assert "newest good backup" in typist.dialog().findChild(QPlainTextEdit).toPlainText()
    typist.dialog().close()
    typist.back()
    assert (typist.text[:8], typist.page.job.path.name) == ("the bill", "talk (rescued).redraft")
    assert path.read_bytes() == cut


def test_a_job_is_deleted_from_the_queue_with_its_backups(typist):
    path = typist.start(BILL)
    job_id = job_id_at(path)
    typist.do("Ctrl+W", "Del")
    typist.dialog()
    typist.press("Return")
    typist.back()
    assert path.exists() and backups_of(path, job_id)
    typist.press("Del")
    click(typist.dialog(), "Delete")
    typist.back()
    assert (path.exists(), backups_of(path, job_id), typist.rows) == (False, [], [])


def test_another_recording_is_told_of_on_opening_and_before_linking(typist, tmp_path):
    audio = shutil.copy(DEMOS / "medical" / "medical.ogg", tmp_path / "talk.ogg")
    path = make_job(tmp_path / "talk.redraft", BILL, audio=audio)
    own = audio.rename(tmp_path / "own.ogg")
    shutil.copy(DEMOS / "parliament" / "parliament.ogg", audio)
    typist.open(path)
    typist.until(lambda: "talk.ogg is not the recording that this job was made from" in typist.window.notice.text)
    for chosen, said, linked in ((shutil.copy(audio, tmp_path / "b.ogg"), "not been linked", audio), (own, "", own)):
        typist.window.run("relink")
        dialog = typist.dialog()
        dialog.fileSelected.emit(str(chosen))
        dialog.close()
        typist.back()
        assert (said or "is linked") in typist.window.notice.text
        assert typist.page.job.recordings[0].path == linked


@pytest.fixture
def outage(typist, tmp_path):
    """A job with typing in two places that its share has not taken."""
    path = typist.open(make_job(tmp_path / "share" / "talk.redraft", BILL, DOSE))
    path.parent.rename(tmp_path / "offline")
    typist.type("typed ")
    typist.until(lambda: "not saved yet" in typist.window.notice.text)
    typist.select("gave")
    typist.type("took")
    return path


def kept_typing():
    return list(data_folder().rglob("unsaved text*"))


def test_typing_during_an_outage_is_kept_here_until_the_share_takes_it(typist, outage, tmp_path):
    typist.until(lambda: [file.read_text() for file in kept_typing()] == [typist.text])
    assert os.name == "nt" or kept_typing()[0].stat().st_mode & 0o077 == 0
    typist.press("Ctrl+E")
    assert "has to wait until your latest typing is saved" in typist.window.banner.text
    (tmp_path / "offline").rename(outage.parent)
    typist.page.binding.flush()
    typist.until(lambda: not kept_typing())
    assert (words_in(outage)[0], typist.window.banner.text) == ("typed", "")


def test_typing_outlasts_a_shutdown_in_an_outage_and_is_put_back_at_the_next_opening(typist, outage, tmp_path):
    typed = typist.text
    typist.window.close_unattended()
    assert (typist.page, QApplication.activeModalWidget()) == (None, None)
    (tmp_path / "offline").rename(outage.parent)
    with pytest.warns(RuntimeWarning, match="Some typing never reached this job. It is kept in"):
        assert words_in(outage)[0] == "the"
    again = Typist(typist.qtbot, Window(), tmp_path)
    again.open(outage)
    assert fits(again.dialog().size(), ROOM)
    click(again.dialog(), "Put it back")
    assert (again.page.job.document.text, kept_typing()) == (typed, [])
    assert again.window.close()


def test_a_copy_that_is_saved_on_quitting_is_named_and_told_apart(typist, outage, monkeypatch):
    monkeypatch.setattr(QMessageBox, "warning", lambda *_: QMessageBox.StandardButton.Save)
    job = typist.page.job
    assert not typist.window.close()
    assert (f"Your work is kept in {job.path}." in typist.labels(), kept_typing()) == (True, [])
    typist.until(lambda: f"Talk [{job.path.name}]" in [row["Job"] for row in typist.rows])
    click(typist.dialog(), "OK")
    typist.until(typist.window.isHidden)


def test_a_backup_that_nothing_vouches_for_is_shown_before_it_is_used(typist):
    path = typist.start(BILL)
    typist.window.close_job()
    path.write_bytes(b"")
    typist.open(path)
    click(typist.dialog(), "Rescue")
    typist.wait()
    assert any("It begins: “the bell was red" in label for label in typist.labels())
    assert fits(typist.dialog().size(), ROOM) and not list(path.parent.glob("*rescued*"))
    click(typist.dialog(), "Use this backup")
    typist.until(lambda: typist.page)
    typist.dialog().close()
    assert typist.window.windowTitle() == "Talk [talk (rescued).redraft] – Redraft"


def test_a_rolled_back_job_offers_its_newer_version(typist):
    path = typist.start(BILL)
    old = path.read_bytes()
    typist.fix("bell", "bill")
    typist.window.close_job()
    path.write_bytes(old)
    typist.open(path)
    assert typist.text.startswith("the bell")
    click(typist.window.banner, "Open the newer version")
    typist.wait()
    assert (typist.text[:8], typist.page.job.path.name) == ("the bill", "talk (newer version).redraft")
