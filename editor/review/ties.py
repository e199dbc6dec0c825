"""Places far apart that must be judged together, since reversing one alone would do harm. They go by number."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from editor.document.document import Document
from editor.document.tables.grid import Table, opens_cell
from editor.document.tokens import BREAK, CELL, LINE, ROW, Segment, Token
from editor.review.edits import Edit, Site

Tie = tuple[int, int]


def moves(sites: Sequence[Site]) -> Iterator[Tie]:
    """Half a move would lose its words or double them."""
    left = defaultdict[int, list[tuple[Token, int]]](list)
    for number, site in enumerate(sites):
        for home, token in _timed((edit.segment, edit.old) for edit in site if not edit.aspects):
            left[home].append((token, number))
    for number, site in enumerate(sites):
        for home, token in _timed((edit.segment, edit.new) for edit in site if not edit.aspects):
            middle = (token.said[0].start + token.said[-1].end) / 2
            for old, other in left[home]:
                if not (old.spoken and token.spoken) and old.said[0].start < middle < old.said[-1].end:
                    yield number, other


def frames(sites: Sequence[Site], base: Sequence[Segment], present: Sequence[Segment]) -> Iterator[Tie]:
    """A column that came or went in only some rows would put results under the wrong names. Whole rows stand alone."""
    breaking = {number: site for number, site in enumerate(sites) if _walls(site, old=True) or _walls(site, old=False)}
    if not any(opens_cell(token) for site in breaking.values() for edit in site for token in (*edit.old, *edit.new)):
        return
    for segments, old in ((base, True), (present, False)):
        document = Document((), segments)
        spans = {number: _span(document, site, old=old) for number, site in breaking.items()}
        for table in document.tables:
            own = [n for n, (start, stop) in spans.items() if start <= table.walls[-1] and table.walls[0] <= stop]
            if not all(_are_rows(_walls(sites[n], old=side), table) for n in own for side in (True, False)):
                yield from pairwise(own)


def joined(count: int, ties: Iterable[Tie]) -> list[list[int]]:
    """The numbers below `count`, in order, with those that are tied in one list."""
    leaders = list(range(count))

    def leader(number: int) -> int:
        while leaders[number] != number:
            number = leaders[number]
        return number

    for tie in ties:
        first, second = sorted(map(leader, tie))
        leaders[second] = first
    groups = defaultdict[int, list[int]](list)
    for number in range(count):
        groups[leader(number)].append(number)
    return list(groups.values())


def _timed(rows: Iterable[tuple[int, Sequence[Token]]]) -> Iterator[tuple[int, Token]]:
    """Words, each with the segment in which it was spoken."""
    for index, tokens in rows:
        yield from ((token.link[0] if token.link else index, token) for token in tokens if token.text and token.said)


def _walls(site: Site, *, old: bool) -> list[Token]:
    edits = (edit for edit in site if not edit.aspects or {ROW, CELL, LINE} & {*edit.aspects})
    return [t for edit in edits for t in (edit.old if old else edit.new) if t.text == BREAK and LINE not in t.tags]


def _span(document: Document, site: Site, *, old: bool) -> tuple[int, int]:
    def position(edit: Edit, *, end: bool) -> int:
        place, tokens = (edit.old_place, edit.old) if old else (edit.place, edit.new)
        return document.token_starts(edit.segment)[place + len(tokens) * end]

    return position(site[0], end=False), position(site[-1], end=True)


def _are_rows(walls: list[Token], table: Table) -> bool:
    return all(map(opens_cell, walls)) and len(walls) == table.columns * sum(ROW in wall.tags for wall in walls)
