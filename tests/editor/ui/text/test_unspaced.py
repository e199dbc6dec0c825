"""Scripts without spaces, in the real window."""

from PySide6.QtCore import QMimeData, QPoint, Qt
from PySide6.QtGui import QGuiApplication, QInputMethodEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from editor.document.tokens import BOLD
from editor.writing.searching import Search
from editor.writing.spelling import words_to_check
from tests.support.jobs import sentence, spoken
from tests.support.unspaced import CHINESE, JAPANESE, TABLETS, THAI, written_job


def compose(typist, letters, text):
    QApplication.sendEvent(typist.view, QInputMethodEvent(letters, []))
    typist.page.binding.flush()
    assert letters not in typist.page.job.document.text
    commit = QInputMethodEvent()
    commit.setCommitString(text)
    QApplication.sendEvent(typist.view, commit)
    typist.wait()


def test_composing_a_fix_brings_proposals(typist):
    typist.start(TABLETS)
    typist.select("他")
    compose(typist, "ta", "她")
    assert typist.offers == [("是", "吃"), ("篇", "片")]
    typist.do("Tab", "Tab")
    assert typist.text == "她每天吃两片"


def test_composing_late_in_a_paragraph_spares_its_words(typist):
    typist.start(sentence("今天 天气 很好"), sentence("我们 出去 散步"), verbatim=False)
    before = spoken(typist.page.job)
    typist.page.binding.select(10, 10)
    compose(typist, "yiqi", "一起")
    assert typist.text == typist.page.job.document.text == "今天天气很好我们出去一起散步"
    assert set(before) < set(spoken(typist.page.job))


def test_thai_is_completed_from_where_the_typing_began(typist):
    typist.start(sentence("ให้ ยา ทุก วัน"), vocabulary=["สัปดาห์"])
    typist.select("ทุก")
    typist.type("สัป")
    typist.until(lambda: typist.offers)
    typist.do("Tab")
    assert typist.page.job.words("s1") == ["ให้", "ยา", "สัปดาห์", "วัน"]


def test_keys_and_double_clicks_go_by_words(typist, tmp_path):
    typist.open(written_job(tmp_path / "talk.redraft", "患者再来医院，检查血压。", "กลับมาพบแพทย์ 2 วัน"))
    typist.page.binding.select(0, 0)
    typist.do("Ctrl+Shift+Right")
    assert typist.view.textCursor().selectedText() == "患者"
    place = typist.view.cursorRect(typist.view.cursor_over(5, 5)).center() + QPoint(3, 0)
    QTest.mouseDClick(typist.view.viewport(), Qt.MouseButton.LeftButton, pos=place)
    assert typist.view.textCursor().selectedText() == "医院"
    typist.page.binding.select(*[typist.text.index(" 2")] * 2)
    typist.do("Ctrl+Backspace")
    assert typist.page.job.document.text == "患者再来医院，检查血压。\nกลับมาพบ 2 วัน"


def test_pasted_text_keeps_its_spacing_and_looks_but_no_overrides(typist, tmp_path):
    typist.open(written_job(tmp_path / "talk.redraft", "每天两片"))
    data = QMimeData()
    data.setText("饭后服用\u202e15mg，")
    data.setHtml("饭后<b>服用</b>&#x202e;15mg，")
    QGuiApplication.clipboard().setMimeData(data)
    typist.page.binding.select(2, 2)
    typist.do("Ctrl+V")
    assert typist.text == "每天饭后服用15mg，两片"
    assert [token.text for token in typist.page.job.document.segments[0].tokens if BOLD in token.tags] == ["服", "用"]
    typist.do("Ctrl+A", "Ctrl+C")
    assert "每天饭后<b>服用</b>15mg，两片" in QGuiApplication.clipboard().mimeData().html()
    typist.do("End")
    compose(typist, "x", "\u202e51")
    assert typist.text == "每天饭后服用15mg，两片51"


def test_only_foreign_words_are_spelt_and_whole_words_are_found():
    assert [word.text for word in words_to_check(f"{JAPANESE}{THAI}服用asprin两片")] == ["asprin"]
    assert [len(Search(wanted, whole_words=True).spans(CHINESE)) for wanted in ("医院", "CT", "C")] == [1, 1, 0]


def test_a_paste_keeps_its_numbers_apart_and_in_order(typist, tmp_path):
    typist.open(written_job(tmp_path / "talk.redraft", "اتصل"))
    typist.page.binding.select(4, 4)
    QGuiApplication.clipboard().setText(" \u2066+971 50\u2069 أو 5\x9610")
    typist.do("Ctrl+V")
    assert typist.page.job.document.text == "اتصل \u200e+971 50\u200e أو 5\ufffd10"
