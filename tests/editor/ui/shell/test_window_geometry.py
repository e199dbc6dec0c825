import json

import pytest
from PySide6.QtCore import QRect
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QDialog

from editor.folders import config_folder
from editor.ui.screens import fitted
from tests.support.systems import BESIDE, LAPTOP
from tests.support.systems import areas as areas
from tests.support.systems import placed_window as placed_window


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


def test_it_returns_to_its_place_unless_that_monitor_has_gone(placed_window, areas):
    window = placed_window()
    window.showNormal()
    window.setGeometry(place := QRect(-1500, 100, 1200, 900))
    window.close()
    assert place.adjusted(-2, -2, 2, 2).contains((again := placed_window()).geometry()) and again.size() == place.size()
    areas.remove(BESIDE)
    assert LAPTOP.contains(placed_window().frameGeometry())


def test_it_comes_over_when_its_monitor_goes(qtbot, placed_window, areas):
    window = placed_window()
    window.showNormal()
    window.setGeometry(QRect(-1500, 100, 1200, 900))
    areas.remove(BESIDE)
    QGuiApplication.primaryScreen().availableGeometryChanged.emit(LAPTOP)
    qtbot.waitUntil(lambda: LAPTOP.contains(window.frameGeometry()))


def test_maximised_is_remembered_with_the_size_to_go_back_to(placed_window):
    window = placed_window()
    window.showNormal()
    window.setGeometry(QRect(50, 60, 500, 400))
    window.showMaximized()
    window.close()
    assert json.loads((config_folder() / "window.json").read_text())["place"] == [50, 60, 500, 400]
    assert placed_window().isMaximized()


def test_any_dialog_is_brought_onto_the_screen(qtbot, placed_window):
    dialog = QDialog(window := placed_window())
    dialog.resize(1000, 700)
    dialog.open()
    dialog.activateWindow()
    qtbot.waitUntil(lambda: LAPTOP.contains(dialog.frameGeometry()))
    window.close()
