from collections import Counter

import pytest

from editor.ui.dialogs.encoding_choice import EncodingDialog
from editor.ui.dialogs.memory import MemoryDialog
from editor.ui.writing.dialogs import edit_abbreviations
from editor.writing.abbreviations import Entry

CUE = "1\n00:00:01,000 --> 00:00:02,000\n{}\n"


def choose(typist, box, data):
    box.setCurrentIndex(box.findData(data))
    typist.wait()


def imported_text(typist, dialog):
    typist.until(lambda: dialog.preview)
    dialog.profile.setCurrentIndex(dialog.profile.count() - 1)
    dialog.accept()
    typist.until(lambda: typist.window.page)
    return typist.page.view.toPlainText().strip()


@pytest.mark.parametrize(
    "files",
    [{"a.srt": CUE.format("Doğan")}, {"lat.txt": "utt\n0 1 1 0,0,1_1\n1\n\n", "words.txt": "<eps> 0\nDoğan 1\n"}],
)
def test_opening_a_file_of_unsure_encoding_shows_a_preview_and_a_choice(typist, files):
    for name, text in files.items():
        (typist.folder / name).write_text(text, "cp1254")
    typist.window.open_path(typist.folder / next(iter(files)))
    dialog = typist.dialog()
    choice = dialog.encoding
    typist.until(choice.isVisible)
    assert "cannot be told for sure" in choice.advice.text()
    choose(typist, choice.encodings, "cp1252")
    assert "Doðan" in choice.sample.toPlainText()
    choose(typist, choice.encodings, "cp1254")
    assert "Doğan" in choice.sample.toPlainText()
    assert imported_text(typist, dialog) == "Doğan"


def test_a_detected_code_page_is_shown_and_needs_no_choice(typist):
    (typist.folder / "a.srt").write_text(CUE.format("Больной жалуется на кашель"), "koi8-r")
    typist.window.open_path(typist.folder / "a.srt")
    dialog = typist.dialog()
    typist.until(dialog.encoding.isVisible)
    assert dialog.encoding.encodings.currentText().startswith("KOI8-R")
    assert imported_text(typist, dialog) == "Больной жалуется на кашель"


def test_a_file_that_no_format_claims_can_be_given_one(typist):
    (typist.folder / "a.json").write_text('{"text": "hello", "maker": "unheard of"}')
    typist.window.open_path(typist.folder / "a.json")
    dialog = typist.dialog()
    typist.until(lambda: "not in a format" in dialog.report.toPlainText() and dialog.format.isVisible())
    choose(typist, dialog.format, "json-text")
    assert imported_text(typist, dialog) == "hello"


def answer(typist, parent, encoding):
    typist.until(lambda: parent.findChild(EncodingDialog))
    asking = parent.findChild(EncodingDialog)
    choose(typist, asking.choice.encodings, encoding)
    asking.accept()


def test_an_abbreviation_list_is_previewed(typist):
    (typist.folder / "a.csv").write_text("dg,Doğan\n", "cp1254")
    dialog = edit_abbreviations(typist.window)
    dialog.import_list(typist.folder / "a.csv")
    answer(typist, dialog, "cp1254")
    typist.until(lambda: Entry("dg", "Doğan") in dialog.rows.entries)
    dialog.reject()


def test_a_glossary_is_previewed(typist):
    (typist.folder / "a.txt").write_text("Doğan\n", "cp1254")
    dialog = MemoryDialog(typist.window, typist.window.opener.worker, Counter, print)
    dialog.add_list(glossary := dialog.glossaries[""], typist.folder / "a.txt")
    answer(typist, dialog, "cp1254")
    typist.until(lambda: glossary.toPlainText() == "Doğan")
    dialog.reject()
