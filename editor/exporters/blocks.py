"""Paragraphs as runs of timed words, and the lists, tables and sections that they form."""

from __future__ import annotations

import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from editor.document.edits.levels import has_levels, level_of, levelled, noted_levels
from editor.document.paragraphs import Paragraph, TablePlace, gap_after, paragraphs_of
from editor.document.tokens import (
    BOLD,
    BREAK,
    CUT,
    HEADING,
    ITALIC,
    LOWERED,
    QUERY,
    RAISED,
    UNDERLINE,
    Placement,
    Segment,
    Token,
    clean,
    home_of,
)

SUPER, SUB = "sup", "sub"
_ELEMENTS = {RAISED: SUPER, LOWERED: SUB, None: ""}


class Stretch(NamedTuple):
    """Characters on one level. Raised and lowered ones are ordinary characters here, so the level must be written."""

    text: str
    level: str = ""
    """SUPER, SUB, or empty on the line."""


class Word(NamedTuple):
    text: str
    """With Unicode's own raised and lowered digits, so that it is right where a format has no levels."""
    recording: int
    start: float
    end: float
    space: str = " "
    """After it: one blank, none where the next word runs on, or a BREAK for each line break."""
    raised: tuple[int, ...] = ()
    """The places of letters."""
    lowered: tuple[int, ...] = ()

    @property
    def stretches(self) -> list[Stretch]:
        """Digits take a level just as letters do, or the two halves of HbA₁c's index would not match."""
        if not (self.raised or self.lowered) and levelled(self.text, None) == self.text:
            return [Stretch(self.text)]
        noted = dict.fromkeys(self.lowered, LOWERED) | dict.fromkeys(self.raised, RAISED)
        levels = (_ELEMENTS[level_of(letter) or noted.get(place)] for place, letter in enumerate(self.text))
        # A hyphen is too small to be seen as an exponent's sign.
        return _joined(map(Stretch, levelled(self.text.replace("⁻", "−").replace("₋", "−"), None), levels))


class Run(NamedTuple):
    """Neighbouring words of one line that look alike."""

    words: tuple[Word, ...]
    heading: bool
    """A heading that runs into its text."""
    bold: bool
    italic: bool
    query: str | None
    underline: bool = False

    @property
    def text(self) -> str:
        return self.written(lambda word: word.text)

    @property
    def stretches(self) -> list[Stretch]:
        return _joined([part for word in self.words for part in (*word.stretches, Stretch(word.space))][:-1])

    def written(self, form: Callable[[Word], str]) -> str:
        return "".join(form(word) + word.space for word in self.words[:-1]) + form(self.words[-1])


class Block(NamedTuple):
    """A paragraph or a cell. An empty cell has no runs, and nor has the line that `grouped` puts above a table."""

    runs: tuple[Run, ...]
    is_heading: bool = False
    number: int | None = None
    speaker: str | None = None
    """Set where a turn begins."""
    stamp: str = ""
    is_minor: bool = False
    """A heading of the second level."""
    is_bullet: bool = False
    is_quotation: bool = False
    cell: TablePlace | None = None

    @property
    def text(self) -> str:
        return self.written(lambda run: run.text)

    def written(self, form: Callable[[Run], str], *labels: str | None, blank: str = " ", new_line: str = BREAK) -> str:
        """Its runs in some format, after any labels. `blank` and `new_line` are how the format writes those."""
        parts = []
        for run in self.runs:
            space = run.words[-1].space
            parts += [form(run), blank if space == " " else new_line * len(space)]
        return blank.join(filter(None, (*labels, "".join(parts[:-1]))))

    @property
    def right_to_left(self) -> bool:
        return is_right_to_left(self.text)

    @property
    def stays_whole(self) -> bool:
        """An address or a signature is not parted by the end of a page."""
        return BREAK in (text := self.text) and is_short(text)

    @property
    def style_name(self) -> str:
        """As Word calls it. Empty for ordinary text."""
        if self.cell:
            return "Table Heading" if self.cell.header else "Table Text"
        if self.is_heading:
            return "Heading 2" if self.is_minor else "Heading 1"
        return "List Number" if self.number else "List Bullet" if self.is_bullet else "Quote" * self.is_quotation


class Section(NamedTuple):
    heading: Block
    """Without runs before the first heading."""
    blocks: list[Block]
    subsections: list[Section]

    @property
    def title(self) -> str:
        return one_line(self.heading.text)


def is_right_to_left(text: str) -> bool:
    """The first letter with a direction decides, as in Unicode's bidirectional algorithm."""
    return next((kind for kind in map(unicodedata.bidirectional, text) if kind in ("L", "R", "AL")), "L") != "L"


def is_short(text: str) -> bool:
    """Enough to be kept on one page, even in a narrow column."""
    return len(text) + 24 * text.count(BREAK) < 300


def timed_words(segment: Segment, index: int, placements: Sequence[Placement]) -> Iterator[Word]:
    """One for each written word. A word that stands for no speech lies at the end of the one before."""
    recording, end = placements[index].recording, placements[index].start
    for token in segment.tokens:
        start = end
        if (said := token.said) and CUT not in token.tags:
            recording, start, end = placements[home_of(token, index, placements)].recording, said[0].start, said[-1].end
        if token.is_word:
            levels = (_places(token, RAISED), _places(token, LOWERED)) if has_levels(token) else ((), ())
            yield Word(one_line(token.text), recording, start, end, token.space[:1], *levels)


def blocks_of(segments: Sequence[Segment], placements: Sequence[Placement]) -> list[Block]:
    supply = (word for index, segment in enumerate(segments) for word in timed_words(segment, index, placements))
    blocks, turn = [], None
    for paragraph in paragraphs_of(segments):
        heading = paragraph.is_heading and paragraph.number is None
        runs = _runs(paragraph, supply, heading)
        turn = turn if paragraph.speaker is None else one_line(paragraph.speaker)
        # Nobody says a heading, so a turn that starts on one passes to the text below it.
        if runs and heading:
            blocks.append(Block(runs, is_heading=True, is_minor=paragraph.is_minor))
        elif runs or paragraph.cell:
            block = Block(runs, number=paragraph.number, speaker=turn, cell=paragraph.cell)
            blocks.append(block._replace(is_bullet=paragraph.is_bullet, is_quotation=paragraph.is_quotation))
            turn = None
    return blocks


def grouped(blocks: Iterable[Block]) -> list[list[Block]]:
    """A list, a quotation's paragraphs or a table's cells are one group. Any other paragraph is a group by itself.

    The time and speaker with which a table starts get a line of their own above it.
    """
    groups: list[list[Block]] = []
    for block in blocks:
        if groups and _continues(block, groups[-1][-1]):
            groups[-1].append(block)
        elif block.cell and (block.speaker or block.stamp):
            groups += [[Block((), speaker=block.speaker, stamp=block.stamp)], [block._replace(speaker=None, stamp="")]]
        else:
            groups.append([block])
    return groups


def sections_of(blocks: Iterable[Block]) -> list[Section]:
    """A heading outside a list, table or quotation starts one, whether it has its own line or runs into its text."""
    sections = [Section(Block(()), [], [])]
    latest = sections[0]
    for block in blocks:
        for part in _parted_at_headings(block):
            if part.is_heading:
                latest = Section(part, [], [])
                (sections[-1].subsections if part.is_minor else sections).append(latest)
            else:
                latest.blocks.append(part)
    return sections if sections[0].blocks or sections[0].subsections or len(sections) == 1 else sections[1:]


def open_queries(blocks: Iterable[Block]) -> list[str]:
    """Each as the words in question and what is asked about them."""
    return [f"“{run.text}”: {run.query}" for block in blocks for run in block.runs if run.query]


def one_line(text: str) -> str:
    return " ".join(clean(text).split())


def _runs(paragraph: Paragraph, supply: Iterator[Word], is_heading: bool) -> tuple[Run, ...]:
    runs = []
    for (run_in, bold, italic, underline, query), tokens in groupby(paragraph.words, _look):
        lines: list[list[Word]] = [[]]
        for token, word in zip(tokens, supply, strict=False):
            if word.text:
                lines[-1].append(word._replace(space=gap_after(token)) if BREAK in token.space else word)
            if BREAK in token.space:
                lines.append([])
        runs += [Run(tuple(line), run_in and not is_heading, bold, italic, query, underline) for line in lines if line]
    return tuple(runs)


def _look(token: Token) -> tuple[bool, bool, bool, bool, str | None]:
    if not token.tags:
        return False, False, False, False, None
    asked = token.value(QUERY)
    query = None if asked is None else one_line(asked) or "Please check."
    return HEADING in token.tags, BOLD in token.tags, ITALIC in token.tags, UNDERLINE in token.tags, query


def _places(token: Token, tag: str) -> tuple[int, ...]:
    return tuple(place for place, level in enumerate(noted_levels(token)) if level == tag)


def _joined(stretches: Iterable[Stretch]) -> list[Stretch]:
    levels = groupby((stretch for stretch in stretches if stretch.text), lambda stretch: stretch.level)
    return [Stretch("".join(stretch.text for stretch in alike), level) for level, alike in levels]


def _continues(block: Block, before: Block) -> bool:
    if block.cell:
        return bool(before.cell) and not block.cell.starts_table
    if block.number:
        return before.number == block.number - 1
    return (block.is_bullet and before.is_bullet) or (block.is_quotation and before.is_quotation and not block.speaker)


def _parted_at_headings(block: Block) -> Iterator[Block]:
    if block.is_heading or block.number or block.is_bullet or block.is_quotation or block.cell:
        yield block
        return
    for heading, runs in groupby(block.runs, lambda run: run.heading):
        if heading:
            yield Block(tuple(run._replace(heading=False) for run in runs), is_heading=True)
        else:
            yield block._replace(runs=tuple(runs))
            block = Block(())
