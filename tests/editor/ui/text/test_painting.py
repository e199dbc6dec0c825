import random
import re

import pytest
from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QColor, QInputMethodEvent, QKeyEvent, QTextBlockFormat, QTextCharFormat
from PySide6.QtWidgets import QApplication

from editor.ui.text.draft_view import DraftView
from editor.ui.text.inserts import Insert, Kind
from editor.ui.text.shading import Shading
from editor.ui.theme import LIGHT
from tests.support.jobs import BILL

PARAGRAPH = "The honourable member for the well-to-do north-eastern district will resume her seat at once, I say. " * 3
YELLOW, RED = QColor("#ffee00"), QColor("#ff0000")


def style(fill=None, line=None):
    made = QTextCharFormat()
    if fill:
        made.setBackground(fill)
    if line:
        made.setUnderlineStyle(QTextCharFormat.UnderlineStyle.SingleUnderline)
        made.setUnderlineColor(line)
    return made


@pytest.fixture
def view(qtbot):
    view, spaced, flashing = DraftView(), QTextBlockFormat(), QApplication.cursorFlashTime()
    QApplication.setCursorFlashTime(0)
    qtbot.addWidget(view)
    view.resize(640, 480)
    view.restyle(LIGHT, 12)
    spaced.setLineHeight(135, QTextBlockFormat.LineHeightTypes.ProportionalHeight.value)
    view.textCursor().setBlockFormat(spaced)
    view.textCursor().insertText("\n".join([PARAGRAPH] * 3))
    with qtbot.waitActive(view):
        view.show()
        view.activateWindow()
    yield view
    QApplication.setCursorFlashTime(flashing)


def press(view, text):
    key = {"\b": Qt.Key.Key_Backspace, "\n": Qt.Key.Key_Return}.get(text, 0)
    QApplication.sendEvent(view, QKeyEvent(QEvent.Type.KeyPress, key, Qt.KeyboardModifier.NoModifier, text))


def on_screen(view):
    QApplication.processEvents()
    return view.screen().grabWindow(view.winId()).toImage()


def columns_with(view, colour, position):
    """The first and last x at which a position's line has that colour."""
    image, line = on_screen(view), view.cursorRect(view.cursor_over(position, position))
    rows = range(line.top(), line.bottom() + 2)
    found = [x for x in range(image.width()) if any(image.pixel(x, y) == colour.rgb() for y in rows)]
    return found[0], found[-1]


def x_of(view, position):
    return view.cursorRect(view.cursor_over(position, position)).left()


@pytest.mark.parametrize("letters", ["abcdeW     \b\b\b\b", "ab 将Å  \b\b\n", "ab שלם( 1\b\b"])
def test_painting_only_what_a_key_changed_gives_the_picture_of_painting_everything(view, letters):
    chance = random.Random(0)
    for _ in range(7):
        text = view.toPlainText()
        phrases = [found.span() for found in re.finditer(r"\S+( \S+)?", text)]
        view.set_layer("doubt", [(*span, style(YELLOW, RED)) for span in chance.sample(phrases, 25)])
        struck = [view.cursor_over(*span) for span in chance.sample(phrases, 2)]
        view.inserts.show("proposals", [Insert(anchor, "other", Kind.PROPOSAL) for anchor in struck])
        view.setTextCursor(view.cursor_over(*[chance.randrange(len(text) * 2 // 3)] * 2))
        for _ in range(8):
            if chance.random() < 0.3:
                view.inserts.show("completion", [Insert(view.textCursor(), "ability", Kind.COMPLETION)])
                QApplication.processEvents()
            press(view, chance.choice(letters))
            view.inserts.show("completion", [])
            in_parts = on_screen(view)
            view.viewport().update()
            assert in_parts == on_screen(view)


def test_a_letter_repaints_its_own_line_alone(view):
    heights = []

    class Watcher(QObject):
        def eventFilter(self, watched, event):
            if event.type() == QEvent.Type.Paint:
                heights.append(event.rect().height())
            return False

    view.set_layer("doubt", [(4, 14, style(YELLOW))])
    view.setTextCursor(view.cursor_over(3, 3))
    on_screen(view)
    view.viewport().installEventFilter(Watcher(view))
    press(view, "i")
    on_screen(view)
    assert len(heights) == 1 and heights[0] < 2 * view.cursorRect().height()


def test_shading_stays_on_its_word_through_typing_and_composing(view):
    view.set_layer("doubt", [(4, 14, style(YELLOW))])
    view.set_layer("spelling", [(15, 21, style(line=RED))])
    view.setTextCursor(view.cursor_over(3, 3))
    for letter in "sex\b":
        press(view, letter)
    assert columns_with(view, YELLOW, 0) == pytest.approx((x_of(view, 6), x_of(view, 16)), abs=2)
    assert columns_with(view, RED, 0) == pytest.approx((x_of(view, 17), x_of(view, 23)), abs=2)
    QApplication.sendEvent(view, QInputMethodEvent("mm", []))
    composing = columns_with(view, YELLOW, 0)
    committed = QInputMethodEvent()
    committed.setCommitString("mm")
    QApplication.sendEvent(view, committed)
    assert composing == pytest.approx((x_of(view, 8), x_of(view, 18)), abs=2)


def test_shading_covers_a_word_that_runs_the_other_way(view):
    view.cursor_over(4, 14).insertText("שלום עולם")
    view.set_layer("doubt", [(4, 8, style(YELLOW))])
    left, right = columns_with(view, YELLOW, 0)
    assert right - left == pytest.approx(view.fontMetrics().horizontalAdvance("שלום"), abs=3)
    assert left < x_of(view, 6) < right


def test_stretches_follow_any_run_of_edits():
    chance = random.Random(0)
    for _ in range(200):
        spans, shading, position = [(at, at + 3) for at in range(0, 40, 5)], Shading(), 20
        shading.replace("doubt", [(*span, style(YELLOW)) for span in spans])
        for _ in range(10):
            removed, added = chance.choice([(0, 1), (0, 1), (1, 0), (2, 1), (1, 3)])
            position = max(0, position - removed if chance.random() < 0.8 else chance.randrange(40))
            shading.follow_edit(position, removed, added)
            later = [(a + added - removed, b + added - removed) for a, b in spans if a >= position + removed]
            spans, position = [span for span in spans if span[1] <= position] + later, position + added
        assert shading.spans("doubt") == spans


def test_a_label_that_changes_is_painted_again_though_its_line_is_not(view):
    view.margin.time_of = lambda block: "0:00"
    view.margin.renew()
    before = on_screen(view)
    view.margin.time_of = lambda block: "0:07"
    view.margin.renew()
    QApplication.processEvents()
    in_parts = on_screen(view)
    view.viewport().update()
    assert before != in_parts == on_screen(view)


def test_enter_ends_an_undo_step_however_soon_the_next_key_comes(typist):
    typist.start(BILL)
    typist.press("Ctrl+End")
    draft = typist.text
    typist.type(" so\nthen")
    typist.do("Ctrl+Z")
    assert typist.text == f"{draft} so\n"
