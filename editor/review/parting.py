"""Parts each gap into edits that can be reversed alone.

Segments know nothing of paragraphs, so the breaks are paired anew, each by the words that it opens. The ends of a
move and a table's walls are edits of their own. A moved passage is compared with what it was, like any other text.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from editor.document.edits.structure import Cell
from editor.document.tables.grid import opens_cell
from editor.document.tables.sheet import Spot
from editor.document.tokens import BREAK, CELL, CUT, LINE, MOVED, Token
from editor.review.alignment import Key, Pair, face, paired
from editor.review.credits import Credits
from editor.review.edits import Edit, after, alteration, replacement, replacements
from editor.review.gaps import Gap, Move, same_speech
from editor.review.trail import CARRYING, REVERSE, Acts, in_order
from models.text.words import bare

_WALL = -1


class _Run(NamedTuple):
    kind: int | None
    """A move's number, or `_WALL`, or None for other text."""
    cells: list[Cell]


class Parter:
    def __init__(self, credits: Credits, moves: Sequence[Move]) -> None:
        self._credits, self._moves = credits, moves
        self._ends = {gap for move in moves for gap in (move.source, move.landing)}
        self._left = {cell[:2]: number for number, move in enumerate(moves) for cell in move.old}
        self._come = {cell[:2]: number for number, move in enumerate(moves) for cell in move.new}

    def edits_of(self, gap: Gap) -> list[Edit]:
        breaking = [edit for edit in gap.edits if any(token.text == BREAK for token in (*edit.old, *edit.new))]
        acts = in_order(act for edit in gap.edits for act in edit.acts)
        is_plain = gap.edits[0].segment == gap.edits[-1].segment and all(act.kind not in CARRYING for act in acts)
        if is_plain and not breaking and gap not in self._ends:
            return gap.edits
        acts = in_order(act for edit in breaking if not edit.aspects for act in edit.acts[:1]) or acts
        was, now = _openings(gap.old, self._left), _openings(gap.new, self._come)
        keys: list[Key] = [lambda token: token.spoken[0].start if token.spoken else object(), _last, *_BREAK_KEYS]
        old_places, places = ([at for at, token in enumerate(side) if token.text] for side in (was, now))
        pairs = paired(was, now, old_places, places, keys)
        return list(self._around(list(pairs), gap.old, gap.new, gap.spots, acts, self._left, self._come))

    def edits_within(self, move: Move, *, with_blanks: bool) -> Iterator[Edit]:
        """A word that one of them puts back was spoken elsewhere, like its neighbours."""
        old, new = move.old, move.new
        guests = any(token.link for _, _, token in new)
        for edit in self._around(_pairs(move), old, new, (old[0][:2], new[0][:2]), self._carriers(move), {}, {}):
            if with_blanks or not edit.is_of_blanks:
                restored = (t.moved_from(edit.home, t.spoken) if guests and t.spoken else t for t in edit.restored)
                yield edit._replace(restored=tuple(restored))

    def _around(
        self,
        pairs: list[Pair],
        old: list[Cell],
        new: list[Cell],
        spots: tuple[Spot, Spot],
        acts: Acts,
        left: dict[Spot, int],
        come: dict[Spot, int],
    ) -> Iterator[Edit]:
        (old_spot, spot), done, written = spots, 0, 0
        for was, now in [*pairs, (len(old), len(new))]:
            news = _runs(new[written:now], come, walls=True)
            # The words of a deleted cell stay with its wall, since they have no place without it.
            olds = _runs(old[done:was], left, walls=any(token.is_word for _, _, token in new[written:now]))
            for gone, added in _merged(olds, news):
                if gone.kind not in (None, _WALL):
                    yield from self._source(gone.kind or 0, spot)
                elif added.kind not in (None, _WALL):
                    yield from self._landing(added.kind or 0, old_spot)
                else:
                    yield from replacements(self._credits, gone.cells, added.cells, old_spot, spot, acts)
                old_spot = after(gone.cells[-1]) if gone.cells else old_spot
                spot = after(added.cells[-1]) if added.cells else spot
            if was < len(old):
                yield from alteration(self._credits, old[was], new[now], acts)
                old_spot, spot, done, written = after(old[was]), after(new[now]), was + 1, now + 1

    def _source(self, number: int, spot: Spot) -> Iterator[Edit]:
        """A reversal brings the words back as they now are, each to the segment of the word that it was."""
        move = self._moves[number]
        old, sources = move.old, {now: was for was, now in _pairs(move)}
        homes, source = dict[int, list[Token]](), old[0]
        for at, cell in enumerate(move.new):
            later = (one for one in old if one[:2] >= source[:2] and same_speech(one, cell))
            source = max(source, old[sources[at]] if at in sources else next(later, source), key=lambda one: one[:2])
            token, link = cell[2], cell[2].link
            if link and link[0] == source[0] and not source[2].link:
                token = token._replace(spoken=link[1]).with_value(MOVED, None)
            elif token.spoken:
                token = token.moved_from(cell[0], token.spoken)
            if cell[2].text or link:
                homes.setdefault(source[0], []).append(token)
        for edit in replacement(self._credits, old, [], old[0][:2], spot, self._carriers(move)):
            yield edit._replace(restored=tuple(homes.get(edit.home, ())), move=number, removers=edit.acts[-1:])

    def _landing(self, number: int, old_spot: Spot) -> Iterator[Edit]:
        move = self._moves[number]
        for edit in replacement(self._credits, [], move.new, old_spot, move.new[0][:2], self._carriers(move)):
            speech = (Token("", spoken=t.spoken, tags=(CUT,)) for t in edit.new if t.text and t.spoken)
            yield edit._replace(restored=tuple(speech), move=number, writers=edit.acts[-1:])

    def _carriers(self, move: Move) -> Acts:
        trails = self._credits.trails
        acts = [act for index, at, token in move.old if token.is_word for act in trails[index].removers[at][-1:]]
        acts += [act for index, at, token in move.new if token.is_word for act in trails[index].arrival(at)]
        carrying = [act for act in acts if act.kind in CARRYING]
        return in_order([act for act in carrying if act.kind != REVERSE] or carrying or acts)


_END = "(end)"
_BREAK_KEYS: list[Key] = [face, lambda token: (LINE in token.tags, CELL in token.tags), lambda token: BREAK]


def _openings(cells: list[Cell], moved: dict[Spot, int]) -> list[Token]:
    """The breaks, each with the speech of its first word. The one that opens the text after the gap is marked."""
    tokens = [Token("")] * len(cells)
    first, is_last = Token(""), True
    for at, cell in reversed(list(enumerate(cells))):
        if (token := cell[2]).text == BREAK and cell[:2] not in moved:
            is_mark = is_last and LINE not in token.tags
            tokens[at] = token._replace(spoken=first.spoken, tags=token.tags + (_END,) * is_mark)
            first, is_last = Token(""), is_last and not is_mark
        elif token.spoken and token.text and token.spoken[-1].end > token.spoken[0].start and cell[:2] not in moved:
            first = token
    return tokens


def _last(token: Token) -> Hashable:
    return CELL in token.tags if _END in token.tags else object()


def _pairs(move: Move) -> list[Pair]:
    old, new = ([token for _, _, token in cells] for cells in (move.old, move.new))
    opens = int(old[0].text == new[0].text == BREAK)
    was, now = ([at for at in range(opens, len(side)) if side[at].text] for side in (old, new))
    keys: list[Key] = [
        lambda token: (bare(token.text), token.said) if token.said else object(),
        face,
        lambda token: bare(token.text) or token.text,
    ]
    return [(0, 0)] * opens + list(paired(old, new, was, now, keys))


def _runs(cells: list[Cell], moved: dict[Spot, int], *, walls: bool) -> list[_Run]:
    def kind(cell: Cell) -> int | None:
        return moved.get(cell[:2], _WALL if walls and opens_cell(cell[2]) else None)

    runs = [_Run(key, list(own)) for key, own in groupby(cells, kind)]
    return [one for run in runs for one in ([_Run(_WALL, [c]) for c in run.cells] if run.kind == _WALL else [run])]


def _merged(olds: list[_Run], news: list[_Run]) -> Iterator[tuple[_Run, _Run]]:
    """In one order. Words are set against those that have taken over their speech."""
    nothing, is_plain = _Run(None, []), all(run.kind is None for run in olds + news)
    while olds and news:
        old, new = olds[0], news[0]
        later = next((at for run in news[1:] if (at := _shared(old, run)) is not None), None)
        if is_plain or _shared(old, new) is not None:
            olds[:1] = [_Run(None, old.cells[later:])] if later else []
            yield _Run(None, old.cells[: later or None]), news.pop(0)
        elif later is not None or (all(_shared(run, new) is None for run in olds) and _comes_first(news, old)):
            yield nothing, news.pop(0)
        else:
            yield olds.pop(0), nothing
    yield from ((old, nothing) for old in olds)
    yield from ((nothing, new) for new in news)


def _shared(old: _Run, new: _Run) -> int | None:
    """The place of the first old token whose speech a new word has."""
    words = [cell for cell in new.cells if cell[2].text] if old.kind is new.kind is None else []
    return next((at for at, cell in enumerate(old.cells) if any(same_speech(cell, word) for word in words)), None)


def _comes_first(news: list[_Run], old: _Run) -> bool:
    def when(run: _Run) -> tuple[int, float]:
        words = (cell for cell in run.cells if cell[2].is_word)
        index, _, token = next(words, run.cells[0])
        return index, token.spoken[0].start if token.spoken else 0.0

    if news[0].kind == _WALL:  # Deleted words have most likely left an empty cell.
        return len(news) > 1 and news[1].kind == _WALL and old.kind is None
    return when(news[0]) <= when(old)
