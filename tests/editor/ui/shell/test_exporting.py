import json

from PySide6.QtWidgets import QComboBox

from tests.editor.exporters.samples import LETTER, job_with, text_of


def export_as(typist, name, *keys, kind=None):
    typist.press("Ctrl+E")
    dialog = typist.dialog()
    if kind:
        dialog.selectNameFilter(next(known for known in dialog.nameFilters() if kind in known))
    typist.press("Ctrl+A")
    typist.type(name)
    if popup := dialog.focusWidget().completer().popup():
        popup.hide()
    for key in keys:
        typist.press(key)
        typist.qtbot.wait(200)  # a mnemonic holds its button down for a moment
    dialog.accept()
    typist.back()
    return typist.folder / name


def test_options_are_set_by_keyboard_and_agree_with_the_command_line(typist, tmp_path):
    job = typist.open(job_with(tmp_path, LETTER))
    written = export_as(typist, "a.txt", "Alt+I", "Alt+P").read_text("utf-8")
    assert written == text_of(job, "txt", timestamps=True, speakers=False)
    assert "The job is not finished" in typist.window.notice.text


def test_pdf_is_printed_in_the_background_and_the_chosen_type_settles_a_shared_extension(typist, tmp_path):
    typist.open(job_with(tmp_path, LETTER))
    assert export_as(typist, "a.pdf").read_bytes().startswith(b"%PDF")
    assert json.loads(export_as(typist, "a.json", kind="FHIR").read_bytes())["resourceType"] == "Bundle"


def test_the_name_follows_the_type(typist, tmp_path):
    typist.open(job_with(tmp_path, LETTER))
    typist.press("Ctrl+E")
    dialog = typist.dialog()
    dialog.findChild(QComboBox, "fileTypeCombo").setFocus()
    typist.press("F")
    assert dialog.selectedFiles()[0].endswith("/talk.fhir.json")
    typist.press("Home")
    assert dialog.selectedFiles()[0].endswith("/talk.docx")
    dialog.reject()
