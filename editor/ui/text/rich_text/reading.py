"""What other programs put on the clipboard, as a passage."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import groupby, product
from textwrap import shorten
from typing import Any

from PySide6.QtCore import QUrl
from PySide6.QtGui import (
    QFont,
    QTextBlock,
    QTextCharFormat,
    QTextCursor,
    QTextDocument,
    QTextFormat,
    QTextListFormat,
    QTextTable,
    QTextTableCell,
)

from editor.document.direction import in_safe_order_at
from editor.document.edits.levels import Levels, levelled, with_levels
from editor.document.edits.passage import Passage
from editor.document.edits.structure import starts_paragraph
from editor.document.tables.sheet import check_size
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
    NUMBER,
    QUOTATION,
    RAISED,
    ROW,
    UNDERLINE,
    Token,
    clean,
)
from editor.ui.text.rich_text.visible_html import visible_html
from models.text.scripts import split_run

_LONGEST_TOLD = 200
_WRITTEN_NUMBER = re.compile(r"(\d{1,6})[.)]")
_WRITTEN_BULLETS = ("•", "·", "o", "§", "-", "–")
_LEAST_INDENT = 30
_LEVELS = {
    QTextCharFormat.VerticalAlignment.AlignSuperScript: RAISED,
    QTextCharFormat.VerticalAlignment.AlignSubScript: LOWERED,
}
_NEW_LINE = Token(BREAK, tags=(LINE,))


class _Inert(QTextDocument):
    def loadResource(self, kind: int, name: QUrl | str) -> Any:
        """Pasted HTML reads no pictures or style sheets."""
        return None


def from_html(html: str, plain: str) -> tuple[Passage, str] | None:
    """With a word on what could not be kept. None if the HTML does not give all the letters of `plain`."""
    try:
        visible, left_out = visible_html(html)
    except AssertionError:  # How Python's parser refuses a malformed declaration.
        return None
    document = _Inert()
    document.setHtml(visible)
    tokens, number, bullets = list[Token](), 0, 0
    for table, blocks in groupby(_blocks(document), _table_around):
        if table:
            follows_table = bool(tokens) and _ends_in_cell(tokens)
            tokens, number = [*tokens, *[Token(BREAK)] * follows_table, *_cells(table)], 0
            continue
        for block in blocks:
            if words := _words(block):
                opening = _opening(block, words, number, by_word="mso-list" in html)
                number = int(opening.value(NUMBER) or number + 1) if ITEM in opening.tags else 0
                tokens += [opening, *words]
                bullets += BULLET in opening.tags and block.text().startswith("o")
    text = _text_of(tokens)
    if not text.strip() or bullets + sum(map(str.isalpha, text + "".join(left_out))) < sum(map(str.isalpha, plain)):
        return None
    last = next(token for token in reversed(tokens) if starts_paragraph(token))
    if BREAK not in text:
        text = " " * plain.startswith(" ") + text + " " * plain.endswith(" ")
    passage = Passage(_closed_up(tokens), text, ends_paragraph=bool(last.tags) or plain.endswith(BREAK))
    told = shorten(", ".join(f"“{one}”" for one in left_out), _LONGEST_TOLD, placeholder="…")
    return passage, f"Struck-out or hidden text was not pasted: {told}" * bool(left_out)


def from_tabs(plain: str) -> Passage | None:
    """A table, if there are several lines with as many tabs each, and those do not merely indent or follow a number."""
    rows = [line.split("\t") for line in plain.rstrip("\r\n").splitlines()] if "\t" in plain else []
    if len(rows) < 2 or len({len(row) for row in rows}) > 1:
        return None
    if all(row[0].strip() in ("", *_WRITTEN_BULLETS) or _WRITTEN_NUMBER.fullmatch(row[0]) for row in rows):
        return None
    check_size(len(rows), len(rows[0]))
    tokens: list[Token] = []
    for row in rows:
        for column, given in enumerate(row):
            text = clean(in_safe_order_at(given, "", 0, 0))
            tokens += [Token(BREAK, tags=(CELL if column else ROW,)), *_tokens(text, [()] * len(text), [])]
    return Passage(_closed_up(tokens), _text_of(tokens), ends_paragraph=True)


def _closed_up(tokens: Sequence[Token]) -> tuple[Token, ...]:
    """With no blank before a break."""
    following = [*tokens[1:], Token("")]
    return tuple(t._replace(space="") if later.text == BREAK else t for t, later in zip(tokens, following, strict=True))


def _text_of(tokens: Sequence[Token]) -> str:
    return "".join(token.text + token.space for token in _closed_up(tokens))[1:].rstrip(" ") if tokens else ""


def _ends_in_cell(tokens: Sequence[Token]) -> bool:
    return bool({ROW, CELL} & set(next(token for token in reversed(tokens) if starts_paragraph(token)).tags))


def _blocks(document: QTextDocument, start: int = 0, stop: int | None = None) -> Iterator[QTextBlock]:
    block = document.findBlock(start)
    while block.isValid() and (stop is None or block.position() <= stop):
        yield block
        block = block.next()


def _table_around(block: QTextBlock) -> QTextTable | None:
    """The outermost. One of a single cell is only a frame, or a spreadsheet's way to give a value."""
    frame, found = QTextCursor(block).currentFrame(), None
    while frame is not None:
        found = frame if isinstance(frame, QTextTable) and frame.rows() * frame.columns() > 1 else found
        frame = frame.parentFrame()
    return found


def _cells(table: QTextTable) -> Iterator[Token]:
    """A merged cell's text goes into the first of its places, so that the others stay in their columns."""
    rows, columns = table.rows(), table.columns()
    check_size(rows, columns)
    places = ((row, column, table.cellAt(row, column)) for row, column in product(range(rows), range(columns)))
    cells = [
        _lines(table, cell) if (cell.row(), cell.column()) == (row, column) else [] for row, column, cell in places
    ]
    firsts = [word for cell in cells[:columns] for word in cell if word.is_word]
    has_header = table.format().headerRowCount() > 0 or (bool(firsts) and all(BOLD in word.tags for word in firsts))
    for place, words in enumerate(cells):
        heads = has_header and place < columns
        yield Token(BREAK, tags=(CELL,) if place % columns else (ROW, HEADING) if heads else (ROW,))
        yield from (word.with_value(BOLD, None) if heads else word for word in words)


def _lines(table: QTextTable, cell: QTextTableCell) -> list[Token]:
    blocks = _blocks(table.document(), cell.firstPosition(), cell.lastPosition()) if cell.isValid() else ()
    return [token for block in blocks if (words := _words(block)) for token in (_NEW_LINE, *words)][1:]


def _opening(block: QTextBlock, words: list[Token], previous: int, *, by_word: bool) -> Token:
    """Word writes a list's numbers and bullets into the text, and they are taken out of `words`."""
    number, style = None, block.blockFormat()
    if listed := block.textList():
        if listed.format().style() == QTextListFormat.Style.ListDecimal:
            number = listed.format().start() + listed.itemNumber(block)
        elif label := listed.itemText(block).strip(".") and listed.itemText(block):
            words.insert(0, Token(label, " "))
        else:
            return Token(BREAK, tags=(BULLET,))
    elif by_word and len(words) > 1 and (written := _WRITTEN_NUMBER.fullmatch(words[0].text)):
        number = int(written[1])
        del words[0]
    elif by_word and len(words) > 1 and words[0].text in _WRITTEN_BULLETS:
        del words[0]
        return Token(BREAK, tags=(BULLET,))
    if number is not None and number > 0:
        return Token(BREAK, tags=(ITEM,)).with_value(NUMBER, None if number == previous + 1 else str(number))
    if style.headingLevel():
        words[:] = [word.with_value(BOLD, None) for word in words]
        return Token(BREAK, tags=(HEADING,) if style.headingLevel() == 1 else (HEADING, MINOR))
    is_indented = min(style.leftMargin(), style.rightMargin()) >= _LEAST_INDENT
    return Token(BREAK, tags=(QUOTATION,) * (is_indented or style.hasProperty(QTextFormat.Property.BlockQuoteLevel)))


def _words(block: QTextBlock) -> list[Token]:
    text, looks, levels = "", list[tuple[str, ...]](), Levels()
    fragments, whole, done = block.begin(), block.text(), 0
    while not fragments.atEnd():
        style, given = fragments.fragment().charFormat(), fragments.fragment().text()
        part, level = (
            clean(in_safe_order_at(given, whole, done, done + len(given))),
            _LEVELS.get(style.verticalAlignment()),
        )
        done += len(given)
        text += levelled(part, level) if level else part
        has = {
            BOLD: style.fontWeight() >= QFont.Weight.DemiBold,
            ITALIC: style.fontItalic(),
            UNDERLINE: style.fontUnderline() and not style.isAnchor(),
        }
        looks += [tuple(look for look, present in has.items() if present)] * len(part)
        levels += [level] * len(part)
        fragments += 1
    return _tokens(text, looks, levels if any(levels) else [])


def _tokens(text: str, looks: Sequence[tuple[str, ...]], levels: Levels) -> list[Token]:
    """A word has the looks of its first letter."""
    tokens: list[Token] = []
    for run in re.finditer(r"[^ \n]+|\n", text.rstrip()):
        start = run.start()
        for word in split_run(run[0]):
            stop = start + len(word)
            token = _NEW_LINE if word == BREAK else Token(word, " " * (stop == run.end()), tags=looks[start])
            tokens += [with_levels(token, levels[start:stop]) if token.is_word else token] * bool(
                tokens or token.is_word
            )
            start = stop
    return tokens
