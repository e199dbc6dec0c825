"""Changes to a document's tags: turns, paragraphs' styles and words' looks. None of them touches the spoken layer."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from editor.document.document import Changes, Document
from editor.document.edits.levels import level_of, levelled, noted_levels, with_levels
from editor.document.paragraphs import stated_number
from editor.document.tables.grid import opens_cell
from editor.document.tokens import BREAK, HEADING, ITEM, LINE, MINOR, NUMBER, SPEAKER, STYLES, Token, shared_looks
from lattice.base.errors import RedraftError
from models.text.words import split_marks

_UNNAMED = re.compile(r"(Speaker|Channel) (\d+|\d?[A-Z])")

Cell = tuple[int, int, Token]
"""A token with its segment and its place there."""


class TypedLooks(NamedTuple):
    """The looks that are switched on or off for what is typed from a position on."""

    since: int
    wanted: dict[str, bool]


def retagged(document: Document, cells: Iterable[Cell], change: Callable[[Token], Token]) -> Changes:
    rows: dict[int, list[Token]] = {}
    for index, place, token in cells:
        if index not in rows:
            rows[index] = list(document.segments[index].tokens)
        rows[index][place] = change(token)
    return {index: document.segments[index]._replace(tokens=tuple(row)) for index, row in rows.items()}


def with_tags(document: Document, wanted: Sequence[tuple[Cell, Token]]) -> Changes:
    """Each cell gets the tags of the token beside it."""
    tags = iter(model.tags for _, model in wanted)
    return retagged(document, (cell for cell, _ in wanted), lambda token: token._replace(tags=next(tags)))


def words_between(document: Document, start: int, stop: int) -> list[Cell]:
    """The words that a selection touches, or the one at the caret."""
    first = document.word_at(start) if start == stop else document.token_at(start)
    last = first if start == stop else document.token_at(stop - 1)
    cells = []
    for index, place, token in document.tokens_after(*first):
        if (index, place) > last:
            break
        ends_before = (index, place) == first and start < stop and _end(document, index, place) <= start
        if token.is_word and not ends_before:
            cells.append((index, place, token))
    return cells


def paragraphs_between(document: Document, start: int, stop: int) -> list[Cell]:
    """Every token of the paragraphs that a selection touches, each paragraph's break first."""
    last, cells = document.token_at(max(start, stop - 1) - 1), list[Cell]()
    for index, place, token in document.tokens_after(*paragraph_at(document, start)[:2]):
        if starts_paragraph(token) and cells and (index, place) > last:
            break
        cells.append((index, place, token))
    return cells


def opening_at(document: Document, caret: int) -> Cell:
    """The last break before the caret."""
    return document.opening(*document.token_at(caret - 1))


def paragraph_at(document: Document, caret: int) -> Cell:
    """The break that starts the caret's paragraph or cell."""
    return document.paragraph_opening(*document.token_at(caret - 1))


def starts_paragraph(token: Token) -> bool:
    return token.text == BREAK and LINE not in token.tags


def position_of(document: Document, cell: Cell) -> int:
    return document.token_starts(cell[0])[cell[1]]


def style_of(opening: Token) -> set[str]:
    return {tag for tag in opening.tags if tag in STYLES and tag != NUMBER}


def styled(opening: Token, style: Iterable[str]) -> Token:
    """With that style alone."""
    return opening._replace(tags=(*(tag for tag in opening.tags if tag.partition("=")[0] not in STYLES), *style))


def speaker_at(document: Document, caret: int) -> str:
    """Whose turn the caret is in."""
    index, place = document.token_at(caret - 1)
    turns = (token.value(SPEAKER) for token in document.breaks_before(index, place + 1))
    return next((name for name in turns if name is not None), "")


def item_number(document: Document, index: int, place: int) -> int | None:
    """Of the list entry that a break starts."""
    count = 0
    for _, _, token in document.tokens_before(index, place + 1):
        if starts_paragraph(token):
            if ITEM not in token.tags:
                break
            if stated := stated_number(token):
                return stated + count
            count += 1
    return count or None


def look_toggled(document: Document, start: int, stop: int, tag: str) -> Changes:
    return look_toggled_in(document, [(start, stop)], tag)


def look_toggled_in(document: Document, stretches: Sequence[tuple[int, int]], tag: str) -> Changes:
    """Whole words take a look, since a word is the unit that has a time."""
    cells = [cell for start, stop in stretches for cell in words_between(document, start, stop)]
    value = None if all(tag in token.tags for _, _, token in cells) else ""
    return retagged(document, cells, lambda token: token.with_value(tag, value))


def is_inside_word(document: Document, caret: int) -> bool:
    """With letters of it on both sides."""
    spans = (_letter_span(document, cell) for cell in words_between(document, caret, caret + 1))
    return caret < len(document.text) and any(first < caret < last for first, last in spans)


def looks_at(document: Document, caret: int) -> tuple[str, ...]:
    """Those that typing there takes by itself: of a word that it joins, or else of the words on both sides."""
    index, place = document.token_at(caret - 1)
    before = document.segments[index].tokens[place]
    after = next((token for _, _, token in document.tokens_after(index, place + 1) if token.text), Token(BREAK))
    if before.is_word and caret <= _end(document, index, place):
        return shared_looks([before])
    return shared_looks([before, after]) if after.is_word else ()


def looks_typed(document: Document, start: int, stop: int, looks: TypedLooks) -> Changes:
    """For text just typed. A word takes a look with its last letter, and loses one only if all of it was typed."""
    wanted = []
    for cell in words_between(document, max(0, start - 1), stop) if stop > max(0, start - 1) else ():
        (first, last), token = _letter_span(document, cell), cell[2]
        for tag, is_on in looks.wanted.items():
            if is_on != (tag in token.tags) and looks.since < last <= stop and (is_on or first >= looks.since):
                token = token.with_value(tag, "" if is_on else None)
        wanted.append((cell, token))
    return with_tags(document, wanted)


def _letter_span(document: Document, cell: Cell) -> tuple[int, int]:
    opening, core, _ = split_marks(cell[2].text)
    start = position_of(document, cell) + len(opening) * bool(core)
    return start, start + len(core or cell[2].text)


def heading_toggled(document: Document, start: int, stop: int) -> Changes:
    """Selected words become a heading that runs into its text. With no selection, the paragraph is the heading."""
    if start < stop:
        return look_toggled(document, start, stop, HEADING)
    cells = paragraphs_between(document, start, stop)
    opening = cells[0][2]
    if any(HEADING in token.tags for _, _, token in cells) and MINOR not in opening.tags and not opens_cell(opening):
        return retagged(document, cells, lambda token: token.with_value(HEADING, None))
    return style_toggled(document, start, stop, (HEADING,))


def list_toggled(document: Document, start: int, stop: int) -> Changes:
    return style_toggled(document, start, stop, (ITEM,))


def style_toggled(document: Document, start: int, stop: int, style: Sequence[str]) -> Changes:
    """A paragraph has one style, so it takes the place of any other. Where all have it, they become plain."""
    breaks = [cell for cell in paragraphs_between(document, start, stop) if starts_paragraph(cell[2])]
    breaks = [cell for cell in breaks if not opens_cell(cell[2])]
    if not breaks:
        raise RedraftError("A table's cell cannot be a heading, a list or a quotation.")
    wanted = () if all(style_of(token) == set(style) for _, _, token in breaks) else style
    return retagged(document, breaks, lambda token: styled(token, wanted))


def level_toggled(document: Document, stretches: Sequence[tuple[int, int]], level: str) -> Changes:
    """Where all are at that level, they go back on the line."""
    chosen = _letters(document, stretches)
    present = {level_of(t.text[at]) or noted_levels(t)[at] for (_, _, t), places in chosen for at in places}
    return level_set(document, stretches, None if present == {level} else level)


def level_set(document: Document, stretches: Sequence[tuple[int, int]], wanted: str | None) -> Changes:
    """Raises or lowers the very characters. The words keep their speech."""
    chosen = _letters(document, stretches)
    spans = iter(places for _, places in chosen)

    def change(token: Token) -> Token:
        places, text, levels = next(spans), token.text, noted_levels(token)
        levels[places.start : places.stop] = [wanted] * len(places)
        text = text[: places.start] + levelled(text[places.start : places.stop], wanted) + text[places.stop :]
        return with_levels(token._replace(text=text, touched=True), levels)

    return retagged(document, (cell for cell, _ in chosen), change)


def _letters(document: Document, stretches: Sequence[tuple[int, int]]) -> list[tuple[Cell, range]]:
    chosen = []
    for start, stop in stretches:
        for cell in words_between(document, start, stop) if start < stop else ():
            begin = position_of(document, cell)
            chosen.append((cell, range(max(0, start - begin), min(len(cell[2].text), stop - begin))))
    return chosen


def turn_set(document: Document, caret: int, speaker: str | None) -> Changes:
    """A turn starts a paragraph, also where there was only a new line."""
    opening = opening_at(document, caret)
    token = opening[2].with_value(SPEAKER, speaker)
    return with_tags(document, [(opening, token.with_value(LINE, None) if speaker else token)])


def speaker_renamed(document: Document, old: str, new: str) -> Changes:
    turns = [cell for cell in turns_of(document) if cell[2].value(SPEAKER) == old]
    return retagged(document, turns, lambda token: token.with_value(SPEAKER, new))


def is_unnamed(speaker: str) -> bool:
    """Whether this is a recogniser's label for a voice."""
    return bool(_UNNAMED.fullmatch(speaker))


def turns_of(document: Document) -> list[Cell]:
    return [cell for cell in document.tokens_after(0, 0) if cell[2].tags and cell[2].value(SPEAKER)]


def _end(document: Document, index: int, place: int) -> int:
    return document.token_starts(index)[place] + len(document.segments[index].tokens[place].text)
