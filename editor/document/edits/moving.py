"""Cuts and pastes passages.

Moving is an edit, so the spoken layer stays as it is: the words' speech remains in its segment, left out, and each
written word takes a link to it along.
"""

from __future__ import annotations

from itertools import accumulate
from typing import NamedTuple

from editor.document.document import Changes, Document
from editor.document.edits.levels import has_levels, noted_levels, reworded, sliced, with_levels
from editor.document.edits.passage import Passage, covered, looks_only
from editor.document.edits.revising import Speak, retyped
from editor.document.edits.sparing import as_lines
from editor.document.edits.structure import (
    Cell,
    opening_at,
    paragraph_at,
    position_of,
    speaker_at,
    starts_paragraph,
    with_tags,
    words_between,
)
from editor.document.tokens import (
    BREAK,
    CHECKED,
    CUT,
    LINE,
    LOOKS,
    MARKED,
    NUMBER,
    QUERY,
    SPEAKER,
    Token,
    queries_of,
)
from models.text.scripts import blank_between, is_unspaced, may_touch, split_run
from models.text.words import bare, split_marks


class Pasted(NamedTuple):
    changes: Changes
    start: int
    stop: int


class _Shape(NamedTuple):
    """How a passage joins the paragraph that it is put into."""

    tokens: list[Token]
    """With the breaks that keep its own paragraphs apart from the text on either side."""
    opening: Token | None
    """For that paragraph, where the passage comes first in it."""


def cut(document: Document, start: int, stop: int, speak: Speak) -> Changes:
    rows: dict[int, list[Token]] = {}
    for (index, place, token), _, own in reversed(list(covered(document, start, stop))):
        if own and token.text != BREAK:
            row = rows.setdefault(index, list(document.segments[index].tokens))
            left = [Token("", spoken=token.spoken, tags=(CUT,))] * bool(token.spoken)
            row[place : place + 1] = [looks_only(token)] * bool(token.text) + left
    changes = {index: document.segments[index]._replace(tokens=tuple(row)) for index, row in rows.items()}
    return changes | retyped(document.with_changes(changes), start, stop, _divider(document, start, stop), speak)


def _divider(document: Document, start: int, stop: int) -> str:
    """What must stay of a cut, lest two words run together, or one speaker's words join another's."""
    text = document.text
    if document.walls_between(start, stop):
        return ""
    if document.walls_between(start, stop, of_whole_tables=True) and not _is_edge(text, start - 1):
        return BREAK * (not _is_edge(text, stop))
    if _is_edge(text, start - 1) or _is_edge(text, stop) or not text[start:stop].strip():
        return ""
    if speaker_at(document, start) != speaker_at(document, stop):
        return BREAK
    edges = text[start] + text[stop - 1]
    joins = text[start - 1].strip() and text[stop].strip() and not edges.strip()
    # Without the ideograph between them, 2 and 5 would be 25.
    fuses = (
        is_unspaced(edges) and (text[start - 1] + text[stop]).isalnum() and not may_touch(text[start - 1], text[stop])
    )
    return min(edges) if joins else " " * fuses


def surplus_at(text: str, position: int) -> tuple[int, int]:
    """The blank or the empty paragraph that a cut has left over there, if any."""
    before, after = text[position - 1 : position], text[position : position + 1]
    if after in (" ", BREAK) and before in ("", after, BREAK):
        return position, position + 1
    return position - ((before == " " and not after.isalnum()) or (before == BREAK and not after)), position


def pasted(document: Document, position: int, passage: Passage) -> Pasted:
    """Puts the words in whole and spaced, with their links, and leaves the spoken layer alone."""
    index, place = document.token_at(position - 1)
    segment, begin = document.segments[index], document.token_starts(index)[place]
    host = segment.tokens[place]
    opening, core, _ = split_marks(host.text)
    if host.is_word and len(opening) < position - begin < len(opening + core):
        ends = accumulate(map(len, split_run(core)), initial=begin + len(opening))
        position = next(end for end in ends if end >= position)
    shape = _shaped(document, position, passage)
    left, right = _parted(host, position - begin)
    end = place + 1
    while not right.text and end < len(segment.tokens) and not segment.tokens[end].text and host.is_word:
        end += 1
    if not host.is_word and not _is_edge(document.text, position):  # A preamble stays in front.
        end = next((at for at in range(end, len(segment.tokens)) if segment.tokens[at].text), len(segment.tokens))
    following = next((token for _, _, token in document.tokens_after(index, place + 1) if token.text), Token(BREAK))
    row = _spaced([left, *segment.tokens[place + 1 : end], *shape.tokens], right, following, passage)
    tokens = (*segment.tokens[:place], *row, *segment.tokens[end:])
    changes = {index: segment._replace(tokens=tokens, confirmed=False)}
    written = "".join(token.text + token.space for token in row)
    first, last = (token.text for token in (passage.words[0], passage.words[-1]))
    start, stop = begin + written.index(first, len(left.text)), begin + len(written.rstrip(" ")) - len(right.text)
    stop = begin + written.rindex(last, 0, stop - begin) + len(last)
    return Pasted(_structured(document, changes, position, start, shape, passage), start, stop)


def typed_in(document: Document, start: int, stop: int, passage: Passage, speak: Speak) -> Pasted:
    """As if the typist had written the words, so that they can be a fix, and then given them their looks and flags."""
    body = "".join(token.text + token.space * bool(token.text) for token in passage.tokens).strip(" \n")
    shape = _shaped(document, start, passage, stop)
    lead, tail = (BREAK * (shape.tokens[at].text == BREAK) for at in (0, -1))
    lead = lead or " " * (passage.text.startswith(" ") and shape.opening is None)
    tail = tail or " " * passage.text.endswith(" ")
    words = {bare(word.text) for word in passage.words}
    changes = retyped(document, start, stop, lead + body + tail, speak, words.__contains__)
    after, span = document.with_changes(changes), (start + len(lead), start + len(lead + body))
    wanted: dict[tuple[int, int], tuple[Cell, Token]] = {}
    at = span[0]
    for model in passage.words:
        at = after.text.index(model.text, at) + len(model.text)
        for cell in words_between(after, at - len(model.text), at) if model.tags else ():
            token = _like(wanted.get(cell[:2], (cell, cell[2]))[1], model)
            if has_levels(model) and (offset := at - len(model.text) - position_of(after, cell)) >= 0:
                levels = noted_levels(token)
                levels[offset : offset + len(model.text)] = noted_levels(model)
                token = with_levels(token, levels[: len(token.text)])
            wanted[cell[:2]] = cell, token
    changes |= with_tags(after, list(wanted.values()))
    return Pasted(_structured(document, changes, stop, span[0], shape, passage), span[0], span[1] + len(tail))


def _like(token: Token, model: Token) -> Token:
    for tag in (*LOOKS, MARKED, CHECKED):
        token = token.with_value(tag, "") if tag in model.tags else token
    return token.with_value(QUERY, queries_of([token, model]))


def _is_edge(text: str, position: int) -> bool:
    """Whether a paragraph has no character there."""
    return not 0 <= position < len(text) or text[position] == BREAK


def _shaped(document: Document, start: int, passage: Passage, stop: int | None = None) -> _Shape:
    """A heading, a list entry or another speaker's paragraph never merges with the text that it lands in."""
    stop = start if stop is None else stop
    at_start, at_end = _is_edge(document.text, start - 1), _is_edge(document.text, stop)
    tokens, opening = list(passage.tokens), None
    while tokens[0].text == BREAK:
        opening = tokens.pop(0).with_value(LINE, None)
    lines = sum(LINE in token.tags for token in tokens)
    several, host_speaker = passage.text.count(BREAK) > lines, speaker_at(document, start)
    foreign = ((opening and opening.value(SPEAKER)) or passage.speaker) not in ("", host_speaker)
    if opening is None and several and (at_start or foreign):
        opening = Token(BREAK)
    apart = opening is not None and (
        passage.opens_structure or foreign or passage.text.startswith(BREAK) or (several and (at_start or at_end))
    )
    if not at_end and (apart or several):
        if passage.ends_paragraph or passage.last_speaker not in ("", host_speaker):
            tokens.append(Token(BREAK))
        elif at_start and (breaks := [at for at, token in enumerate(tokens) if starts_paragraph(token)]):
            # The last words join a paragraph that is otherwise whole, and it stays what it was.
            host, own = paragraph_at(document, stop)[2], tokens[breaks[-1]].value(SPEAKER)
            tokens[breaks[-1]] = tokens[breaks[-1]]._replace(tags=host.with_value(SPEAKER, own).tags)
    if apart and opening and not at_start:
        return _Shape([opening, *tokens], None)
    return _Shape(tokens, opening if apart else None)


def _parted(token: Token, offset: int) -> tuple[Token, Token]:
    """What stands before and after a place in a token. The part with the word itself keeps what belongs to it."""
    if offset >= len(token.text):
        blanks = offset - len(token.text)
        return token._replace(space=token.space[:blanks]), Token("", token.space[blanks:])
    before, after = token.text[:offset], token.text[offset:]
    if split_marks(before)[1] and split_marks(after)[1]:
        # A word of a script without spaces. Its speech stays whole, with the first part.
        return sliced(token, 0, offset)._replace(space=""), sliced(looks_only(token), offset)
    if split_marks(before)[1]:
        return sliced(token, 0, offset)._replace(space=""), Token(after, token.space)
    return Token(before), sliced(token, offset)


def _spaced(tokens: list[Token], right: Token, following: Token, passage: Passage) -> list[Token]:
    """Blanks between words as their scripts have them, and none before a closing mark or a break."""

    def blank(before: Token, after: Token, *, wanted: bool) -> str:
        if not (before.is_word and after.is_word):
            return ""
        return " " if wanted else blank_between(before.text, after.text)

    # The blank after the passage's last word goes along only if it was selected.
    closed = passage.text.endswith(" ") or bool(right.space and not right.text)
    row: list[Token] = []
    last = 0
    for count, token in enumerate([*tokens, *[right] * bool(right.text)]):
        before = row[last] if row else Token(BREAK)
        if not token.text:
            row.append(token)
            continue
        # Only at the two seams: inside the passage a dash may stand alone.
        seam = last == 0 or count == len(tokens)
        if seam and before.is_word and token.is_word and _is_bare_mark(token) and not split_marks(token.text)[0]:
            row[last] = before._replace(text=before.text + token.text, space=token.space)
            continue
        if seam and before.is_word and token.is_word and _is_bare_mark(before) and not before.space:
            row[last], token = Token(""), reworded(token, before.text + token.text)
        elif count == len(tokens):
            row[last] = before._replace(space=blank(before, token, wanted=closed))
        elif before.is_word:
            own = before.space * token.is_word
            opened = blank(before, token, wanted=passage.text.startswith(" ")) if seam else ""
            row[last] = before._replace(space=own or opened)
        last = len(row)
        row.append(token)
    if not right.text:
        row[last] = row[last]._replace(space=blank(row[last], following, wanted=closed))
    return [token for token in row if token != Token("")]


def _is_bare_mark(token: Token) -> bool:
    return not (split_marks(token.text)[1] or token.spoken or token.tags) and token.text not in "-–—•*/&"


def _structured(
    before: Document, changes: Changes, old_stop: int, start: int, shape: _Shape, passage: Passage
) -> Changes:
    """Gives each paragraph in and after the pasted words its own kind, and keeps every word with its speaker."""
    if before.table_at(old_stop):
        return as_lines(before, changes, old_stop)
    document = before.with_changes(changes)
    host, host_speaker = paragraph_at(before, old_stop)[2], speaker_at(before, old_stop)
    models = [token for token in shape.tokens if token.text == BREAK]
    if shape.tokens[-1].text == BREAK:
        # The rest of the paragraph goes on below. If that is all of it, it is still the same paragraph.
        models[-1] = host if _is_edge(before.text, old_stop - 1) else host.with_value(NUMBER, None)
        models[-1] = models[-1].with_value(SPEAKER, None)
    first = opening_at(document, start)
    opens = shape.opening is not None or shape.tokens[0].text == BREAK
    breaks = (cell for cell in document.tokens_after(first[0], first[1] + (not opens)) if cell[2].text == BREAK)
    current = speaker_at(document, start - 1) if opens and start else "" if opens else speaker_at(document, start)
    own, models = passage.speaker, [shape.opening, *models] if shape.opening else models
    wanted: list[tuple[Cell, Token]] = []
    for count, (model, cell) in enumerate(zip(models, breaks, strict=False), 1):
        stated = model.value(SPEAKER)
        own = own if stated is None else stated
        speaker = host_speaker if count == len(models) and shape.tokens[-1].text == BREAK else own or host_speaker
        wanted.append((cell, model.with_value(SPEAKER, speaker if stated or speaker != current else None)))
        current = speaker
    later = next(breaks, None) if current != host_speaker else None
    if later and later[2].value(SPEAKER) is None:
        wanted.append((later, later[2].with_value(SPEAKER, host_speaker)))
    return changes | with_tags(document, wanted)
