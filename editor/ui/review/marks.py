"""Marks the changes in the text."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from PySide6.QtGui import QColor, QTextCharFormat

from editor.review.verdicts import Verdicts
from editor.ui.review.items import Item
from editor.ui.text.binding import Binding
from editor.ui.text.shading import BAR, Stretch

_LINE = QTextCharFormat.UnderlineStyle


def marks_in_view(binding: Binding, items: Iterable[Item], verdicts: Verdicts) -> Iterator[Stretch]:
    """New words are green, and a red bar stands where words were deleted. Once judged, only a dotted line is left."""
    theme, text = binding.view.theme, binding.job.document.text
    first, last = map(binding.to_job, binding.view.visible_range())
    for item in items:
        for start, stop in item.spans:
            if item.change is None or stop < first or start > last:
                continue
            is_open, is_gap, style = verdicts.is_open(item.change), not text[start:stop].strip(), QTextCharFormat()
            colour = theme.struck if start == stop or item.change.stakes else theme.offer_text
            fill = theme.struck if start == stop else theme.offer_text if is_gap else theme.offer
            if is_gap:
                beside = _beside(text, stop)
                start, stop = (stop, stop) if is_open and text[slice(*beside)] != " " else beside
                style.setProperty(BAR, start == stop)
            if is_open:
                style.setBackground(QColor(fill))
            style.setUnderlineColor(QColor(colour))
            style.setUnderlineStyle(_LINE.SingleUnderline if is_open else _LINE.DotLine)
            yield binding.to_view(start), binding.to_view(stop), style


def _beside(text: str, position: int) -> tuple[int, int]:
    """A character that can bear the mark for a place with none of its own."""
    at_line_end = not text[position : position + 1].strip("\n")
    if position and (text[position - 1] == " " or at_line_end):
        return position - 1, position
    return position, min(position + 1, len(text))
