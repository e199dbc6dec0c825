import pytest
from PySide6.QtWidgets import QApplication

from editor.assist.glossary import save_personal_glossary
from editor.ui.writing.template_picker import TemplatePicker
from editor.writing.abbreviations import Entry, save_entries
from editor.writing.spelling import personal_words
from tests.support.jobs import sentence


def start(typist, *texts):
    typist.window.settings.complete_words = False
    typist.start(*map(sentence, texts))
    return typist.page.aids


def selected(typist):
    return typist.view.textCursor().selectedText()


def spelling_done(typist, aids):
    typist.until(lambda: not aids.spelling.worker.busy)


@pytest.mark.parametrize("key", ["Backspace", "Ctrl+Z"])
def test_an_abbreviation_expands_and_one_key_gives_it_back(typist, key):
    save_entries([Entry("pt", "patient")])
    start(typist, "see")
    typist.press("End")
    typist.type(" 😀 Pt, pt\npt ")
    assert typist.text == "see 😀 Patient, patient\npatient "
    typist.press(key)
    typist.type("x")
    typist.wait()
    assert typist.text == typist.page.job.document.text == "see 😀 Patient, patient\npt x"


def test_only_what_was_just_typed_expands_and_only_if_switched_on(typist):
    save_entries([Entry("pt", "patient")])
    start(typist, "see pt")
    typist.press("End")
    typist.type(",")
    typist.window.run("expand_abbreviations")
    typist.type(" pt ")
    assert typist.text == "see pt, pt "


def test_one_key_steps_through_a_templates_fields(typist):
    save_entries([Entry("kx", "The [[left|right]] [[part]].\nIt is [[very|]] well.", "Knee")])
    start(typist, "see")
    typist.press("End")
    typist.type(" kx ")
    typist.press("Alt+2", "F2")
    assert selected(typist) == "[[part]]"
    typist.type("knee")
    typist.press("F2", "Alt+2", "F2")
    assert (typist.text, selected(typist)) == ("see The right knee.\nIt is well. ", "")


def test_a_template_is_picked_by_name_and_undone_in_one_step(typist):
    start(typist, "order order")
    typist.press("End", "Ctrl+Shift+T")
    picker = typist.page.findChild(TemplatePicker)
    typist.until(lambda: QApplication.focusWidget() is picker.search)
    typist.type("nothing such\n")
    assert picker.isVisible()
    picker.search.clear()
    typist.type("divis\n")
    assert typist.text.startswith("order order\nQuestion put") and selected(typist) == "[[the question]]"
    typist.window.run("undo")
    assert typist.text == "order order"


def test_find_counts_wraps_and_replaces_past_an_emoji(typist):
    bar = start(typist, "a bill and billed").bar
    typist.fix("and", "😀 Bill")
    typist.press("Ctrl+Home", "Ctrl+F")
    typist.type("bill\n")
    assert (selected(typist), bar.count.text()) == ("Bill", "2 of 3")
    assert typist.view.layer_texts("found") == ["bill", "Bill", "bill"]
    typist.press("Tab", "Tab", "Tab", "Space", "Return")
    assert bar.count.text() == "1 of 2"
    typist.press("Shift+Return", "Shift+Tab", "Shift+Tab")
    typist.type("act\n")
    typist.press("Esc")
    assert (typist.text, typist.view.layer_texts("found")) == ("a bill 😀 Act billed", [])
    assert typist.view.hasFocus() and bar.isHidden()


@pytest.mark.parametrize("slice_seconds", [0, 60])
def test_replace_all_is_one_undo_step(typist, monkeypatch, slice_seconds):
    monkeypatch.setattr("editor.ui.writing.replace_all._SLICE_SECONDS", slice_seconds)
    aids = start(typist, "bill one bill", "two", "bill bill")
    draft = typist.text
    typist.press("Ctrl+F")
    typist.type("bill")
    typist.press("Tab")
    typist.type("new bill")
    typist.press("Ctrl+Return")
    typist.until(lambda: aids.finding.replacing is None)
    assert typist.text == typist.page.job.document.text == draft.replace("bill", "new bill")
    typist.window.run("undo")
    assert typist.text == draft


def test_misspelt_words_are_underlined_corrected_and_added(typist):
    save_personal_glossary(["Zopiclone"])
    aids = start(typist, "😀 we recieve zopiclone from qxzv")
    aids.spelling.load()
    typist.until(lambda: typist.view.layer_texts("spelling") == ["recieve", "qxzv"])
    typist.press("Ctrl+Shift+L")
    spelling_done(typist, aids)
    typist.press("Alt+1", "Ctrl+Shift+L")
    spelling_done(typist, aids)
    typist.press("Up", "Up", "Return")
    spelling_done(typist, aids)
    assert (typist.text, personal_words()) == ("😀 we receive zopiclone from qxzv", ["qxzv"])
    assert typist.view.layer_texts("spelling") == []


def test_the_word_being_typed_is_not_underlined(typist):
    aids = start(typist, "see")
    aids.spelling.load()
    typist.press("End")
    typist.type(" wrng commi")
    typist.until(lambda: typist.view.layer_texts("spelling"))
    assert typist.view.layer_texts("spelling") == ["wrng"]
    typist.press("Home")
    typist.until(lambda: typist.view.layer_texts("spelling") == ["wrng", "commi"])


def test_a_job_in_another_language_is_left_alone(typist):
    aids = start(typist, "habari za asubuhi rafiki yangu leo tunaenda sokoni " * 2)
    said = []
    aids.said.connect(said.append)
    typist.press("Ctrl+Shift+L")
    spelling_done(typist, aids)
    assert "not in the dictionary's language" in said[-1] and typist.view.layer_texts("spelling") == []


def test_a_cancelled_replace_all_changes_nothing(typist, monkeypatch):
    monkeypatch.setattr("editor.ui.writing.replace_all._SLICE_SECONDS", 0)
    aids = start(typist, "bill bill bill")
    aids.bar.wanted.setText("bill")
    aids.bar.replace_all.click()
    aids.finding.replacing.reject()
    typist.wait()
    assert typist.text == typist.page.job.document.text == "bill bill bill"
