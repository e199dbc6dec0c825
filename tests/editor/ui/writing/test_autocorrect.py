from PySide6.QtGui import QInputMethodEvent
from PySide6.QtWidgets import QApplication

from editor.writing.abbreviations import Entry, save_entries
from tests.support.jobs import BILL, sentence


def start(typist, quotes="curly", verbatim=False):
    typist.window.settings.complete_words, typist.window.settings.quotes = False, quotes
    typist.start(sentence("see"), verbatim=verbatim)


def typed(typist, *keys):
    """Into the emptied draft. None is Backspace."""
    typist.view.selectAll()
    for text in keys:
        typist.press("Backspace") if text is None else typist.type(text)
    return typist.text


def test_capitals_come_at_a_sentences_start_and_backspace_takes_one_back(typist):
    start(typist)
    assert (
        typed(typist, "so 😀. mg is b.i.d. now. pH too. yes.\nthen\n")
        == "So 😀. mg is b.i.d. now. pH too. Yes.\nThen\n"
    )
    assert typed(typist, "jo.li@x.org wrote. www.x.org is. https://x ") == "jo.li@x.org wrote. www.x.org is. https://x "
    assert typed(typist, "one,", None, " two\nthree\n", None, "x") == "one, two\nthree\nx"
    typist.wait()
    assert typist.page.job.document.text == typist.text
    typist.window.run("capitalise_sentences")
    assert typed(typist, "so it is. ") == "so it is. "


def test_a_word_that_the_draft_had_is_left_alone(typist):
    start(typist)
    typist.page.binding.view.selectAll()
    typist.view.insertPlainText("see")
    typist.press("Home", "End")
    typist.type(", ")
    assert typist.text == "see, "


def test_quotes_follow_the_style_and_measures_stay_straight(typist):
    start(typist)
    text = "A \"don't\" 'so 5' I'm 5'10\" in the '90s, 1990's E/e' rSR' 5'-end 2\" GPs' O'Neil 'is 5'9\" ok'"
    assert typed(typist, text) == (
        "A “don’t” ‘so 5’ I’m 5'10\" in the ’90s, 1990’s E/e' rSR' 5'-end 2\" GPs’ O’Neil ‘is 5'9\" ok’"
    )
    assert typed(typist, "It'", None, 's "', None, "a") == "It's \"a"
    for choice, written in (("straight", "It's it's"), ("typed", "It’s it's"), ("house", "It’s it’s")):
        typist.window.run(f"quotes={choice}")
        assert typed(typist, "It’s it's") == written


def test_abbreviations_expand_as_before_and_take_the_capital(typist):
    save_entries([Entry("pt", "patient"), Entry("mgs", "mg daily"), Entry("d't", "do not")])
    start(typist)
    assert typed(typist, "pt is. mgs so d't go. pt ", None, "x") == "Patient is. mg daily so do not go. pt x"


def test_an_outside_expander_an_input_method_and_pasting_are_unharmed(typist, monkeypatch):
    monkeypatch.setattr("editor.ui.writing.autocorrect._BURST_MS", 60_000)
    start(typist)
    typed(typist, "A. ")
    composed = QInputMethodEvent()
    composed.setCommitString("it's. so")
    QApplication.sendEvent(typist.view, composed)
    QApplication.clipboard().setText(" it's. so ")
    typist.do("Ctrl+V")
    assert typist.text.rstrip() == "A. it's. so it's. so"
    assert typed(typist, "sig ", *[None] * 4, "it's me. yours ") == "it's me. yours "


def test_a_verbatim_job_is_left_alone(typist):
    start(typist, verbatim=True)
    assert typed(typist, "so it's. then ") == "so it's. then "


def test_a_fix_at_a_sentences_start_is_still_a_fix(typist):
    typist.window.settings.complete_words = False
    typist.start(BILL, verbatim=False)
    typist.fix("The bell ", "the bill ")
    assert typist.text.startswith("The bill was") and [text.strip() for _, text in typist.offers] == ["read"]
    typist.do("Ctrl+Z")
    assert typist.text.startswith("The bell was")


def test_a_new_line_and_a_cell_begin_no_sentence(typist):
    """An abbreviation at a cell's start once did not expand, as Qt's mark for the cell was taken for part of it."""
    save_entries([Entry("pt", "patient")])
    start(typist)
    typed(typist, "see")
    typist.press("Shift+Return")
    typist.type("there\n")
    typist.window.run("table")
    typist.dialog().accept()
    typist.back()
    typist.type("pt is. so")
    typist.press("Tab")
    typist.type("low ")
    typist.wait()
    assert typist.page.job.document.text.split() == ["See", "there", "patient", "is.", "So", "low"]
