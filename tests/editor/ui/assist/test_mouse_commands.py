"""The mouse on proposals, and the draft's context menu."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.support.jobs import BILL, DOSE, sentence
from tests.support.typist import menu_of, pill


def word(typist, text):
    at = typist.text.index(text) + 1
    return typist.view.cursorRect(typist.view.cursor_over(at, at)).center()


def menu_at(typist, point):
    viewport = typist.view.viewport()
    event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, point, viewport.mapToGlobal(point))
    QApplication.sendEvent(viewport, event)
    typist.wait()
    return QApplication.activePopupWidget()


def choose(typist, menu, title):
    action = next(one for one in menu.actions() if one.text().startswith(title))
    if submenu := menu_of(action):
        return submenu
    action.trigger()
    QApplication.activePopupWidget().close()
    return typist.back()


def test_a_click_on_the_struck_word_only_moves_the_caret(typist):
    typist.start(BILL)
    typist.fix("bell", "bill")
    QTest.mouseClick(typist.view.viewport(), Qt.MouseButton.LeftButton, pos=word(typist, "red"))
    typist.wait()
    assert typist.offers == [("red", "read")]


@pytest.mark.parametrize(("title", "ending"), [("Accept “quickly”", "quickly"), ("Reject", "slowly")])
def test_the_menu_judges_the_proposal_that_it_was_opened_on(typist, title, ending):
    typist.start(DOSE)
    typist.fix("hugh", "she")
    choose(typist, menu_at(typist, pill(typist, "quickly")), title)
    assert typist.text == f"she gave ten milligrams of it {ending}"
    assert typist.offers == [("ten", "two")]


def test_the_menu_has_alternatives(typist):
    typist.start(BILL)
    choose(typist, choose(typist, menu_at(typist, word(typist, "bell")), "Alternatives"), "bill")
    assert typist.text.startswith("the bill was")


def test_the_menu_has_spellings(typist):
    typist.start(sentence("the members of the house have had the commitee report since the start of the year"))
    spelling = typist.page.aids.spelling
    spelling.load()
    typist.until(lambda: typist.view.layer_texts("spelling"))
    menu = menu_at(typist, word(typist, "commitee"))
    typist.until(lambda: not spelling.worker.busy)
    choose(typist, choose(typist, menu, "Spellings"), "committee")
    assert "the committee report" in typist.text
