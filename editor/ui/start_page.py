"""What the window shows with no job open, and while one is being opened."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QProgressBar, QPushButton, QVBoxLayout, QWidget

from editor.ui.actions import Actions


def _centred(page: QWidget, widgets: list[QWidget]) -> None:
    column = QVBoxLayout(page)
    column.setSpacing(10)
    column.addStretch(2)
    for widget in widgets:
        widget.setMinimumWidth(360)
        column.addWidget(widget, alignment=Qt.AlignmentFlag.AlignHCenter)
    column.addStretch(3)


class StartPage(QWidget):
    def __init__(self, actions: Actions) -> None:
        super().__init__()
        widgets: list[QWidget] = [QLabel("<h1>Redraft</h1><p>Fix one word and the rest of the draft gets better.</p>")]
        for name in ("open", "open-folder", "demo-parliament", "demo-medical"):
            button = QPushButton(actions.by_id[name].text(), autoDefault=True)
            button.clicked.connect(actions.by_id[name].trigger)
            widgets.append(button)
        _centred(self, widgets)
        self.setFocusProxy(widgets[1])


class ProgressPage(QWidget):
    def __init__(self, cancel: Callable[[], None]) -> None:
        super().__init__()
        self._activity = QLabel(textFormat=Qt.TextFormat.PlainText)
        self._bar = QProgressBar(maximum=1000, textVisible=False)
        self._bar.setAccessibleName("Progress")
        button = QPushButton("Cancel", autoDefault=True)
        button.clicked.connect(cancel)
        _centred(self, [self._activity, self._bar, button])
        self.setFocusProxy(button)

    def show_progress(self, activity: str, share: float) -> None:
        self._activity.setText(f"{activity}…")
        self._bar.setMaximum(1000 if share else 0)
        self._bar.setValue(round(share * 1000))
