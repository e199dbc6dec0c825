"""The sound around the playhead, and a slim overview of the whole job."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np
from PySide6.QtCore import QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPixmap, QRegion, QResizeEvent
from PySide6.QtWidgets import QWidget

from editor.audio.peaks import PEAKS_A_SECOND, Peaks, read_peaks
from editor.document.navigation import segment_heard_at
from editor.document.played import SEAM_SECONDS, Stretch
from editor.ui.audio.playback import Playback
from editor.ui.theme import LIGHT, Theme
from lattice.base.progress import Progress

WINDOW_SECONDS = 30.0
_BAR_PITCH = 3
_FAINTEST_SCALE = 0.02
_OVERVIEW_CELLS = 240


class _Strip(QWidget):
    """A stretch of the job's time. Its picture is drawn once as heard and once as unheard, and then only copied."""

    def __init__(self, playback: Playback, name: str, height: int) -> None:
        super().__init__()
        self._playback, self._theme = playback, LIGHT
        self.start, self.seconds = 0.0, max(playback.length_seconds, 0.1)
        self._pictures: list[QPixmap] = []
        self._playhead = 0
        self._heard: QRegion | None = None
        playback.tally.grew.connect(self._on_heard)
        self.setAccessibleName(name)
        self.setFixedHeight(height)
        self.setCursor(Qt.CursorShape.PointingHandCursor)

    def set_theme(self, theme: Theme) -> None:
        self._theme = theme
        self.redraw()

    def redraw(self) -> None:
        self._pictures, self._heard = [], None
        self.update()

    @property
    def heard(self) -> QRegion:
        if self._heard is None:
            self._heard = QRegion()
            for stretch in self._playback.tally.played.heard:
                if stretch.recording < len(self._playback.job.recordings):
                    self._heard += self._part(stretch)
        return self._heard

    def _part(self, stretch: Stretch) -> QRect:
        # A recording may go on after its last segment, where the next one is drawn.
        start, limit = self._playback.track_starts[stretch.recording : stretch.recording + 2]
        ends = (self.x_of(min(start + seconds, limit)) for seconds in stretch[1:])
        left, right = (round(min(max(x, 0), self.width())) for x in ends)
        return QRect(left, 0, right - left, self.height())

    def _on_heard(self, stretch: Stretch) -> None:
        if (part := self._part(stretch._replace(start=stretch.start - SEAM_SECONDS))).width():
            self._heard = self.heard + part
            self.update(part)

    def follow(self) -> None:
        playhead = round(self.x_of(self._playback.elapsed(self._playback.moment)))
        if playhead != self._playhead:
            left, right = sorted((playhead, self._playhead))
            self._playhead = playhead
            self.update(QRect(left - 10, 0, right - left + 20, self.height()))

    def x_of(self, elapsed: float) -> float:
        return (elapsed - self.start) / self.seconds * self.width()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.buttons() & Qt.MouseButton.LeftButton:
            share = min(max(event.position().x() / self.width(), 0.0), 1.0)
            self._playback.seek(self._playback.moment_after(self.start + share * self.seconds))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.redraw()
        self.follow()

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self._pictures or self._pictures[0].devicePixelRatio() != self.devicePixelRatioF():
            self._pictures = [self._picture(played=True), self._picture(played=False)]
        split = min(max(self._playhead, 0), self.width())
        with QPainter(self) as painter:
            for picture, part in zip(self._pictures, (self.heard, QRegion(self.rect()) - self.heard), strict=True):
                painter.setClipRegion(part)
                painter.drawPixmap(0, 0, picture)
            painter.setClipping(False)
            self._draw_playhead(painter, split)

    def _picture(self, *, played: bool) -> QPixmap:
        picture = QPixmap(self.size() * self.devicePixelRatioF())
        picture.setDevicePixelRatio(self.devicePixelRatioF())
        picture.fill(Qt.GlobalColor.transparent)
        with QPainter(picture) as painter:
            painter.setPen(Qt.PenStyle.NoPen)
            self._draw(painter, played=played)
            self._veil_overlap(painter)
        return picture

    def _veil_overlap(self, painter: QPainter) -> None:
        """A turn's lead-in and run-out are faint, with a line where the reporter's own part starts and ends."""
        start, end = self._playback.own_part
        left, right = (round(min(max(self.x_of(seconds), -2), self.width() + 2)) for seconds in (start, end))
        for is_there, veiled, line in (
            (start > 0, (0, left), left),
            (right < self.width(), (right, self.width()), right),
        ):
            if is_there and veiled[1] > veiled[0]:
                painter.fillRect(
                    veiled[0], 0, veiled[1] - veiled[0], self.height(), _translucent(self._theme.chrome, 0.7)
                )
                painter.fillRect(line - 1, 0, 2, self.height(), QColor(self._theme.caution_text))

    def _draw(self, painter: QPainter, *, played: bool) -> None:
        raise NotImplementedError

    def _draw_playhead(self, painter: QPainter, x: int) -> None:
        painter.fillRect(min(max(x - 1, 0), self.width() - 2), 0, 2, self.height(), QColor(self._theme.text))


class Waveform(_Strip):
    """Stands still while the playhead crosses it, then turns like a page: calm to see, and easy to click."""

    def __init__(self, playback: Playback) -> None:
        super().__init__(playback, "Waveform", 40)
        self.seconds = min(WINDOW_SECONDS, self.seconds)
        self.peaks: Peaks = np.zeros(0, np.float32)
        self._peaks_start = 0.0
        self._loop = playback.loop
        self._dragging = False
        playback.tracks_changed.connect(self._read)
        playback.marks_changed.connect(self.redraw)
        playback.moved.connect(self.follow)
        self._read()

    def follow(self) -> None:
        playback = self._playback
        elapsed = playback.elapsed(playback.moment)
        if not self._dragging and not 0.02 <= (elapsed - self.start) / self.seconds <= 0.9:
            start = max(0.0, min(elapsed - 0.2 * self.seconds, playback.length_seconds - self.seconds))
            if start != self.start:
                self.start = start
                self._read()
                self.redraw()
        if self._loop != playback.loop:
            self._loop = playback.loop
            self.redraw()
        super().follow()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._dragging = True
        super().mousePressEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._dragging = False
        self.follow()

    def _read(self) -> None:
        playback = self._playback
        read = partial(read_peaks, playback.tracks, playback.track_starts, self.start, self.start + self.seconds)
        playback.sound_worker.request("peaks", read, partial(self._take, self.start), urgent=True)

    def _take(self, start: float, peaks: Peaks) -> None:
        self._peaks_start, self.peaks = start, peaks
        self.redraw()

    def _draw(self, painter: QPainter, *, played: bool) -> None:
        theme, playback, height = self._theme, self._playback, self.height()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setBrush(QColor(theme.page))
        painter.drawRoundedRect(self.rect(), 4, 4)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        if self._loop:
            begin, end = map(playback.elapsed, self._loop)
            painter.fillRect(self._box(begin, end, 0, height), QColor(theme.heard))
        document = playback.job.document
        ends = (playback.moment_after(self.start + seconds) for seconds in (0, self.seconds))
        first, last = (segment_heard_at(document, moment) for moment in ends)
        for index in range(first, last + 1):
            placement = document.placements[index]
            offset = playback.track_starts[placement.recording]
            for begin, end in playback.pacing.doubtful(index):
                if not self._loop:
                    painter.fillRect(self._box(offset + begin, offset + end, 0, height), QColor(theme.doubt))
                painter.fillRect(self._box(offset + begin, offset + end, height - 2, 2), QColor(theme.doubt_line))
            if (x := round(self.x_of(offset + placement.start))) > 2:
                painter.fillRect(x, 0, 1, height, _translucent(theme.faint, 0.55))
        painter.setBrush(QColor(theme.accent) if played else _translucent(theme.faint, 0.7))
        painter.drawRects(list(self._bars()))

    def _box(self, start: float, stop: float, top: float, height: float) -> QRectF:
        return QRectF(self.x_of(start), top, self.x_of(stop) - self.x_of(start), height)

    def _bars(self) -> Iterator[QRectF]:
        """Scaled to what is in view, so that faint dictation has a shape too."""
        peaks, middle = self.peaks, self.height() / 2
        # Not `percentile`, whose first call would hold up the first painting with an import.
        scale = max(float(np.sort(peaks)[len(peaks) * 995 // 1000]) if len(peaks) else 0.0, _FAINTEST_SCALE)
        step = self.seconds / self.width() * _BAR_PITCH * PEAKS_A_SECOND
        levels = peaks.tolist()
        for bar in range(1, self.width() // _BAR_PITCH - 1):
            at = (self.start - self._peaks_start) * PEAKS_A_SECOND + bar * step
            peak = max(levels[int(at) : int(at + step) + 1], default=0.0) if at >= 0 else 0.0
            reach = max(0.5, min(peak / scale, 1.0) * (middle - 5))
            yield QRectF(bar * _BAR_PITCH, middle - reach, _BAR_PITCH - 1, 2 * reach)


class WholeJobStrip(_Strip):
    """What has been heard, and under that, where doubt is thickest."""

    def __init__(self, playback: Playback) -> None:
        super().__init__(playback, "Position in the whole job", 12)
        self.doubt: list[float] = []
        playback.moved.connect(self.follow)
        playback.marks_changed.connect(self._survey)
        self._survey()

    def _survey(self) -> None:
        playback, cell_seconds = self._playback, self.seconds / _OVERVIEW_CELLS

        def survey(progress: Progress) -> list[float]:
            shares = [0.0] * _OVERVIEW_CELLS
            for index, placement in enumerate(playback.job.document.placements):
                progress("", 0)
                offset = playback.track_starts[placement.recording]
                for span in playback.pacing.doubtful(index):
                    begin, end = ((offset + seconds) / cell_seconds for seconds in span)
                    for cell in range(max(0, int(begin)), min(int(end) + 1, _OVERVIEW_CELLS)):
                        shares[cell] += min(end, cell + 1) - max(begin, cell)
            return shares

        playback.sound_worker.request("doubt", survey, self._take)

    def _take(self, doubt: list[float]) -> None:
        if doubt != self.doubt:
            self.doubt = doubt
            self.redraw()

    def _draw(self, painter: QPainter, *, played: bool) -> None:
        painter.fillRect(0, 4, self.width(), 3, QColor(self._theme.accent if played else self._theme.line))
        edges = np.linspace(0, self.width(), _OVERVIEW_CELLS + 1).round().astype(int).tolist()
        for share, left, right in zip(self.doubt, edges, edges[1:], strict=False):
            painter.fillRect(left, 9, right - left, 2, _translucent(self._theme.doubt_line, min(max(share, 0.0), 1.0)))

    def _draw_playhead(self, painter: QPainter, x: int) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(self._theme.accent))
        painter.drawEllipse(QPointF(min(max(x, 4.5), self.width() - 4.5), 5.5), 4.5, 4.5)


def _translucent(colour: str, opacity: float) -> QColor:
    tint = QColor(colour)
    tint.setAlphaF(opacity)
    return tint
