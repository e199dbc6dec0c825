"""Puts back what a change replaced: its words, their times and their tags."""

from __future__ import annotations

from editor.document.document import Changes, Document
from editor.document.edits.structure import retagged
from editor.document.tokens import QUERY, Token, queries_of, spoken_words
from editor.review.alignment import is_shown
from editor.review.changes import Change
from editor.review.edits import Edit


def reversal(document: Document, change: Change) -> Changes:
    """`change` must have been found in the document as it is now."""
    changes: Changes = {}
    for edit in reversed(change.edits):
        segment = changes.get(edit.segment, document.segments[edit.segment])
        restored = (_restyled(edit.new[0], edit.old[0]),) if edit.aspects else edit.old
        tokens = (*segment.tokens[: edit.place], *restored, *segment.tokens[edit.place + len(edit.new) :])
        was, now = ([word.word for word in spoken_words(row)] for row in (segment.tokens, tokens))
        settled, confirmed = min(segment.settled, len(now)), segment.confirmed and was == now
        changes[edit.segment] = segment._replace(tokens=tokens, settled=settled, confirmed=confirmed)
        if not edit.aspects and queries_of(edit.new) is not None:
            changes |= _queries_kept(document.with_changes(changes), edit)
    return changes


def _restyled(new: Token, old: Token) -> Token:
    tags = (*filter(is_shown, old.tags), *(tag for tag in new.tags if not is_shown(tag)))
    return new._replace(text=old.text, space=old.space, tags=tags)


def _queries_kept(document: Document, edit: Edit) -> Changes:
    """Only a person settles a query, so it passes to the last word put back, or else to the nearest."""
    end = edit.segment, edit.place + len(edit.old)
    later = (cell for cell in document.tokens_after(*end) if cell[2].is_word)
    nearest = next((cell for cell in document.tokens_before(*end) if cell[2].is_word), None) or next(later, None)
    cells = [nearest] if nearest else []
    return retagged(document, cells, lambda token: token.with_value(QUERY, queries_of([token, *edit.new])))
