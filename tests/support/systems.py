"""Stand-ins for other systems' keys, shells and screens."""

from pathlib import Path
from types import SimpleNamespace

import pytest
from PySide6.QtCore import QRect
from PySide6.QtWidgets import QWidget

from editor.cli import wildcards
from editor.ui import key_names, screens
from editor.ui.shell import window_geometry
from editor.ui.shell.window_geometry import WindowGeometry

PLATFORMS = ("win32", "darwin", "linux")


@pytest.fixture
def on_system(monkeypatch, qapp):
    return lambda platform: monkeypatch.setattr(key_names, "sys", SimpleNamespace(platform=platform))


@pytest.fixture
def unexpanded(tmp_path, monkeypatch):
    monkeypatch.setattr(wildcards, "SHELL_EXPANDS", False)
    monkeypatch.chdir(tmp_path)
    for name in ("a1.txt", "B2.txt", "a[1].txt", "[2024]/c.txt", "2/d.txt"):
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_text("the house will rise")


LAPTOP, BESIDE = QRect(0, 0, 960, 520), QRect(-1920, 0, 1920, 1080)


@pytest.fixture
def areas(monkeypatch):
    areas = [LAPTOP, BESIDE]
    for module in (screens, window_geometry):
        monkeypatch.setattr(module, "screen_areas", lambda: areas)
    return areas


@pytest.fixture
def placed_window(qtbot, areas):
    def placed_window():
        qtbot.addWidget(window := QWidget())
        window.resize(1100, 780)
        WindowGeometry(window)
        with qtbot.waitExposed(window):
            window.show()
        return window

    return placed_window
