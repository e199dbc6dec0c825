import pytest
from PySide6.QtGui import QGuiApplication, QTextCharFormat

from editor.document.edits.levels import noted_levels
from editor.document.paragraphs import paragraphs_of
from editor.ui.text.text_styler import item_number
from tests.support.jobs import sentence


def styles(typist):
    typist.hurry()
    return [(one.opening.tags, one.text) for one in paragraphs_of(typist.page.job.document.segments)]


def levelled_letters(typist):
    typist.hurry()
    tokens = (token for segment in typist.page.job.document.segments for token in segment.tokens)
    return [(t.text[at], level) for t in tokens for at, level in enumerate(noted_levels(t)) if level]


def select_within(typist, word, start, stop):
    at = typist.text.index(word)
    typist.page.binding.select(at + start, at + stop)


@pytest.mark.parametrize(("command", "tag"), [("bullets", "bullet"), ("quotation", "quotation")])
def test_enter_continues_a_style_and_ends_it_on_an_empty_entry(typist, command, tag):
    typist.start(sentence("rest"))
    typist.window.run(command)
    typist.press("End")
    typist.type("\nfluids\n\nthat is all")
    assert styles(typist) == [((tag,), "rest"), ((tag,), "fluids"), ((), "that is all")]
    typist.select("fluids")
    typist.press("Home", "Backspace")
    assert styles(typist)[:2] == [((tag,), "rest"), ((), "fluids")]
    typist.press("Backspace")
    assert styles(typist)[0] == ((tag,), "restfluids")


def test_a_style_takes_the_place_of_another(typist):
    typist.start(sentence("plan"))
    seen = []
    for command in ("heading", "subheading", "heading", "list", "bullets", "quotation", "quotation"):
        typist.window.run(command)
        seen.append(" ".join(styles(typist)[0][0]))
    assert seen == ["heading", "heading minor", "heading", "item", "bullet", "quotation", ""]


def test_a_line_break_stays_in_its_entry_and_the_numbers_go_on(typist):
    typist.start(sentence("rest"))
    typist.press("Ctrl+2", "End", "Shift+Return")
    typist.type("at home\nfluids")
    assert styles(typist) == [(("item",), "rest\nat home"), (("item",), "fluids")]
    blocks = [typist.view.document().findBlockByNumber(number) for number in range(3)]
    assert list(map(item_number, blocks)) == [1, None, 2]
    assert (blocks[1].blockFormat().topMargin(), blocks[1].blockFormat().leftMargin()) == (0, 40)


def test_raising_a_digit_changes_its_character_and_is_no_fix(typist):
    typist.start(sentence("count 109 per litre"))
    before = typist.page.job.document.segments[0]
    select_within(typist, "109", 2, 3)
    typist.press("Ctrl+Up")
    after = typist.page.job.document.segments[0]
    assert (typist.text, after.spoken, after.settled) == ("count 10⁹ per litre", before.spoken, 0)
    proposer = typist.page.job.proposer
    assert (proposer.own_fixes(), proposer.converter.shown("109")) == ({}, "109")
    typist.press("Ctrl+Down")
    assert typist.text == "count 10₉ per litre"
    typist.press("Ctrl+Down")
    assert typist.text == "count 109 per litre"


def test_a_level_is_a_mode_for_typing_until_a_space(typist):
    typist.start(sentence("co2"))
    typist.press("End", "Backspace", "Ctrl+Down")
    typist.type("2")
    typist.hurry()
    assert (typist.text, typist.page.job.document.segments[0].settled) == ("co₂", 0)
    typist.type(" HbA")
    typist.press("Ctrl+Down")
    typist.type("1c 48 m")
    typist.press("Ctrl+Up")
    typist.type("2")
    typist.press("Ctrl+Up")
    typist.type("3")
    assert (levelled_letters(typist), typist.text) == ([("c", "lowered")], "co₂ HbA₁c 48 m²3")


def test_lowered_letters_stay_put_through_edits_cutting_and_reopening(typist):
    path = typist.start(sentence("the vmax is high"))
    select_within(typist, "vmax", 1, 4)
    typist.press("Ctrl+Down", "Ctrl+U")
    lowered = [(letter, "lowered") for letter in "max"]
    for typed in ("(", "k"):
        select_within(typist, "vmax", 0, 0)
        typist.type(typed)
        assert levelled_letters(typist) == lowered
    typist.select("(kvmax")
    typist.press("Ctrl+X", "End", "Ctrl+V")
    assert "<u>(kv<sub>max</sub></u>" in QGuiApplication.clipboard().mimeData().html()
    typist.window.close_job()
    typist.open(path)
    assert (typist.text, levelled_letters(typist)) == ("the is high (kvmax", lowered)
    style = typist.view.document().find("max").charFormat()
    assert (style.verticalAlignment(), style.fontUnderline()) == (
        QTextCharFormat.VerticalAlignment.AlignSubScript,
        True,
    )
