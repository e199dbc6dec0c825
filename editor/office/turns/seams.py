"""The paragraph and the speaker at a turn's start.

A job must begin with a paragraph, and a reporter must see who speaks. So the first break of a turn is made up or added
to, and notes in a tag how it stood before. Joining takes back whatever the reporter has left as it was given. Two
halves of a paragraph become one again only while they are of one style, so that neither takes on the other's.
"""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import takewhile
from typing import NamedTuple

from editor.document.document import Document
from editor.document.edits.structure import Cell, is_unnamed, item_number, retagged
from editor.document.tokens import BREAK, CELL, ITEM, LINE, NUMBER, QUERY, ROW, SPEAKER, Segment, Token
from editor.office.turns.styles import (
    HEADINGS,
    TABLE,
    first_speech,
    is_other_table,
    style_before,
    style_from,
    style_name,
)
from editor.store.encoding import to_json
from editor.store.errors import NONSENSE
from models.text.scripts import is_unspaced
from models.text.words import ends_sentence

SEAM = "seam"
"""On a turn's first break, with a `Seam` as JSON."""


class Seam(NamedTuple):
    was: Token | None
    """The break that stood there in the sitting."""
    given: Token
    space: str
    """The blanks before it."""
    speaking: str | None
    """Who spoke before it."""
    styles: tuple[str, ...]
    """Of the paragraphs before and after it."""


def opened(state: Segment, sitting: Document, index: int) -> Segment:
    """A state of the segment with which a turn begins."""
    earlier = list(sitting.breaks_before(index, 0))
    speaker = next(filter(None, (token.value(SPEAKER) for token in earlier)), None)
    was = state.tokens[0] if state.tokens and state.tokens[0].text == BREAK else None
    given = was
    if given is None or LINE in given.tags:
        paragraph = next((token for token in earlier if LINE not in token.tags), Token(BREAK))
        given = Token(BREAK, tags=tuple(tag for tag in paragraph.tags if "=" not in tag))
    if CELL in given.tags:
        given = given.with_value(CELL, None).with_value(ROW, "")
    if ITEM in given.tags and given.value(NUMBER) is None:
        given = given.with_value(NUMBER, str((item_number(sitting, index, -1) or 0) + (given is was)))
    if given.value(SPEAKER) is None:
        given = given.with_value(SPEAKER, speaker)
    space = next((token.space for _, _, token in sitting.tokens_before(index, 0) if token.text), "")
    is_open = any(token.text == BREAK for token in sitting.segments[index].tokens[:1])
    styles = style_before(sitting, index), style_from(sitting, given, index, int(is_open))
    note = to_json([was and was.tags, given.tags, space, speaker, *styles])
    first = (was or given)._replace(tags=given.tags).with_value(SEAM, note)
    return state._replace(tokens=(first, *state.tokens[was is not None :]))


def seam_of(first: Token) -> Seam:
    """A break that has lost its note is an ordinary one."""
    with suppress(*NONSENSE):
        was, given, space, speaking, *styles = json.loads(first.value(SEAM) or "")
        before = None if was is None else Token(BREAK, tags=tuple(map(str, was)))
        made = Token(BREAK, tags=tuple(map(str, given)))
        one, other = map(str, styles or [style_name(made)] * 2)
        return Seam(before, made, " " * len(space), speaking, (one, other))
    plain = first.with_value(SEAM, None)
    return Seam(plain, plain, "", None, ("", ""))


def closed(state: Segment, *, keeping: bool = False, merging: bool | None = None) -> Segment:
    """Takes back `opened`. With `keeping`, the turn stays a paragraph of its own, with its speaker.

    `merging` says whether the break is to be as it was before the split. Otherwise it is, unless it has been restyled.
    """
    if not state.tokens or state.tokens[0].text != BREAK:
        return state
    seam, first = seam_of(state.tokens[0]), state.tokens[0].with_value(SEAM, None)
    rest = [token.with_value(SEAM, None) if token.text == BREAK else token for token in state.tokens[1:]]
    if keeping:
        return state._replace(tokens=(first, *rest))
    speaker = first.value(SPEAKER)
    is_as_given = set(first.with_value(SPEAKER, None).tags) == set(seam.given.with_value(SPEAKER, None).tags)
    if is_as_given if merging is None else merging:
        if speaker in (None, seam.given.value(SPEAKER)) and seam.was is None:
            return state._replace(tokens=tuple(rest))
        first = first._replace(tags=(seam.was or first).tags)
    was = seam.was.value(SPEAKER) if seam.was else None
    wanted = was if speaker == seam.given.value(SPEAKER) else speaker
    return state._replace(
        tokens=(first if first.value(SPEAKER) == wanted else first.with_value(SPEAKER, wanted), *rest)
    )


def mend(document: Document, drafts: Sequence[Segment], index: int) -> str:
    """Closes the seam before a segment. Returns any doubt about who speaks there, or about the style."""
    first = document.segments[index].tokens[0]
    seam, named, doubt = seam_of(first), first.value(SPEAKER), ""
    given, is_carried = seam.given.value(SPEAKER), not (seam.was and seam.was.value(SPEAKER))
    turn = next((cell for cell in document.tokens_before(index, 0) if cell[2].tags and cell[2].value(SPEAKER)), None)
    speaking = turn[2].value(SPEAKER) if turn else None
    last = next((token for _, _, token in document.tokens_before(index, 0) if token.text), first)
    runs_on = seam.was is None and last.is_word and not ends_sentence(last.text)
    styles = style_before(document, index), style_from(document, first, index, 1)
    after_heading = style_before(document, index, worded=True) in HEADINGS and seam.styles[0] not in HEADINGS
    # A heading or a list entry has no full stop, so there the draft must agree.
    drafted = next((word for draft in reversed(drafts[:index]) for word in reversed(draft.words)), ".")
    in_sentence = runs_on and not ends_sentence(drafted)
    runs_on = in_sentence if styles[0] != seam.styles[0] else runs_on
    differs = is_carried and named not in (None, speaking)
    if differs and turn and given and is_unnamed(given):
        if speaking == given:  # Only the later reporter has put a name to this voice.
            doubt = "" if runs_on else f"{given}, who speaks before this too, was taken to be {named} there as well."
            _put(document, turn, turn[2].with_value(SPEAKER, speaking := named))
            differs = False
        elif named == given:  # Only the earlier one has, unless that is somebody who broke in.
            differs = _turns_of(given, drafts[turn[0]]) <= _turns_of(given, document.segments[turn[0]])
    if differs and runs_on and speaking:
        doubt = f"The speech runs on here, but is given to {speaking} before and to {named} after."
    elif turn and given and named != speaking and (differs or (named and not is_carried and given == seam.speaking)):
        # Somebody who breaks in, in words that were only typed, takes no speech from anybody.
        is_shared = named != given or any(token.spoken for _, _, token in _since(document, turn, index))
        doubt = f"One voice goes on here, but is given to {speaking} before and to {named} after." * is_shared
    if named and named == speaking and (is_carried or given != seam.speaking):
        _put(document, (index, 0, first), first.with_value(SPEAKER, given if is_carried else None))
    count = len(document.segments[index].tokens)
    following = next((token for _, _, token in document.tokens_after(index, 0) if token.is_word), first)
    merging = _merging(seam, styles, is_one_sentence=in_sentence and bool(last.spoken and following.spoken))
    if in_sentence and styles != seam.styles and styles[0] != styles[1]:
        doubt = f"{doubt} The sentence runs on here, but is {styles[0]} before and {styles[1]} after.".lstrip()
    document.apply({index: closed(document.segments[index], keeping=differs and named == given, merging=merging)})
    tokens = document.segments[index].tokens
    # The reporter may have begun with Enter, and named the speaker on that line.
    if 0 < len(tokens) < count and speaking and tokens[0].value(SPEAKER) == speaking:
        _put(document, (index, 0, tokens[0]), tokens[0].with_value(SPEAKER, None))
    if is_carried and (after_heading or (styles[1] in HEADINGS and seam.styles[1] not in HEADINGS)):
        _announce(document, index, named if differs else speaking)
    if styles == (TABLE, TABLE) != seam.styles and is_other_table(document, index):
        state = document.segments[index]
        document.apply({index: state._replace(tokens=(Token(BREAK), *state.tokens))})
    _keep_apart(document, index, seam)
    return doubt


def _merging(seam: Seam, styles: tuple[str, str], *, is_one_sentence: bool) -> bool | None:
    """For `closed`."""
    if styles == seam.styles or styles[0] == styles[1] == seam.styles[1] != TABLE:
        return None
    return is_one_sentence and styles[0] == styles[1] != TABLE


def _since(document: Document, cell: Cell, index: int) -> Iterator[Cell]:
    return takewhile(lambda one: one[0] < index, document.tokens_after(*cell[:2]))


def _announce(document: Document, index: int, speaker: str | None) -> None:
    """After a new heading the speaker is named again, as the later reporter saw it."""
    cells = (cell for cell in document.tokens_before(index, 0) if cell[2].text)
    goes_on = document.segments[index].tokens[:1] and document.segments[index].tokens[0].text != BREAK
    opening = next(cells, None) if goes_on else first_speech(document, index)  # The earlier one may end with Enter.
    if speaker and opening and opening[2].text == BREAK and opening[2].value(SPEAKER) is None:
        _put(document, opening, opening[2].with_value(SPEAKER, speaker))


def ask(document: Document, index: int, question: str, *, before: bool = False) -> None:
    """Puts a query on the first word from a segment on, or else on the last before it. Or the other way round."""
    sides = (document.tokens_after, document.tokens_before)[:: -1 if before else 1]
    cells = (cell for side in sides for cell in side(index, 0))
    if cell := next((cell for cell in cells if cell[2].is_word), None):
        _put(document, cell, cell[2].with_value(QUERY, f"{cell[2].value(QUERY) or ''} {question}".lstrip()))


def _keep_apart(document: Document, index: int, seam: Seam) -> None:
    """A reporter who types to the very end leaves no blank there. Some scripts have none."""
    last = next((cell for cell in document.tokens_before(index, 0) if cell[2].text), None)
    following = next((token for _, _, token in document.tokens_after(index, 0) if token.text), Token(BREAK))
    if last and last[2].is_word and following.is_word and not last[2].space:
        is_new = (last[2].touched or following.touched) and not is_unspaced(last[2].text + following.text)
        _put(document, last, last[2]._replace(space=seam.space or " " * is_new))


def _turns_of(speaker: str, segment: Segment) -> int:
    return sum(token.value(SPEAKER) == speaker for token in segment.tokens)


def _put(document: Document, cell: Cell, token: Token) -> None:
    document.apply(retagged(document, [cell], lambda _: token))
