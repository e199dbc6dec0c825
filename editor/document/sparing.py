"""Keeps an edit from taking structure or queries from words that it leaves standing."""

from __future__ import annotations

from editor.document.document import Changes, Document
from editor.document.structure import Cell, opening_at, speaker_at, with_tags, words_between
from editor.document.tokens import BREAK, HEADING, QUERY, SPEAKER, Token, queries_of
from models.text.words import split_marks


def with_structure_spared(before: Document, changes: Changes, start: int, stop: int, text: str) -> Changes:
    """`changes` put `text` in place of the running text from `start` to `stop`."""
    if BREAK in before.text[start:stop] or BREAK in text:
        changes = changes | _paragraphs(before, before.with_changes(changes), start, stop, text)
    return with_queries_spared(before, changes, start, stop, len(text))


def with_queries_spared(before: Document, changes: Changes, start: int, stop: int, length: int) -> Changes:
    """A query stays as long as a letter of its word does. `length` is that of the new text."""
    for index in list(changes):
        for token, begin in zip(before.segments[index].tokens, before.token_starts(index), strict=False):
            if not token.tags or not token.is_word or (asked := token.value(QUERY)) is None:
                continue
            opening, core, _ = split_marks(token.text)
            first, end = begin + len(opening), begin + len(opening) + len(core or token.text)
            notes = (one.value(QUERY) for state in changes.values() for one in state.tokens if one.tags)
            if (first < start or end > stop) and not any(note is not None and asked in note for note in notes):
                after, at = before.with_changes(changes), first if first < start else end - 1 + length - (stop - start)
                for cell in words_between(after, at, at + 1):
                    word = cell[2].with_value(QUERY, queries_of([cell[2], token]))
                    changes = changes | with_tags(after, [(cell, word)])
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
    return with_tags(after, [wanted] if wanted else [])
