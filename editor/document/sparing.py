"""Keeps an edit from taking structure or queries from words that it leaves standing."""

from __future__ import annotations

from editor.document.document import Changes, Document
from editor.document.structure import Cell, opening_at, retagged, speaker_at, words_between
from editor.document.tokens import BREAK, HEADING, QUERY, SPEAKER, Token, queries_of
from models.text.words import split_marks


def with_structure_spared(before: Document, changes: Changes, start: int, stop: int, text: str) -> Changes:
    """`changes` put `text` in place of the running text from `start` to `stop`."""
    if BREAK in before.text[start:stop] or BREAK in text:
        changes = changes | _paragraphs(before, before.with_changes(changes), start, stop, text)
    for caret, now in ((start, start), (stop, start + len(text))):
        for cell in _queried_and_spared(before, caret, start, stop):
            changes = changes | _query(before.with_changes(changes), cell[2], now, changes)
    return changes


def _paragraphs(before: Document, after: Document, start: int, stop: int, text: str) -> Changes:
    """A paragraph's kind and speaker are on the break before it, which an edit may take or put elsewhere."""
    old, new = opening_at(before, stop)[2], opening_at(after, start + len(text))
    removed, has_rest = before.text[start:stop], before.text[stop : stop + 1] not in ("", BREAK)
    opens = BREAK in text or before.text[start - 1 : start] in ("", BREAK)
    wanted: tuple[Cell, Token] | None = None
    if BREAK not in removed:
        wanted = (new, new[2].with_value(HEADING, "")) if has_rest and HEADING in old.tags else None
    elif opens and (has_rest or removed.endswith(BREAK)):
        speaker = speaker_at(before, stop)
        changes_turn = old.value(SPEAKER) or speaker != speaker_at(after, start + len(text))
        wanted = new, old.with_value(SPEAKER, speaker if changes_turn else new[2].value(SPEAKER))
    elif removed.rpartition(BREAK)[2].strip() or BREAK in removed.strip():
        # Taking only the break before a turn ends it. Taking some of its words leaves it the others.
        later = next((cell for cell in after.tokens_after(new[0], new[1] + 1) if cell[2].text == BREAK), None)
        speaker = speaker_at(before, stop)
        if later and later[2].value(SPEAKER) is None and speaker != speaker_at(after, start + len(text)):
            wanted = later, later[2].with_value(SPEAKER, speaker)
    if wanted is None:
        return {}
    cell, model = wanted
    return retagged(after, [cell], lambda token: token._replace(tags=model.tags))


def _queried_and_spared(document: Document, caret: int, start: int, stop: int) -> list[Cell]:
    """The queried word at one end of an edit, if some of its letters stay."""
    cells = [cell for cell in words_between(document, caret, caret) if cell[2].value(QUERY) is not None]
    for index, place, token in cells:
        opening, core, _ = split_marks(token.text)
        begin = document.token_starts(index)[place] + len(opening)
        if start <= begin and begin + len(core or token.text) <= stop:
            return []
    return cells


def _query(document: Document, queried: Token, caret: int, changes: Changes) -> Changes:
    asked = queried.value(QUERY) or ""
    notes = (token.value(QUERY) for index in changes for token in document.segments[index].tokens)
    if any(note is not None and asked in note for note in notes):
        return {}
    cells = words_between(document, caret, caret)
    return retagged(document, cells, lambda token: token.with_value(QUERY, queries_of([token, queried])))
