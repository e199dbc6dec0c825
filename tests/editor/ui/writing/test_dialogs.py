from PySide6.QtTest import QTest

from editor.ui.writing.dialogs import choose_dictionary, edit_abbreviations
from editor.writing.abbreviations import Entry, load_entries, save_entries
from editor.writing.spelling import personal_words


def test_a_full_list_is_imported_searched_and_changed(typist, tmp_path):
    (tmp_path / "list.csv").write_text("".join(f"a{n},text {n}\n" for n in range(30_000)) + "odd\n")
    dialog = edit_abbreviations(typist.window)
    dialog.import_list(tmp_path / "list.csv")
    typist.until(lambda: dialog.message.text() == "Added 30,000. Passed over 1: 1 with no text.")
    QTest.keyClicks(dialog.search, "a2999")
    assert (dialog.rows.rowCount(), dialog.text.toPlainText()) == (11, "text 2999")
    dialog.delete()
    dialog.text.setPlainText("changed")
    dialog.accept()
    texts = {entry.abbreviation: entry.text for entry in load_entries()}
    assert "a2999" not in texts and texts["a29990"] == "changed"


def test_a_faulty_entry_is_shown_instead_of_saved(typist):
    save_entries([Entry("pt", "patient")])
    dialog = edit_abbreviations(typist.window)
    dialog.add()
    dialog.abbreviation.setText("pt")
    dialog.text.setPlainText("point")
    dialog.accept()
    assert "listed twice" in dialog.message.text() and len(load_entries()) == 1
    dialog.abbreviation.setText("pnt")
    dialog.accept()
    assert load_entries()[1] == Entry("pnt", "point")


def test_a_dictionary_file_and_own_words_are_taken(typist, tmp_path):
    (tmp_path / "own.dic").write_text("1\nword\n")
    dialog = choose_dictionary(typist.window, typist.window.settings)
    dialog.use_file(str(tmp_path / "own.dic"))
    assert "own.aff" in dialog.problem.text() and dialog.dictionaries.currentData() == "en_US"
    (tmp_path / "own.aff").write_text("")
    dialog.use_file(str(tmp_path / "own.dic"))
    dialog.words.setPlainText("Hansard\n\n")
    dialog.accept()
    assert (typist.window.settings.spelling, personal_words()) == (str(tmp_path / "own.dic"), ["Hansard"])
