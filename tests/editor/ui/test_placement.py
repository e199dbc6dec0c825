import json

import pytest
from PySide6.QtCore import QRect
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QDialog, QWidget

from editor.folders import config_folder
from editor.ui import screens
from editor.ui.screens import fitted
from editor.ui.shell import placement
from editor.ui.shell.placement import Placement

LAPTOP, BESIDE = QRect(0, 0, 960, 520), QRect(-1920, 0, 1920, 1080)


@pytest.fixture
def areas(monkeypatch):
    areas = [LAPTOP, BESIDE]
    for module in (screens, placement):
        monkeypatch.setattr(module, "screen_areas", lambda: areas)
    return areas


@pytest.fixture
def start(qtbot, areas):
    def start():
        qtbot.addWidget(window := QWidget())
        window.resize(1100, 780)
        Placement(window)
        with qtbot.waitExposed(window):
            window.show()
        return window

    return start


@pytest.mark.parametrize(
    ("wanted", "place"),
    [
        (QRect(-1500, 100, 1100, 780), QRect(-1500, 100, 1100, 780)),
        (QRect(-700, 900, 800, 400), QRect(-800, 680, 800, 400)),
        (QRect(5000, -900, 600, 780), QRect(360, 0, 600, 520)),
    ],
)
def test_a_place_changes_as_little_as_it_must(wanted, place):
    assert fitted(wanted, [LAPTOP, BESIDE]) == place


@pytest.mark.parametrize("stored", [None, "", "[]", '{"place": [0, 0, 1e99, 5]}', '{"place": [0, 0, -5, 5]}'])
def test_with_no_usable_memory_it_fits_the_main_screen(start, stored):
    if stored is not None:
        (config_folder() / "window.json").write_text(stored)
    window = start()
    assert window.isMaximized() and LAPTOP.contains(window.normalGeometry())


def test_it_returns_to_its_place_unless_that_monitor_has_gone(start, areas):
    window = start()
    window.showNormal()
    window.setGeometry(place := QRect(-1500, 100, 1200, 900))
    window.close()
    assert place.adjusted(-2, -2, 2, 2).contains((again := start()).geometry()) and again.size() == place.size()
    areas.remove(BESIDE)
    assert LAPTOP.contains(start().frameGeometry())


def test_it_comes_over_when_its_monitor_goes(qtbot, start, areas):
    window = start()
    window.showNormal()
    window.setGeometry(QRect(-1500, 100, 1200, 900))
    areas.remove(BESIDE)
    QGuiApplication.primaryScreen().availableGeometryChanged.emit(LAPTOP)
    qtbot.waitUntil(lambda: LAPTOP.contains(window.frameGeometry()))


def test_maximised_is_remembered_with_the_size_to_go_back_to(start):
    window = start()
    window.showNormal()
    window.setGeometry(QRect(50, 60, 500, 400))
    window.showMaximized()
    window.close()
    assert json.loads((config_folder() / "window.json").read_text())["place"] == [50, 60, 500, 400]
    assert start().isMaximized()


def test_any_dialog_is_brought_onto_the_screen(qtbot, start):
    dialog = QDialog(window := start())
    dialog.resize(1000, 700)
    dialog.open()
    dialog.activateWindow()
    qtbot.waitUntil(lambda: LAPTOP.contains(dialog.frameGeometry()))
    window.close()
