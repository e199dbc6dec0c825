import subprocess
import sys
import threading
from pathlib import Path

import pytest
from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QPushButton

from editor.folders import data_folder
from editor.ui.shell.recovery import faults
from editor.ui.shell.recovery.fault_reports import collect_crash, described
from editor.ui.shell.recovery.faults import Faults
from tests.support.jobs import make_job, sentence

pytestmark = pytest.mark.qt_no_exception_capture
SECRET = "Zebedee"


def fail(*_, **__):
    try:
        raise OSError(2, "gone", f"{SECRET}.redraft")
    except OSError as error:
        raise KeyError(f"{SECRET} has gout") from error


def reports():
    return sorted((data_folder() / "reports").glob("fault-*"))


@pytest.fixture
def typist(typist):
    typist.open(make_job(typist.folder / f"{SECRET}.redraft", sentence(f"{SECRET} has gout")))
    with Faults(typist.window).caught():
        yield typist


def in_a_slot(typist, patch):
    QTimer.singleShot(0, fail)


def in_a_key(typist, patch):
    patch.setattr(typist.view, "handle_key", fail)
    QApplication.postEvent(typist.view, QKeyEvent(QEvent.Type.KeyPress, Qt.Key.Key_F11, Qt.KeyboardModifier.NoModifier))


def in_painting(typist, patch):
    typist.view.margin.paint = fail
    typist.view.viewport().update()


def in_the_worker(typist, patch):
    typist.page.worker.request("work", fail, print)


def in_a_thread(typist, patch):
    (thread := threading.Thread(target=fail)).start()
    thread.join()


@pytest.mark.parametrize("cause", [in_a_slot, in_a_key, in_painting, in_the_worker, in_a_thread])
def test_a_fault_saves_the_typing_says_so_once_and_leaves_a_private_report(typist, qtbot, monkeypatch, capsys, cause):
    notice = typist.window.notice
    typist.type("so ")
    cause(typist, monkeypatch)
    typist.until(lambda: "Your work is saved" in notice.text)
    assert typist.page.job.words("s1")[0] == "so"
    notice.hide()
    for _ in range(20):
        cause(typist, monkeypatch)
        qtbot.wait(1)  # A real event loop: older releases of PySide raise out of `processEvents`.
        typist.wait()
    assert notice.text == ""
    vars(typist.view.margin).pop("paint", None)  # Or a last repaint could fail after faults are no longer caught.
    [report] = reports()
    assert "KeyError" in report.read_text() and "in fail" in report.read_text()
    assert not any(word in report.name + report.read_text() + capsys.readouterr().err for word in (SECRET, "gout"))
    assert sys.platform == "win32" or report.stat().st_mode & 0o077 == 0


def test_a_fault_that_returns_after_a_quiet_spell_is_mentioned_again(typist, monkeypatch):
    monkeypatch.setattr(faults, "_QUIET_SECONDS", 0)
    for _ in range(2):
        typist.window.notice.hide()
        in_a_slot(typist, monkeypatch)
        typist.until(lambda: "went wrong" in typist.window.notice.text)
    assert len(reports()) == 1


def test_typing_that_a_fault_keeps_from_the_job_is_kept_beside_it(typist, monkeypatch):
    monkeypatch.setattr(typist.page.job, "retype", fail)
    typist.type("so ")
    typist.until(lambda: "not in the job" in typist.window.notice.text)
    [kept] = typist.folder.glob("*unsaved text*.txt")
    typist.type("far ")
    typist.until(lambda: kept.read_text() == f"so far {SECRET} has gout")
    page = typist.page
    typist.window.notice.findChild(QPushButton).click()
    typist.until(lambda: typist.page not in (None, page) and kept.name in typist.window.notice.text)
    typist.fix("gout", "flu")
    assert typist.page.job.words("s1")[-1] == "flu" and kept.exists()


def test_the_kept_text_goes_once_the_job_has_it(typist, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(typist.page.job, "retype", fail)
        typist.type("so ")
        typist.until(lambda: list(typist.folder.glob("*unsaved text*")))
    typist.type("far ")
    typist.until(lambda: not list(typist.folder.glob("*unsaved text*")))
    assert typist.page.job.words("s1")[:2] == ["so", "far"]


def test_notes_groups_and_circles_of_causes_give_nothing_away():
    inner = ValueError(SECRET)
    inner.add_note(SECRET)
    group = inner.__context__ = ExceptionGroup(SECRET, [inner])
    assert described(group) == "builtins.ExceptionGroup\nBehind it: builtins.ValueError"


@pytest.mark.parametrize("ending", ["os.abort()", "os._exit(9)", "pass"])
def test_only_a_crash_is_reported_at_the_next_start_and_only_once(ending):
    code = f"import os\nfrom editor.ui.shell.recovery.fault_reports import recording_crashes as r\nwith r(): {ending}"
    subprocess.run([sys.executable, "-c", code], cwd=Path(__file__).parents[4], capture_output=True)
    report = collect_crash()
    assert ("Aborted" in report.read_text()) if "abort" in ending else report is None
    assert collect_crash() is None
