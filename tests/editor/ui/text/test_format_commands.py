from PySide6.QtGui import QFont
from PySide6.QtWidgets import QApplication

from editor.document.paragraphs import paragraphs_of
from editor.ui.text.text_styler import item_number, speaker
from tests.support.jobs import sentence, spoken

UNSURE_DOSE = "0 1 take 0\n1 2 fifteen 0\n1 2 fifty 0.1\n2 3 daily 0"


def paragraphs(typist):
    return [(p.speaker, p.number, p.is_heading, p.text) for p in paragraphs_of(typist.page.job.document.segments)]


def answer(typist, key, text=""):
    typist.do(key)
    typist.dialog()
    typist.type(text + "\n")
    typist.back()


def test_one_key_starts_a_turn_and_offers_the_speaker_before_last(typist):
    typist.start(sentence("order order i rise thank you"))
    for word, name in (("order", "Speaker"), ("i rise", "Ann Lee"), ("thank", "")):
        typist.select(word)
        answer(typist, "Ctrl+T", name)
    assert [(who, text) for who, _, _, text in paragraphs(typist)] == [
        ("Speaker", "order order"), ("Ann Lee", "I rise"), ("Speaker", "Thank you")
    ]  # fmt: skip
    assert (speaker(typist.view.textCursor().block()), typist.window.settings.rosters["verbatim"]) == (
        "Speaker",
        ["Speaker", "Ann Lee"],
    )
    typist.do("Ctrl+Z")
    assert typist.text == "order order\nI rise thank you"


def test_enter_at_the_end_of_a_paragraph_leaves_the_next_turn_where_it_is(typist):
    typist.start(sentence("one"), sentence("two"))
    typist.select("two")
    answer(typist, "Ctrl+T", "Ann")
    typist.press("Left")
    typist.type("\nmore")
    typist.wait()
    assert [(who, text) for who, _, _, text in paragraphs(typist)] == [(None, "one"), (None, "more"), ("Ann", "two")]


def test_headings_and_lists_are_structure_and_enter_twice_ends_a_list(typist):
    typist.start(sentence("plan"), sentence("rest"), sentence("fluids"))
    typist.do("Ctrl+1", "Down", "Ctrl+2", "Down", "Ctrl+2", "End")
    typist.type("\n\nthat is all")
    typist.wait()
    assert [row[1:] for row in paragraphs(typist)] == [
        (None, True, "plan"), (1, False, "rest"), (2, False, "fluids"), (None, False, "that is all")
    ]  # fmt: skip
    assert item_number(typist.view.document().find("fluids").block()) == 2


def test_a_retyped_word_keeps_its_look_and_the_next_does_not_take_it(typist):
    typist.start(sentence("a very good bill"))
    typist.select("very good")
    typist.do("Ctrl+B", "Ctrl+I")
    typist.fix("very", "truly")
    typist.select("good")
    typist.press("Right")
    typist.type(" new")
    typist.wait()
    assert [token.tags for token in typist.page.job.document.segments[0].tokens[1:]] == [
        (),
        ("bold", "italic"),
        ("bold", "italic"),
        (),
        (),
    ]
    assert typist.view.textCursor().charFormat().fontWeight() == QFont.Weight.Normal


def test_punctuation_case_and_paragraph_keys_leave_the_spoken_layer_alone(typist):
    typist.start(sentence("we agree the house does not"))
    before = spoken(typist.page.job)
    typist.select("agree")
    typist.do("Ctrl+.")
    typist.select("house")
    typist.do("Shift+F3")
    typist.select("The")
    typist.do("Ctrl+M")
    assert typist.text == "we agree.\nThe House does not"
    typist.do("Up", "Ctrl+Shift+M")
    assert (typist.text, spoken(typist.page.job)) == ("we agree. The House does not", before)


def test_open_points_are_listed_settled_and_named_on_finishing(typist):
    typist.start(sentence("give mumble now"), UNSURE_DOSE)
    typist.select("mumble")
    typist.do("Ctrl+3")
    typist.select("now")
    answer(typist, "Ctrl+4", "today?")
    typist.do("F12")
    rows = [typist.page.flags.list.item(row).text() for row in range(3)]
    assert rows == ["0:00  Inaudible\ngive [inaudible] now", "0:00  Query\ntoday?", "0:01  Number\ntake fifteen daily"]
    typist.do("Ctrl+Shift+Return")
    assert "Still open: 1 inaudible passage, 1 query, 1 number to check." in typist.labels()
    typist.press("Return")
    typist.back()
    typist.do("Ctrl+6", "Ctrl+6", "Ctrl+6", "Ctrl+Shift+Return")
    assert not any("open" in text for text in typist.labels())
    typist.press("Return")
    typist.back()
    assert typist.page.job.finished
    typist.fix("daily", "weekly")
    assert not typist.page.job.finished


def test_text_pasted_over_and_the_first_draft_can_be_restored_after_reopening(typist):
    path = typist.start(*(sentence(f"paragraph {name} has some words of its own in it") for name in "abc"))
    draft = typist.text
    typist.fix("some", "many")
    earlier = typist.text
    QApplication.clipboard().setText("gone")
    typist.do("Ctrl+A", "Ctrl+V", "Ctrl+W")
    typist.open(path)
    for row, expected in ((0, earlier), (-1, draft)):
        typist.do("Ctrl+Shift+H")
        dialog = typist.dialog()
        dialog.list.setCurrentRow(row % dialog.list.count())
        typist.wait()
        assert ("gone" if row == 0 else "some many") in dialog.changes.toPlainText()
        dialog.restore.click()
        typist.back()
        assert typist.text == expected


def test_details_are_kept_and_the_margin_shows_clock_time(typist):
    path = typist.start(sentence("one"), sentence("two"), gap=4.7)
    typist.do("Ctrl+Shift+I")
    dialog = typist.dialog()
    dialog.fields["title"].setText("<b>Budget</b>")
    dialog.fields["date"].setText("31/02/2031")
    dialog.clock.setTime(dialog.clock.time().addSecs(14 * 3600 + 1800))
    dialog.accept()
    assert "is not a date" in " ".join(typist.labels())
    dialog.fields["date"].setText("2031-02-01")
    dialog.accept()
    typist.open(path)
    assert typist.window.windowTitle() == "<b>Budget</b> [talk.redraft] – Redraft"
    assert typist.view.margin.time_of(typist.view.document().lastBlock()) == "14:30:05"
