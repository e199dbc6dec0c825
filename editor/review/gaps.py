"""What lies between two words that stay, read across segments, and the passages that were moved between such gaps."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import takewhile
from typing import NamedTuple

from editor.document.document import Document
from editor.document.edits.structure import Cell, starts_paragraph
from editor.document.tables.grid import opens_cell
from editor.document.tables.sheet import Spot
from editor.document.tokens import BREAK
from editor.review.edits import Edit, after, cells_between


@dataclass(eq=False)
class Gap:
    edits: list[Edit]
    base: Document
    present: Document

    @cached_property
    def old(self) -> list[Cell]:
        first, last = self.edits[0], self.edits[-1]
        return _widened(self.base, (first.home, first.old_place), (last.home, last.old_place + len(last.old)))

    @cached_property
    def new(self) -> list[Cell]:
        return _widened(self.present, (self.edits[0].segment, self.edits[0].place), self.edits[-1].end)

    @property
    def spots(self) -> tuple[Spot, Spot]:
        """Where each side starts."""
        first = self.edits[0]
        return (
            self.old[0][:2] if self.old else (first.home, first.old_place),
            self.new[0][:2] if self.new else (first.segment, first.place),
        )


class Move(NamedTuple):
    source: Gap
    left: range
    """Among its old cells."""
    landing: Gap
    come: range

    @property
    def old(self) -> list[Cell]:
        return self.source.old[self.left.start : self.left.stop]

    @property
    def new(self) -> list[Cell]:
        return self.landing.new[self.come.start : self.come.stop]


def gaps_of(edits: Iterable[Edit], base: Document, present: Document) -> Iterator[Gap | Edit]:
    """An edit to a word that stays is passed on as it is."""
    own: list[Edit] = []
    for edit in edits:
        stays = bool(edit.aspects) and edit.new[0].is_word
        between = cells_between(present.segments, own[-1].end, (edit.segment, edit.place)) if own else ()
        if own and (stays or any(token.is_word for _, _, token in between)):
            yield Gap(own, base, present)
            own = []
        if stays:
            yield edit
        else:
            own.append(edit)
    if own:
        yield Gap(own, base, present)


def same_speech(old: Cell, new: Cell) -> bool:
    was, now = old[2].said, new[2].said
    if not (was and now) or _home(old) != _home(new):
        return False
    shared = min(was[-1].end, now[-1].end) - max(was[0].start, now[0].start)
    shorter = min(was[-1].end - was[0].start, now[-1].end - now[0].start)
    return 2 * shared > shorter > 0 or (shared >= 0 and shorter == 0 and old[2].text == new[2].text)


def moves_between(gaps: Sequence[Gap]) -> list[Move]:
    """Words are known again by their speech, so also where they have been corrected."""
    linked = (t.link for gap in gaps for edit in gap.edits for t in (*edit.old, *edit.new) if t.tags)
    homes = {link[0] for link in linked if link}
    gone = defaultdict[int, list[tuple[Gap, int]]](list)
    for gap in gaps if homes else ():
        for at, cell in enumerate(gap.old):
            if cell[2].is_word and _home(cell) in homes:
                gone[_home(cell)].append((gap, at))
    words = [move for gap in gaps for move in _moved_words(gap, gone)] if homes else []
    claimed = {move.source.old[at][:2] for move in words for at in move.left}
    moves: list[Move] = []
    taken: set[Spot] = set()
    for word in words:
        last = moves[-1] if moves and (moves[-1].source, moves[-1].landing) == (word.source, word.landing) else None
        between = word.source.old[last.left.stop : word.left.start] if last else []
        fresh = word.source.old[last.left.stop : word.left.stop] if last else word.old
        follows = last and word.left.start >= last.left.stop - 1 and claimed.isdisjoint(c[:2] for c in between)
        if last and follows and taken.isdisjoint(cell[:2] for cell in fresh):
            left = range(last.left.start, max(last.left.stop, word.left.stop))
            moves[-1] = last._replace(left=left, come=range(last.come.start, word.come.stop))
            taken.update(cell[:2] for cell in fresh)
        elif taken.isdisjoint(cell[:2] for cell in word.old):
            moves.append(word)
            taken.update(cell[:2] for cell in word.old)
    arrived = {cell[:2] for move in moves for cell in move.new}
    return [_with_paragraph(move, taken, arrived) for move in moves]


def _moved_words(landing: Gap, gone: defaultdict[int, list[tuple[Gap, int]]]) -> Iterator[Move]:
    for place, cell in enumerate(landing.new):
        found = [
            (gap, at)
            for gap, at in (gone[_home(cell)] if cell[2].is_word else ())
            if not (cell[2].spoken and gap.old[at][2].spoken) and same_speech(gap.old[at], cell)
            if gap is not landing or cell[2].spoken or gap.old[at][2].spoken
        ]
        if found:
            source, first = found[0]
            last = max(at for gap, at in found if gap is source)
            yield Move(source, range(first, last + 1), landing, range(place, place + 1))


def _with_paragraph(move: Move, taken: set[Spot], arrived: set[Spot]) -> Move:
    """Whole paragraphs take their break along, and with it their style."""
    left = _paragraphs(move.source.base, move.source.old, move.left, taken)
    come = _paragraphs(move.landing.present, move.landing.new, move.come, arrived)
    return move._replace(left=left, come=come) if left and come else move


def _paragraphs(document: Document, cells: list[Cell], own: range, others: set[Spot]) -> range | None:
    def is_free(cell: Cell) -> bool:
        return cell[2].text != BREAK and cell[:2] not in others

    start = own.start - len(list(takewhile(is_free, reversed(cells[: own.start])))) - 1
    stop = own.stop + len(list(takewhile(is_free, cells[own.stop :])))
    following = next((t for _, _, t in document.tokens_after(*after(cells[stop - 1])) if t.text), None)
    opens = start >= 0 and starts_paragraph(cells[start][2]) and not opens_cell(cells[start][2])
    return range(start, stop) if opens and (following is None or starts_paragraph(following)) else None


def _home(cell: Cell) -> int:
    return link[0] if (link := cell[2].link) else cell[0]


def _widened(document: Document, start: Spot, stop: Spot) -> list[Cell]:
    before, later = (
        list(takewhile(lambda cell: not cell[2].is_word, cells))
        for cells in (document.tokens_before(*start), document.tokens_after(*stop))
    )
    return [*reversed(before), *cells_between(document.segments, start, stop), *later]
