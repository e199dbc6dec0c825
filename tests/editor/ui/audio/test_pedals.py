"""Pedals, by simulated reports and key events."""

from types import SimpleNamespace

import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QTextEdit

from editor.pedals import watching
from editor.pedals.switches import HOLD, Bits, Key, to_stored
from editor.settings import Settings
from editor.ui.audio import pedal_control as pedal_module
from editor.ui.audio.pedal_control import PedalControl
from lattice.base.errors import RedraftError
from tests.editor.pedals.simulated import INFINITY, UNKNOWN, Bus


@pytest.fixture
def desk(qtbot, monkeypatch):
    monkeypatch.setattr(watching, "_SCAN_SECONDS", 0.01)
    monkeypatch.setattr(pedal_module, "_AFTER_START_MS", 0)
    desk = SimpleNamespace(text=QTextEdit(), ran=[], said=[], settings=Settings())
    qtbot.addWidget(desk.text)

    def start(backend, layout=None):
        desk.settings.pedals = to_stored(layout or {})
        desk.pedal_control = PedalControl(desk.text, desk.settings, desk.ran.append, backend)
        desk.pedal_control.said.connect(desk.said.append)

    desk.start, desk.until = start, lambda condition: qtbot.waitUntil(lambda: bool(condition()), timeout=30_000)
    yield desk
    desk.pedal_control.close()


def test_a_known_pedal_works_at_once_lets_go_when_unplugged_and_reconnects(desk):
    bus = Bus(INFINITY)
    desk.start(lambda: bus)
    bus.send([1, 0], [0, 0], [2, 0], [2, 0], [6, 0], [2, 0])
    desk.until(lambda: desk.ran == ["back", "hold-start", "forward"])
    bus.plugged.clear()
    desk.until(lambda: desk.ran[3:] == ["hold-stop"])
    bus.reports.clear()
    bus.plugged.add(INFINITY)
    bus.send([2, 0], [0, 0])
    desk.until(lambda: desk.ran[4:] == ["hold-start", "hold-stop"])
    desk.pedal_control.close()
    assert (bus.opened, desk.said) == (set(), [])


def test_a_pedal_that_may_not_be_opened_is_reported_once(desk):
    bus = Bus(INFINITY)
    bus.forbidden.add(INFINITY)
    desk.start(lambda: bus)
    desk.until(lambda: bus.scans > 5 and desk.said)
    assert len(desk.said) == 1 and "cannot be opened" in desk.said[0]


def test_a_missing_library_is_reported_to_the_owner_of_a_pedal(desk):
    def missing():
        raise RedraftError("no hidapi")

    desk.start(missing, {Bits(1, 2, 0, 1): HOLD})
    desk.until(lambda: desk.said)
    assert desk.said == ["no hidapi"]


def test_set_up_learns_an_unknown_pedal_and_any_command(desk):
    bus = Bus(UNKNOWN)
    desk.start(lambda: bus)
    desk.pedal_control.set_up()
    dialog, idle = desk.pedal_control.dialog, [9, 0, 0]
    bus.send([9, 0, 4], idle, [9, 2, 0], idle, [9, 0, 8], idle)
    desk.until(lambda: dialog.awaited is None)
    dialog.choices[2].setCurrentIndex(dialog.choices[2].findData("next-doubt"))
    dialog.accept()
    assert desk.ran == [] and len(desk.settings.pedals["pedals"]) == 3
    bus.send([9, 2, 0], idle, [9, 0, 8], idle, [9, 0, 4])
    desk.until(lambda: desk.ran == ["hold-start", "hold-stop", "next-doubt", "back"])


def test_set_up_learns_pedals_that_send_keys(desk):
    desk.start(Bus)
    desk.pedal_control.set_up()
    dialog = desk.pedal_control.dialog
    QTest.keyClick(dialog, Qt.Key.Key_F13, Qt.KeyboardModifier.ControlModifier)
    QTest.keyClick(dialog, Qt.Key.Key_B)
    assert "no longer type" in dialog.remark.text()
    dialog.accept()
    assert desk.settings.pedals == to_stored({Key("Ctrl+F13"): "back", Key("B"): HOLD})


def test_a_held_key_pedal_repeats_without_reaching_the_text(desk):
    desk.start(Bus, {Key("B"): HOLD})
    QTest.keyPress(desk.text, Qt.Key.Key_B)
    for letter in "Hi":
        for kind in (QEvent.Type.KeyRelease, QEvent.Type.KeyPress):
            QApplication.sendEvent(
                desk.text, QKeyEvent(kind, Qt.Key.Key_B, Qt.KeyboardModifier.ShiftModifier, "B", True)
            )
        QTest.keyClicks(desk.text, letter)
    assert desk.ran == ["hold-start"]
    QTest.keyRelease(desk.text, Qt.Key.Key_B)
    assert (desk.ran, desk.text.toPlainText()) == (["hold-start", "hold-stop"], "Hi")
