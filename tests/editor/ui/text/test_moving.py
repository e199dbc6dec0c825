"""Cut, copy, paste and dragging, in the real window."""

import pytest
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from editor.document.edits.structure import speaker_at
from editor.document.navigation import moment_at
from editor.document.paragraphs import paragraphs_of
from editor.document.tokens import BOLD, ITALIC, QUERY
from editor.ui.text.text_styler import item_number
from tests.support.clipboard import ask, between, exported, layout, moment, paste_html, put_caret, token
from tests.support.clipboard import debate as debate
from tests.support.clipboard import medical as medical
from tests.support.jobs import BILL, make_job, sentence, spoken


def drag(typist, held, before, modifier=Qt.KeyboardModifier.NoModifier):
    view = typist.view
    start, end = (view.cursorRect(view.cursor_over(at, at)).center() for at in (held, typist.text.index(before)))
    QTest.mousePress(view.viewport(), Qt.MouseButton.LeftButton, pos=start)
    QTest.mouseMove(view.viewport(), start + QPoint(0, 30))
    QTest.mouseMove(view.viewport(), end)
    QTest.mouseRelease(view.viewport(), Qt.MouseButton.LeftButton, modifier, end)
    typist.wait()


def test_moving_everything_leaves_the_same_points_open(medical):
    def points():
        return sorted((p.kind, p.note, " ".join(c[2].text for c in p.cells)) for p in medical.page.points.all())

    before = points()
    between(medical, "MEDICATIONS")
    medical.do("Ctrl+X", "Ctrl+Home", "Ctrl+V")
    assert medical.text.startswith("MEDICATIONS")
    assert before
    assert points() == before


def test_cutting_and_pasting_back_changes_nothing(medical):
    before = medical.page.job.document.segments.copy()
    between(medical, "MEDICATIONS", "PLAN")
    medical.do("Shift+Del", "Shift+Ins")
    assert medical.page.job.document.segments == before


@pytest.mark.parametrize(
    ("first", "following", "target", "order"),
    [
        ("alpha", "beta", "delta", "beta gamma alpha delta"),
        ("beta", "gamma", "delta", "alpha gamma beta delta"),
        ("gamma", "delta", "alpha", "gamma alpha beta delta"),
        ("gamma", "\ndelta", "beta", "alpha gamma beta delta"),
        ("delta", None, "beta", "alpha delta beta gamma"),
        ("beta", "delta", "alpha", "beta gamma alpha delta"),
    ],
)
@pytest.mark.parametrize("dragged", [False, True])
def test_every_paragraph_keeps_its_speaker(debate, first, following, target, order, dragged):
    before = {row[2].split()[0]: row for row in layout(debate)}
    between(debate, first, following)
    if dragged:
        drag(debate, debate.text.index(first) + 2, target)
    else:
        debate.do("Ctrl+X")
        put_caret(debate, target)
        debate.do("Ctrl+V")
    assert layout(debate) == [before[word] for word in order.split()]
    assert len(debate.text.split("\n")) == 4


@pytest.mark.parametrize("target", ["alpha", "one", "four"])
def test_a_move_across_two_turns_gives_no_word_to_another_speaker(debate, target):
    def speakers():
        document = debate.page.job.document
        return {word: speaker_at(document, document.text.index(word)) for word in document.text.split()}

    before = speakers()
    between(debate, "two", "three")
    debate.do("Ctrl+X")
    put_caret(debate, target)
    debate.do("Ctrl+V")
    assert speakers() == before


def test_words_that_join_a_list_entry_leave_it_its_number(debate):
    between(debate, "alpha", " two")
    debate.do("Ctrl+2")
    debate.fix("two", "two\n\nYours truly")
    between(debate, "beta", "truly")
    debate.do("Ctrl+X", "Ctrl+Home", "Ctrl+V")
    assert [row[1:] for row in layout(debate)][:3] == [(1, "beta two"), (2, "Yours alpha one"), (None, "truly")]


def test_a_speaker_renamed_meanwhile_is_pasted_under_the_new_name(debate):
    between(debate, "gamma", "delta")
    debate.do("Ctrl+X")
    debate.press("Ctrl+Shift+N")
    debate.dialog()
    debate.type("Mr Brown\n")
    debate.back()
    debate.do("Ctrl+Home", "Ctrl+V")
    assert [row[0] for row in layout(debate)] == ["Mr Brown", "Ann", "Ann", "Mr Brown"]


@pytest.mark.parametrize("key", ["Ctrl+X", "Del"])
def test_a_headed_line_that_is_taken_out_leaves_a_plain_one_to_type_in(medical, key):
    between(medical, "ASSESSMENT", "\nPLAN")
    medical.press(key)
    medical.type("None.")
    medical.wait()
    assert "\nNone.\nPLAN:" in medical.text
    assert token(medical, "None.").tags == ()


def test_deleting_the_start_of_a_turn_leaves_the_rest_to_its_speaker(debate):
    between(debate, "\ngamma", "\ndelta")
    debate.do("Del")
    assert layout(debate)[-1] == ("Bob", None, "delta four")


def test_deleting_a_heading_does_not_make_one_of_the_next_paragraph(debate):
    put_caret(debate, "beta")
    debate.do("Ctrl+1")
    between(debate, "beta", "gamma")
    debate.do("Del")
    assert not any(paragraph.is_heading for paragraph in paragraphs_of(debate.page.job.document.segments))
    assert layout(debate)[1] == ("Bob", None, "gamma three")


def test_a_dragged_word_is_spaced_and_undone_in_one_step(typist):
    typist.start(sentence("take aspirin now please"))
    put_caret(typist, " now")
    typist.type(",")
    ask(typist, "aspirin", "Which?")
    when = moment(typist, "aspirin")
    typist.select("aspirin")
    drag(typist, 8, "ease")
    assert typist.text == "take, now please aspirin"
    assert (token(typist, "aspirin").value(QUERY), moment(typist, "aspirin")) == ("Which?", when)
    typist.do("Ctrl+Z")
    assert typist.text == "take aspirin, now please"


def test_dragging_a_word_with_both_its_blanks_joins_no_others(typist):
    typist.start(sentence("take aspirin now please"))
    typist.select(" aspirin ")
    drag(typist, 8, "ease")
    assert typist.text == "take now please aspirin"


def test_a_fix_in_moved_words_reaches_their_speech(typist):
    typist.start(BILL, sentence("order order"))
    when = moment(typist, "bell")
    between(typist, "the bell", "\n")
    typist.do("Ctrl+X", "Ctrl+End", "Ctrl+V")
    put_caret(typist, "bell")
    typist.do("Ctrl+L", "Return")
    assert "order order the bill was" in typist.text
    typist.fix("today", "tonight")
    assert moment(typist, "bill") == when
    assert [word.word for word in spoken(typist.page.job)][1::4] == ["bill", "tonight"]
    assert exported(typist, "srt").split("\n")[2].startswith("the bill")


def test_a_copied_word_pasted_over_another_is_a_fix(typist):
    typist.start(sentence("a bill"), BILL)
    when = moment(typist, "bell")
    typist.select("bill")
    typist.do("Ctrl+C")
    typist.select("bell")
    typist.do("Ctrl+V")
    assert typist.offers == [("red", "read")]
    assert moment_at(typist.page.job.document, typist.text.rindex("bill")) == when


def test_another_job_takes_structure_and_queries_but_no_times(debate):
    ask(debate, "three", "Thirty?")
    between(debate, "gamma")
    debate.do("Ctrl+X")
    debate.open(make_job(debate.folder / "other.redraft", sentence("so it begins")))
    debate.do("Ctrl+End", "Ctrl+V")
    assert layout(debate) == [("", None, "so it begins"), ("Bob", None, "gamma three"), ("Bob", None, "delta four")]
    assert token(debate, "three").value(QUERY) == "Thirty?"
    assert not debate.page.job.document.hosts


def test_pasted_html_keeps_what_a_draft_can_hold(typist):
    typist.start(sentence("so it begins"))
    typist.do("Ctrl+End")
    html = (
        "<h1>Results</h1><p>WBC <b>4.1</b> x10<sup>9</sup> <i>low</i><img src='x.png'></p>"
        "<ol start=3><li>Rest</li><li>Fluids</li></ol><ul><li>Call</li></ul>"
        "<table><tr><td>Na</td><td></td><td>140</td></tr><tr><td>K</td><td>4</td><td></td></tr></table>"
    )
    paste_html(typist, html, "Results WBC low Rest Fluids Call Na K")
    assert [row[1:] for row in layout(typist)][1:] == [
        *((None, text) for text in ("Results", "WBC 4.1 x10⁹ low")),
        *((3, "Rest"), (4, "Fluids")),
        *((None, text) for text in ("Call", "Na", "", "140", "K", "4", "")),
    ]
    assert paragraphs_of(typist.page.job.document.segments)[1].is_heading
    assert (token(typist, "4.1").tags, token(typist, "low").tags) == ((BOLD,), (ITALIC,))


def test_words_lists_lose_their_written_numbers(typist):
    typist.start(sentence("so it begins"))
    typist.do("Ctrl+End")
    item = "<p style='mso-list:l0 level1'><![if !supportLists]><span>{}.<span>&nbsp; </span></span><![endif]>{}</p>"
    paste_html(typist, item.format(1, "Rest") + item.format(2, "Fluids"), "1.\tRest\n2.\tFluids\n")
    assert [row[1:] for row in layout(typist)][1:] == [(1, "Rest"), (2, "Fluids")]


@pytest.mark.parametrize("own", [b"", b"[1]", b'["x",true,[["a b","",[],false,[]]],"","",false,null]'])
def test_the_plain_text_is_taken_where_the_rich_falls_short(typist, own):
    typist.start(sentence("so it begins"))
    data = QMimeData()
    data.setData("application/x-redraft-passage", own)
    data.setHtml("<b>no</b><script>fever</script>")
    data.setText("no fever ")
    QGuiApplication.clipboard().setMimeData(data)
    typist.do("Ctrl+V")
    assert typist.text == "no fever so it begins"


def test_text_from_another_program_can_be_dropped(typist):
    typist.start(sentence("so it begins"))
    data, view = QMimeData(), typist.view
    data.setText("now ")
    point = view.cursorRect(view.cursor_over(3, 3)).center()
    state = Qt.DropAction.CopyAction, data, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    for event in (QDragEnterEvent(point, *state), QDropEvent(QPointF(point), *state)):
        QApplication.sendEvent(view.viewport(), event)
    assert typist.page.job.document.text == typist.text == "so now it begins"


def test_a_break_typed_over_itself_leaves_both_paragraphs_as_they_were(typist):
    typist.start(sentence("order"), sentence("rest"))
    typist.select("order")
    typist.do("Del", "Down", "Ctrl+2", "Home", "Shift+Left", "Return")
    assert [item_number(typist.view.document().findBlockByNumber(n)) for n in range(2)] == [None, 1]
