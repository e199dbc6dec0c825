"""Colours behind and lines under stretches of text, which move with it as it is edited."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from functools import lru_cache
from itertools import groupby
from math import ceil, floor
from typing import NamedTuple, cast

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPixmap, QTextCharFormat, QTextLayout

from editor.ui.text.lines import Line

Stretch = tuple[int, int, QTextCharFormat]
_Span = tuple[int, int]
_Underline = tuple[int, int]
"""Its style and colour."""
_STRIP_WIDTH = 2048
BAR = QTextCharFormat.Property.UserProperty + 9
"""Set on the format of an empty stretch, to fill a bar between two letters."""
_BAR_WIDTH = 0.2
"""Of a line's height."""


class _Look(NamedTuple):
    fill: int | None
    underline: _Underline | None
    """Colours are RGBA."""
    is_bar: bool = False


_Shaded = tuple[int, int, _Look]


class Patch(NamedTuple):
    left: float
    top: float
    width: float
    height: float
    baseline: float
    look: _Look


class Shading:
    """Painted around Qt's text. As formats they would cost every key a second paragraph's layout."""

    def __init__(self) -> None:
        self._layers: dict[str, list[_Shaded]] = {}
        self._typed_at = self._typed = 0
        """Where letters have been typed in a row, and how many. The stretches behind them have not moved yet."""

    def spans(self, layer: str) -> list[_Span]:
        self._catch_up()
        return [(start, stop) for start, stop, _ in self._layers.get(layer, ())]

    def replace(self, layer: str, stretches: list[Stretch]) -> _Span | None:
        """Returns the part of the text that now looks different."""
        self._catch_up()
        old = self._layers.get(layer, [])
        self._layers[layer] = [(start, stop, _look_of(style)) for start, stop, style in stretches]
        return _hull(set(old).symmetric_difference(self._layers[layer]))

    def follow_edit(self, position: int, removed: int, added: int) -> _Span | None:
        """Stretches that the edit cuts into are dropped. Returns where those were."""
        if removed == added:
            return None
        if self._typed and position + removed == self._typed_at + self._typed and position > self._typed_at:
            self._typed += added - removed
            return None
        self._catch_up()
        end = position + removed
        # A bar has no width, and goes with the text that it stands before.
        cut = {
            one
            for layer in self._layers.values()
            for one in layer
            if one[0] < end and (one[1] > position or one[0] == position)
        }
        for name, layer in self._layers.items() if cut else ():
            self._layers[name] = [one for one in layer if one not in cut]
        self._typed_at, self._typed = position, added - removed
        if removed:
            self._catch_up()
        return _hull(cut)

    def patches(self, lines: list[Line], bare: Iterable[_Span], composing: _Span | None) -> list[Patch]:
        """Nothing is shaded in the `bare` spans. `composing` is where an input method's text is, and its length."""
        at, typed = self._typed_at, self._typed
        first, last = lines[0].start - typed - (composing[1] if composing else 0), lines[-1].stop
        looks: dict[_Span, _Look] = {}
        for layer in self._layers.values():
            for start, stop, look in [one for one in layer if one[0] <= last and one[1] >= first]:
                span = (start + typed, stop + typed) if start >= at else (start, stop)
                prior = looks.get(span)
                looks[span] = _Look(prior.fill or look.fill, prior.underline or look.underline) if prior else look
        if not looks:
            return []
        shaded = [*looks.items(), *((span, None) for span in bare)]
        return [patch for line in lines for patch in _patches_on(line, shaded, composing)]

    def _catch_up(self) -> None:
        at, shift, self._typed = self._typed_at, self._typed, 0
        for name, layer in self._layers.items() if shift else ():
            self._layers[name] = [(a + shift, b + shift, look) if a >= at else (a, b, look) for a, b, look in layer]


def paint_fills(painter: QPainter, patches: list[Patch]) -> None:
    for left, top, width, height, _, look in patches:
        if look.fill:
            x, y = floor(left), floor(top)
            painter.fillRect(x, y, ceil(left + width) - x, ceil(top + height) - y, _colour(look.fill))


def paint_underlines(painter: QPainter, patches: list[Patch], described_font: str, scale: float) -> None:
    for left, _, width, _, baseline, look in patches:
        if look.underline:
            strip = _strip(look.underline, described_font, scale)
            corner = QPointF(round(left * scale) / scale, round(baseline * scale) / scale)
            painter.drawPixmap(corner, strip, QRectF(0, 0, round(width * scale), strip.height()))


def _patches_on(line: Line, shaded: list[tuple[_Span, _Look | None]], composing: _Span | None) -> Iterator[Patch]:
    """Where stretches overlap, the later one prevails."""
    letters: list[_Look | None] = [None] * (line.stop - line.start)
    place, length = composing if composing and line.block.contains(composing[0]) else (0, 0)
    for (start, stop), look in shaded:
        start, stop = start + length * (start >= place), stop + length * (stop > place)
        if look and look.is_bar and line.start <= start <= line.stop:
            x, _ = cast(tuple[float, int], line.text.cursorToX(line.text.textStart() + start - line.start))
            width = _BAR_WIDTH * line.text.height()
            left = line.left + x - width * (start == line.start)
            yield Patch(left, line.top, width, line.text.height(), 0, _Look(look.fill, None))
        elif stop > line.start and start < line.stop:
            start, stop = max(start, line.start) - line.start, min(stop, line.stop) - line.start
            letters[start:stop] = [look] * (stop - start)
    at, height, baseline = line.text.textStart(), line.text.height(), line.top + line.text.ascent()
    for look, run in groupby(letters):
        count = len(list(run))
        if look:
            for glyphs in line.text.glyphRuns(at, count):
                box = glyphs.boundingRect()
                yield Patch(line.left + box.x(), line.top, box.width(), height, baseline, look)
        at += count


def _look_of(style: QTextCharFormat) -> _Look:
    fill = style.background().color().rgba() if style.hasProperty(QTextCharFormat.Property.BackgroundBrush) else None
    line = style.underlineStyle().value
    return _Look(fill, (line, style.underlineColor().rgba()) if line else None, style.boolProperty(BAR))


def _hull(stretches: Collection[_Shaded]) -> _Span | None:
    return (min(one[0] for one in stretches), max(one[1] for one in stretches)) if stretches else None


@lru_cache(64)
def _colour(rgba: int) -> QColor:
    return QColor.fromRgba(rgba)


@lru_cache(32)
def _strip(underline: _Underline, described_font: str, scale: float) -> QPixmap:
    """Qt's own underline beneath one very wide blank, from the baseline down."""
    font, blank = QFont(), QTextLayout.FormatRange()
    font.fromString(described_font)
    font.setLetterSpacing(QFont.SpacingType.AbsoluteSpacing, _STRIP_WIDTH)
    style = QTextCharFormat()
    style.setUnderlineStyle(QTextCharFormat.UnderlineStyle(underline[0]))
    style.setUnderlineColor(_colour(underline[1]))
    blank.start, blank.length, blank.format = 0, 1, style
    layout = QTextLayout("\xa0", font)
    layout.setFormats([blank])
    layout.beginLayout()
    line = layout.createLine()
    layout.endLayout()
    strip = QPixmap(round(_STRIP_WIDTH * scale), round((QFontMetricsF(font).descent() + 2) * scale))
    strip.setDevicePixelRatio(scale)
    strip.fill(Qt.GlobalColor.transparent)
    with QPainter(strip) as painter:
        line.draw(painter, QPointF(0, -line.ascent()))
    return strip
