"""A change in words."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, takewhile
from typing import NamedTuple

from editor.clock import day_and_time
from editor.document.document import Document
from editor.document.edits.structure import Cell
from editor.document.stages import HandOver, Stage
from editor.document.tokens import BREAK, CELL, LINE, LOWERED, RAISED, Token
from editor.document.turn import INHERITED
from editor.review.alignment import SHOWN_TAGS, aspects
from editor.review.changes import Change, telling_edits
from editor.review.edits import Edit, Site
from editor.review.trail import REDO, REVERSE, UNDO, UNKNOWN, Act

UNKNOWN_AUTHOR = "Unknown"
_CONTEXT_WORDS = 4
_HAND_OVERS = {
    Stage.TYPING: "Reopened",
    Stage.TYPED: "Sent for review",
    Stage.IN_REVIEW: "Review begun",
    Stage.RETURNED: "Sent back",
    Stage.FINISHED: "Finished",
}
_MANNERS = {
    "typing": "typed",
    "accept": "accepted a proposal",
    "choose": "chose an alternative",
    "turn": "turned a guess",
    "restore": "put back words left out",
    "cut": "cut",
    "paste": "pasted",
    "move": "moved",
    "format": "formatted",
    "table": "changed a table",
    "flag": "flagged",
    "replace": "replaced all",
    "version": "restored a version",
    INHERITED: "edited before a split or a join",
    REVERSE: "reversed a change",
    UNDO: "undid a step",
    REDO: "redid a step",
    UNKNOWN: "no record of how",
}


class Quotation(NamedTuple):
    before: str
    old: str
    """Empty also where only the look of the words has changed."""
    new: str
    after: str


def author_of(act: Act) -> str:
    return act.who or UNKNOWN_AUTHOR


def manner_of(act: Act) -> str:
    return _MANNERS.get(act.kind, "edited")


def counted(changes: Sequence[Change]) -> str:
    """Such as "3 changes, of which 1 could do harm (number)"."""
    grave = [change for change in changes if change.stakes]
    kinds = ", ".join(dict.fromkeys(kind for change in grave for kind in change.stakes))
    harm = f", of which {len(grave)} could do harm ({kinds})" if grave else ""
    return f"{len(changes)} change{'s' * (len(changes) != 1)}{harm}"


def hand_over_in_words(hand_over: HandOver) -> str:
    return f"{_HAND_OVERS[hand_over.stage]} by {hand_over.who}, {day_and_time(hand_over.time)}"


def quoted(document: Document, site: Site) -> Quotation:
    """With a few words on either side. Each part has its own blanks."""
    edits = telling_edits(site)
    shown = site[site.index(edits[0]) : site.index(edits[-1]) + 1]
    before = _before(document, edits[0].segment, edits[0].place)
    after = _text(_near(document.tokens_after(edits[-1].segment, edits[-1].place + len(edits[-1].new))))
    old, new = _text(t for edit in shown for t in edit.old), _text(t for edit in shown for t in edit.new)
    before += site[0].old[0].space[:1] if site[0] is not edits[0] and not before.endswith(" ") else ""
    return Quotation(before, "" if old.strip() == new.strip() else old, new, after)


def quoted_word(document: Document, cell: Cell) -> Quotation:
    index, place, word = cell
    after = _text(_near(document.tokens_after(index, place + 1)))
    return Quotation(_before(document, index, place), "", _text([word]), after)


def remarks_on(change: Change) -> list[str]:
    """What the words do not show."""
    if change.name:
        return [change.name]
    remarks = ["moved" if change.is_move else f"in {len(change.sites)} places"] * (len(change.sites) > 1)
    edits = [edit for site in change.sites for edit in telling_edits(site)]
    remarks += (remark for edit in edits if edit.aspects or not change.is_move for remark in _remarks(edit))
    return list(dict.fromkeys(remarks))


def _remarks(edit: Edit) -> Iterator[str]:
    if edit.is_of_blanks:
        yield "spacing"
    was, now = (_tags_of(tokens) for tokens in (edit.old, edit.new))
    for name, title in SHOWN_TAGS.items():
        old, new = was.get(name), now.get(name)
        if old == new:
            continue
        if (old or new) and name not in (RAISED, LOWERED):
            yield f"{title}: {old or 'none'} → {new or 'none'}"
        elif new is not None or edit.aspects:
            yield title if new is not None else f"no longer {title}"


def _tags_of(tokens: Iterable[Token]) -> dict[str, str]:
    return {name: value for token in tokens if token.tags for name, value in aspects(token).items()}


def _before(document: Document, index: int, place: int) -> str:
    return _text(reversed(_near(document.tokens_before(index, place))))


def _near(cells: Iterable[Cell]) -> list[Token]:
    written = (token for _, _, token in cells if token.text)
    return list(takewhile(lambda token: token.is_word or CELL in token.tags, islice(written, _CONTEXT_WORDS)))


def _text(tokens: Iterable[Token]) -> str:
    return "".join(_sign(token) if token.text == BREAK else token.text + token.space[:1] for token in tokens)


def _sign(opening: Token) -> str:
    return " ↵ " if LINE in opening.tags else " | " if CELL in opening.tags else " ¶ "
