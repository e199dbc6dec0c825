"""The text as bands across the page: a paragraph beside its label, or a row's cells."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QTextCharFormat, QTextLayout, QTextOption

from editor.document.tokens import BREAK
from editor.exporters.blocks import SUB, SUPER, Block, grouped, is_right_to_left, open_queries
from editor.exporters.tables import Row, Table
from editor.exporters.transcript import DRAFT, DRAFT_COLOUR, Transcript
from editor.exporters.typesetting.fonts import POINT
from models.text.scripts import split_words

_LABEL, _LABEL_GAP, _QUOTATION = 31 * POINT, 7 * POINT, 36 * POINT
_CELL_SIDE, _CELL_TOP = 5.4 * POINT, 2.5 * POINT
_BODY, _SMALL, _SMALLEST, _LINE_SPACING = 11.5, 9.5, 6, 1.06
_LEVELS = {
    SUPER: QTextCharFormat.VerticalAlignment.AlignSuperScript,
    SUB: QTextCharFormat.VerticalAlignment.AlignSubScript,
}
_LEFT, _RIGHT, _CENTRE = Qt.AlignmentFlag.AlignLeft, Qt.AlignmentFlag.AlignRight, Qt.AlignmentFlag.AlignHCenter


class Span(NamedTuple):
    text: str
    bold: bool = False
    italic: bool = False
    underline: bool = False
    level: str = ""
    colour: str = ""
    shaded: bool = False


class Box(NamedTuple):
    left: float
    width: float
    layout: QTextLayout
    tops: list[float]
    """Of each line, and last the bottom of the last."""

    @property
    def lines(self) -> int:
        return len(self.tops) - 1


class Band(NamedTuple):
    boxes: list[Box]
    above: float = 0
    below: float = 0
    keeps_with_next: bool = False
    stays_whole: bool = False
    row: Row | None = None
    head: Sequence[Band] = ()
    """The rows to repeat above it on a new page."""

    @property
    def padding(self) -> float:
        return _CELL_TOP if self.row else 0

    @property
    def height(self) -> float:
        return max(box.tops[-1] for box in self.boxes) + 2 * self.padding


class Compositor:
    def __init__(self, font: QFont, width: float) -> None:
        self._font, self._width = font, width

    def header(self, transcript: Transcript) -> list[Band]:
        lines = [
            (Span(DRAFT * (not transcript.finished), bold=True, colour=DRAFT_COLOUR), 12),
            (Span(transcript.masthead, bold=True), _SMALL),
            (Span(transcript.particulars), _SMALL),
        ]
        return [Band([self._box([span], size=size, side=_CENTRE)]) for span, size in lines if span.text]

    def page_number(self, number: int) -> Band:
        return Band([self._box([Span(str(number))], size=_SMALL, side=_CENTRE)])

    def body(self, transcript: Transcript) -> Iterator[Band]:
        if title := transcript.typed_title:
            yield Band([self._box([Span(title, bold=True)], size=17, side=_CENTRE)], below=12 * POINT)
        for group in grouped(transcript.blocks):
            yield from self._table(Table.of(group)) if group[0].cell else map(self._paragraph, group)
        if queries := open_queries(transcript.blocks):
            yield self._heading([Span("Open queries")], minor=False)
            yield from (self._entry("•", [Span(query)], is_right_to_left(query)) for query in queries)

    def _paragraph(self, block: Block) -> Band:
        spans, mirrored = list(_spans(block)), block.right_to_left
        if block.is_heading:
            return self._heading(spans, minor=block.is_minor)
        if block.number or block.is_bullet:
            return self._entry(f"{block.number}." if block.number else "•", spans, mirrored)
        indent = _QUOTATION * block.is_quotation
        box = self._box(spans, indent, self._width - 2 * indent, mirrored=mirrored, spacing=_LINE_SPACING)
        return Band([box], 7 * POINT, 7 * POINT, keeps_with_next=not block.runs, stays_whole=block.stays_whole)

    def _heading(self, spans: list[Span], *, minor: bool) -> Band:
        spans = [span._replace(bold=True, italic=span.italic or minor) for span in spans]
        box = self._box(spans, size=_BODY if minor else 13)
        return Band([box], (8 if minor else 12) * POINT, 4 * POINT, keeps_with_next=True)

    def _entry(self, label: str, spans: list[Span], mirrored: bool) -> Band:
        room = max(_LABEL, (6 * len(label) + 7) * POINT)
        text = self._box(spans, 0 if mirrored else room, self._width - room, mirrored=mirrored, spacing=_LINE_SPACING)
        left, side = (self._width - room + _LABEL_GAP, _LEFT) if mirrored else (0, _RIGHT)
        mark = self._box([Span(label)], left, room - _LABEL_GAP, side=side, mirrored=mirrored)
        # Another script's taller line must not leave the label hanging above it.
        drop = text.layout.lineAt(0).ascent() - mark.layout.lineAt(0).ascent()
        mark.layout.lineAt(0).setPosition(QPointF(0, drop))
        return Band([mark, text], 7 * POINT, 7 * POINT)

    def _table(self, table: Table) -> Iterator[Band]:
        widths, size = self._columns(table)
        ends = list(accumulate(widths))
        lefts = [self._width - end if table.right_to_left else end - own for end, own in zip(ends, widths, strict=True)]
        head: list[Band] = []
        for number, row in enumerate(rows := table.rows):
            boxes = []
            for cell, left, width in zip(row.cells, lefts, widths, strict=True):
                spans = [span._replace(bold=span.bold or row.is_header) for span in _spans(cell)]
                side, mirrored = _RIGHT if table.right_to_left else None, cell.right_to_left
                inset = min(_CELL_SIDE, width / 8)
                boxes.append(self._box(spans, left, width, size=size, side=side, mirrored=mirrored, inset=inset))
            above, below = 7 * POINT * (not number), 10 * POINT * (row is rows[-1])
            repeated = () if number < len(table.head) else head
            yield (band := Band(boxes, above, below, row.is_header, row.stays_whole, row, repeated))
            head += [band] * (number < len(table.head))

    def _columns(self, table: Table) -> tuple[list[float], float]:
        """Their widths, and the size of type at which no word or figure has to be cut in two."""
        font = QFont(self._font)
        font.setPointSizeF(_BODY)
        font.setBold(True)
        measure, least = QFontMetricsF(font).horizontalAdvance, []
        for cells in zip(*(row.cells for row in table.rows), strict=True):
            words = {word for cell in cells for word in split_words(f"{cell.speaker or ''} {cell.text}")}
            least.append(min(max(map(measure, words), default=0), self._width / 2))
        insets = 2 * _CELL_SIDE + POINT
        scale = max(_SMALLEST / _BODY, min(1, (self._width - len(least) * insets) / (sum(least) or 1)))
        least = [need * scale + insets for need in least]
        wants = [max(0, share * self._width - need) for share, need in zip(table.shares, least, strict=True)]
        spare = max(0, self._width - sum(least)) / (sum(wants) or 1)
        widths = [need + want * spare for need, want in zip(least, wants, strict=True)]
        return [width * self._width / sum(widths) for width in widths], _BODY * scale

    def _box(
        self,
        spans: Sequence[Span],
        left: float = 0,
        width: float = 0,
        *,
        size: float = _BODY,
        side: Qt.AlignmentFlag | None = None,
        mirrored: bool | None = None,
        spacing: float = 1,
        inset: float = 0,
    ) -> Box:
        text, width, font = "".join(span.text for span in spans), width or self._width, QFont(self._font)
        mirrored = is_right_to_left(text) if mirrored is None else mirrored
        font.setPointSizeF(size)
        option = QTextOption((side or (_RIGHT if mirrored else _LEFT)) | Qt.AlignmentFlag.AlignAbsolute)
        option.setTextDirection(Qt.LayoutDirection.RightToLeft if mirrored else Qt.LayoutDirection.LeftToRight)
        option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
        option.setUseDesignMetrics(True)
        layout, tops = QTextLayout(text.replace(BREAK, "\u2028"), font), [0.0]
        layout.setTextOption(option)
        layout.setFormats(list(_formats(spans)))
        layout.setCacheEnabled(True)
        layout.beginLayout()
        while (line := layout.createLine()).isValid():
            line.setLineWidth(width - 2 * inset)
            line.setPosition(QPointF(inset, tops[-1]))
            tops.append(tops[-1] + line.height() * spacing)
        layout.endLayout()
        return Box(left, width, layout, tops)


def _spans(block: Block) -> Iterator[Span]:
    gap = ""
    for label in (Span(block.stamp and f"[{block.stamp}]", colour="555555"), Span(block.speaker or "", bold=True)):
        if label.text:
            yield label._replace(text=gap + label.text + ":" * label.bold)
            gap = " "
    for run in block.runs:
        yield Span(gap)
        for text, level in run.stretches:
            yield Span(text, run.bold or run.heading, run.italic, run.underline, level, shaded=bool(run.query))
        gap = run.words[-1].space


def _formats(spans: Sequence[Span]) -> Iterator[QTextLayout.FormatRange]:
    start = 0
    for span in spans:
        length = len(span.text.encode("utf-16-le")) // 2
        if length and any(span[1:]):
            look, styled = QTextCharFormat(), QTextLayout.FormatRange()
            look.setFontWeight(QFont.Weight.Bold if span.bold else QFont.Weight.Normal)
            look.setFontItalic(span.italic)
            look.setFontUnderline(span.underline)
            if span.level:
                look.setVerticalAlignment(_LEVELS[span.level])
            if span.colour:
                look.setForeground(QColor(f"#{span.colour}"))
            if span.shaded:
                look.setBackground(QColor("#fff0a8"))
            styled.start, styled.length, styled.format = start, length, look
            yield styled
        start += length
