"""Places far apart that must be judged together, since reversing one alone would do harm. They go by number."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from editor.document.document import Document
from editor.document.tables.grid import Table, opens_cell
from editor.document.tokens import BREAK, CELL, LINE, ROW, Token
from editor.review.edits import Edit, Site
from editor.review.trail import Act

Tie = tuple[int, int]


def moves(sites: Sequence[Site]) -> Iterator[Tie]:
    """Half a move would lose its words or double them."""
    ends = dict[int, int]()
    for number, site in enumerate(sites):
        yield from ((ends.setdefault(edit.move, number), number) for edit in site if edit.move is not None)


class Frames:
    """A column that came or went in only some rows would put results under the wrong names.

    Whole rows stand alone, and so does a column that was added last. What a later change has built on is `held`.
    """

    def __init__(self, sites: Sequence[Site], base: Document, present: Document) -> None:
        self._sites, self._present = sites, present
        self.ties, self.held = list[Tie](), set[int]()
        self.names = dict[int, str]()
        breaking = [n for n, site in enumerate(sites) if _walls(site, old=True) or _walls(site, old=False)]
        for document, old in ((base, True), (present, False)):
            spans = {n: _span(document, sites[n], old=old) for n in breaking} if document.tables else {}
            for table in document.tables:
                own = [n for n, (start, stop) in spans.items() if start <= table.walls[-1] and table.walls[0] <= stop]
                framing = [n for n in own if _frames(sites[n], old=True) or _frames(sites[n], old=False)]
                # A table needs a paragraph on either side, which comes and goes with it.
                steps = {sites[n][-1].acts[0] for n in framing}
                own = [n for n in own if n in framing or (sites[n][-1].acts[0] in steps and _is_bare(sites[n]))]
                has_lost = any(_frames(sites[n], old=True) for n in own)
                if old and not has_lost:
                    continue
                if not has_lost:
                    self._hold_filled(own, table)
                    own = self._without_additions(own, table)
                if not all(_are_rows(_walls(sites[n], old=side), table) for n in own for side in (True, False)):
                    self.ties += pairwise(own)

    def _cells(self, number: int, table: Table) -> list[int]:
        """Those that a site adds."""
        return [
            table.cell_at(self._present.token_starts(index)[place] + 1)
            for edit in self._sites[number]
            if not edit.aspects and edit.move is None
            for index, place, token in edit.new_cells
            if opens_cell(token) and table.holds(self._present.token_starts(index)[place] + 1)
        ]

    def _without_additions(self, own: list[int], table: Table) -> list[int]:
        steps = defaultdict[Act, list[int]](list)
        for number in own:
            steps[self._sites[number][-1].acts[0]].append(number)
        rows = {cell: row for row, cells in enumerate(table.rows) for cell in cells}
        widths, later = Counter(rows.values()), set[str]()
        for act in sorted(steps, reverse=True):
            numbers = steps[act]
            added = Counter(rows[cell] for number in numbers for cell in self._cells(number, table))
            walls = [_walls(self._sites[number], old=False) for number in numbers]
            if any(_walls(self._sites[n], old=True) for n in numbers) or sum(map(len, walls)) != added.total():
                break
            if all(added[row] == widths[row] for row in added) and len(added) < len(widths):
                name = "row"
            elif len(added) == len(widths) and len({*added.values()}) == 1 and len(widths - added) == len(widths):
                name = "column"
            else:
                break
            self.ties += pairwise(numbers)
            self.names |= dict.fromkeys(numbers, f"table {name} added")
            self.held.update(numbers if later - {name} else ())
            widths -= added
            later.add(name)
            own = [number for number in own if number not in numbers]
        self.held.update(own if later else ())
        return own

    def _hold_filled(self, own: list[int], table: Table) -> None:
        """Words typed into a new cell have nowhere to go without it."""
        typed = {
            (start, stop): site[0].acts[0]
            for site in self._sites
            if all(not any(t.text for t in e.old) and all(t.text != BREAK for t in e.new) for e in site)
            for start, stop in [_span(self._present, site, old=False)]
        }
        # Among empty cells it cannot be told which is the new one, so each column of the step counts.
        columns = defaultdict[Act, set[int]](set)
        places = {cell: (row, column) for row in table.rows for column, cell in enumerate(row)}
        added = [(n, self._sites[n][-1].acts[0], cell) for n in own if typed for cell in self._cells(n, table)]
        for _, made, cell in added:
            columns[made].add(places[cell][1])
        for number, made, cell in added:
            row = places[cell][0]
            if any(typed.get(table.span(row[at]), made) > made for at in columns[made] if at < len(row)):
                self.held.add(number)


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


def _is_bare(site: Site) -> bool:
    return not any(token.is_word for edit in site if not edit.aspects for token in (*edit.old, *edit.new))


def _frames(site: Site, *, old: bool) -> bool:
    return any(map(opens_cell, _walls(site, old=old)))


def _walls(site: Site, *, old: bool) -> list[Token]:
    edits = (edit for edit in site if edit.move is None and (not edit.aspects or {ROW, CELL, LINE} & {*edit.aspects}))
    return [t for edit in edits for t in (edit.old if old else edit.new) if t.text == BREAK and LINE not in t.tags]


def _span(document: Document, site: Site, *, old: bool) -> tuple[int, int]:
    def position(edit: Edit, *, end: bool) -> int:
        index, place, tokens = (edit.home, edit.old_place, edit.old) if old else (edit.segment, edit.place, edit.new)
        return document.token_starts(index)[place + len(tokens) * end]

    return position(site[0], end=False), position(site[-1], end=True)


def _are_rows(walls: list[Token], table: Table) -> bool:
    return all(map(opens_cell, walls)) and len(walls) == table.columns * sum(ROW in wall.tags for wall in walls)
