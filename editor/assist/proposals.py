"""A change found in the spoken layer, put into written form."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from editor.assist.snapshot import SegmentSnapshot
from editor.assist.whisper.grown_lattices import GrownLattice
from editor.assist.whisper.rival_forms import take_rivals_form
from editor.document.edits.levels import taking_levels
from editor.document.edits.marks import carry_marks
from editor.document.tables.grid import opens_cell
from editor.document.timing import respoken
from editor.document.tokens import (
    BREAK,
    CUT,
    HEADING,
    Segment,
    Spoken,
    Token,
    shared_looks,
    spoken_starts,
    spoken_words,
    taking_queries,
)
from models.rescoring.hypothesis import Change, Refusal
from models.text.drafted import LEFT_OUT
from models.text.harm import harm_of
from models.text.sensitive import sensitive_kind
from models.text.words import bare, fold, split_marks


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
    grown: GrownLattice | None = None
    restyles: bool = False
    """Only case and marks change, and `change` has written words."""


@dataclass(frozen=True)
class Proposal:
    """`words` in place of a segment's written words from `start` to `stop`."""

    segment: str
    start: int
    stop: int
    words: list[str]
    probability: float = field(compare=False)
    marked: str | None = field(compare=False)
    """The kind of harm that the change could do, such as `number` or `drug`."""
    splice: Splice = field(repr=False, compare=False)

    def __hash__(self) -> int:
        return hash((self.segment, self.start, self.stop, *self.words))


def proposal_for(change: Change, snapshot: SegmentSnapshot, *, volunteered: bool = False) -> Proposal | None:
    """None where the change would not show in writing, or touches words that were moved, or left out on a guess.

    Nor does one reach across cells, between which it could shift a word.
    """
    segment = snapshot.segment
    first, last = _covering(segment, change)
    if volunteered and _within_omission(segment, first, last):
        return None
    if _undoes_guessed_omission(segment, first, last, change):
        return None
    first, last, new = _rewritten(change, snapshot, first, last)
    old, tokens = segment.tokens[first:last], list(segment.tokens)
    if any(CUT in t.tags or t.link or opens_cell(t) for t in old) or _beside_cut(segment, first, last, change):
        return None
    looks = shared_looks(old)
    shouted = HEADING in looks and all(token.text == token.text.upper() for token in old)
    new = [t._replace(text=t.text.upper() if shouted else t.text, touched=True, tags=t.tags + looks) for t in new]
    tokens[first:last] = _with_layout(old, taking_queries(taking_levels(new, old), old))
    if not snapshot.verbatim:
        carry_marks(tokens, first, len(tokens) - len(segment.tokens) + last, old)
    if snapshot.grown:
        last_new = len(tokens) - len(segment.tokens) + last
        take_rivals_form(tokens, first, last_new + (not snapshot.verbatim), change, segment, snapshot.grown.hearing)
    start, stop, written = _visible_change(segment, tokens, first, last)
    if segment.words[start:stop] == written:
        return None
    marked = harm_of(snapshot.hypothesis.words, *change[:3])
    last += len(tokens) - len(segment.tokens)
    settled = len(spoken_words(tokens[:last]))
    refusal = snapshot.hypothesis.refusal_of(change)
    splice = Splice(
        snapshot.index, segment, change, first, last, tuple(tokens), settled, refusal, volunteered, snapshot.grown
    )
    return Proposal(snapshot.id, start, stop, written, change.probability, marked, splice)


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


def _beside_cut(segment: Segment, first: int, last: int, change: Change) -> bool:
    """A word that was missed there belongs with the words that were moved away."""
    beside = segment.tokens[max(0, first - 1) : last + 1]
    return change.start == change.stop and any(CUT in token.tags for token in beside)


def _with_layout(old: Sequence[Token], new: list[Token]) -> list[Token]:
    """The new tokens, with the paragraph breaks that stood among the old ones."""
    for place, token in enumerate(old):
        if token.text == BREAK:
            new.insert(place, token)
    return new


def _within_omission(segment: Segment, first: int, last: int) -> bool:
    """Mistakes in a preamble that the draft leaves out are of no interest."""
    around = segment.tokens[max(0, first - 1) : last + 1]
    return not any(token.is_word for token in around) and len(spoken_words(around)) > 1


def _undoes_guessed_omission(segment: Segment, first: int, last: int, change: Change) -> bool:
    """Whether words that were left out on a guess belong in the text is settled by a key of its own."""
    beside = (token for token in segment.tokens[max(0, first - 1) : last + 1] if LEFT_OUT in token.tags)
    repeats = any(fold(word.word) in change.words for word in spoken_words(beside))
    return repeats or any(LEFT_OUT in token.tags for token in segment.tokens[first:last])


def _rewritten(change: Change, snapshot: SegmentSnapshot, first: int, last: int) -> tuple[int, int, list[Token]]:
    """The tokens to replace and the new ones.

    The words are written together with their neighbours, as "milligrams" is "mg" only after a number. A neighbour
    that fuses with them, as "twenty" does with "five", is replaced too, unless it is the typist's.
    """
    tokens = snapshot.segment.tokens
    before, after = (
        0 <= at < len(tokens) and tokens[at].is_word and bool(tokens[at].spoken) for at in (first - 1, last)
    )
    for left, right in dict.fromkeys([(before, after), (False, after), (before, False), (False, False)]):
        new = snapshot.write(_changed_words(change, snapshot, first - left, last + right))
        ends = spoken_starts(new)
        head = len(tokens[first - 1].spoken) if left else 0
        tail = ends[-1] - len(tokens[last].spoken) if right else ends[-1]
        fused_left, fused_right = head not in ends, tail not in ends
        if right and not fused_right and not tokens[last].touched:
            fused_right = _abbreviated(tokens[last], new[-1])
        if (fused_left and tokens[first - 1].touched) or (fused_right and tokens[last].touched):
            continue
        begin, end = 0 if fused_left else ends.index(head), len(new) if fused_right or not right else ends.index(tail)
        own = new[begin:end]
        if begin and own and not own[0].text and (mark := split_marks(new[begin - 1].text)[2]):
            own[0] = own[0]._replace(text=mark)
        return first - fused_left, last + fused_right, own
    raise AssertionError("with no neighbours nothing fuses")


def _abbreviated(old: Token, new: Token) -> bool:
    """Whether a unit has changed its form, now that a number stands before it."""
    return sensitive_kind(new.text) == "unit" and len(bare(new.text)) < len(bare(old.text))


def _changed_words(change: Change, snapshot: SegmentSnapshot, first: int, last: int) -> list[Spoken]:
    """The spoken words of some tokens, with the change made."""
    tokens, spoken, words = snapshot.segment.tokens, snapshot.segment.spoken, snapshot.hypothesis.words
    begin = len(spoken_words(tokens[:first]))
    end = begin + len(spoken_words(tokens[first:last]))
    earliest = spoken[change.start - 1].end if change.start else snapshot.time_bounds[0]
    latest = spoken[change.stop].start if change.stop < len(words) else snapshot.time_bounds[1]
    new = respoken(spoken[change.start : change.stop], change.words, earliest, latest)
    return [*spoken[begin : change.start], *new, *spoken[change.stop : end]]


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
