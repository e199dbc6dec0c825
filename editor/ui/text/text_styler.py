"""Gives the text in the window the look of the job's structure."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from itertools import groupby, pairwise
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QBrush, QFont, QTextBlock, QTextBlockFormat, QTextCharFormat, QTextCursor, QTextFormat

from editor.document.document import Document
from editor.document.edits.levels import has_levels, noted_levels
from editor.document.edits.structure import opening_at, paragraph_at, position_of
from editor.document.paragraphs import stated_number
from editor.document.tables.grid import opens_cell
from editor.document.tokens import (
    BOLD,
    BREAK,
    BULLET,
    CELL,
    HEADING,
    ITALIC,
    ITEM,
    LINE,
    LOWERED,
    MINOR,
    QUOTATION,
    RAISED,
    ROW,
    SPEAKER,
    UNDERLINE,
    Token,
)
from editor.ui.text.draft_view import TABLE_END, DraftView
from editor.ui.text.margin import Notes

_NUMBER, _SPEAKER, _KIND = (QTextFormat.Property.UserProperty.value + offset for offset in (1, 2, 3))
_INDENT = 40
PARAGRAPH_GAP, SPEAKER_ROOM = 14, 44
_ALIGNMENTS = {
    RAISED: QTextCharFormat.VerticalAlignment.AlignSuperScript,
    LOWERED: QTextCharFormat.VerticalAlignment.AlignSubScript,
}


class _Look(NamedTuple):
    bold: bool = False
    italic: bool = False
    underlined: bool = False
    level: str | None = None


class _Manner(NamedTuple):
    """What a paragraph or cell gives to all of its lines."""

    kind: str = ""
    look: _Look = _Look()


_PLAIN = _Manner()


def item_number(block: QTextBlock) -> int | None:
    """Where an entry starts."""
    if not block.blockFormat().hasProperty(_NUMBER):
        return None
    number = 0
    while block.isValid() and ((style := block.blockFormat()).hasProperty(_NUMBER) or kind_of(block) == LINE):
        if stated := style.intProperty(_NUMBER):
            return stated + number
        number, block = number + style.hasProperty(_NUMBER), block.previous()
    return number


def speaker(block: QTextBlock) -> str:
    return block.blockFormat().stringProperty(_SPEAKER)


def kind_of(block: QTextBlock) -> str:
    """ITEM, BULLET, QUOTATION, ROW, CELL, LINE or nothing."""
    return block.blockFormat().stringProperty(_KIND)


def is_plain(block: QTextBlock) -> bool:
    """Of no special kind, and not the start of a turn."""
    return not (speaker(block) or kind_of(block))


def _notes(block: QTextBlock) -> Notes:
    kind = kind_of(block)
    marker = f"{item_number(block)}." if kind == ITEM else "•" * (kind == BULLET)
    is_spare = block.length() == 1 and block.document().characterAt(block.position() - 1) == TABLE_END
    return Notes(speaker(block), marker, timed=kind not in (CELL, LINE) and not is_spare)


class TextStyler:
    def __init__(self, view: DraftView, document: Document, to_view: Callable[[int], int]) -> None:
        self._view, self._document, self._to_view = view, document, to_view
        self._begin_in: dict[int, _Manner] = {}
        """For the segments that were last shown as going on with a paragraph that is not plain."""
        view.textCursor().setBlockFormat(_block_format((), ""))
        view.margin.notes_of = _notes

    def apply(self, indices: Iterable[int]) -> None:
        """Only what differs is set, since each change lays a whole paragraph out again."""
        document, cursor = self._document, QTextCursor(self._view.document())
        cursor.beginEditBlock()
        looks: list[tuple[int, int, _Look]] = []
        walls = {wall for table in document.tables for wall in table.walls}
        previous, manner, waiting = -2, _PLAIN, sorted(indices, reverse=True)
        while waiting:
            index = waiting.pop()
            if index != previous + 1 and index:
                # When a break is deleted, Qt may give the later paragraph's format to the earlier one.
                start = document.starts[index]
                opening = paragraph_at(document, start)
                manner = self._manner(opening[2], position_of(document, opening))
                self._set_block(cursor, start, opening_at(document, start)[2], manner)
            previous, starts = index, document.token_starts(index)
            for token, (start, stop) in zip(document.segments[index].tokens, pairwise(starts), strict=True):
                if token.text == BREAK:
                    manner = manner if LINE in token.tags else self._manner(token, start)
                    self._set_block(cursor, start + 1, token, manner)
                    start += start in walls  # Its format is the cell's own.
                if token.tags and token.is_word:
                    runs_on = UNDERLINE in token.tags and self._is_underlined(stop)
                    for first, last, look in _looks(token, start, stop, manner.look, runs_on=runs_on):
                        _add(looks, first, last, look)
                else:
                    _add(looks, start, stop, manner.look)
            # A paragraph's style reaches into later segments too.
            if index + 1 < len(document.segments) and manner != self._begin_in.get(index + 1, _PLAIN):
                self._begin_in[index + 1] = manner
                waiting += [index + 1] * (waiting[-1:] != [index + 1])
        for start, stop, look in looks:
            self._set_look(self._to_view(start), self._to_view(stop), _char_format(look))
        cursor.endEditBlock()

    def _is_underlined(self, position: int) -> bool:
        index, place = self._document.token_at(position)
        return position < len(self._document.text) and UNDERLINE in self._document.segments[index].tokens[place].tags

    def _manner(self, opening: Token, position: int) -> _Manner:
        if not opening.tags:
            return _PLAIN
        if opens_cell(opening) and (table := self._document.table_at(position + 1)):
            row, column = table.place_of(position + 1)
            return _Manner(CELL if column else ROW, _Look(bold=row in table.headers))
        kind = next((tag for tag in (ITEM, BULLET, QUOTATION) if tag in opening.tags), "")
        is_heading = HEADING in opening.tags
        return _Manner(kind, _Look(bold=is_heading, italic=is_heading and MINOR in opening.tags))

    def _set_block(self, cursor: QTextCursor, position: int, opening: Token, manner: _Manner) -> None:
        cursor.setPosition(self._to_view(position))
        if cursor.blockFormat() != (wanted := _block_format(opening.tags, manner.kind)):
            cursor.setBlockFormat(wanted)

    def _set_look(self, start: int, stop: int, style: QTextCharFormat) -> None:
        block = self._view.document().findBlock(start)
        while block.isValid() and block.position() < stop:
            offset = block.position()
            runs = (
                run
                for run in block.textFormats()
                if offset + run.start < stop and offset + run.start + run.length > start
            )
            if any(run.format != style for run in runs):
                self._view.cursor_over(start, stop).setCharFormat(style)
                return
            block = block.next()


def _add(looks: list[tuple[int, int, _Look]], start: int, stop: int, look: _Look) -> None:
    if looks and looks[-1][1] == start and looks[-1][2] == look:
        start = looks.pop()[0]
    if start < stop:
        looks.append((start, stop, look))


def _looks(token: Token, start: int, stop: int, base: _Look, *, runs_on: bool) -> Iterator[tuple[int, int, _Look]]:
    """The blank after a word is underlined only if the line `runs_on` under the next."""
    tags = token.tags
    look = _Look(base.bold or HEADING in tags or BOLD in tags, base.italic or ITALIC in tags, UNDERLINE in tags)
    if has_levels(token) or look.underlined:
        for level, letters in groupby(noted_levels(token)):
            first, start = start, start + len(list(letters))
            yield first, start, look._replace(level=level)
        look = look._replace(underlined=runs_on)
    yield start, stop, look


@lru_cache(64)
def _char_format(look: _Look) -> QTextCharFormat:
    style = QTextCharFormat()
    if look.bold:
        style.setFontWeight(QFont.Weight.Bold)
    if look.italic:
        style.setFontItalic(True)
    if look.underlined:
        style.setFontUnderline(True)
    if look.level:
        style.setVerticalAlignment(_ALIGNMENTS[look.level])
    return style


@lru_cache(256)
def _block_format(tags: tuple[str, ...], kind: str) -> QTextBlockFormat:
    """For a break with these tags, in a paragraph of this kind."""
    style, opening, in_cell = QTextBlockFormat(), Token(BREAK, tags=tags), kind in (ROW, CELL)
    style.setLineHeight(110 if in_cell else 135, QTextBlockFormat.LineHeightTypes.ProportionalHeight.value)
    style.setTopMargin(0 if in_cell or LINE in tags else 2 if kind in (ITEM, BULLET) else PARAGRAPH_GAP)
    # Without a background, Qt would hide an empty paragraph before a table.
    style.setBackground(QBrush(Qt.BrushStyle.NoBrush))
    if kind and not in_cell:
        style.setLeftMargin(_INDENT)
        style.setRightMargin(_INDENT * (kind == QUOTATION))
    if kind or LINE in tags:
        style.setProperty(_KIND, LINE if LINE in tags else kind)
    if kind == ITEM and LINE not in tags:
        style.setProperty(_NUMBER, stated_number(opening) or 0)
    if name := opening.value(SPEAKER):
        style.setProperty(_SPEAKER, name)
        style.setTopMargin(SPEAKER_ROOM)
    return style
