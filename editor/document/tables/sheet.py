"""Changes to a table's grid. None touches the spoken layer: deleted words leave their speech behind, as cut ones do."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import takewhile

from editor.document.document import Changes, Document
from editor.document.edits.structure import starts_paragraph
from editor.document.tables.grid import MOST_CELLS, MOST_COLUMNS, Table, opens_cell
from editor.document.tokens import BREAK, CELL, CUT, HEADING, ROW, SPEAKER, Token
from lattice.base.errors import RedraftError
from models.text.words import split_marks

Slot = tuple[int | None, Token]
"""A token with its segment. A new one has none, and joins the segment of the one before."""
Spot = tuple[int, int]
"""A segment, and a place among its tokens."""


@dataclass
class Box:
    """A cell."""

    opening: Slot = (None, Token(BREAK))
    body: list[Slot] = field(default_factory=list)
    deleted: bool = False

    @property
    def text(self) -> str:
        return "".join(token.text + token.space for _, token in self.body).strip()

    def clear(self) -> None:
        self.body = [(index, Token("", spoken=t.spoken, tags=(CUT,))) for index, t in self.body if t.spoken]


@dataclass
class Row:
    boxes: list[Box]
    header: bool = False


def empty_rows(count: int, columns: int) -> list[Row]:
    return [Row([Box() for _ in range(columns)]) for _ in range(count)]


def rows_of(slots: Iterable[Slot]) -> list[Row]:
    """For the tokens of one table. Short rows are padded."""
    rows: list[Row] = []
    for slot in slots:
        if not starts_paragraph(token := slot[1]):
            rows[-1].boxes[-1].body.append(slot)
        elif ROW in token.tags or not rows:
            rows.append(Row([Box(slot)], HEADING in token.tags))
        else:
            rows[-1].boxes.append(Box(slot))
    return padded(rows)


def padded(rows: list[Row], least: int = 0) -> list[Row]:
    columns = max(least, *(len(row.boxes) for row in rows))
    for row in rows:
        row.boxes += [Box() for _ in range(columns - len(row.boxes))]
    return rows


def check_size(rows: int, columns: int) -> None:
    if columns > MOST_COLUMNS or rows * columns > MOST_CELLS:
        raise RedraftError(f"A table can have up to {MOST_COLUMNS} columns and {MOST_CELLS:,} cells.")


def slots_of(rows: Iterable[Row], then: Slot | None = None) -> Iterator[Slot]:
    """Followed by the break `then`. A turn that began in a deleted cell begins at the next break."""
    turn = None
    for row in rows:
        tags: tuple[str, ...] = (ROW, HEADING) if row.header else (ROW,)
        for box in row.boxes:
            turn = box.opening[1].value(SPEAKER) or turn
            if not box.deleted:
                yield box.opening[0], Token(BREAK, tags=tags).with_value(SPEAKER, turn)
                tags, turn = (CELL,), None
            yield from box.body
    if then:
        yield then[0], then[1] if turn is None or then[1].value(SPEAKER) else then[1].with_value(SPEAKER, turn)


def spliced(document: Document, first: Spot, count: int, slots: Iterable[Slot]) -> Changes:
    """With `slots` in place of that many tokens from `first` on."""
    index, rows = first[0], dict[int, list[Token]]()
    tails, place = dict[int, tuple[Token, ...]](), first[1]
    while not rows or count:
        tokens = document.segments[index].tokens
        taken = min(count, len(tokens) - place)
        rows[index], tails[index] = list(tokens[:place]), tokens[place + taken :]
        index, place, count = index + 1, 0, count - taken
    index = first[0]
    for own, token in slots:
        index = index if own is None else own
        rows[index].append(token)
    return {i: document.segments[i]._replace(tokens=(*row, *tails[i])) for i, row in rows.items()}


def trimmed(slots: Sequence[Slot]) -> list[Slot]:
    """Without line breaks at either end, or a blank at the last."""
    words = [at for at, (_, token) in enumerate(slots) if token.is_word] or [-1]
    return [
        (index, token._replace(space="") if at == words[-1] else token)
        for at, (index, token) in enumerate(slots)
        if token.text != BREAK or words[0] < at < words[-1]
    ]


class Sheet:
    """A table, to be altered and then written back by `changes`."""

    def __init__(self, document: Document, table: Table) -> None:
        self._document, self._first = document, document.token_at(table.walls[0])
        self._opens_text = table.walls[0] < 0
        tokens = document.tokens_after(*self._first)
        own = list(takewhile(lambda cell: opens_cell(cell[2]) or not starts_paragraph(cell[2]), tokens))
        closing = next(document.tokens_after(own[-1][0], own[-1][1] + 1), None)
        self._closing: Slot = (closing[0], closing[2]) if closing else (None, Token(BREAK))
        self._count = len(own) + bool(closing)
        self.rows = rows_of((index, token) for index, _, token in own)

    @property
    def columns(self) -> int:
        return len(self.rows[0].boxes)

    def boxes(self, rows: range, columns: range) -> list[Box]:
        return [self.rows[row].boxes[column] for row in rows for column in columns]

    def insert_rows(self, at: int, count: int) -> None:
        check_size(len(self.rows) + count, self.columns)
        self.rows[at:at] = empty_rows(count, self.columns)

    def insert_columns(self, at: int, count: int) -> None:
        check_size(len(self.rows), self.columns + count)
        for row in self.rows:
            row.boxes[at:at] = [Box() for _ in range(count)]

    def delete(self, rows: range, columns: range) -> None:
        """Whole rows or whole columns."""
        for box in self.boxes(rows, columns):
            box.clear()
            box.deleted = True

    def fill(self, top: int, left: int, rows: Sequence[Row]) -> int:
        """Rightwards and downwards, growing as needed. Returns how many cells had other text."""
        height, width = top + len(rows), left + len(rows[0].boxes)
        self.insert_columns(self.columns, max(0, width - self.columns))
        self.insert_rows(len(self.rows), max(0, height - len(self.rows)))
        given, replaced = (box for row in rows for box in row.boxes), 0
        for box, new in zip(self.boxes(range(top, height), range(left, width)), given, strict=True):
            replaced += box.text not in ("", new.text)
            box.clear()
            box.body += new.body
        return replaced

    def changes(self) -> Changes:
        """The table gets the paragraph that it lacks at either end of the text."""
        lead: list[Slot] = [(None, Token(BREAK))] * self._opens_text
        return spliced(self._document, self._first, self._count, [*lead, *slots_of(self.rows, self._closing)])

    def as_text(self) -> Changes:
        """A paragraph for each row, with commas between its cells. A dash stands for an empty one before a full one."""
        slots: list[Slot] = []
        for row in self.rows:
            last = max((at for at, box in enumerate(row.boxes) if box.text), default=0)
            turns = [name for box in row.boxes if (name := box.opening[1].value(SPEAKER))]
            slots.append((row.boxes[0].opening[0], Token(BREAK).with_value(SPEAKER, turns[-1] if turns else None)))
            for at, box in enumerate(row.boxes):
                body = trimmed(box.body)
                if at < last:
                    body += [(None, Token("–"))] * (not box.text)
                    end = max(place for place, (_, token) in enumerate(body) if token.is_word)
                    word = body[end][1]
                    comma = "," * (not split_marks(word.text)[2].endswith((",", ":", ";")))
                    body[end] = body[end][0], word._replace(text=word.text + comma, space=" ")
                slots += body
        return spliced(self._document, self._first, self._count, [*slots, self._closing])
