import time
from contextlib import closing

from editor.document.stages import HandOver, Stage, handed_over
from editor.office.counts.earnings import read_earnings
from editor.store.store import Store
from tests.support.jobs import BILL, make_job, sentence


def work(typist, monkeypatch, who, seconds):
    now = time.monotonic()
    with monkeypatch.context() as patch:
        patch.setattr("editor.ui.shell.bookmark.user_name", lambda: who)
        bookmark = typist.page.bookmark
        bookmark.save()
        bookmark._last_active = now - seconds
        typist.type("x")
        bookmark.save()


def test_time_goes_to_whoever_spent_it_and_a_released_job_is_not_paid_again(typist, monkeypatch):
    path = make_job(typist.folder / "old.redraft", BILL)
    with closing(Store(path)) as store:
        store.set_facts({"finished": True, "worked_seconds": 100})
    typist.open(path)
    work(typist, monkeypatch, "ann", 20)
    work(typist, monkeypatch, "bo", 10)
    typist.wait()
    job = typist.page.job
    job.set_facts(**handed_over(job.facts, HandOver(Stage.FINISHED, "bo", time.time())))
    typist.window.close_job()
    earnings = read_earnings(path)
    assert {share.who: seconds // 10 for share, seconds in earnings.seconds.items() if seconds > 5} == {
        "": 10,
        "ann": 2,
        "bo": 1,
    }
    assert [share.who for share in earnings.credits] == [""]


def test_the_summary_and_the_table_show_the_counts_and_the_table_is_saved(typist):
    typist.window.settings.work_folder = str(typist.folder)
    typist.start(sentence("one two three"), facts=handed_over({}, HandOver(Stage.FINISHED, "<b>Zoë", 1927627200.0)))
    (typist.folder / "bad.redraft").write_text("nonsense")
    typist.window.run("summary")
    labels = typist.labels()
    assert [labels[labels.index(name) + 1] for name in ("Words", "Visible characters")] == ["3", "11"]
    typist.dialog().reject()
    typist.back()
    typist.window.run("counts")
    dialog = typist.dialog()
    dialog.first.setText("2031-01-01")
    typist.until(lambda: not dialog.worker.busy)
    assert [dialog.model.index(0, column).data() for column in (2, 5, 6)] == ["<b>Zoë", "3", "0.20"]
    assert "bad.redraft" in dialog.warnings.toPlainText()
    dialog.save(str(saved := typist.folder / "pay.csv"))
    typist.until(lambda: not dialog.worker.busy)
    assert "2031-01-31,<b>Zoë,typist,1,3,0.20,13,11," in saved.read_text("utf-8-sig")
    dialog.reject()


def test_the_job_notes_its_language_once_it_is_edited_or_a_dictionary_is_chosen(typist):
    typist.start(BILL)
    assert "spelling_language" not in typist.page.job.facts
    typist.fix("bell", "bill")
    assert typist.page.job.store.facts()["spelling_language"] == "en-US"
    typist.window.run("spelling=en_GB")
    assert typist.page.job.store.facts()["spelling_language"] == "en-GB"
