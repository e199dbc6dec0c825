"""Puts back what a change replaced: its words, their times and their tags."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence

from editor.document.document import Changes, Document
from editor.document.links import with_speech_fixed
from editor.document.tokens import BREAK, CUT, QUERY, Spoken, Token, queries_of, spoken_words
from editor.review.alignment import is_shown
from editor.review.changes import Change
from editor.review.edits import Edit
from lattice.base.errors import RedraftError
from models.text.scripts import blank_between


class _Slot:
    """A token on its way to a segment."""

    def __init__(self, index: int, token: Token, *, is_back: bool = False) -> None:
        self.index, self.token, self.is_back = index, token, is_back


def reversal(document: Document, change: Change) -> Changes:
    """`change` must have been found in the document as it is now."""
    if change.is_held:
        raise RedraftError("Later changes stand in this part of the table. Reverse those first.")
    indices = [index for edit in change.edits for index in (edit.segment, _destination(edit))]
    first = next((i for i, _, t in document.tokens_before(min(indices), 0) if t.is_word), 0)
    last = next((i for i, _, t in document.tokens_after(max(indices) + 1, 0) if t.is_word), len(document.segments) - 1)
    rows = {i: [_Slot(i, token) for token in document.segments[i].tokens] for i in range(first, last + 1)}
    seams, queried = list[_Slot](), list[tuple[_Slot, Edit]]()
    for edit in reversed(change.edits):
        restored = (_restyled(edit.new[0], edit.old[0]),) if edit.aspects else edit.restored
        own = [_Slot(_destination(edit), token, is_back=not edit.aspects) for token in restored]
        own += [_Slot(edit.segment, token) for token in edit.new if token.spoken and not token.text]
        seams += (ends := [_Slot(edit.segment, Token("")), _Slot(edit.segment, Token(""))])
        rows[edit.segment][edit.place : edit.end[1]] = [ends[0], *own, ends[1]]
        if not edit.aspects and edit.move is None and queries_of(edit.new) is not None:
            queried.append((ends[1], edit))
    slots = [slot for row in rows.values() for slot in row]
    for seam in seams if change.is_crowded else ():
        _space(slots, slots.index(seam))
    for seam, edit in queried:
        _keep_query(slots, slots.index(seam), edit)
    changes = _changes(document, rows.keys(), _in_order([s for s in slots if s.token != Token("")], opens=first == 0))
    return changes if change.is_move else with_speech_fixed(document, changes)


def _destination(edit: Edit) -> int:
    """Words that have speech of their own go back to the segment in which it lies."""
    return edit.home if edit.old and not edit.aspects and spoken_words(edit.restored) else edit.segment


def _restyled(new: Token, old: Token) -> Token:
    tags = (*filter(is_shown, old.tags), *(tag for tag in new.tags if not is_shown(tag)))
    return new._replace(text=old.text, space=old.space, tags=tags)


def _space(slots: Sequence[_Slot], at: int) -> None:
    """Where words meet that have not met before."""
    before = next((slot for slot in reversed(slots[:at]) if slot.token.text), None)
    following = next((slot.token for slot in slots[at:] if slot.token.text), Token(BREAK))
    if before and (word := before.token).is_word:
        blank = (word.space or blank_between(word.text, following.text)) if following.is_word else ""
        before.token = word._replace(space=blank)


def _keep_query(slots: Sequence[_Slot], at: int, edit: Edit) -> None:
    """Only a person settles a query, so it passes to the last word put back, or else to the nearest."""
    if nearest := next((slot for slot in (*reversed(slots[:at]), *slots[at:]) if slot.token.is_word), None):
        nearest.token = nearest.token.with_value(QUERY, queries_of([nearest.token, *edit.new]))


def _in_order(slots: list[_Slot], *, opens: bool) -> list[_Slot]:
    """Words that stayed keep their segments. What lies between two of them must lie between their segments."""
    written = [slot for slot in slots if slot.token.text]
    if opens and not (written and written[0].token.text == BREAK):
        written.insert(0, _Slot(0, Token(BREAK)))
        slots.insert(0, written[0])
    ceilings, firm, loose = [], 1 << 30, 1 << 30
    for slot in reversed(written):
        if slot.token.spoken:
            firm = firm if slot.is_back else slot.index
            loose = min(firm, slot.index)
        ceilings.append(firm if slot.token.spoken else loose)
    floor = 0
    for slot, ceiling in zip(written, reversed(ceilings), strict=True):
        floor = 0 if opens and slot is written[0] else max(floor, min(slot.index, ceiling))
        if floor != slot.index and slot.token.spoken:
            slots.append(_Slot(slot.index, Token("", spoken=slot.token.spoken, tags=(CUT,)), is_back=True))
            slot.token = slot.token.moved_from(slot.index, slot.token.spoken)
        slot.index = floor
    return slots


def _changes(document: Document, indices: Iterable[int], slots: list[_Slot]) -> Changes:
    rows = defaultdict[int, list[_Slot]](list)
    for slot in slots:
        rows[slot.index].append(slot)
    changes = Changes()
    for index in indices:
        segment, tokens = document.segments[index], _with_speech_once(rows[index])
        if tokens != segment.tokens:
            was, now = ([word.word for word in spoken_words(row)] for row in (segment.tokens, tokens))
            settled, confirmed = min(segment.settled, len(now)), segment.confirmed and was == now
            changes[index] = segment._replace(tokens=tokens, settled=settled, confirmed=confirmed)
    return changes


def _with_speech_once(slots: list[_Slot]) -> tuple[Token, ...]:
    """Speech that was left behind gives way to the words that have come back. The rest keeps its order in time."""
    back = spoken_words(slot.token for slot in slots if slot.is_back)
    if not back:
        return tuple(slot.token for slot in slots)

    def stays(word: Spoken) -> bool:
        return not any(one.start <= (word.start + word.end) / 2 <= one.end for one in back)

    tokens = []
    for slot in slots:
        if slot.is_back or slot.token.text or not slot.token.spoken:
            tokens.append(slot.token)
        elif kept := tuple(filter(stays, slot.token.spoken)):
            tokens.append(slot.token._replace(spoken=kept))
    if (starts := [word.start for word in spoken_words(tokens)]) != sorted(starts):
        unwritten = [token for token in tokens if token.spoken and not token.text]
        tokens = [token for token in tokens if token.text or not token.spoken]
        for token in unwritten:
            later = (at for at, one in enumerate(tokens) if one.spoken and one.spoken[0].start > token.spoken[0].start)
            tokens.insert(next(later, len(tokens)), token)
    return tuple(tokens)
