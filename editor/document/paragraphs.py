"""The written layer as paragraphs, with the structure that tags give them."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from editor.document.tokens import (
    BREAK,
    BULLET,
    CELL,
    HEADING,
    ITEM,
    LINE,
    MINOR,
    NUMBER,
    QUOTATION,
    ROW,
    SPEAKER,
    Segment,
    Token,
)


class TablePlace(NamedTuple):
    """Where a cell is. Both count from 0, so that (0, 0) starts a table."""

    row: int
    column: int
    header: bool = False
    """Whether its row is a header row."""

    @property
    def starts_table(self) -> bool:
        return self.row == self.column == 0


@dataclass
class Paragraph:
    """Or a table's cell. Of cell, list entry, bullet, heading and quotation it is the first that its break names."""

    opening: Token
    segment: int
    """Where it starts."""
    words: list[Token] = field(default_factory=list)
    """The `space` of one that ends a line is a BREAK for each line break after it. Only a cell may have no words."""
    number: int | None = None
    """For an entry of a numbered list."""
    cell: TablePlace | None = None

    @property
    def text(self) -> str:
        return "".join(word.text + gap_after(word) for word in self.words).removesuffix(" ")

    @property
    def speaker(self) -> str | None:
        """Set where a speaker's turn begins."""
        return self.opening.value(SPEAKER)

    @property
    def is_bullet(self) -> bool:
        return BULLET in self.opening.tags and not (self.cell or self.number)

    @property
    def is_heading(self) -> bool:
        """A heading on a line of its own. One that runs into its text has tagged words instead."""
        if self.cell or self.is_bullet:
            return False
        tagged = bool(self.words) and all(HEADING in word.tags for word in self.words)
        return HEADING in self.opening.tags or (tagged and QUOTATION not in self.opening.tags)

    @property
    def is_minor(self) -> bool:
        """A heading of the second level."""
        return MINOR in self.opening.tags and self.is_heading

    @property
    def is_quotation(self) -> bool:
        return QUOTATION in self.opening.tags and not (self.cell or self.number or self.is_bullet or self.is_heading)


def gap_after(word: Token) -> str:
    """For a paragraph's word: one blank, none, or its line breaks."""
    return word.space if word.space.startswith(BREAK) else word.space[:1]


def paragraphs_of(segments: Iterable[Segment]) -> list[Paragraph]:
    """Without the empty ones, whose turn passes to the next. List numbers count them, as the window does.

    Empty cells stay, but a short row is not padded. Line breaks count only between words.
    """
    paragraphs: list[Paragraph] = []
    number, line_breaks, turn = 0, 0, None
    for index, segment in enumerate(segments):
        for token in segment.tokens:
            if token.is_word:
                words = paragraphs[-1].words
                if line_breaks and words:
                    words[-1] = words[-1]._replace(space=BREAK * line_breaks)
                words.append(token)
                line_breaks = 0
            elif token.text:
                last, named = paragraphs[-1] if paragraphs else None, token.value(SPEAKER)
                # A turn starts a paragraph, so one that is named inside a cell waits for the next.
                if last and LINE in token.tags and (named is None or last.cell):
                    line_breaks, turn = line_breaks + 1, turn if named is None else named
                    continue
                if last and not (last.words or last.cell):
                    turn = paragraphs.pop().speaker
                opening = token if turn is None or named is not None else token.with_value(SPEAKER, turn)
                cell, turn = _place(token, last.cell if last else None), None
                listed = ITEM in token.tags and not cell
                number = (stated_number(token) or number + 1) if listed else number * (LINE in token.tags)
                paragraphs.append(Paragraph(opening, index, number=number if listed else None, cell=cell))
    return [paragraph for paragraph in paragraphs if paragraph.words or paragraph.cell]


def _place(opening: Token, before: TablePlace | None) -> TablePlace | None:
    if before and CELL in opening.tags and ROW not in opening.tags:
        return before._replace(column=before.column + 1)
    if ROW in opening.tags or CELL in opening.tags:
        return TablePlace(before.row + 1 if before else 0, 0, HEADING in opening.tags)
    return None


def stated_number(opening: Token) -> int | None:
    """An item's number, where it does not simply follow the one before."""
    stated = opening.value(NUMBER) or ""
    return int(stated) if stated.isdecimal() and len(stated) < 7 else None


def plain_text(paragraphs: Iterable[Paragraph]) -> str:
    """As drafts are written: a blank line stands between paragraphs, except before an entry of a list.

    A row is a line with tabs between its cells. Nothing marks a bullet, or a profile would learn to write the mark.
    """
    text = "".join(_lead(paragraph) + paragraph.text for paragraph in paragraphs).lstrip(BREAK)
    return text and text + BREAK


def _lead(paragraph: Paragraph) -> str:
    if paragraph.cell and not paragraph.cell.starts_table:
        return "\t" if paragraph.cell.column else BREAK
    if paragraph.number:
        return f"{BREAK}{paragraph.number}. "
    return BREAK if paragraph.is_bullet else 2 * BREAK
