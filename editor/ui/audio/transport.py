"""The strip under the draft that shows and steers playback."""

from __future__ import annotations

import math

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QAbstractButton, QGridLayout, QLabel, QSizePolicy, QWidget

from editor.clock import clock_time, short_time
from editor.ui.audio.playback import Playback
from editor.ui.audio.waveform import Waveform, WholeJobStrip
from editor.ui.theme import LIGHT, Theme


class _PlayButton(QAbstractButton):
    def __init__(self) -> None:
        super().__init__()
        self.theme, self.playing = LIGHT, False
        self.setFixedSize(36, 36)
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
                painter.drawRects([QRectF(12, 11, 4, 14), QRectF(20, 11, 4, 14)])
            else:
                painter.drawPolygon([QPointF(14, 10.5), QPointF(26, 18), QPointF(14, 25.5)])


class Transport(QWidget):
    def __init__(self, playback: Playback) -> None:
        super().__init__()
        self._playback = playback
        self.button, self.waveform, self.overview = _PlayButton(), Waveform(playback), WholeJobStrip(playback)
        self.button.clicked.connect(playback.toggle)
        self.time, self.modes = _label("Position in the audio"), _label("Speed and modes")
        self.modes.setObjectName("faint")
        self.modes.setWordWrap(True)
        self.modes.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignTop)
        small = self.modes.font()
        small.setPointSizeF(small.pointSizeF() * 0.88)
        self.modes.setFont(small)
        self.setLayoutDirection(Qt.LayoutDirection.LeftToRight)
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setHorizontalSpacing(14)
        grid.setVerticalSpacing(1)
        grid.addWidget(self.button, 0, 0, 2, 1)
        grid.addWidget(self.waveform, 0, 1, 2, 1)
        grid.addWidget(self.overview, 2, 1)
        grid.addWidget(self.time, 0, 2)
        grid.addWidget(self.modes, 1, 2, 2, 1)
        grid.setColumnStretch(1, 1)
        # A fixed width, so that the waveform stays put as digits and modes change.
        grid.setColumnMinimumWidth(2, self.fontMetrics().horizontalAdvance("00:00:00  ·  0:00:00 / 0:00:00"))
        grid.setRowMinimumHeight(0, self.fontMetrics().height())
        playback.moved.connect(self._show)
        self._show()

    def set_theme(self, theme: Theme) -> None:
        self.button.theme = theme
        self.button.update()
        self.waveform.set_theme(theme)
        self.overview.set_theme(theme)
        self._show()

    def _show(self) -> None:
        self.time.setText(self._time_text())
        self.modes.setText(self._modes_text())
        if self.button.playing != self._playback.playing:
            self.button.playing = self._playback.playing
            self.button.update()

    def _time_text(self) -> str:
        playback = self._playback
        if (share := playback.preparing) is not None:
            return f"Preparing the sound, {share:.0%}"
        elapsed = playback.elapsed(playback.moment)
        position = f"{short_time(elapsed)} / {short_time(max(elapsed, playback.length_seconds))}"
        details = playback.job.facts.get("details")
        offset = details.get("clock_offset") if isinstance(details, dict) else None
        offset = offset if isinstance(offset, int | float) and math.isfinite(offset) else 0
        if turn := playback.turn:
            return f"{turn.time(offset + elapsed)} / {turn.time(turn.clock + turn.spans[turn.number - 1][1])}"
        return f"{clock_time(offset + elapsed)}  ·  {position}" if offset else position

    def _modes_text(self) -> str:
        playback, settings = self._playback, self._playback.settings
        (start, end), elapsed = playback.own_part, playback.elapsed(playback.moment)
        modes = {
            "lead-in": elapsed < start,
            "run-out": elapsed > end,
            f"{settings.speed:g}×": True,
            f"+{settings.boost_db:g} dB": settings.boost_db,
            f"channel {(playback.channel or 0) + 1}": playback.channel is not None,
            "loop": playback.loop,
            "joined": playback.joined,
            "review": settings.review_mode,
            "no silences": settings.skip_silences,
            "typing pauses": settings.pause_while_typing,
        }
        return " · ".join(mode.replace(" ", "\xa0") for mode, on in modes.items() if on)


def _label(name: str) -> QLabel:
    label = QLabel(textFormat=Qt.TextFormat.PlainText)
    label.setAccessibleName(name)
    label.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
    label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
    return label
