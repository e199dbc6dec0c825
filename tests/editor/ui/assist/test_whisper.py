"""The window never waits for the recogniser, and takes its answers as they come."""

import pytest
from PySide6.QtWidgets import QLabel

from tests.support.whisper import ScriptedWhisper, whisper_job

DRAFT = "The bell was red twice in the house."
ANSWERS = {"the bill": {"red > read": -14.0}, "the|": {"bell > bill": -1.0}, "the|q": {"bell > quill": 0.0}}


@pytest.fixture
def whisper(typist, monkeypatch, tmp_path):
    whisper = ScriptedWhisper(monkeypatch, ANSWERS)
    whisper.free.clear()
    typist.open(whisper_job(tmp_path / "a.redraft", DRAFT, {"bell > ball": 0.05, "bell > belle": 0.1}))
    return whisper


def rows(typist):
    choices = typist.page.proposal_overlay.choices
    return [choices.item(row).text().split(maxsplit=1)[1] for row in range(choices.count() * choices.isVisible())]


def test_proposals_from_hearing_again_appear_by_themselves(typist, whisper):
    typist.fix("bell", "bill")
    assert typist.offers == []
    whisper.free.set()
    typist.until(lambda: typist.offers == [("red", "read")])


def test_stored_alternatives_come_at_once_and_keep_their_numbers(typist, whisper):
    typist.select("bell")
    typist.do("Ctrl+L")
    stored = rows(typist)
    assert sorted(stored[:2]) == ["ball", "belle"]
    whisper.free.set()
    typist.until(lambda: "Bill" in rows(typist))
    assert rows(typist)[: len(stored)] == stored
    typist.press(f"Alt+{rows(typist).index('Bill') + 1}")
    typist.wait()
    assert typist.text.startswith("The Bill was")


def test_a_list_that_was_closed_does_not_open_again(typist, whisper):
    typist.select("bell")
    typist.do("Ctrl+L", "Esc")
    with typist.qtbot.waitSignal(typist.page.answers.arrived):
        whisper.free.set()
    typist.wait()
    assert rows(typist) == []


def test_the_doubtful_word_is_worked_on_before_the_typist_gets_there(typist, whisper):
    typist.until(lambda: whisper.asked == ["the|"])


def test_a_completion_comes_from_the_recogniser(typist, whisper):
    whisper.free.set()
    typist.select("bell")
    typist.type("q")
    typist.until(lambda: typist.page.inline_completer.word == "quill")


def test_a_missing_model_is_one_notice(typist, tmp_path):
    typist.open(whisper_job(tmp_path / "a.redraft", DRAFT, {"bell > ball": 2.0}, model=tmp_path / "absent"))
    typist.fix("red", "read")
    typist.until(lambda: not typist.page.job.proposer.recogniser.possible)
    typist.fix("twice", "once")
    assert typist.text == "The bell was read once in the house."
    assert any("stored alternatives still work" in label.text() for label in typist.window.findChildren(QLabel))
