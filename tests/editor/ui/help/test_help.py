import re
import threading
from itertools import pairwise

import pytest
from PySide6.QtCore import QUrl
from PySide6.QtGui import QGuiApplication, QTextCursor, QTextDocument
from PySide6.QtWidgets import QPushButton

from editor.desktop.identity import CODE, version
from editor.doctor import examining
from editor.ui.help import checkup
from editor.ui.help.pages import anchor_of, read_manual
from editor.ui.shell.branding import application_icon
from lattice import RedraftError


@pytest.fixture
def manual(typist):
    typist.window.run("manual")
    dialog = typist.dialog()
    assert dialog.view.page.name == "correcting.md"
    dialog.list.setCurrentRow(0)
    yield dialog
    dialog.reject()


def test_every_link_in_the_manual_leads_to_something_that_is_installed_with_it():
    sections = read_manual(CODE)
    places = {(section.page, anchor) for section in sections for anchor in ("", anchor_of(section.heading))}
    places |= {(picture, "") for picture in CODE.glob("docs/**/*.png")}
    links = [
        (page, QUrl(target))
        for page in {section.page for section in sections}
        for target in re.findall(r"\]\((?!https:)([^)\s]+)\)", page.read_text(encoding="utf-8"))
    ]
    assert len(links) > 40
    assert [
        (page.name, link.toString())
        for page, link in links
        if ((page.parent / link.path()).resolve() if link.path() else page, link.fragment()) not in places
    ] == []


def test_a_missing_manual_is_said_to_be(tmp_path):
    with pytest.raises(RedraftError, match="cannot be read"):
        read_manual(tmp_path)


def test_the_picture_is_shown_within_the_page(manual):
    picture = manual.view.document().resource(
        QTextDocument.ResourceType.ImageResource, QUrl("docs/typist/proposal.png")
    )
    assert manual.view.width() / 2 < picture.width() < manual.view.width()
    assert manual.view.horizontalScrollBar().maximum() == 0


def test_a_link_is_followed_by_keyboard_and_left_again(typist, manual):
    manual.view.setFocus()
    typist.press("Tab", "Return")
    assert manual.view.page.is_relative_to(CODE / "docs") and manual.list.currentRow() > 0
    manual.view.go_back()
    assert manual.view.page.name == "README.md"


def test_a_link_to_a_heading_scrolls_to_it(manual):
    manual.view.anchorClicked.emit(QUrl("docs/office/importing.md#kaldi-decodes"))
    assert manual.view.textCursor().block().text() == "Kaldi decodes"
    assert 0 <= manual.view.cursorRect().top() < 60


def test_searching_lists_sections_and_enter_goes_from_match_to_match(typist, manual):
    typist.type("PEDAL")
    assert "pedal" in manual.list.item(0).text().lower()
    first = manual.view.textCursor()
    typist.press("Return")
    second = manual.view.textCursor()
    assert first.selectedText().lower() == second.selectedText().lower() == "pedal" and first != second
    typist.type("qqq")
    assert manual.list.count() == 0 and manual.isVisible()


def test_about_names_the_release(typist):
    typist.window.run("about")
    assert any(f"Redraft {version()}" in label for label in typist.labels())
    assert not application_icon().pixmap(16).isNull()
    typist.dialog().reject()


def test_the_check_runs_off_the_windows_thread_and_can_be_copied(typist, monkeypatch):
    threads = []
    monkeypatch.setattr(checkup, "CHECKS", ["Redraft"])
    monkeypatch.setattr(
        checkup, "check", lambda *given: threads.append(threading.get_ident()) or examining.check(*given)
    )
    typist.window.run("doctor")
    dialog = typist.dialog()
    typist.until(lambda: dialog.status.text() == "Nothing is wrong.")
    next(button for button in dialog.findChildren(QPushButton) if "Copy" in button.text()).click()
    assert version() in dialog.report.toPlainText() and version() in QGuiApplication.clipboard().text()
    assert threads and threading.get_ident() not in threads
    dialog.reject()


def test_every_paragraph_of_every_page_is_laid_out_below_the_last(typist):
    typist.window.run("manual")
    manual = typist.dialog()
    for row in (manual.list.currentRow(), *range(manual.list.count())):
        manual.list.setCurrentRow(row)
        document = manual.view.document()
        blocks = [block for block in manual.view._blocks() if block.text() and not QTextCursor(block).currentTable()]
        areas = [document.documentLayout().blockBoundingRect(block) for block in blocks]
        assert [block.text() for block in blocks if not block.layout().lineCount()] == []
        assert all(above.bottom() <= below.top() + 1 for above, below in pairwise(areas)), manual.view.page
    manual.reject()
