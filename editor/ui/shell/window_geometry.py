"""Opens the window where it last was, and keeps it and its dialogs on the screens that there are now."""

from __future__ import annotations

import json
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QEvent, QObject, QRect, Qt
from PySide6.QtGui import QGuiApplication, QScreen
from PySide6.QtWidgets import QApplication, QWidget

from editor.files import written_atomically
from editor.folders import config_folder
from editor.ui.screens import fit_to_screen, screen_areas
from editor.ui.timers import single_shot
from lattice.base.errors import RedraftError
from lattice.base.textfile import read_text

_SETTLED_MS = 1000
_FARTHEST = 100_000
_MOVES = (QEvent.Type.Move, QEvent.Type.Resize, QEvent.Type.WindowStateChange)


class WindowGeometry(QObject):
    def __init__(self, window: QWidget) -> None:
        """Before the window is shown. The size that it has is for the first start."""
        super().__init__(window)
        self._window = window
        self._stored = _load()
        first = window.geometry()
        first.moveCenter(screen_areas()[0].center())
        place, maximised = self._stored or (first, first.contains(screen_areas()[0]))
        window.setGeometry(place)
        # A place that still fits is left exactly as it was, since fitting can only guess at the frame.
        if not (self._stored and any(area.contains(place) for area in screen_areas())):
            fit_to_screen(window)
        if maximised:
            window.setWindowState(Qt.WindowState.WindowMaximized)
        self._save_soon = single_shot(self, _SETTLED_MS, self._save)
        # A screen that is going is still listed while its signal is sent.
        self._refit_soon = single_shot(self, 0, self._refit)
        window.installEventFilter(self)
        application = QGuiApplication.instance()
        assert isinstance(application, QGuiApplication)
        application.screenAdded.connect(self._watch)
        application.screenRemoved.connect(self._on_screens_changed)
        application.focusWindowChanged.connect(self._fit_new_dialog)
        for screen in application.screens():
            self._watch(screen)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in _MOVES:
            self._save_soon.start()
        elif event.type() == QEvent.Type.Close:
            self._save()
        return False

    def _watch(self, screen: QScreen) -> None:
        screen.availableGeometryChanged.connect(self._on_screens_changed)

    def _on_screens_changed(self) -> None:
        self._refit_soon.start()

    def _refit(self) -> None:
        for window in filter(None, (self._window, QApplication.activeModalWidget())):
            fit_to_screen(window)

    def _fit_new_dialog(self) -> None:
        """Qt's own, such as those for files, too. Only once, since the typist may push one aside."""
        if (dialog := QApplication.activeModalWidget()) and not dialog.property("fitted"):
            dialog.setProperty("fitted", True)
            fit_to_screen(dialog)

    def _save(self) -> None:
        self._save_soon.stop()
        place, maximised = now = self._window.normalGeometry(), self._window.isMaximized()
        if now == self._stored or place.isEmpty():
            return
        stored = {"format": 1, "place": place.getRect(), "maximised": maximised}
        with suppress(RedraftError), written_atomically(_path()) as scratch:  # Not worth a warning.
            scratch.write_text(json.dumps(stored), encoding="utf-8")
            self._stored = now


def _load() -> tuple[QRect, bool] | None:
    with suppress(RedraftError, ValueError, TypeError, LookupError, RecursionError):
        stored = json.loads(read_text(_path()))
        left, top, width, height = numbers = stored["place"]
        if all(type(number) is int and abs(number) < _FARTHEST for number in numbers) and min(width, height) > 0:
            return QRect(left, top, width, height), stored["maximised"] is True
    return None


def _path() -> Path:
    return config_folder() / "window.json"
