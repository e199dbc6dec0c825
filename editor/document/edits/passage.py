"""A stretch of the document as it travels by clipboard or by dragging, with all that belongs to its words."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import product
from typing import NamedTuple

from editor.document.document import Document
from editor.document.edits.levels import sliced
from editor.document.edits.structure import Cell, item_number, opening_at, position_of, speaker_at, style_of
from editor.document.guesses import in_guess
from editor.document.navigation import DOUBTFUL_BELOW
from editor.document.paragraphs import Paragraph, paragraphs_of
from editor.document.stakes import kinds_at_stake
from editor.document.tables.grid import CellBlock, opens_cell
from editor.document.tokens import (
    BREAK,
    CELL,
    CHECKED,
    CUT,
    HEADING,
    ITEM,
    LINE,
    LOOKS,
    LOWERED,
    MARKED,
    NUMBER,
    RAISED,
    REST,
    ROW,
    SPEAKER,
    Segment,
    Token,
)
from models.text.drafted import CONTINUED, LEFT_OUT, WROTE
from models.text.words import is_noise, split_marks


class Passage(NamedTuple):
    tokens: tuple[Token, ...]
    """A word's speech is in its link. If the first paragraph is there whole, so is the break that opens it."""
    text: str
    """Exactly what was selected."""
    speaker: str = ""
    """Whose turn it begins in."""
    ends_paragraph: bool = False
    first_number: int | None = None
    """Of its first list entry, where it stood."""

    @property
    def words(self) -> list[Token]:
        return [token for token in self.tokens if token.is_word]

    @property
    def opens_structure(self) -> bool:
        """Whether it begins with a whole paragraph that has a style or a heading."""
        headed = any(HEADING in word.tags for word in self.words[:1])
        return bool(self.tokens) and self.tokens[0].text == BREAK and (headed or bool(style_of(self.tokens[0])))

    @property
    def has_cells(self) -> bool:
        return any(map(opens_cell, self.tokens))

    def as_lines(self) -> Passage:
        """For a cell, which has no turns or styles."""
        first = next(at for at, token in enumerate(self.tokens) if token.text != BREAK)
        tokens = (Token(BREAK, tags=(LINE,)) if token.text == BREAK else token for token in self.tokens[first:])
        return Passage(tuple(tokens), self.text.strip(BREAK))

    @property
    def last_speaker(self) -> str:
        turns = (token.value(SPEAKER) for token in reversed(self.tokens) if token.text == BREAK)
        return next((name for name in turns if name is not None), self.speaker)

    def renamed(self, names: Mapping[str, str]) -> Passage:
        tokens = (
            t.with_value(SPEAKER, names[old]) if (old := t.value(SPEAKER) or "") in names else t for t in self.tokens
        )
        return self._replace(tokens=tuple(tokens), speaker=names.get(self.speaker, self.speaker))

    def paragraphs(self) -> list[Paragraph]:
        """As they read on their own."""
        tokens = list(self.tokens)
        if first_item := next(((at, token) for at, token in enumerate(tokens) if ITEM in token.tags), None):
            tokens[first_item[0]] = first_item[1].with_value(NUMBER, str(self.first_number or 1))
        if tokens and tokens[0].text == BREAK:
            tokens[0] = tokens[0].with_value(SPEAKER, tokens[0].value(SPEAKER) or self.speaker or None)
        else:
            tokens.insert(0, Token(BREAK))
        return paragraphs_of([Segment(tuple(tokens))])


def passage_of(document: Document, start: int, stop: int) -> Passage:
    text = document.text
    ends_paragraph = BREAK in text[max(start, stop - 1) : stop + 1] or stop == len(text)
    whole = text[start - 1 : start] in ("", BREAK) and (ends_paragraph or BREAK in text[start:stop])
    opening = opening_at(document, start)
    # The text of a cell, or of a paragraph's later line, is words like any others.
    whole = whole and LINE not in opening[2].tags and not opens_cell(opening[2])
    cells = [(opening, BREAK, True)] * (whole and text[start : start + 1] != BREAK)
    cells += covered(document, start, stop)
    tokens = [_piece(document, cell, max(0, start), piece, own=own) for cell, piece, own in cells]
    while tokens and tokens[-1].text == BREAK and not opens_cell(tokens[-1]):
        tokens.pop()
    first_number = next((item_number(document, *cell[:2]) for cell, _, _ in cells if ITEM in cell[2].tags), None)
    return Passage(tuple(tokens), text[start:stop], speaker_at(document, start), ends_paragraph, first_number)


def passage_of_cells(document: Document, block: CellBlock) -> Passage:
    """A table of its own."""
    table, rows, columns = block
    bodies: list[list[Token]] = []
    for cell in document.tokens_after(*document.token_at(table.walls[0])):
        if opens_cell(token := cell[2]):
            bodies.append([])
        elif token.text == BREAK and LINE not in token.tags:
            break
        elif token.text or (token.tags and CUT not in token.tags):
            bodies[-1].append(travelling(document, cell))
    tokens: list[Token] = []
    for row, column in product(rows, columns):
        opening = (CELL,) if column > columns.start else (ROW, HEADING) if row in table.headers else (ROW,)
        tokens += [Token(BREAK, tags=opening), *(bodies[table.rows[row][column]] if table.rows[row][column:] else ())]
    return Passage(tuple(tokens), "".join(token.text + token.space for token in tokens)[1:], ends_paragraph=True)


def _piece(document: Document, cell: Cell, start: int, text: str, *, own: bool) -> Token:
    """What a selection from `start` has of a token. A part of a word has only its looks."""
    token = travelling(document, cell) if own else looks_only(cell[2])
    if text == token.text:
        return token
    offset = max(0, start - position_of(document, cell))
    return sliced(token, offset, offset + len(text))


def looks_only(token: Token) -> Token:
    tags = tuple(tag for tag in token.tags if tag.partition("=")[0] in (*LOOKS, RAISED, LOWERED))
    return Token(token.text, token.space, tags=tags)


def covered(document: Document, start: int, stop: int) -> Iterator[tuple[Cell, str, bool]]:
    """The tokens in a selection, each with its selected text and whether that is the word and not a part of it."""
    index, place = document.token_at(start)
    position, begun, after_word = document.token_starts(index)[place], False, False
    for cell in document.tokens_after(index, place):
        token = cell[2]
        begin, position = position, position + len(token.text) + len(token.space)
        if not token.text:
            # Words left out go along where they matter to the typist. At the end, only those of the last word.
            belongs = REST in token.tags or CONTINUED in token.tags or token.value(WROTE) is not None
            if token.tags and CUT not in token.tags and ((begun and begin < stop) or (after_word and belongs)):
                yield cell, "", True
            elif token.tags and begin >= stop:
                after_word = False
            continue
        if begin >= stop:
            return
        opening, core, _ = split_marks(token.text)
        after_word = start <= begin + len(opening) and begin + len(opening) + len(core or token.text) <= stop
        if piece := token.text[max(0, start - begin) : stop - begin]:
            begun = True
            yield cell, piece, after_word


def travelling(document: Document, cell: Cell) -> Token:
    index, _, token = cell
    if token.text == BREAK:
        return token
    # Having been passed is a state of the segment, which stays behind.
    if document.segments[index].confirmed and _is_closed_by_passing(document, cell):
        token = token.with_value(MARKED, None).with_value(LEFT_OUT, None).with_value(CHECKED, "")
    return token.moved_from(document.home_of(index, token), token.said) if token.said else token


def _is_closed_by_passing(document: Document, cell: Cell) -> bool:
    index, place, token = cell
    if in_guess(token) or is_noise(split_marks(token.text)[1]):
        return False
    sure = MARKED not in token.tags and all(DOUBTFUL_BELOW <= word.confidence < 1 for word in token.said)
    return sure or not kinds_at_stake(document, index)[place]
