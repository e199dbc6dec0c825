"""The strips around the draft: notices above it, the transport and the hint line below."""

from __future__ import annotations

from collections.abc import Callable
from html import escape

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QAbstractButton,
    QFrame,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QSizePolicy,
    QSlider,
    QToolButton,
)

from editor.clock import short_time
from editor.ui.listening import Listening
from editor.ui.theme import LIGHT, Theme


class Notice(QFrame):
    """A message that never takes the focus from the draft."""

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("notice")
        self._label = QLabel(textFormat=Qt.TextFormat.PlainText, wordWrap=True)
        self._label.setAccessibleName("Notice")
        self._button = QPushButton()
        self._button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._act: Callable[[], None] = self.hide
        self._button.clicked.connect(lambda: self._act())
        dismiss = QToolButton(autoRaise=True)
        dismiss.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        dismiss.setText("✕")
        dismiss.setAccessibleName("Dismiss")
        dismiss.clicked.connect(self.hide)
        row = QHBoxLayout(self)
        row.setContentsMargins(16, 7, 8, 7)
        row.addWidget(self._label, 1)
        row.addWidget(self._button)
        row.addWidget(dismiss)
        self.hide()

    @property
    def text(self) -> str:
        return "" if self.isHidden() else self._label.text()

    def say(self, text: str, *, warning: bool = False, action: tuple[str, Callable[[], None]] | None = None) -> None:
        self._label.setText(text)
        self._button.setVisible(action is not None)
        if action:
            self._button.setText(action[0])
            self._act = action[1]
        self.setProperty("warning", warning)
        self.style().polish(self)
        self.show()

    def warn(self, text: str) -> None:
        self.say(text, warning=True)


class HintLine(QLabel):
    def __init__(self) -> None:
        super().__init__(textFormat=Qt.TextFormat.RichText)
        self.setAccessibleName("Keys that apply now")
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.plain = ""
        self._shown: object = None

    def show_hints(self, message: str, hints: list[tuple[str, str]], theme: Theme) -> None:
        if self._shown == (message, hints, theme):
            return
        self._shown = message, hints, theme
        hints = [(key, meaning) for key, meaning in hints if key]
        parts = [
            f"<b>{escape(key)}</b>&nbsp;<span style='color:{theme.faint}'>{escape(meaning)}</span>"
            for key, meaning in hints
        ]
        if message:
            parts.insert(0, f"<span style='color:{theme.accent}'>{escape(message)}</span>")
        self.setText(("&nbsp;" * 6).join(parts))
        self.plain = "  ".join([message, *(f"{key} {meaning}" for key, meaning in hints)]).strip()
        self.setAccessibleDescription(self.plain)


class _PlayButton(QAbstractButton):
    def __init__(self) -> None:
        super().__init__()
        self.theme, self.playing = LIGHT, False
        self.setFixedSize(32, 32)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setAccessibleName("Play or pause")

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(self.theme.accent))
            painter.drawEllipse(self.rect())
            painter.setBrush(QColor(self.theme.on_accent))
            if self.playing:
                painter.drawRects([QRectF(10.5, 10, 4, 12), QRectF(17.5, 10, 4, 12)])
            else:
                painter.drawPolygon([QPointF(12.5, 9.5), QPointF(23, 16), QPointF(12.5, 22.5)])


class Transport(QFrame):
    def __init__(self, listening: Listening) -> None:
        super().__init__()
        self._listening = listening
        self.button = _PlayButton()
        self.button.clicked.connect(listening.toggle)
        self._time = QLabel()
        self._time.setAccessibleName("Position in the audio")
        self._slider = QSlider(Qt.Orientation.Horizontal)
        self._slider.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._slider.setAccessibleName("Seek")
        self._slider.setRange(0, round(listening.length_seconds * 10))
        self._slider.sliderMoved.connect(lambda tenths: listening.seek(listening.moment_after(tenths / 10)))
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(12)
        row.addWidget(self.button)
        row.addWidget(self._slider, 1)
        row.addWidget(self._time)
        listening.moved.connect(self._show)
        self._show()

    def _show(self) -> None:
        listening = self._listening
        elapsed, share = listening.elapsed(listening.moment), listening.preparing
        position = f"{short_time(elapsed)} / {short_time(listening.length_seconds)}"
        self._time.setText(position if share is None else f"Preparing the sound, {share:.0%}")
        if not self._slider.isSliderDown():
            self._slider.setValue(round(elapsed * 10))
        if self.button.playing != listening.playing:
            self.button.playing = listening.playing
            self.button.update()
