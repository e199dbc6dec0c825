import pytest
from PySide6.QtGui import QInputMethodEvent
from PySide6.QtWidgets import QApplication

from tests.support.jobs import BILL, DOSE, sentence


def test_a_fix_shows_a_proposal_without_changing_the_text_or_moving_the_caret(typist):
    typist.start(BILL)
    typist.select("bell")
    typist.type("bill")
    caret = typist.view.cursorRect()
    typist.wait()
    assert typist.offers == [("red", "read")]
    assert (typist.text, typist.view.cursorRect()) == ("the bill was red twice today", caret)
    assert "Tab accept “read”" in typist.page.hints.plain


def test_a_proposal_opens_a_gap_so_that_it_covers_no_word(typist):
    typist.start(BILL)
    typist.fix("bell", "bill")
    view = typist.view
    area, _ = view.inserts.area(view.inserts.shown[0])
    old, following = (view.cursorRect(view.cursor_over(at, at)).left() for at in (13, 17))
    assert old + view.fontMetrics().horizontalAdvance("red") - 2 <= area.left() < area.right() <= following


@pytest.mark.parametrize(("key", "word"), [("Tab", "read"), ("Esc", "red")])
def test_one_key_gives_the_verdict(typist, key, word):
    typist.start(BILL)
    typist.fix("bell", "bill")
    typist.do(key)
    assert (typist.text, typist.offers) == (f"the bill was {word} twice today", [])


def test_tab_accepts_nothing_that_was_not_on_screen(typist):
    typist.start(BILL)
    typist.select("bell")
    typist.type("bill")
    typist.do("Tab")
    assert typist.text == "the bill was red twice today"


def test_two_quick_tabs_accept_two_proposals(typist):
    typist.start(DOSE)
    typist.fix("hugh", "she")
    typist.press("Tab", "Tab")
    typist.wait()
    assert typist.text == "she gave two milligrams of it quickly"


def test_typing_over_a_proposal_ignores_it(typist):
    typist.start(BILL)
    typist.fix("bell", "bill")
    typist.fix("red", "passed")
    assert (typist.text, typist.offers) == ("the bill was passed twice today", [])


def test_stepping_between_proposals_chooses_the_one_to_accept(typist):
    typist.start(DOSE)
    typist.fix("hugh", "she")
    typist.do("Ctrl+J", "Ctrl+J", "Ctrl+Shift+J", "Ctrl+J", "Tab")
    assert (typist.text, typist.offers) == ("she gave ten milligrams of it quickly", [("ten", "two")])


def test_accept_all_leaves_the_number(typist):
    typist.start(DOSE)
    typist.fix("hugh", "she")
    typist.do("Ctrl+Shift+A")
    assert (typist.text, typist.offers) == ("she gave ten milligrams of it quickly", [("ten", "two")])


def test_doubtful_words_are_shaded_and_a_key_selects_the_next(typist):
    typist.start(sentence("sure words"), "0 1 a 0\n1 2 motion 0\n1 2 notion 0.1\n1 2 ocean 0.2\n2 3 passed 0")
    assert typist.view.layer_texts("doubt") == ["motion"]
    typist.do("Ctrl+D")
    assert typist.view.textCursor().selectedText() == "motion"
    typist.do("Ctrl+Return")
    assert typist.view.layer_texts("doubt") == []


def test_a_digit_takes_an_alternative_and_another_key_types_on(typist):
    typist.start("0 1 a 0\n1 2 motion 0\n1 2 notion 1\n1 2 ocean 2\n2 3 passed 0")
    typist.select("motion")
    typist.do("Ctrl+L", "Alt+2")
    assert typist.text == "a ocean passed"
    typist.do("Ctrl+L")
    typist.type("s")
    assert (typist.text, typist.page.proposal_overlay.choices.isVisible()) == ("a oceans passed", False)


def test_the_right_letters_change_after_an_emoji(typist):
    typist.start(sentence("first"), BILL)
    typist.type("😀😀 ")
    typist.fix("bell", "bill")
    typist.do("Tab")
    assert typist.text == typist.page.job.document.text == "😀😀 first\nthe bill was read twice today"


def test_edit_jump_edit_accept_are_undone_one_step_each(typist):
    typist.start(sentence("first line"), BILL)
    typist.fix("line", "row")
    typist.fix("bell", "bill")
    typist.do("Tab", "Ctrl+Z")
    assert (typist.text, typist.offers) == ("first row\nthe bill was red twice today", [("red", "read")])
    typist.do("Ctrl+Z")
    assert (typist.text, typist.offers) == ("first row\nthe bell was red twice today", [])
    typist.do("Ctrl+Z")
    assert typist.text.startswith("first line")
    typist.do("Ctrl+Y", "Ctrl+Y", "Ctrl+Y")
    assert typist.text == "first row\nthe bill was read twice today"


def test_composition_survives_a_proposal_and_keeps_its_keys(typist):
    typist.start(BILL)
    typist.fix("bell", "bill")
    QApplication.sendEvent(typist.view, QInputMethodEvent("にほ", []))
    typist.page.proposal_overlay.refresh()
    typist.do("Tab", "Return", "Esc")
    assert typist.view.textCursor().block().layout().preeditAreaText() == "にほ"
    assert (typist.text, typist.offers) == ("the bill was red twice today", [("red", "read")])
    committed = QInputMethodEvent()
    committed.setCommitString("日本")
    QApplication.sendEvent(typist.view, committed)
    typist.wait()
    assert typist.page.job.document.segments[0].text.split()[1] == "bill日本"
