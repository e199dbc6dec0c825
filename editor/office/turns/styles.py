"""What kind of paragraph stands on either side of a seam."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import takewhile

from editor.document.document import Document
from editor.document.edits.structure import Cell, starts_paragraph
from editor.document.paragraphs import paragraphs_of
from editor.document.tokens import BREAK, CELL, HEADING, ROW, Segment, Token

HEADINGS = "a heading", "a subheading"
TABLE, _PLAIN = "a table", "plain text"


def style_name(opening: Token, words: Iterable[Token] = ()) -> str:
    """As a query calls it. These are also stored, in a seam's note."""
    [paragraph] = paragraphs_of([Segment((opening, *(list(words) or [Token("-")])))])
    names = {
        TABLE: paragraph.cell,
        "a list entry": paragraph.number,
        "a bullet": paragraph.is_bullet,
        HEADINGS[paragraph.is_minor]: paragraph.is_heading,
        "a quotation": paragraph.is_quotation,
    }
    return next((name for name, holds in names.items() if holds), _PLAIN)


def style_before(document: Document, index: int, *, worded: bool = False) -> str:
    """Of the paragraph that is open where a segment begins. With `worded`, of the last that has words."""
    words = []
    for _, _, token in document.tokens_before(index, 0):
        if token.is_word:
            words.append(token)
        elif starts_paragraph(token) and (words or not worded):
            return style_name(token, words)
    return _PLAIN


def style_from(document: Document, opening: Token, index: int, place: int) -> str:
    """Of a paragraph with that break and the words from that place on."""
    own = takewhile(lambda token: not starts_paragraph(token), (t for _, _, t in document.tokens_after(index, place)))
    return style_name(opening, (token for token in own if token.is_word))


def first_speech(document: Document, index: int) -> Cell | None:
    """The break of the first paragraph from a segment on that is no heading."""
    openings = (cell for cell in document.tokens_after(index, 0) if starts_paragraph(cell[2]))
    return next((c for c in openings if style_from(document, c[2], c[0], c[1] + 1) not in HEADINGS), None)


def is_other_table(document: Document, index: int) -> bool:
    """Whether the row that begins a segment is a header, or has other columns than the row before."""
    first, *_ = document.segments[index].tokens
    later = (token for _, _, token in document.tokens_after(index, 1) if token.text == BREAK)
    return HEADING in first.tags or _cells(document.breaks_before(index, 0)) != _cells(later)


def _cells(breaks: Iterable[Token]) -> int:
    openings = filter(starts_paragraph, breaks)
    return len(list(takewhile(lambda token: CELL in token.tags and ROW not in token.tags, openings)))
