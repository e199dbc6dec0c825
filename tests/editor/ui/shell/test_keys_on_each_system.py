import json

import pytest
from PySide6.QtCore import QEvent
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QMainWindow

from editor.folders import config_folder
from editor.ui.dialogs.keys import KeysDialog
from editor.ui.numbered_keys import numbered_row
from editor.ui.shell.actions import Actions
from editor.ui.shell.keymap import Keymap, load_keymap
from editor.ui.shell.taken_keys import taken
from tests.support.systems import PLATFORMS
from tests.support.systems import on_system as on_system

INPUT_METHODS = ("Ctrl+Space", "Shift+Space", "Ctrl+.", "Ctrl+Shift+F")
KEYBOARDS = ("Ctrl+[", "Ctrl+]", "Ctrl+\\", "Ctrl+@", "Ctrl+^")
TAKEN = {
    "win32": (
        "Alt+F4",
        "Alt+Tab",
        "Ctrl+Esc",
        "Meta+L",
        "Ctrl+Shift+0",
        "Ctrl+Alt+E",
        "Alt+F",
        "Alt+3",
        *INPUT_METHODS,
    ),
    "linux": ("Alt+F2", "Ctrl+F7", "Ctrl+F9", "Ctrl+Alt+F3", "Ctrl+Shift+U", "Meta+Space", "Alt+O", *INPUT_METHODS),
    "darwin": (
        *("Ctrl+Space", "Meta+Space", "Ctrl+H", "Ctrl+M", "Ctrl+`", "Ctrl+Tab", "Ctrl+Shift+Q", "Ctrl+Shift+4"),
        *("Meta+Up", "Meta+Ctrl+Q", "Alt+5", "Alt+E", "Alt+Down", "Meta+A", "Meta+3", "F9", "F11", "Shift+F5"),
    ),
}


@pytest.fixture
def window(qtbot):
    qtbot.addWidget(window := QMainWindow())
    return window


def press(key, code=0):
    combination = QKeySequence(key)[0]
    return QKeyEvent(QEvent.Type.KeyPress, combination.key(), combination.keyboardModifiers(), code, code, 0)


@pytest.mark.parametrize("platform", PLATFORMS)
def test_the_table_knows_what_each_system_takes(on_system, platform):
    on_system(platform)
    assert [key for key in (*TAKEN[platform], *KEYBOARDS) if not taken(QKeySequence(key).toString())] == []


@pytest.mark.parametrize("platform", ["win32", "linux"])
def test_the_keys_of_earlier_releases_still_work_off_the_mac(on_system, platform):
    on_system(platform)
    earlier = {"Ctrl+Space": "play", "Ctrl+F9": "review_mode", "Ctrl+H": "find", "Alt+Down": "alternatives"}
    assert {key: Keymap().holder(key) for key in earlier} == earlier


def test_a_typists_own_keys_stay_though_they_are_taken_or_now_a_default(on_system):
    on_system("darwin")
    own = {"play": ["Ctrl+Space"], "bold": ["Meta+R"], "italic": ["Alt+I"], "heading": []}
    (config_folder() / "keymap.json").write_text(json.dumps({"format": 1, "preset": "Redraft", "keys": own}))
    keymap, notice = load_keymap()
    assert ({name: list(keymap.keys[name]) for name in own}, keymap.keys["back"], notice) == (own, ("F7",), None)


@pytest.mark.parametrize(
    ("platform", "key", "warning"),
    [("darwin", "Ctrl+M", "windows"), ("win32", "Ctrl+Space", "input methods"), ("linux", "Alt+E", "Edit menu")],
)
def test_a_taken_key_is_given_only_after_a_warning(on_system, window, platform, key, warning):
    on_system(platform)
    dialog = KeysDialog(window, Keymap())
    dialog.assign(key)
    assert warning in dialog.remark.text() and dialog.keymap.changes == {}
    dialog.assign(key)
    assert dialog.keymap.holder(key) == "open"


@pytest.mark.parametrize(("platform", "three", "seven"), [("win32", 0x33, 0x37), ("darwin", 20, 26), ("linux", 12, 16)])
def test_french_digits_work_with_and_without_shift_and_german_keys_keep_their_sense(
    on_system, window, platform, three, seven
):
    on_system(platform)
    actions = Actions(window, print)
    actions.bind(Keymap().keys)
    commands = map(actions.command_for, (press('Ctrl+"', three), press("Ctrl+Shift+3", three), press('"', three)))
    assert list(commands) == ["inaudible", "inaudible", None]
    assert actions.command_for(press("Ctrl+Shift+/", seven)) == "question-mark"
    assert actions.command_for(press("Ctrl+Alt+{", seven)) is None
    rows, typing = ("Meta", "Alt") if platform == "darwin" else ("Alt", "Ctrl+Alt")
    pressed = (f'{rows}+"', f"{rows}+Shift+3", f"{typing}+3", "Shift+3")
    assert [numbered_row(press(key, three)) for key in pressed] == [2, 2, None, None]
