import pytest

from editor.document.stages import Stage, stage_of
from editor.job.editing import EditingJob
from editor.store.lock import user_name
from editor.ui.audio.playback import Playback
from editor.ui.review.panel import ChangePanel
from tests.editor.review.office import TEXTS, hand_over, open_letter, retype
from tests.support.jobs import make_job, sentence


def sit_down(typist, name):
    typist.window.run("your-name")
    typist.dialog()
    typist.type(f"{name}\n")
    typist.back()
    assert user_name() == name


def answer(typist, command, keys):
    typist.window.run(command)
    labels = typist.labels()
    typist.type(keys)
    typist.back()
    return " ".join(labels)


def panel_of(typist):
    return typist.page.findChild(ChangePanel)


def selected(typist):
    return typist.view.textCursor().selectedText()


@pytest.fixture
def typed(typist):
    path = make_job(typist.folder / "talk.redraft", *map(sentence, TEXTS))
    with EditingJob.open(path) as job:
        for old, new in (("ten", "two"), ("no ", ""), ("spring", "autumn")):
            retype(job, "Ann", old, new)
        hand_over(job, "Ann", Stage.TYPED, "Dose <b>unclear</b>")
    return path


@pytest.fixture
def heard(monkeypatch):
    excerpts = []
    monkeypatch.setattr(Playback, "can_play", lambda self, stretch: True)
    monkeypatch.setattr(Playback, "replay", lambda self, excerpt: excerpts.append(excerpt))
    return excerpts


def test_a_job_is_reviewed_by_keyboard_and_goes_back_with_a_query(typist, typed, heard):
    sit_down(typist, "Ben")
    typist.open(typed)
    assert "Sent by Ann" in typist.page.banner.text and "“Dose <b>unclear</b>”" in typist.page.banner.text
    assert panel_of(typist) is None
    typist.do("Ctrl+Shift+V")
    job, panel = typist.page.job, panel_of(typist)
    assert (stage_of(job.facts), selected(typist)) == (Stage.IN_REVIEW, "two")
    assert typist.view.layer_texts("changes") == ["two", " ", "autumn"]
    assert "⚠ number. was ten . now two . Ann · typed" in panel.model.row(0).spoken

    typist.do("Return")
    gone = job.store.draft(1).tokens[3].spoken[0]
    assert gone.word == "no" and heard[-1].start[1] < gone.start - 0.2 and gone.end + 0.2 < heard[-1].stop[1]
    typist.do("Ctrl+Z")
    assert ("two" in typist.text, selected(typist), "3 to judge" in panel.title.text()) == (True, "two", True)
    typist.do("Return", "Del")
    assert ("is no pain" in typist.text, selected(typist), job.store.steps()[-1].who) == (True, "autumn", "Ben")

    answer(typist, "query", "Which year?\n")
    assert "back to Ann with 1 query" in answer(typist, "send-back", "See the date\n")
    typist.window.close_job()
    sit_down(typist, "Ann")
    typist.open(typed)
    assert "Sent back by Ben" in typist.page.banner.text and "See the date" in typist.page.banner.text
    model = panel_of(typist).model
    assert [model.row(row).story[0][:23] for row in range(model.rowCount())] == [
        "Ben · reversed a change",
        "Which year?",
    ]
    assert selected(typist) == "autumn"
    answer(typist, "send-for-review", "\n")
    assert stage_of(typist.page.job.facts) == Stage.TYPED


@pytest.mark.parametrize("keys", [["Esc"], ["Ctrl+Shift+V"] * 2])
def test_a_key_meant_for_the_panel_erases_nothing_in_the_text(typist, typed, keys):
    sit_down(typist, "Ben")
    typist.open(typed)
    typist.do("Ctrl+Shift+V")
    typist.window.close_job()
    typist.open(typed)
    assert selected(typist) == "two"
    typist.do(*keys, "Return")
    assert "two\n" in typist.text


def test_the_key_that_opens_the_panel_leaves_a_resumed_review_open_and_undo_spares_the_typist(typist, typed):
    sit_down(typist, "Ben")
    typist.open(typed)
    typist.do("Ctrl+Shift+V")
    typist.window.close_job()
    typist.open(typed)
    typist.do("Ctrl+Shift+V", "Return", "Ctrl+Z", "Ctrl+Z")
    assert ("autumn" in typist.text, "3 to judge" in panel_of(typist).title.text()) == (True, True)


def test_a_deletion_at_a_paragraphs_end_has_a_bar_and_the_time_at_which_it_was_said(typist):
    with open_letter(typist.folder) as job:
        retype(job, "Ann", "Her left knee feels swollen.\n", "")
    typist.open(job.path)
    typist.do("Ctrl+Shift+V", "Down")
    assert (panel_of(typist).model.row(0).time, typist.view.layer_texts("changes")) == ("0:30", [""])
    picture = typist.view.viewport().grab().toImage()
    caret = typist.view.cursorRect()
    assert picture.pixelColor(caret.x() + 2, caret.center().y()).name() == typist.view.theme.struck.lower()


def test_ones_own_job_is_reviewed_only_after_a_warning(typist, typed):
    sit_down(typist, "Ann")
    typist.open(typed)
    assert "typed this job yourself" in answer(typist, "begin-review", "\n")
    assert stage_of(typist.page.job.facts) == Stage.TYPED
    typist.window.run("begin-review")
    typist.dialog().accept()
    typist.back()
    assert "3 to judge" in panel_of(typist).title.text()


def test_the_rest_is_accepted_at_once_and_an_edit_there_opens_it_again(typist, typed):
    sit_down(typist, "Ben")
    typist.open(typed)
    typist.do("Ctrl+Shift+V", "Shift+Return")
    assert "3 changes, of which 2 could do harm (number, negation)" in typist.labels()[0]
    typist.dialog().accept()
    typist.back()
    assert "all judged" in panel_of(typist).title.text()
    typist.window.close_job()
    with EditingJob.open(typed) as job:
        retype(job, "Ann", "two", "six")
    sit_down(typist, "Ben")
    typist.open(typed)
    assert ("1 to judge" in panel_of(typist).title.text(), selected(typist)) == (True, "six")
    typist.do("Ctrl+Shift+V")
    assert "Not yet judged: 1 change, of which 1" in answer(typist, "finish", "\n")
    assert not typist.page.job.finished and panel_of(typist).isVisible()


def test_typing_is_followed_only_while_the_panel_is_shown(typist, typed, monkeypatch):
    typist.open(typed)
    typist.do("Ctrl+Shift+V", "Esc")
    typist.fix("daily", "weekly")
    assert "Changes: 4" in panel_of(typist).title.text()
    typist.do("Ctrl+Shift+V", "Ctrl+Shift+V")
    monkeypatch.setattr("editor.review.comparison.Comparison.changes", lambda *_: pytest.fail("compared"))
    typist.fix("weekly", "monthly")
    assert (panel_of(typist).isHidden(), typist.view.layer_texts("changes")) == (True, [])
