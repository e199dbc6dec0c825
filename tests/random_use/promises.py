"""What must hold after every step, worked out without the product's own comparisons."""

import re
from typing import NamedTuple

from PySide6.QtGui import QFont, QTextCursor
from rapidfuzz.distance import Postfix, Prefix

from editor.document.paragraphs import paragraphs_of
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
    MARKED,
    MINOR,
    QUERY,
    QUOTATION,
    RAISED,
    ROW,
    SPEAKER,
    UNDERLINE,
)
from editor.ui.text.text_styler import item_number, kind_of, speaker
from models.text.scripts import is_unspaced

_GOING_BACK = {"undo", "redo", "history", "reverse-change"}
FLAG_CHANGERS = _GOING_BACK | {"settle-flag", "turn-guess", "query", "drag"}
LOOK_CHANGERS = _GOING_BACK | {"turn-guess", "heading", "bold", "italic", "underline", "drag"}
GRID_CHANGERS = _GOING_BACK | {"paste", "drag", "table", "text-to-table", "table-to-text", "tab"}
GRID_CHANGERS |= {"row-above", "row-below", "column-before", "column-after"}
GRID_CHANGERS |= {"delete-row", "delete-column", "delete-table"}
_LETTERS = re.compile(r"\w(.*\w)?")


class State(NamedTuple):
    text: str
    words: list
    """Each token's start and the token."""
    selection: tuple[int, int]

    @classmethod
    def of(cls, page):
        words, position = [], -1
        for segment in page.job.document.segments:
            for token in segment.tokens:
                words.append((position, token))
                position += len(token.text) + len(token.space)
        return cls(page.job.document.text, words, page.binding.selection)

    @property
    def tables(self):
        """For each, its rows of cells, each with its start and end."""
        breaks = [(at, token) for at, token in self.words if token.text == BREAK and LINE not in token.tags]
        tables, in_table = [], False
        for (at, token), end in zip(breaks, [*(at for at, _ in breaks[1:]), len(self.text)], strict=True):
            if ROW in token.tags:
                tables += [[]] * (not in_table)
                tables[-1].append([(at + 1, end)])
            elif CELL in token.tags:
                assert in_table, "a cell stands in no row"
                tables[-1][-1].append((at + 1, end))
            in_table = ROW in token.tags or CELL in token.tags
        return tables

    @property
    def queries(self):
        return [query for _, token in self.words if token.tags and (query := token.value(QUERY)) is not None]


def check_view(page, state):
    """The view shows the job: its text, speakers, list numbers and looks."""
    document = page.view.document()
    assert re.sub("[\u2029\ufdd0\ufdd1]", "\n", document.toRawText()) == state.text
    check_tables(page, state)
    block, heading, minor, last = None, False, False, None
    opening, unnumbered = None, False
    numbers = iter(one.number for one in paragraphs_of(page.job.document.segments) if not one.cell)
    for start, token in state.words:
        assert token.text == BREAK or not set(token.text) & {" ", BREAK}, token
        assert token.text or not token.space, token
        if token.is_word and last and last.is_word and not last.space:
            assert is_unspaced(last.text + token.text) or not (last.text[-1] + token.text[0]).isalnum(), (last, token)
        if token.text == BREAK:
            block = block.next() if block else document.begin()
            kinds = {HEADING, ITEM, BULLET, QUOTATION, ROW, CELL, LINE}.intersection(token.tags)
            assert len(kinds) < 2 or kinds == {ROW, HEADING}, token
            assert kind_of(block) == min(kinds - {HEADING}, default=""), token
            assert speaker(block) == (token.value(SPEAKER) or "")
            if not kinds & {LINE, CELL}:
                heading, minor = HEADING in token.tags, MINOR in token.tags
            opening = opening if LINE in token.tags else block
            unnumbered = unnumbered or LINE not in token.tags
        elif token.text and unnumbered:
            unnumbered = False
            assert kind_of(opening) in (ROW, CELL) or item_number(opening) == next(numbers)
        if token.is_word and (token.tags or not last.is_word or last.tags):
            at = page.binding.to_view(start)
            style = page.view.cursor_over(at, page.binding.to_view(start + 1)).charFormat()
            bold = heading or HEADING in token.tags or BOLD in token.tags
            shown = style.fontWeight() == QFont.Weight.Bold, style.fontItalic(), style.fontUnderline()
            assert shown == (bold, minor or ITALIC in token.tags, UNDERLINE in token.tags), token
            places = [int(at) for level in (RAISED, LOWERED) for at in (token.value(level) or "").split(",") if at]
            assert all(at < len(token.text) and not token.text[at].isdigit() for at in places), token
        last = token if token.text else last


def check_tables(page, state):
    """Each is a rectangle between two paragraphs, and the view has its cells where the job has them."""
    assert len(page.view.document().rootFrame().childFrames()) == len(state.tables)
    for rows in state.tables:
        assert len({len(row) for row in rows}) == 1
        assert rows[0][0][0] > 0 and rows[-1][-1][1] < len(state.text)
        frame = QTextCursor(page.view.document().findBlock(page.binding.to_view(rows[0][0][0]))).currentTable()
        cells = [[frame.cellAt(row, column) for column in range(frame.columns())] for row in range(frame.rows())]
        to_job = page.binding.to_job
        assert [[(to_job(one.firstPosition()), to_job(one.lastPosition())) for one in row] for row in cells] == rows


def check_grids(before, after, done):
    """Only a command for that changes a grid. Otherwise a table goes only if it was selected whole."""
    if done & GRID_CHANGERS:
        return
    start, stop = before.selection
    was, now = ([(len(rows), len(rows[0])) for rows in state.tables] for state in (before, after))
    spared = [
        size for size, rows in zip(was, before.tables, strict=True) if start >= rows[0][0][0] or stop <= rows[-1][-1][1]
    ]
    assert now in (was, spared)


def check_flags(before, after, done):
    """`done` names the commands of the step. A flag or a look goes only with its word, or by its own command."""
    if "drag" in done:
        assert all(any(query in one for one in after.queries) for query in before.queries)
        cuts_words = any(re.fullmatch(r"\S\S", before.text[at - 1 : at + 1]) for at in before.selection)
        assert _marks(before) <= _marks(after) or _passed(after) > _passed(before) or cuts_words
    start, stop = _changed(before, after)
    shift, now = len(after.text) - len(before.text), {at: token for at, token in after.words if token.is_word}
    if done == {"paste"} and before.selection[0] == before.selection[1]:
        was, speakers = _speakers(before), _speakers(after)
        spared = (at for at, token in before.words if token.is_word and (at + len(token.text) < start or at > stop))
        assert all(was[at] == speakers[at + shift * (at > stop)] for at in spared), "a paste changed who speaks"
    kept = (() if done & FLAG_CHANGERS else (MARKED,)) + (
        () if done & LOOK_CHANGERS else (HEADING, BOLD, ITALIC, UNDERLINE)
    )
    for at, token in before.words:
        if not token.tags or not token.is_word:
            continue
        letters = _LETTERS.search(token.text)
        first, last = (at + offset for offset in (letters.span() if letters else (0, len(token.text))))
        # Of a word that has no letters, it is not clear what must go for it to be deleted.
        deleted = (start <= first and last <= stop) if letters else (start < last and first < stop)
        if (query := token.value(QUERY)) and not done & FLAG_CHANGERS and not deleted:
            assert any(query in one for one in after.queries), f"the query on {token.text} has vanished"
        # An accepted reading may repeat words that were there. Typing is worked out again while it goes on.
        replaced = done & {"accept", "accept-all", "alternatives"} or (token.touched and "typing" in done)
        if not replaced and (at + len(token.text) < start or at > stop):
            same = now[at + shift * (at > stop)]
            assert all(tag in same.tags for tag in kept if tag in token.tags), (token, same)


def described(before, after):
    start, stop = _changed(before, after)
    ends = stop, stop + len(after.text) - len(before.text)
    rows = (
        [
            (token.text + token.space, *(tag[:12] for tag in token.tags))
            for at, token in state.words
            if token.text and start - 15 < at < min(end + 15, start + 200)
        ]
        for state, end in zip((before, after), ends, strict=True)
    )
    return "With {} selected,\n{}\nbecame\n{}".format(before.selection, *rows)


def _changed(before, after):
    """All of the old text that the step may have touched."""
    old, new = before.text, after.text
    head, tail = Prefix.similarity(old, new), Postfix.similarity(old, new)
    shorter = min(len(old), len(new))
    edges = [] if old == new else [min(head, shorter - tail), len(old) - min(tail, shorter - head)]
    edges += before.selection
    return min(edges), max(edges)


def _speakers(state):
    found, turn = {}, ""
    for at, token in state.words:
        turn = turn if token.value(SPEAKER) is None else token.value(SPEAKER)
        found[at] = turn
    return found


def _marks(state):
    return sum(MARKED in token.tags for _, token in state.words)


def _passed(state):
    return sum("checked" in token.tags for _, token in state.words)
