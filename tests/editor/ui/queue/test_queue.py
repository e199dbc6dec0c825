import time
from contextlib import closing

import docx
import pytest
from PySide6.QtWidgets import QApplication

from editor.document.stages import Stage, hand_overs, stage_of
from editor.folders import config_folder
from editor.office.queue.finish import is_delivered
from editor.store.store import Store
from editor.ui.queue import page
from tests.support.jobs import BILL, make_job
from tests.support.queues import facts_of, letter

HEARD = {"heard": [[0, 0, 99]], "watched": [[0, 0, 99]]}


@pytest.fixture
def work(typist):
    (folder := typist.folder / "work").mkdir()
    typist.window.settings.work_folder = str(folder)
    return folder


def look(typist):
    typist.window.queue.watch.look()
    typist.wait()
    return column(typist)


def column(typist, title="Job"):
    return [row[title] for row in typist.rows]


def selected(typist):
    return [entry.title for entry in typist.window.start.table.selected]


def call(typist, name):
    typist.window.settings.name = name
    typist.window.settings.save()


def test_each_column_is_shown_overdue_is_written_out_and_enter_opens_a_job(typist, work):
    assert look(typist) == [] and str(work) in typist.window.start.table.empty_text
    letter(work / "a.redraft", seconds=65, author="Dr Lee", patient="Ann <b>", priority="high", due=time.time() - 7300)
    (work / "broken.redraft").write_text("no job")
    look(typist)
    assert [*typist.rows[0].values()] == ["a", "Dr Lee", "Ann <b>", "1:05", "High", "Overdue 2 h", "New", "", ""]
    assert typist.rows[1]["State"] == "Cannot be read"
    typist.do("Return")
    assert typist.text.startswith("thank you")


def test_the_queue_is_searched_sorted_and_filtered_by_keyboard(typist, work):
    letter(work / "b.redraft", "start warfarin", priority="urgent")
    letter(work / "a.redraft", stages=[(Stage.FINISHED, "ann")])
    assert look(typist) == ["b", "a"]
    typist.type("w")
    typist.type("arf")
    typist.wait()
    assert column(typist) == ["b"] and typist.window.start.table.current.match == "the text: start warfarin"
    typist.do("Esc", "Alt+B", "Down")
    assert column(typist) == ["a", "b"]
    typist.do("Tab", "Space")
    assert column(typist) == ["b", "a"]
    typist.do("Alt+W", "Down", "Down")
    assert column(typist) == [] and "To review" in typist.window.start.table.empty_text


def test_rows_come_as_they_are_wanted_and_a_colleagues_work_moves_neither_selection_nor_view(typist, work, monkeypatch):
    monkeypatch.setattr(page, "_FIRST_ROWS", 30)
    for number in range(40):
        letter(work / f"{number}.redraft", due=1e9 + number)
    typist.window.start.filter.setCurrentText("All")
    assert len(look(typist)) == 30
    typist.do("End", "Up", "Up", "Shift+Up")
    table = typist.window.start.table
    top = column(typist)[table.rowAt(0)]
    assert (len(typist.rows), selected(typist)) == (40, ["36", "37"]) and top != "0"
    letter(work / "stat.redraft", priority="urgent")
    typist.window.queue.watch._timer.start(0)
    typist.until(lambda: len(typist.rows) == 41)
    assert (selected(typist), table.current.title, column(typist)[table.rowAt(0)]) == (["36", "37"], "36", top)


def test_several_jobs_are_rerouted_archived_brought_back_and_deleted(typist, work):
    jobs = [letter(work / f"{name}.redraft", due=due) for name, due in (("a", 2e9), ("b", 3e9))]
    look(typist)
    typist.do("Return", "Ctrl+Shift+W", "Ctrl+A")
    typist.window.run("routing")
    typist.dialog()
    typist.press("Up", "Up", "Alt+R", "Down", "Return")
    typist.back()
    routings = [facts_of(job)["routing"] for job in jobs]
    assert routings == [{"priority": "urgent", "due": due, "second_reader": True} for due in (2e9, 3e9)]
    typist.window.run("archive")
    typist.wait()
    assert column(typist) == []
    typist.window.start.filter.setCurrentText("Archived")
    typist.wait()
    typist.do("Ctrl+A")
    typist.window.run("archive")
    typist.window.start.filter.setCurrentText("Current")
    typist.wait()
    assert column(typist) == ["a", "b"]
    typist.do("Ctrl+A", "Del")
    typist.dialog().accept()
    typist.back()
    assert (typist.page, typist.rows, list(work.glob("*.redraft"))) == (None, [], [])
    assert "a.redraft" not in (config_folder() / "settings.json").read_text()


def test_the_queue_is_looked_at_while_a_job_stays_open_and_its_keys_do_not_reach_the_job(typist):
    typist.start(BILL)
    typist.fix("bell", "bill")
    typist.do("Ctrl+Shift+W", "Ctrl+Z")
    assert column(typist, "State") == ["Typing"] and column(typist, "Who has it")[0].endswith("(open)")
    typist.do("Esc")
    assert typist.view.hasFocus() and "bill" in typist.text and typist.page.isAncestorOf(typist.window.notice)


def test_one_key_finishes_exports_by_the_rule_and_opens_the_most_urgent(typist, work):
    (work / "lee").mkdir()
    (work / "lee/redraft.toml").write_text('export_folder = "../../out"\nletterhead = "head.docx"\n')
    (head := docx.Document()).sections[0].header.paragraphs[0].text = "Lee Clinic"
    head.save(work / "lee/head.docx")
    first = letter(work / "lee/a.redraft", facts=HEARD, priority="urgent")
    letter(work / "b.redraft")
    letter(work / "c.redraft", facts=HEARD, priority="high")
    typist.do("Ctrl+N", "Ctrl+N")
    exported = docx.Document(typist.folder / "out/a.docx")
    assert "Lee Clinic" in exported.sections[0].header.paragraphs[0].text
    assert any("referral" in paragraph.text for paragraph in exported.paragraphs)
    assert typist.page.job.path.stem == "c" and "a.docx" in typist.window.notice.text
    assert [one.stage for one in hand_overs(facts_of(first))] == [Stage.FINISHED]
    with closing(Store(work / "b.redraft")):
        typist.do("Ctrl+N")
    assert (work / "Exported/c.docx").exists() and "No other job" in typist.window.notice.text
    assert typist.page is None and column(typist, "State") == ["New", "Exported", "Exported"]


def test_it_stops_at_unheard_audio_and_a_failed_export_is_not_shown_as_delivered(typist, work):
    job = typist.open(make_job(work / "a.redraft", BILL))
    letter(work / "b.redraft")
    (work / "Exported").write_text("in the way")
    typist.do("Ctrl+N")
    assert "never heard" in " ".join(typist.labels()).lower() and not typist.page.job.finished
    typist.dialog().accept()
    typist.back()
    assert "was not exported" in typist.window.notice.text and typist.page.job.path == job
    assert "delivered" not in facts_of(job)
    (work / "Exported").unlink()
    typist.do("Ctrl+N")
    assert typist.page.job.path.stem == "b" and (work / "Exported/a.docx").exists()
    assert is_delivered(facts_of(job)) and not is_delivered(facts_of(job) | {"details": {"patient": "Another"}})


def test_an_export_replaces_only_the_jobs_own_and_only_while_nobody_has_edited_it(typist, work):
    (work / "redraft.toml").write_text('export_folder = "out"\nexport_format = "txt"\n')
    one, other = (letter(work / name / "a.redraft", name, facts=HEARD) for name in ("one", "other"))

    def exported(job, typed=""):
        typist.open(job)
        typist.type(typed)
        typist.do("Ctrl+N")
        return {file.name: file.read_text().split()[-1] for file in (work / "out").iterdir()}

    exported(one)
    assert exported(other) == {"a.txt": "one", "a (2).txt": "other"}
    assert exported(one, "x") == {"a.txt": "xone", "a (2).txt": "other"}
    (work / "out/a.txt").write_text("signed")
    assert exported(one, "y") == {"a.txt": "signed", "a (2).txt": "other", "a (3).txt": "xyone"}


def test_a_job_for_a_second_reader_is_exported_only_by_them_and_they_get_the_next_to_review(typist, work):
    job = letter(work / "a.redraft", facts=HEARD, second_reader=True)
    call(typist, "ann")
    for _ in range(2):
        typist.open(job)
        typist.do("Ctrl+N")
        assert stage_of(facts_of(job)) == Stage.TYPED and not (work / "Exported").exists()
    letter(work / "new.redraft", priority="urgent")
    letter(work / "beas.redraft", priority="urgent", stages=[(Stage.TYPED, "bea")])
    letter(work / "cys.redraft", stages=[(Stage.TYPED, "cy")])
    call(typist, "bea")
    typist.open(job)
    typist.do("Ctrl+N")
    assert QApplication.activeModalWidget() is None and (work / "Exported/a.docx").exists()
    assert hand_overs(facts_of(job))[-1][:2] == (Stage.FINISHED, "bea") and typist.page.job.path.stem == "cys"
