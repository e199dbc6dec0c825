"""Files that the desktop sends to the running window."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from PySide6.QtGui import QFileOpenEvent

from editor import Job
from editor.desktop.instance import Request, hand_over_or_listen
from editor.ui.shell.opening import job_opener
from lattice import RedraftError
from tests.support.opening import jobs as jobs
from tests.support.opening import recognised as recognised


def send(typist, *paths):
    typist.window.arrivals.take(Request(paths))
    typist.wait()


def test_a_second_start_opens_its_job_here_and_the_last_keys_are_kept(typist, jobs):
    with closing(hand_over_or_listen(Request())) as reception, ThreadPoolExecutor() as pool:
        typist.window.arrivals.begin(Request((jobs[0],)), reception)
        typist.wait()
        typist.select("one")
        typist.type("none")
        second = pool.submit(hand_over_or_listen, Request((jobs[1],)))
        typist.until(lambda: typist.page and typist.text == "two")
        assert second.result() is None
    with Job.open(jobs[0]) as job:
        assert job.words(job.segment_ids[0]) == ["none"]


def test_the_same_job_again_only_comes_to_the_front(typist, jobs):
    typist.open(jobs[0])
    page = typist.page
    typist.window.showMinimized()
    send(typist, jobs[0].parent / ".." / jobs[0].parent.name / jobs[0].name)
    assert typist.page is page and not typist.window.isMinimized()


def test_of_several_the_first_opens_and_the_others_wait_their_turn(typist, jobs):
    send(typist, *jobs)
    assert (typist.text, typist.window.arrivals.bar.text) == ("one", "two.redraft and 1 more are waiting to be opened.")
    for word in ("two", "three"):
        typist.window.run("open-next")
        typist.wait()
        assert typist.text == word
    assert typist.window.arrivals.bar.text == ""


def test_a_dialog_is_not_interrupted(typist, jobs):
    typist.open(jobs[0])
    typist.window.run("details")
    dialog = typist.dialog()
    send(typist, jobs[1])
    assert dialog.isVisible() and typist.text == "one" and "two.redraft is waiting" in typist.window.arrivals.bar.text
    dialog.reject()
    typist.until(lambda: typist.page and typist.text == "two")


def test_a_slow_opening_is_not_cancelled(typist, jobs):
    recognised = threading.Event()
    typist.window.opener.open_job(lambda progress: recognised.wait(30) and jobs[0])
    typist.window.arrivals.take(Request((jobs[1],)))
    recognised.set()
    typist.wait()
    assert typist.text == "one" and "two.redraft is waiting" in typist.window.arrivals.bar.text


def test_macos_sends_documents_as_events_and_words_that_are_none(typist, jobs):
    for name in ("editor.cli.windowed", str(jobs[1])):
        assert typist.window.arrivals.eventFilter(typist.window, QFileOpenEvent(name))
    typist.until(lambda: typist.page)
    assert typist.text == "two" and typist.window.arrivals.bar.text == ""


def test_with_no_job_open_only_escape_cancels_and_that_is_said(typist, recognised):
    recognised()
    typist.press("Space", "Return", "Tab", "Space")
    assert typist.window.worker.is_working_on("open")
    typist.press("Esc")
    typist.until(lambda: typist.window.notice.text == "Opening was cancelled.")
    assert typist.window.start.isVisible() and not typist.window.worker.is_working_on("open")


def test_a_cancelled_opening_leaves_the_job_open(typist, jobs, recognised):
    typist.open(jobs[0])
    page, end = typist.page, recognised()
    typist.window.run("cancel-opening")
    end()
    typist.wait()
    assert typist.page is page and (typist.window.opening_bar.text, typist.window.arrivals.bar.text) == ("", "")


@pytest.mark.parametrize("name", ["bad.redraft", "bad.wav"])
def test_a_file_that_does_not_open_leaves_the_job_as_it_was(typist, jobs, tmp_path, name):
    (tmp_path / name).write_bytes(b"junk" * 100)
    typist.open(jobs[0])
    typist.select("one")
    page = typist.page
    send(typist, tmp_path / name)
    assert name in typist.window.notice.text and typist.window.opening_bar.text == ""
    assert typist.page is page and page.view.textCursor().selectedText() == "one"


def test_a_job_that_fails_only_in_loading_gives_way_to_the_earlier_one(typist, jobs, monkeypatch):
    def refuse_the_second(path, **options):
        if path == jobs[1]:
            raise RedraftError("It cannot be loaded.")
        return opened(path, **options)

    opened = job_opener._opened
    monkeypatch.setattr(job_opener, "_opened", refuse_the_second)
    typist.open(jobs[0])
    typist.press("End")
    send(typist, jobs[1])
    assert typist.text == "one" and typist.page.view.textCursor().position() == 3
