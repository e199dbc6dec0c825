"""Keeps windows and dialogs wholly on a screen."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import QMargins, QRect
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

_USUAL_FRAME = QMargins(4, 32, 4, 4)
"""A window's own frame is known only once the window manager has drawn it."""


def screen_areas() -> list[QRect]:
    """Without task bars, in the units that Qt scales. The main screen comes first."""
    return [screen.availableGeometry() for screen in QGuiApplication.screens()]


def fitted(wanted: QRect, areas: Sequence[QRect]) -> QRect:
    """Shrunk and moved as little as may be into the area that holds most of it, or else the first."""
    area = max(areas, key=lambda area: (shared := area.intersected(wanted)).width() * shared.height())
    size = wanted.size().boundedTo(area.size())
    left = max(area.left(), min(wanted.left(), area.left() + area.width() - size.width()))
    top = max(area.top(), min(wanted.top(), area.top() + area.height() - size.height()))
    return QRect(left, top, size.width(), size.height())


def fit_to_screen(window: QWidget) -> None:
    areas, handle = screen_areas(), window.windowHandle()
    if not areas or window.isMaximized() or window.isFullScreen():
        return
    frame = handle.frameMargins() if handle and handle.isExposed() else _USUAL_FRAME
    place = fitted(window.geometry().marginsAdded(frame), areas).marginsRemoved(frame)
    if place != window.geometry():
        window.setGeometry(place)
