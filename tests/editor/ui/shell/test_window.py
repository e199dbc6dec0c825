import json
import shutil
from importlib.resources import files

import docx
import pytest
from PySide6.QtWidgets import QApplication, QFileDialog

from editor import Job
from editor.folders import config_folder
from editor.settings import load_settings
from editor.ui.shell.commands import COMMANDS, setting_of
from tests.support.jobs import BILL, sentence
from tests.support.shared_data import shared
from tests.support.typist import menu_of


def choose_file(typist, path):
    dialog = next(dialog for dialog in typist.window.findChildren(QFileDialog) if dialog.isVisible())
    dialog.findChild(type(dialog.focusWidget()), "fileNameEdit").setText(str(path))
    dialog.accept()
    typist.wait()


def test_every_command_has_a_menu_entry_and_a_handler(typist):
    typist.start(BILL)
    window = typist.window
    in_menus = {action for entry in window.menuBar().actions() for action in menu_of(entry).actions()}
    assert set(window.actions_.by_id.values()) <= in_menus
    settings = {name for name in COMMANDS if setting_of(name, window.settings)}
    assert set(COMMANDS) <= settings | set(window._commands) | set(typist.page.commands)


def test_an_export_right_after_typing_has_the_edit_and_no_pending_proposal(typist, tmp_path):
    typist.start(BILL)
    typist.select("bell")
    typist.type("bill")
    typist.press("Ctrl+E")
    choose_file(typist, tmp_path / "out")
    assert [p.text for p in docx.Document(tmp_path / "out.docx").paragraphs][-1] == "the bill was red twice today"


def test_closing_at_once_keeps_the_last_keystroke(typist):
    path = typist.start(BILL)
    typist.type("now ")
    typist.press("Ctrl+W")
    with Job.open(path) as job:
        assert job.words("s1")[0] == "now"


def test_typing_across_a_word_boundary_and_pasting_odd_blanks_give_clean_words(typist):
    typist.start(sentence("one two three"))
    typist.fix("e tw", "l")
    QApplication.clipboard().setText("a\u00a0b\r\n")
    typist.do("Ctrl+Home", "Ctrl+V")
    assert typist.page.job.words("s1") == ["a", "b", "onlo", "three"]
    assert typist.text == typist.page.job.document.text


def test_a_full_disk_keeps_the_typing_on_screen_until_it_can_be_saved(typist):
    typist.start(BILL)
    connection = typist.page.job.store._connection
    connection.execute("PRAGMA max_page_count = 1")
    QApplication.clipboard().setText("word " * 3000)
    typist.press("Ctrl+V")
    assert "disk is full" in typist.window.notice.text
    connection.execute("PRAGMA max_page_count = 100000")
    typist.wait()
    assert typist.page.job.words("s1").count("word") == 3000
    assert "saved again" in typist.window.notice.text


def test_a_file_that_is_not_a_job_gets_a_message(typist, tmp_path):
    (tmp_path / "x.redraft").write_text("hello")
    typist.open(tmp_path / "x.redraft")
    assert typist.page is None
    assert "x.redraft: this is not a Redraft job" in typist.window.notice.text


def test_missing_audio_is_asked_for_and_relinked(typist, tmp_path):
    typist.start(BILL, audio=tmp_path / "gone.ogg")
    assert "gone.ogg is missing" in typist.window.notice.text
    found = shutil.copy(next((files("resources") / "demo/medical").rglob("*.ogg")), tmp_path / "found.ogg")
    typist.window.run("relink")
    choose_file(typist, found)
    assert typist.page.job.recordings[0].path == found


def test_settings_are_kept_and_damaged_ones_fall_back(typist):
    typist.window.actions_.by_id["theme=dark"].trigger()
    assert load_settings()[0].theme == "dark"
    (config_folder() / "settings.json").write_text(json.dumps({"theme": "dark", "font_size": "huge"}))
    settings, notice = load_settings()
    assert (settings.theme, settings.font_size) == ("dark", 14)
    assert "font_size" in notice


@pytest.mark.parametrize("name", ["parliament", "medical"])
def test_following_a_demos_hint_brings_a_right_proposal(typist, name):
    typist.window.open_demo(name)
    typist.wait()
    job = typist.page.job
    hint = job.facts["hint"]
    assert "synthetic" in typist.window.notice.text and hint["said"] in typist.window.notice.text
    typist.type(hint["said"])
    typist.wait()
    assert "Tab accepts" in typist.window.notice.text
    change = typist.page.proposal_overlay.current.proposal.splice.change
    typist.do("Tab")
    lines = (files("resources") / "demo" / name / "data/text").read_text().splitlines()
    said = next(line.split()[1:] for line in lines if line.split()[0] == hint["segment"])
    now = [word.word for word in job.document.segments[job.segment_ids.index(hint["segment"])].spoken]
    reach = change.start + len(change.words)
    assert now[:reach] == said[:reach]


def test_a_real_decode_opens_with_its_audio_and_reopens_as_the_same_job(typist):
    typist.open(shared("kaldi/swahili-gmm"))
    assert len(typist.page.job.segment_ids) == 120
    assert all(recording.path.is_file() for recording in typist.page.job.recordings)
    typist.type("habari ")
    typist.open(shared("kaldi/swahili-gmm"))
    assert typist.text.startswith("Habari ")


def test_a_demos_hint_follows_a_change_of_keys(typist):
    window = typist.window
    window.open_demo("medical")
    typist.wait()
    assert "F9 plays it" in window.notice.text
    window.actions_.bind(window._keymap.keys | {"play": ("F11",)})
    window._apply_settings()
    assert "F11 plays it" in window.notice.text
