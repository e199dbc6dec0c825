"""Turns what the typist wrote into new tokens that keep their links to the spoken layer."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import chain, groupby, islice
from typing import NamedTuple

from rapidfuzz.distance import LCSseq

from editor.document.document import Changes, Document
from editor.document.edits.levels import levelled, reworded, taking_levels
from editor.document.edits.sparing import with_structure_spared
from editor.document.links import with_speech_fixed
from editor.document.spacing import Knows, blanks_like, retokenised
from editor.document.timing import respoken
from editor.document.tokens import (
    BREAK,
    BULLET,
    ITEM,
    QUOTATION,
    Segment,
    Spoken,
    Token,
    said_words,
    shared_looks,
    spoken_words,
    taking_queries,
    with_spoken,
)
from models.rescoring.hypothesis import Refusal
from models.text.words import bare, fold, split_marks

Speak = Callable[[int, Sequence[str], Sequence[str]], list[tuple[str, ...]]]
"""Given a segment's index, written words and the spoken words that were there: each written word's spoken form."""


class _Step(NamedTuple):
    """Neighbouring tokens of one segment, and what stands in their place."""

    segment: int
    old: list[Token]
    new: list[Token]
    linked: bool = False
    """Whether the new tokens have their spoken words already."""
    looks: tuple[str, ...] = ()
    """Those of all the words that the edit replaces, in other segments too."""


def retyped(
    document: Document, start: int, stop: int, text: str, speak: Speak, knows: Knows = lambda _: False
) -> Changes:
    """The changes that put clean `text` in place of the running text from `start` to `stop`.

    A table's walls stay. The text goes into the first cell, unless it has a break for each that it replaces.
    """
    old = document.text[start:stop] if document.tables else ""
    in_step = old.count(BREAK) == text.count(BREAK) and bool(text.strip())
    walls = document.walls_between(start, stop, of_whole_tables=in_step)
    if not walls:
        return _retyped(document, start, stop, text, speak, knows)
    spans = list(zip([start, *(wall + 1 for wall in walls)], [*walls, stop], strict=True))
    texts = [text, *[""] * len(walls)]
    if in_step:
        lines = iter(text.split(BREAK))
        texts = [BREAK.join(islice(lines, document.text.count(BREAK, *span) + 1)) for span in spans]
    changes, document = Changes(), document.copy()
    for (first, last), own in reversed(list(zip(spans, texts, strict=True))):
        if own != document.text[first:last]:
            document.apply(step := _retyped(document, first, last, own, speak, knows))
            changes |= step
    return changes


def _retyped(document: Document, start: int, stop: int, text: str, speak: Speak, knows: Knows) -> Changes:
    # The tokens on both sides take part, since the edit may join, split or respace them.
    first, last = document.token_at(start - 1), document.token_at(stop)
    old = []
    for index, place, token in document.tokens_after(*first):
        if (index, place) > last:
            break
        old.append((index, token))
    begin = document.token_starts(first[0])[first[1]]
    written = "".join(token.text + token.space for _, token in old)
    new = retokenised([token for _, token in old], written[: start - begin] + text + written[stop - begin :], knows)
    if BREAK in text:
        going_on = tuple(tag for tag in document.paragraph_opening(*first)[2].tags if tag in (ITEM, BULLET, QUOTATION))
        new = [token._replace(tags=going_on) if token.text == BREAK else token for token in new]
    typed_before_word = text.endswith(" ") and written[start - begin - 1] == " "
    steps = _steps(old, new, first[0], lean_forward=typed_before_word)
    changes = {}
    for index, own in groupby(steps, key=lambda step: step.segment):
        changes[index] = _revised(document, index, first[1] if index == first[0] else 0, list(own), speak)
    return with_speech_fixed(document, with_structure_spared(document, changes, start, stop, text))


def corrected(document: Document, index: int, start: int, stop: int, words: Sequence[str], speak: Speak) -> Changes:
    """The changes that put `words` in place of a segment's written words from `start` to `stop`."""
    segment = document.segments[index]
    first, last = token_range(segment, start, stop)
    while first and not segment.tokens[first - 1].text:
        first -= 1
    while last < len(segment.tokens) and not segment.tokens[last].text:
        last += 1
    old = segment.tokens[first:last]
    # A blank inside one of the words is the typist's own, whatever the script.
    parted = [word.split() for word in words]
    new = [Token(part, " " * (at < len(parts))) for parts in parted for at, part in enumerate(parts, 1)]
    # Paragraph breaks among the replaced words stay.
    for place, token in enumerate(token for token in old if token.text):
        if token.text == BREAK:
            new.insert(place, token)
    steps = list(_steps([(index, token) for token in old], new, index, lean_forward=False))
    revised = _revised(document, index, first, steps, speak)
    changes = respaced(document, index, revised, first, last + len(revised.tokens) - len(segment.tokens))
    return with_speech_fixed(document, changes)


def token_range(segment: Segment, start: int, stop: int) -> tuple[int, int]:
    """The tokens that written words from `start` to `stop` take up."""
    places = segment.word_places
    first = places[start] if start < len(places) else _end_of_words(segment)
    return first, places[stop - 1] + 1 if stop > start else first


def _end_of_words(segment: Segment) -> int:
    places = segment.word_places
    return places[-1] + 1 if places else len(segment.tokens)


def respaced(document: Document, index: int, segment: Segment, first: int, last: int) -> Changes:
    """A segment's new state, with the blanks around the given tokens as those had them that they replace."""
    tokens, was = list(segment.tokens), document.segments[index].tokens
    later = chain(tokens[last:], (token for _, _, token in document.tokens_after(index + 1, 0)))
    following = next((token for token in later if token.text), Token(BREAK))
    earlier = chain(((index, at, tokens[at]) for at in reversed(range(first))), document.tokens_before(index, 0))
    cells = [*islice((cell for cell in earlier if cell[2].text), 1)]
    replaced = (token for token in was[first : last + len(was) - len(tokens)] if token.text)
    edge = [Token(BREAK)] * (not cells)
    old = [*edge, *(cell[2] for cell in cells), *replaced, following]
    cells += [(index, at, tokens[at]) for at in range(first, last) if tokens[at].text]
    blanks = list(blanks_like(old, [*edge, *(cell[2] for cell in cells), following]))[len(edge) :]
    changes = {index: segment}
    for (home, place, token), blank in zip(cells, blanks, strict=True):
        if token.is_word:
            state = changes.get(home, document.segments[home])
            spaced = (*state.tokens[:place], token._replace(space=blank), *state.tokens[place + 1 :])
            changes[home] = state._replace(tokens=spaced)
    return changes


def _key(token: Token) -> str:
    """Raising or lowering a digit restyles its word."""
    return bare(levelled(token.text, None)) or token.text


def _steps(old: list[tuple[int, Token]], new: list[Token], home: int, lean_forward: bool) -> Iterator[_Step]:
    """Pairs old tokens with new ones, in order, leaving out neither."""
    visible = [place for place, (_, token) in enumerate(old) if token.text]
    done = written = 0
    for kept, at in [*_matches([_key(old[place][1]) for place in visible], [_key(t) for t in new]), (-1, len(new))]:
        upto = visible[kept] if kept >= 0 else len(old)
        if lean_forward and kept >= 0:
            home = old[upto][0]
        after_mark = bool(written) and (new[written - 1].text == BREAK or split_marks(new[written - 1].text)[2] != "")
        yield from _restoring(old[done:upto], new[written:at], home, after_mark)
        if kept >= 0:
            home, token = old[upto]
            recased = split_marks(token.text)[1] != split_marks(new[at].text)[1]
            same = reworded(token, new[at].text)._replace(space=new[at].space, touched=token.touched or recased)
            yield _Step(home, [token], [same], linked=True)
        done, written = upto + 1, at + 1


def _matches(old: list[str], new: list[str]) -> list[tuple[int, int]]:
    # The last token is usually the untouched one after the edit. Of two equal breaks, it must keep its own tags.
    last = [(len(old) - 1, len(new) - 1)] if min(len(old), len(new)) > 1 and old[-1] == new[-1] else []
    blocks = LCSseq.opcodes(old[: len(old) - len(last)], new[: len(new) - len(last)]).as_matching_blocks()
    return [(kept + step, at + step) for kept, at, count in blocks for step in range(count)] + last


def _restoring(old: list[tuple[int, Token]], new: list[Token], home: int, after_mark: bool) -> Iterator[_Step]:
    """A typed word that the draft had left out here takes its spoken word back."""
    keys = ["" if token.text or len(token.spoken) != 1 else fold(token.spoken[0].word) for _, token in old]
    done = written = 0
    for kept, at in _matches(keys, [_key(token) for token in new]) if any(keys) else ():
        yield from _replacing(old[done:kept], new[written:at], old[kept][0], after_mark)
        home, token = old[kept]
        yield _Step(home, [token], [new[at]._replace(spoken=token.spoken, touched=True)], linked=True)
        done, written, after_mark = kept + 1, at + 1, False
    yield from _replacing(old[done:], new[written:], home, after_mark)


def _replacing(old: list[tuple[int, Token]], new: list[Token], home: int, after_mark: bool) -> Iterator[_Step]:
    """Shares new tokens among the old ones' segments in proportion. Left-out spoken words stay where they were."""
    total = sum(1 for _, token in old if token.text)
    if new and not total:
        # Words typed after a mark follow the command that dictated it; others go before what was left out.
        kept = [_Step(index, [token], [token], linked=True) for index, token in old]
        place = sum(step.segment < home or (after_mark and step.segment == home) for step in kept)
        yield from (*kept[:place], _Step(home, [], new), *kept[place:])
        return
    seen = given = 0
    looks = shared_looks(token for _, token in old)
    for (index, shown), cells in groupby(old, key=lambda cell: (cell[0], bool(cell[1].text))):
        run = [token for _, token in cells]
        if shown:
            seen += len(run)
            share = -(-len(new) * seen // total)
            yield _Step(index, run, new[given:share], looks=looks)
            given = share
        else:
            yield _Step(index, run, run, linked=True)


def _revised(document: Document, index: int, first: int, steps: list[_Step], speak: Speak) -> Segment:
    segment = document.segments[index]
    tokens = list(segment.tokens[:first])
    spoken, was = spoken_words(tokens), segment.spoken
    passed = len(spoken)
    earliest, latest = document.time_bounds(index)
    for step in steps:
        first += len(step.old)
        old = spoken_words(step.old)
        passed += len(old)
        new = step.new
        if new and not step.linked:
            start = spoken[-1].end if spoken else earliest
            end = was[passed].start if passed < len(was) else max(start, latest)
            before = next((token for token in reversed(tokens) if token.text), Token(BREAK))
            after = next((token for token in segment.tokens[first:] if token.text), Token(BREAK))
            new = _linked(step, (before, after), (start, end), speak)
        tokens += new
        said = spoken_words(new)
        spoken += said
        if [fold(word.word) for word in said] != [fold(word.word) for word in old]:
            refusals = (*segment.refusals, *_deletions(old, said))
            segment = segment._replace(settled=len(spoken), confirmed=False, refusals=refusals)
    return segment._replace(tokens=(*tokens, *segment.tokens[first:]))


def _linked(step: _Step, around: tuple[Token, Token], time: tuple[float, float], speak: Speak) -> list[Token]:
    looks = step.looks if step.old else shared_looks(around if all(token.is_word for token in around) else ())
    # What is typed over moved words, or added to them, was spoken where they were.
    beside = [token for token in step.old if token.said] or [token for token in around if token.is_word][:1]
    link = beside[0].link if beside and all(token.link for token in beside) else None
    old = said_words(step.old) if link else spoken_words(step.old)
    if link:
        time = (old[0].start, old[-1].end) if old else (beside[0].said[-1].end,) * 2
    # The neighbours matter: "$6" is "six dollars", but not before "million".
    before, after = ([token.text] if token.is_word else [] for token in around)
    written = [token.text for token in step.new if token.is_word]
    forms = speak(step.segment, [*before, *written, *after], [word.word for word in old])[len(before) :][: len(written)]
    timed = respoken(old, [word for form in forms for word in form], *time)
    lengths = iter(map(len, forms))
    new = [
        token._replace(spoken=(Spoken("", 0, 0),) * next(lengths), touched=True, tags=looks) if token.is_word else token
        for token in step.new
    ]
    linked = with_spoken(taking_queries(taking_levels(new, step.old), step.old), timed)
    return [token.moved_from(link[0], token.spoken) if link and token.spoken else token for token in linked]


def _deletions(old: list[Spoken], new: list[Spoken]) -> list[Refusal]:
    """A word that the typist took out must not be proposed back."""
    if len(new) >= len(old):
        return []
    kept = {fold(word.word) for word in new}
    return [Refusal(word.start, word.end, (), (fold(word.word),)) for word in old if fold(word.word) not in kept]
