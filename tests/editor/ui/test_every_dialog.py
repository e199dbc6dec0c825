"""Every dialog is found by running every command, and checked against the classes that the program has."""

import importlib
import pkgutil
import random
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from PySide6.QtCore import QSize, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialog, QMessageBox, QWidget

import editor.ui
from editor.office.queue.entry import Entry, State
from editor.ui.dialogs.encoding_choice import EncodingDialog
from editor.ui.dialogs.model_choice import ask_to_download
from editor.ui.queue.dialogs import DeleteDialog
from editor.ui.shell.commands import COMMANDS, setting_of
from editor.ui.shell.recovery.faults import mention_crash
from editor.ui.writing.replace_all import ReplacingAll
from lattice.base.textfile import code_page_of
from tests.editor.audio.sounds import write_wav
from tests.random_use.hands import Hands
from tests.support.jobs import BILL

ROOM = QSize(1024 - 8, 600 - 36 - 40)
"""A screen of 1024 by 600, less a window's frame and a task bar."""
HALF_FULL_HD = QSize(960 - 8, 540 - 36 - 40)
"""The same for 1920 by 1080 at 200%."""
LONG = "Featherstonehaugh" * 12
LEAVING = ("print", "quit", "close-job", "demo-parliament", "demo-medical", "queue", "take-next", "finish-next")
MOVING = [getattr(Qt.Key, f"Key_{name}") for name in ["Up", "PageUp", "Left", "Home", "Down", "PageDown", "End"]]


def dialog_classes():
    modules = [importlib.import_module(found.name) for found in pkgutil.walk_packages(editor.ui.__path__, "editor.ui.")]
    classes = {value for module in modules for value in vars(module).values() if isinstance(value, type)}
    return {one for one in classes if issubclass(one, QDialog) and one.__module__.startswith("editor.")}


@pytest.fixture
def dialogs(typist, monkeypatch):
    """Yields each while it is open, with the longest names that it may have to show."""
    typist.window.settings.device = LONG
    window, audio = typist.window, write_wav(typist.folder / "talk.wav", np.zeros(8000), 8000)
    window.settings.speaker_models = {LONG: "model"}
    typist.start(BILL, BILL, BILL)
    for word in ("the", "twice"):
        typist.select(word)
        window.run("turn")
        typist.dialog()
        typist.type(LONG + "\n")
        typist.back()
    (decode := typist.folder / "lat.txt").write_text("utt\n0 1 hello 0,0,1_1\n1\n\n")
    (cue := typist.folder / "cue.srt").write_text(f"1\n00:00:01,000 --> 00:00:02,000\n{LONG}ş\n", "cp1254")
    names = [name for name in COMMANDS if name not in LEAVING and not setting_of(name, window.settings)]
    names.remove("table")
    ways = [
        *(partial(window.run, name) for name in sorted(names, key=lambda name: "…" not in COMMANDS[name].title)),
        # Last and outside any table, since random keys may make one, and none can go inside another.
        lambda: (typist.page.binding.select(0, 0), window.run("table")),
        lambda: window.opener.offer(audio),
        lambda: window.opener.offer(decode),
        lambda: window.opener.offer(cue),
        lambda: EncodingDialog(window, Path(LONG), code_page_of(cue.read_bytes())).open(),
        lambda: ask_to_download(window, LONG, print, print),
        lambda: DeleteDialog(window, [Entry(LONG, LONG, State.NEW, "")] * 9, print).open(),
        lambda: mention_crash(window, Path(LONG)),
        lambda: ReplacingAll(typist.page.binding, []).open(),
    ]

    def each():
        seen = set()
        for way in ways:
            way()
            typist.wait()
            if QApplication.activeModalWidget():
                seen.update(type(dialog := typist.dialog()).__mro__)
                yield dialog
                dialog.reject()
                typist.back()
        assert dialog_classes() - seen == set()

    return each()


def fits(size, room):
    return size.boundedTo(room) == size


def least_size(widget):
    return widget.minimumSize().expandedTo(widget.minimumSizeHint())


def test_every_dialog_fits_a_small_screen(dialogs):
    sizes = [(dialog.windowTitle()[:30], dialog.size(), least_size(dialog)) for dialog in dialogs]
    assert [one for one in sizes if not (fits(one[1], ROOM) and fits(one[2], HALF_FULL_HD))] == []


def test_arrows_run_off_the_ends_of_every_list_and_field_without_harm(typist, dialogs):
    for dialog in dialogs:
        for typed in ("", "zzqx"):
            QTest.keyClicks(dialog.focusWidget() or dialog, typed)
            for widget in dialog.findChildren(QWidget):
                if widget.isVisible() and widget.focusPolicy() & Qt.FocusPolicy.TabFocus:
                    for key in MOVING:
                        QTest.keyClick(widget, key)
                        QTest.keyClick(widget, key)
        assert dialog.isVisible(), dialog.windowTitle()


def test_random_keys_and_clicks_raise_nothing_in_any_dialog(typist, dialogs, monkeypatch):
    """Also in those that the random user cannot reach. Here none of them closes, so none takes effect."""
    hands = Hands(random.Random(0), typist.window)
    monkeypatch.setattr(QMessageBox, "question", lambda *_: QMessageBox.StandardButton.No)  # It would wait for ever.
    for dialog in dialogs:
        with monkeypatch.context() as patch:
            patch.setattr(dialog, "done", lambda result: None)
            for _ in range(40):
                hands.use_dialog(hands.front())
                QApplication.processEvents()
            while hands.front() is not dialog:
                hands.front().close()


def test_the_window_fits_with_every_panel_open(typist):
    assert fits(least_size(typist.window), HALF_FULL_HD)
    typist.start(BILL, f"0 1 {LONG} 0")
    typist.do("F12", "Ctrl+K", "Ctrl+F")
    typist.window.notice.say(f"The audio file {LONG} is missing.", action=("Locate…", print))
    QApplication.processEvents()
    assert fits(least_size(typist.window), HALF_FULL_HD)


def test_a_narrow_window_drops_whole_hints_and_a_wide_one_has_them_again(typist):
    typist.start(BILL)
    hints = typist.page.hints
    typist.window.resize(600, 400)
    typist.until(lambda: "all commands" not in hints.text())
    assert "play" in hints.text() and hints.sizeHint().width() <= hints.width()
    typist.window.resize(1600, 400)
    typist.until(lambda: "all commands" in hints.text())


def test_arrows_in_the_search_for_keys_move_through_the_sheet_and_a_hidden_command_gets_no_key(typist):
    typist.press("F1")
    dialog = typist.dialog()
    typist.type("demo")
    typist.press("Down")
    assert dialog.sheet.currentItem().text(0) == "Open the medical demo"
    typist.type("zzz")
    dialog.assign("Ctrl+F11")
    assert dialog.keymap.holder("Ctrl+F11") is None
