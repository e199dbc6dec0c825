"""Keeps an edit from taking structure or queries from words that it leaves standing."""

from __future__ import annotations

from editor.document.document import Changes, Document
from editor.document.edits.structure import (
    Cell,
    opening_at,
    paragraph_at,
    position_of,
    speaker_at,
    starts_paragraph,
    style_of,
    styled,
    with_tags,
    words_between,
)
from editor.document.tables.grid import opens_cell
from editor.document.tokens import BREAK, HEADING, LINE, QUERY, SPEAKER, Token, queries_of
from models.text.words import split_marks


def with_structure_spared(before: Document, changes: Changes, start: int, stop: int, text: str) -> Changes:
    """`changes` put `text` in place of the running text from `start` to `stop`."""
    if BREAK in before.text[start:stop] or BREAK in text:
        if before.table_at(start):
            changes = as_lines(before, changes, start)
        else:
            changes = changes | _paragraphs(before, before.with_changes(changes), start, stop, text)
            changes = changes | _lines_and_walls(before, before.with_changes(changes), start, stop, text)
    return with_queries_spared(before, changes, start, stop, len(text))


def as_lines(before: Document, changes: Changes, caret: int) -> Changes:
    """For changes within the caret's paragraph or cell. It stays one, and every break in it starts a new line."""
    after, opening = before.with_changes(changes), paragraph_at(before, caret)
    closing = next((c for c in before.tokens_after(opening[0], opening[1] + 1) if starts_paragraph(c[2])), None)
    start = position_of(before, opening)
    end = (position_of(before, closing) if closing else len(before.text)) + len(after.text) - len(before.text)
    wanted = [(_break_at(after, start), opening[2])]
    wanted += [(_break_at(after, at), Token(BREAK, tags=(LINE,))) for at in _breaks_in(after.text, start + 1, end)]
    wanted += [(_break_at(after, end), closing[2])] if closing else []
    return changes | with_tags(after, wanted)


def _breaks_in(text: str, start: int, stop: int) -> list[int]:
    """The one that opens the text is at -1."""
    return [at for at in range(start, min(stop, len(text))) if at < 0 or text[at] == BREAK]


def _break_at(document: Document, position: int) -> Cell:
    index, place = document.token_at(position)
    return index, place, document.segments[index].tokens[place]


def _is_inner(token: Token) -> bool:
    return LINE in token.tags or opens_cell(token)


def _lines_and_walls(before: Document, after: Document, start: int, stop: int, text: str) -> Changes:
    """Comparing tokens cannot tell one break from another. Those that start a line or a cell go by their places."""
    end = start + len(text)
    gone, typed = _breaks_in(before.text, start, stop), _breaks_in(after.text, start, end)
    pairs = [(at, end) for at in _breaks_in(before.text, stop, stop + 1)]
    # A line that is deleted with the break after it leaves its place to the paragraph that follows.
    lead = _breaks_in(before.text, start - 1, start)
    pairs += [(at, at) for at in lead if not gone or LINE not in _break_at(before, at)[2].tags]
    retyped = len(gone) == len(typed) and not before.walls_between(start, stop, of_whole_tables=True)
    pairs += zip(gone, typed, strict=True) if retyped else ()
    both = [(_break_at(after, now), _break_at(before, was)[2]) for was, now in pairs]
    wanted = [(cell, old) for cell, old in both if _is_inner(old) or _is_inner(cell[2])]
    style = style_of(paragraph_at(before, start)[2])
    has_rest = after.text[end : end + 1] not in ("", BREAK)
    following = Token(BREAK, tags=tuple(sorted(style)) if has_rest or HEADING not in style else ())
    wanted += [(cell, following) for at in typed if not retyped and _is_inner((cell := _break_at(after, at))[2])]
    return with_tags(after, wanted)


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
        style = style_of(paragraph_at(before, stop)[2])
        wanted = (new, styled(new[2], sorted(style))) if has_rest and HEADING in style else None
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
