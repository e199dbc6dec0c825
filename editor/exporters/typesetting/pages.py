"""Breaks the bands into pages, and paints them.

Qt's own paging would cut rows in two, leave headings at the foot of a page and run every table from the left.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from editor.exporters.tables import HEADER_SHADE
from editor.exporters.transcript import Transcript
from editor.exporters.typesetting.bands import Band, Box, Compositor
from editor.exporters.typesetting.fonts import DOTS_PER_INCH, POINT, body_font
from lattice.base.progress import Progress, no_progress

_MARGIN, _GAP = 72 * POINT, 18 * POINT
_MOST_KEPT_TOGETHER = 4


class _Slice(NamedTuple):
    """The part of a band that is on one page."""

    band: Band
    top: float
    height: float
    lines: Sequence[range]
    """Of each box."""


class Pages:
    def __init__(self, transcript: Transcript, progress: Progress = no_progress) -> None:
        self.size = QSizeF(*(length * DOTS_PER_INCH / 25.4 for length in transcript.paper))
        self._compositor = Compositor(body_font(transcript.printed_text), self.size.width() - 2 * _MARGIN)
        self._foot = self.size.height() - _MARGIN
        self._header: list[_Slice] = []
        self._y = _MARGIN - _GAP
        for band in self._compositor.header(transcript):
            # However long the details are, the text keeps most of the page.
            self._header.append(_fitted(band, self._y, [0], self._foot / 8))
            self._y += self._header[-1].height
        self._rule = self._y + _GAP / 3
        self._top = self._y = self._rule + _GAP if self._header else _MARGIN
        self._pages: list[list[_Slice]] = [[]]
        bands: list[Band] = []
        for band in self._compositor.body(transcript):
            progress("Setting the pages", min(1, len(bands) / (len(transcript.blocks) + 1)))
            bands.append(band)
        for place, band in enumerate(bands):
            before = bands[place - 1]
            # What follows a heading stays close to it, and rows touch.
            gap = before.below if before.keeps_with_next and not band.keeps_with_next else max(before.below, band.above)
            self._y += gap * bool(place)
            self._place(band, self._room_needed(bands[place : place + _MOST_KEPT_TOGETHER]))

    def __len__(self) -> int:
        return len(self._pages)

    def paint(self, painter: QPainter, page: int) -> None:
        """`page` counts from 0."""
        painter.save()
        painter.translate(_MARGIN, 0)
        number = _whole(self._compositor.page_number(page + 1), self._foot + _GAP)
        for part in (*self._header, *self._pages[page], number):
            _paint(painter, part)
        if self._header:
            painter.fillRect(QRectF(0, self._rule, self.size.width() - 2 * _MARGIN, POINT / 2), Qt.GlobalColor.black)
        painter.restore()

    def _room_needed(self, bands: Sequence[Band]) -> float:
        """For the start of the first, and of whatever must be on the same page."""
        band, half_page = bands[0], (self._foot - self._top) / 2
        if band.height > half_page or not (band.stays_whole or band.keeps_with_next or band.boxes[-1].lines <= 3):
            return max(box.tops[min(2, box.lines)] for box in band.boxes) + 2 * band.padding
        if band.keeps_with_next and bands[1:]:
            return band.height + max(band.below, bands[1].above) + self._room_needed(bands[1:])
        return band.height

    def _place(self, band: Band, needed: float) -> None:
        if self._y + needed > self._foot and self._pages[-1]:
            self._turn_page(band.head)
        starts = [0] * len(band.boxes)
        while True:
            self._add(part := _fitted(band, self._y, starts, self._foot - self._y))
            starts = [lines.stop for lines in part.lines]
            if starts == [box.lines for box in band.boxes]:
                return
            self._turn_page(band.head)

    def _turn_page(self, head: Sequence[Band]) -> None:
        self._pages.append([])
        self._y = self._top
        if sum(band.height for band in head) < (self._foot - self._top) / 3:
            for band in head:
                self._add(_whole(band, self._y))

    def _add(self, part: _Slice) -> None:
        self._pages[-1].append(part)
        self._y += part.height


def _whole(band: Band, top: float) -> _Slice:
    return _Slice(band, top, band.height, [range(box.lines) for box in band.boxes])


def _fitted(band: Band, top: float, starts: Sequence[int], room: float) -> _Slice:
    lines = [_lines_within(box, start, room - 2 * band.padding) for box, start in zip(band.boxes, starts, strict=True)]
    height = max(box.tops[own.stop] - box.tops[own.start] for box, own in zip(band.boxes, lines, strict=True))
    return _Slice(band, top, height + 2 * band.padding, lines)


def _lines_within(box: Box, start: int, room: float) -> range:
    """At least one, and where possible not all but one."""
    stop = bisect_right(box.tops, box.tops[start] + room + 1) - 1
    stop -= stop == box.lines - 1 and stop - start > 2
    return range(start, min(max(stop, start + 1), box.lines))


def _paint(painter: QPainter, part: _Slice) -> None:
    row = part.band.row
    for box, lines in zip(part.band.boxes, part.lines, strict=True):
        if row:
            painter.setPen(QPen(QColor("#808080"), POINT / 2))
            painter.setBrush(QColor(f"#{HEADER_SHADE}") if row.is_header else Qt.BrushStyle.NoBrush)
            painter.drawRect(QRectF(box.left, part.top, box.width, part.height))
        painter.setPen(Qt.GlobalColor.black)
        origin = QPointF(box.left, part.top + part.band.padding - box.tops[lines.start])
        for number in lines:
            box.layout.lineAt(number).draw(painter, origin)
