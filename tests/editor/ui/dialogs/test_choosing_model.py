import shutil

import pytest
from PySide6.QtWidgets import QLabel, QPushButton

from editor.settings import load_settings
from editor.workspace import work_folder
from models.speech.whisper.catalogue import model_folder
from models.speech.whisper.hub.cache import cache_root
from tests.support.recognisers import note_recognitions
from tests.support.sphinx import needs_sphinx
from tests.support.whisper import DEMO


@pytest.fixture
def calls(monkeypatch):
    return note_recognitions(monkeypatch)


def choose(box, value):
    box.setCurrentIndex(box.findData(value))


def offered(typist, model=None, path=DEMO):
    typist.window.opener.offer(path)
    typist.wait()
    dialog = typist.dialog()
    if model:
        choose(dialog.recogniser.model.listed, model)
    return dialog


def click(typist, text):
    (button,) = (b for b in typist.window.findChildren(QPushButton) if b.text() == text and b.isVisible())
    button.click()


def test_a_recording_opens_with_the_embedded_whisper(typist, calls):
    typist.open(DEMO)
    assert calls == [("whisper", "tiny.en", "parliament", [], None, None)]
    assert typist.text.startswith("The bell")


def test_a_recording_in_the_work_folder_is_offered_with_whisper(typist, calls):
    (folder := work_folder(typist.window.settings)).mkdir()
    shutil.copy(DEMO, folder)
    typist.window.run(f"work_folder={folder}")
    typist.window.queue.watch.start_again()
    typist.wait()
    typist.do("Return")
    typist.dialog().accept()
    typist.back()
    assert [call[:2] for call in calls] == [("whisper", "tiny.en")]


def test_the_list_gives_size_languages_and_what_is_here(typist, hub):
    model_folder("base", download=True)
    rows = offered(typist).recogniser
    assert {
        "tiny.en: English, 78 MB, built in",
        "base: many languages, 148 MB, on this computer",
        "large-v3: many languages, 3.1 GB, to download",
    } < {rows.model.listed.itemText(row) for row in range(rows.model.listed.count())}
    choose(rows.model.listed, "base")
    choose(rows.language, "de")
    assert (rows.language.currentText(), rows.language.isEnabled(), rows.chosen.language) == ("German", True, "de")
    assert len({rows.language.itemText(row) for row in range(rows.language.count())}) == rows.language.count()
    choose(rows.model.listed, "small.en")
    assert (rows.language.isEnabled(), rows.chosen.language) == (False, None)
    typist.dialog().reject()


@needs_sphinx
def test_the_keyboard_reaches_the_model_and_the_speaker(typist):
    rows = offered(typist).recogniser
    typist.press("Alt+M", "Down", "Tab", "Down", "Tab", "Up")
    assert (rows.chosen.model, rows.chosen.language, rows.chosen.speakers) == ("tiny", "af", 1)
    typist.press("Alt+R", "Down", "Alt+S")
    assert rows.speaker.names.hasFocus()
    typist.dialog().reject()


def test_a_download_needs_a_yes_and_the_choices_reach_whisper(typist, calls, hub):
    dialog = offered(typist, "base")
    choose(dialog.profile, "medical")
    choose(dialog.recogniser.language, "fr")
    dialog.recogniser.speakers.setValue(3)
    dialog.accept()
    typist.wait()
    assert "about 148 MB" in typist.labels()[0] and hub.requests == []
    typist.dialog().accept()
    typist.back()
    assert calls == [("whisper", "base", "medical", [], 3, "fr")]
    assert load_settings()[0].whisper_model == "base"


def test_a_refused_download_is_not_remembered_and_the_built_in_model_can_be_used(typist, calls, hub):
    offered(typist, "base").accept()
    typist.wait()
    typist.dialog().reject()
    typist.back()
    assert (load_settings()[0].whisper_model, typist.page) == ("", None)
    offered(typist, "base").accept()
    typist.wait()
    click(typist, "&Use the built-in model")
    typist.back()
    assert ([call[1] for call in calls], hub.requests) == (["tiny.en"], [])


def test_a_hanging_download_shows_its_bytes_and_can_be_cancelled(typist, calls, hub):
    hub.flowing.clear()
    offered(typist, "base").accept()
    typist.wait()
    typist.dialog().accept()
    typist.until(lambda: "Downloading base: 2 of 4 MB…" in [one.text() for one in typist.window.findChildren(QLabel)])
    click(typist, "Cancel")
    typist.back()
    typist.until(lambda: not list(cache_root().iterdir()))
    assert (calls, typist.window.start.isVisible()) == ([], True)


def test_a_bad_folder_is_named_and_not_remembered(typist, calls, tmp_path):
    dialog = offered(typist)
    choose(dialog.recogniser.model.listed, None)
    assert dialog.recogniser.model.other.isVisible()
    dialog.recogniser.model.other.setText(str(tmp_path))
    dialog.accept()
    typist.back()
    assert f"{tmp_path} is not a faster-whisper model" in typist.window.notice.text
    assert (load_settings()[0].whisper_model, calls) == ("", [])


def test_text_to_be_aligned_is_offered_no_recogniser(typist, tmp_path):
    shutil.copy(DEMO, tmp_path / "talk.ogg")
    (tmp_path / "talk.txt").write_text("Mr Speaker, thank you for calling me.")
    dialog = offered(typist, path=tmp_path / "talk.txt")
    assert "aligned" in dialog.report.toPlainText() and not dialog.recogniser.engine.isVisible()
    dialog.reject()
