import json
from importlib.resources import files
from pathlib import Path

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QAbstractButton, QWidget

from editor.folders import config_folder
from editor.ui.shell.commands import COMMANDS
from editor.ui.shell.keymap import PRESETS, Keymap, checked, load_keymap
from tests.support.jobs import BILL, sentence


def test_a_dropped_decode_shows_what_was_detected_and_imports_as_chosen(typist):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(files("resources") / "demo" / "parliament"))])
    nothing = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier
    typist.window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, *nothing))
    typist.wait()
    dialog = typist.dialog()
    assert "LM weight 15" in dialog.report.toPlainText()
    dialog.change(words=Path("absent.txt"))
    typist.wait()
    assert "absent.txt" in dialog.report.toPlainText() and dialog.preview is None
    dialog.change(words=None)
    typist.wait()
    typist.press("End", "Return")
    typist.wait()
    assert typist.page.job.facts["verbatim"]


def test_reopening_returns_to_the_caret_and_the_audio_position(typist):
    path = typist.start(*[sentence("some words here")] * 30)
    typist.do("Ctrl+End", "Up")
    typist.page.playback.seek((0, 12.5))
    caret = typist.view.textCursor().position()
    typist.open(path)
    assert (typist.view.textCursor().position(), typist.page.playback.moment) == (caret, (0, 12.5))
    assert typist.view.visible_range()[1] >= caret


def test_the_summary_counts_fixes_and_proposals(typist):
    typist.start(BILL)
    typist.fix("bell", "bill")
    typist.do("Tab")
    typist.window.run("summary")
    labels = typist.labels()
    assert (labels[labels.index("Fixes typed") + 1], labels[labels.index("Proposals taken") + 1]) == (
        "1",
        "1 of 1 judged",
    )


def test_the_palette_finds_and_runs_a_command(typist):
    typist.start(sentence("plan"))
    typist.do("Ctrl+P")
    typist.dialog()
    typist.type("cycle\n")
    typist.until(lambda: typist.text == "Plan")


@pytest.mark.parametrize("preset", PRESETS)
def test_no_preset_gives_a_key_to_two_commands_or_takes_one_that_typing_needs(qapp, preset):
    keys = [key for keys in Keymap(preset).keys.values() for key in keys]
    assert list(map(checked, keys)) == keys
    assert len(set(keys)) == len(keys)


def test_a_key_in_use_is_moved_only_when_pressed_again_and_is_remembered(typist):
    typist.start(sentence("plan"))
    typist.do("F1")
    dialog = typist.dialog()
    dialog.sheet.setCurrentItem(dialog.sheet.topLevelItem(list(COMMANDS).index("cycle-case")))
    dialog.assign("A")
    assert "needed for typing" in dialog.remark.text()
    dialog.assign("Ctrl+B")
    assert "Bold" in dialog.remark.text() and dialog.keymap.holder("Ctrl+B") == "bold"
    dialog.assign("Ctrl+B")
    dialog.accept()
    typist.back()
    typist.do("Ctrl+B")
    assert (typist.text, load_keymap()[0].keys["bold"]) == ("Plan", ())


def test_the_otranscribe_preset_plays_with_esc_and_still_rejects(qapp):
    keymap = Keymap("oTranscribe")
    assert (keymap.holder("Esc"), keymap.holder("F1"), keymap.holder("Shift+Esc")) == ("play", "back", "reject")


@pytest.mark.parametrize(
    "content",
    ["{", "[]", json.dumps({"preset": "Redraft", "keys": {"bold": ["Ctrl+9"], "italic": ["Ctrl+9"]}})],
)
def test_a_damaged_keymap_falls_back_with_a_notice(qapp, content):
    (config_folder() / "keymap.json").write_text(content)
    keymap, notice = load_keymap()
    assert keymap == Keymap() and "keymap.json" in notice


def test_everything_that_takes_the_focus_has_a_name(typist):
    typist.start(BILL)
    widgets = [w for w in typist.window.findChildren(QWidget) if w.focusPolicy() & Qt.FocusPolicy.TabFocus]
    nameless = [w for w in widgets if not w.accessibleName() and not (isinstance(w, QAbstractButton) and w.text())]
    assert widgets and not nameless


def test_right_to_left_text_is_edited_in_reading_order(typist):
    typist.start(BILL.replace("the", "هذا").replace("bell", "جرس").replace("bill", "قانون").replace("read", "يقرأ"))
    assert typist.view.document().firstBlock().textDirection() == Qt.LayoutDirection.RightToLeft
    typist.fix("جرس", "قانون")
    typist.do("Tab")
    assert typist.page.job.words("s1")[:4] == ["هذا", "قانون", "was", "يقرأ"]
