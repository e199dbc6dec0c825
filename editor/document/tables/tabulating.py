"""Puts tables among the paragraphs: empty ones, pasted ones, and those made of words that are there already."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from enum import Enum, auto
from itertools import groupby, pairwise

from editor.document.document import Changes, Document
from editor.document.edits.levels import sliced
from editor.document.edits.passage import Passage, looks_only, travelling
from editor.document.edits.structure import paragraphs_between, position_of, speaker_at, starts_paragraph, style_of
from editor.document.tables.grid import opens_cell
from editor.document.tables.pairs import Reading, begins_pair, has_value, reading_of
from editor.document.tables.sheet import Box, Row, Slot, check_size, padded, rows_of, slots_of, spliced, trimmed
from editor.document.tokens import BREAK, CUT, LOOKS, QUERY, SPEAKER, Token
from lattice.base.errors import RedraftError
from models.text.language import Language
from models.text.words import bare, split_marks

_COMMAS, _SEMICOLONS, _COLONS, _STOPS = ",，、،", ";；؛", ":：", ".。"


class Split(Enum):
    """How words become cells."""

    PAIRS = auto()
    """A row for each name with its value."""
    ROWS = auto()
    """A row for each paragraph or line."""
    LIST = auto()
    """The items fill so many columns."""
    LIST_WITH_COMMAS = auto()
    """The same for items such as "Abbott, Ms Diane", which only lines and semicolons part."""

    @property
    def fills_columns(self) -> bool:
        return self in (Split.LIST, Split.LIST_WITH_COMMAS)


class Site:
    """A stretch of ordinary paragraphs, in whose place a table is to stand. It takes in the words that it touches."""

    def __init__(self, document: Document, start: int, stop: int) -> None:
        if document.table_at(start) or document.walls_between(start, stop, of_whole_tables=True):
            raise RedraftError("A table cannot go inside another.")
        cells = paragraphs_between(document, start, stop)
        self._document, self._first, self._count = document, cells[0][:2], len(cells)
        self._lead, self._own, self._rest = list[Slot](), list[Slot](), list[Slot]()
        position = begin = position_of(document, cells[0])
        side = self._lead
        for index, _, token in cells:
            if token.text and position >= stop:
                side = self._rest
            elif token.text and start < stop and position + len(token.text) > start:
                side = self._own
            side.append((index, token))
            position += len(token.text) + len(token.space)
        self._next = next(document.tokens_after(cells[-1][0], cells[-1][1] + 1), None)
        self._follows_paragraph = begin >= 0 and not document.table_at(begin)
        self._last_opening = next(token for _, _, token in reversed(cells) if starts_paragraph(token))
        self._speaker = speaker_at(document, stop)
        self.start = begin
        """Where the break before its first paragraph is."""

    def likely_split(self) -> Split:
        """Raises if the words can become no table."""
        if not any(token.is_word for _, token in self._own):
            raise RedraftError("Select the words that are to become a table.")
        if any(token.text == BREAK and token.value(SPEAKER) for _, token in self._own):
            raise RedraftError("A table cannot reach across speakers' turns. Select within one turn.")
        rows = [len(row.boxes) for row in self._by_line()]
        if len(rows) > 1 and min(rows) > 1 and any(map(_has_value, self._items(""))) and len(set(rows)) == 1:
            return Split.ROWS
        items = self._items(_COMMAS + _SEMICOLONS + _STOPS)
        if 2 * sum(map(_has_value, items)) > len(items):
            return Split.PAIRS
        names = self._items(_SEMICOLONS)
        is_apart = len(names) > 1 and len(self._items(_COMMAS + _SEMICOLONS)) <= 2 * len(names)
        return Split.LIST_WITH_COMMAS if is_apart else Split.LIST

    def rows(
        self,
        split: Split,
        columns: int,
        *,
        at_and: bool = True,
        downwards: bool = False,
        name_lengths: Mapping[int, int] | None = None,
    ) -> list[Row]:
        """Only the marks and the "and" at which it splits are dropped. `name_lengths` overrule rows' readings."""
        items = self._entries(split, at_and=at_and)
        if split is Split.ROWS:
            rows = self._by_line()
        elif split is Split.PAIRS:
            lengths = {row: reading_of(_words(item)).name_length for row, item in enumerate(items)}
            lengths.update(name_lengths or {})
            rows = [Row(list(map(_box, _pair(item, lengths[row])))) for row, item in enumerate(items)]
        else:
            items = self._down(items, columns) if downwards else items
            rows = [Row(list(map(_box, items[at : at + columns]))) for at in range(0, len(items), columns)]
        padded(rows, columns if split.fills_columns else 0)
        check_size(len(rows), len(rows[0].boxes))
        return rows

    def readings(self, *, at_and: bool) -> list[tuple[Reading, int]]:
        """For each row of names and values, with the number of its words."""
        return [(reading_of(words), len(words)) for words in map(_words, self._entries(Split.PAIRS, at_and=at_and))]

    def has_and(self, split: Split) -> bool:
        """Whether there is one at which it can split."""
        return split is not Split.ROWS and self._entries(split, at_and=True) != self._entries(split, at_and=False)

    def _entries(self, split: Split, *, at_and: bool) -> list[list[Slot]]:
        in_pairs = split is Split.PAIRS
        items = self._items(_SEMICOLONS + _COMMAS * (split is not Split.LIST_WITH_COMMAS) + _STOPS * in_pairs)
        if not at_and:
            return items
        whole = 0 if in_pairs else len(items) - 1
        return [*items[:whole], *(part for item in items[whole:] for part in _parted_at_and(item, in_pairs=in_pairs))]

    def _down(self, items: list[list[Slot]], columns: int) -> list[list[Slot]]:
        """Row by row, to be read down the columns. The words are moved, since their speech must keep its order."""
        full_rows, longer = divmod(len(items), columns)
        cells = []
        for at, here in enumerate(items):
            row, column = divmod(at, columns)
            item = items[column * full_rows + min(column, longer) + row]
            left = (_left_behind(slot) if _travels(slot[1]) else slot for slot in here)
            cells.append(here if item is here else [*self._moved(item), *left])
        return cells

    def _moved(self, item: Sequence[Slot]) -> Iterator[Slot]:
        for index, token in item:
            assert index is not None
            if _travels(token):
                tokens = self._document.segments[index].tokens
                place = next((at for at, one in enumerate(tokens) if one.said == token.said and one.text), 0)
                yield None, travelling(self._document, (index, place, token))

    def _by_line(self) -> list[Row]:
        return [Row(list(map(_box, _parted(line, _COMMAS + _SEMICOLONS + _COLONS)))) for line in self._items("")]

    def _items(self, marks: str) -> list[list[Slot]]:
        return _parted(self._own, marks)

    def tabled(self, rows: Sequence[Row]) -> Changes:
        return self._filled(list(slots_of(rows)))

    def pasted(self, passage: Passage, *, linked: bool) -> Changes:
        """For a passage of whole paragraphs or tables."""
        slots = list(_mended(arriving(passage, linked=linked)))
        first = slots[0][1]
        if passage.speaker not in ("", self._speaker) and not first.value(SPEAKER):
            opening = Token(BREAK) if opens_cell(first) else slots.pop(0)[1]
            slots.insert(0, (None, opening.with_value(SPEAKER, passage.speaker)))
        return self._filled(slots)

    def _filled(self, middle: list[Slot]) -> Changes:
        """`middle` starts with a break."""
        (home, opening), lead, rest = self._lead[0], trimmed(self._lead[1:]), self._rest
        first, turn = middle[0][1], opening.value(SPEAKER)
        if any(token.is_word for _, token in lead):
            slots = [(home, opening), *lead, *middle]
        elif opens_cell(first) and (turn or not self._follows_paragraph):
            slots = [(home, Token(BREAK).with_value(SPEAKER, turn)), *lead, *middle]
        else:
            slots = [(home, first.with_value(SPEAKER, first.value(SPEAKER) or turn)), *lead, *middle[1:]]
        breaks = [token for _, token in middle if starts_paragraph(token)]
        speaker = next(filter(None, (token.value(SPEAKER) for token in reversed(breaks))), self._speaker)
        resumed = self._speaker if speaker != self._speaker else None
        following, count = self._next, self._count
        if any(token.is_word for _, token in rest):
            style = tuple(sorted(style_of(self._last_opening)))
            slots += [(None, Token(BREAK, tags=style).with_value(SPEAKER, resumed)), *trimmed(rest)]
        elif following and not opens_cell(following[2]):
            index, _, token = following
            keeps = resumed is None or token.value(SPEAKER)
            slots += [*trimmed(rest), (index, token if keeps else token.with_value(SPEAKER, resumed))]
            count += 1
        else:
            slots += trimmed(rest)
            if opens_cell(breaks[-1]) or resumed is not None:
                slots.append((None, Token(BREAK).with_value(SPEAKER, resumed)))
        return spliced(self._document, self._first, count, slots)


def arriving(passage: Passage, *, linked: bool) -> list[Slot]:
    """Its tokens, starting with a break. Words that are not linked stand for no speech."""
    tokens = [Token(BREAK)] * (not starts_paragraph(passage.tokens[0])) + list(passage.tokens)
    if not linked:
        tokens = [
            looks_only(token)._replace(touched=True).with_value(QUERY, token.value(QUERY)) if token.is_word else token
            for token in tokens
            if token.text
        ]
    last = max(place for place, token in enumerate(tokens) if token.text)
    return [(None, token._replace(space="") if place == last else token) for place, token in enumerate(tokens)]


def _mended(slots: Sequence[Slot]) -> Iterator[Slot]:
    """With every row at its table's full width."""
    in_table = False

    def is_in_table(slot: Slot) -> bool:
        nonlocal in_table
        in_table = opens_cell(slot[1]) if starts_paragraph(slot[1]) else in_table
        return in_table

    for is_table, own in groupby(slots, is_in_table):
        if is_table:
            rows = rows_of(own)
            check_size(len(rows), len(rows[0].boxes))
            yield from slots_of(rows)
        else:
            yield from own


def _box(slots: Sequence[Slot]) -> Box:
    return Box(body=trimmed([slot for slot in slots if slot[1].text or slot[1].spoken or CUT not in slot[1].tags]))


def _parted(slots: Sequence[Slot], marks: str) -> list[list[Slot]]:
    """At breaks and after these marks, which go, as does the mark that ends a line. Each part has a word."""
    parts, ended = [list[Slot]()], False
    for index, token in slots:
        if token.text == BREAK:
            ended = ended or any(one.is_word for _, one in parts[-1])
            continue
        if ended and token.is_word:
            parts.append([])
        parts[-1].append((index, token))
        ended = _separator(token) in set(marks) if token.is_word else ended
    for part in parts:
        if words := [at for at, (_, token) in enumerate(part) if token.is_word]:
            index, last = part[words[-1]]
            if marks and _separator(last):
                part[words[-1]] = index, sliced(last, 0, -1)
    return parts


def _separator(word: Token) -> str:
    """The mark after it, unless that is an abbreviation's own stop or stands alone."""
    _, core, closing = split_marks(word.text)
    mark = closing[-1:] if core and closing[-1:] in _COMMAS + _SEMICOLONS + _COLONS + _STOPS else ""
    short = ("." in core and not core[-1].isdigit()) or bare(core) in Language.named("en").abbreviations
    return "" if closing.endswith("..") or (closing == "." and short) else mark


def _words(item: Sequence[Slot]) -> list[str]:
    return [token.text for _, token in item if token.is_word]


def _has_value(item: Sequence[Slot]) -> bool:
    return has_value(_words(item))


def _pair(item: Sequence[Slot], name_length: int) -> list[list[Slot]]:
    at = [*(at for at, (_, token) in enumerate(item) if token.is_word), len(item)][name_length]
    return [[slot for part in _parted(item[:at], _COLONS) for slot in part], list(item[at:])]


def _parted_at_and(item: list[Slot], *, in_pairs: bool) -> Iterator[list[Slot]]:
    """Between two results, or else before the last of a list. The word goes as a comma would, and its speech stays."""
    places = [at for at, (_, token) in enumerate(item) if token.text.lower() == "and" and set(token.tags) <= set(LOOKS)]
    start = 0
    for at, following in pairwise([*(places if in_pairs else places[-1:]), len(item)]):
        before, after = _words(item[start:at]), _words(item[at + 1 : following])
        is_between = (not before or has_value(before)) and begins_pair(after)
        if after and (is_between or not in_pairs):
            if before:
                yield item[start:at]
                start = at
            item = [*item[:at], _left_behind(item[at]), *item[at + 1 :]]
    yield item[start:]


def _travels(token: Token) -> bool:
    """Words that the draft left out go along where they matter to the typist."""
    return bool(token.text or (token.tags and CUT not in token.tags))


def _left_behind(slot: Slot) -> Slot:
    return slot[0], Token("", spoken=slot[1].spoken, tags=(CUT,))
