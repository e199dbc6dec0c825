"""A change found in the spoken layer, put into written form."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from editor.job.revising import token_range
from editor.job.timing import respoken
from editor.job.tokens import BREAK, Segment, Spoken, Token, spoken_words
from models.assist.situation import Change, Refusal, Situation
from models.text.sensitive import changed_kind
from models.text.words import capitalised, ends_sentence, fold, split_marks

Write = Callable[[Sequence[Spoken]], list[Token]]
"""Gives spoken words the form that they have inside a sentence."""


@dataclass(frozen=True)
class Splice:
    """What accepting a proposal does to the segment that it was made for."""

    index: int
    basis: Segment
    change: Change
    first: int
    last: int
    tokens: tuple[Token, ...]
    settled: int
    refusal: Refusal
    volunteered: bool
    """Shown unasked, unlike an alternative."""


@dataclass(frozen=True)
class Proposal:
    """`words` in place of a segment's written words from `start` to `stop`."""

    segment: str
    start: int
    stop: int
    words: list[str]
    probability: float = field(compare=False)
    marked: str | None = field(compare=False)
    """Set where a number, unit, negation or side would change."""
    splice: Splice = field(repr=False, compare=False)

    def __hash__(self) -> int:
        return hash((self.segment, self.start, self.stop, *self.words))


@dataclass(frozen=True)
class Setting:
    """A segment as it stands, with what is needed to word a change to it."""

    id: str
    index: int
    segment: Segment
    situation: Situation
    time_bounds: tuple[float, float]
    write: Write
    verbatim: bool


def situation_of(segment: Segment, offset: float) -> Situation:
    spoken = segment.spoken
    return Situation(
        words=tuple(fold(word.word) for word in spoken),
        times=tuple((word.start, word.end) for word in spoken),
        confidences=tuple(word.confidence for word in spoken),
        pinned=tuple(token.touched for token in segment.tokens for _ in token.spoken),
        settled=segment.settled,
        confirmed=segment.confirmed,
        refusals=segment.refusals,
        offset=offset,
    )


def spoken_index(segment: Segment, written_index: int) -> int:
    """How many spoken words stand before a written word."""
    return len(spoken_words(segment.tokens[: token_range(segment, written_index, written_index)[0]]))


def worded(change: Change, setting: Setting, *, volunteered: bool = False) -> Proposal | None:
    """None where the change would not show in writing."""
    segment = setting.segment
    first, last = _covering(segment, change)
    old = segment.tokens[first:last]
    spoken = segment.spoken
    begin = len(spoken_words(segment.tokens[:first]))
    end = begin + len(spoken_words(old))
    words = [*setting.situation.words[begin : change.start], *change.words, *setting.situation.words[change.stop : end]]
    earliest = spoken[begin - 1].end if begin else setting.time_bounds[0]
    latest = spoken[end].start if end < len(spoken) else setting.time_bounds[1]
    new = [
        token._replace(touched=True) for token in setting.write(respoken(spoken[begin:end], words, earliest, latest))
    ]
    tokens = list(segment.tokens)
    tokens[first:last] = _with_layout(old, new)
    if not setting.verbatim:
        _carry_marks(tokens, first, len(tokens) - len(segment.tokens) + last, old)
    start, stop, written = _visible_change(segment, tokens, first, last)
    if segment.words[start:stop] == written:
        return None
    marked = changed_kind(setting.situation.words[change.start : change.stop], change.words)
    last += len(tokens) - len(segment.tokens)
    refusal = setting.situation.refusal_of(change)
    splice = Splice(
        setting.index, segment, change, first, last, tuple(tokens), begin + len(words), refusal, volunteered
    )
    return Proposal(setting.id, start, stop, written, change.probability, marked, splice)


def _covering(segment: Segment, change: Change) -> tuple[int, int]:
    """The tokens that own the changed words. For an insertion between two tokens, none."""
    owners = [place for place, token in enumerate(segment.tokens) for _ in token.spoken]
    if change.stop > change.start:
        return owners[change.start], owners[change.stop - 1] + 1
    if change.start == len(owners):
        end = owners[-1] + 1 if owners else len(segment.tokens)
        return end, end
    place = owners[change.start]
    return place, place + (change.start > 0 and owners[change.start - 1] == place)


def _with_layout(old: Sequence[Token], new: list[Token]) -> list[Token]:
    """The new tokens, with the paragraph breaks that stood among the old ones."""
    for place, token in enumerate(old):
        if token.text == BREAK:
            new.insert(place, token)
    return new


def _carry_marks(tokens: list[Token], first: int, last: int, old: Sequence[Token]) -> None:
    """Moves the old words' punctuation and opening capital to the new words, or else to their neighbours."""
    was = [token.text for token in old if token.is_word]
    own = [place for place in range(first, last) if tokens[place].is_word]
    before = next((place for place in reversed(range(first)) if tokens[place].text), None)
    after = next((place for place in range(last, len(tokens)) if tokens[place].text), None)
    word_before = before if before is not None and tokens[before].is_word else None
    word_after = after if after is not None and tokens[after].is_word else None

    def rewrite(place: int | None, opening: str = "", closing: str = "", capital: bool = False) -> None:
        if place is not None:
            left, core, right = split_marks(tokens[place].text)
            text = (opening or left) + (capitalised(core) if capital else core) + (closing or right)
            tokens[place] = tokens[place]._replace(text=text)

    head = was[0] if was else tokens[word_after].text if word_after is not None else "A"
    opens_sentence = split_marks(head)[1][:1].isupper() and (
        word_before is None or ends_sentence(tokens[word_before].text)
    )
    if was:
        for place, text in zip(own[:-1], was[:-1], strict=False):
            if len(own) == len(was):
                rewrite(place, closing=split_marks(text)[2])
        rewrite(own[0] if own else word_after, opening=split_marks(was[0])[0], capital=opens_sentence)
        closing = split_marks(was[-1])[2]
        if own or (word_before is not None and not ends_sentence(tokens[word_before].text)):
            rewrite(own[-1] if own else word_before, closing=closing)
    elif own and word_after is None and word_before is not None:
        # Words added at the end of a sentence go inside its closing mark.
        left, core, closing = split_marks(tokens[word_before].text)
        if core:
            tokens[word_before] = tokens[word_before]._replace(text=left + core)
            rewrite(own[-1], closing=closing)
    elif own and opens_sentence:
        rewrite(own[0], capital=True)
        if word_after is not None and not tokens[word_after].touched and head[1:].islower() and head[:2] != "I'":
            tokens[word_after] = tokens[word_after]._replace(text=head.lower())


def _visible_change(segment: Segment, tokens: list[Token], first: int, last: int) -> tuple[int, int, list[str]]:
    """The written words that are replaced, widened to a neighbour whose punctuation or case changes with them."""
    old, new = segment.words, [token.text for token in tokens if token.is_word]
    start = sum(token.is_word for token in segment.tokens[:first])
    kept = sum(token.is_word for token in segment.tokens[last:])
    places = segment.word_places
    if start and old[start - 1] != new[start - 1] and not segment.tokens[places[start - 1]].touched:
        start -= 1
    if kept and old[-kept] != new[-kept] and not segment.tokens[places[-kept]].touched:
        kept -= 1
    return start, len(old) - kept, new[start : len(new) - kept]
