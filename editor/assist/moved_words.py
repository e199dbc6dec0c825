"""Alternatives for moved words, which come from the segment in which they were spoken."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from editor.assist.proposals import Proposal
from editor.document.document import Document
from editor.document.tokens import MOVED, Segment, Token, spoken_words
from models.rescoring.hypothesis import Refusal


class MovedWords(NamedTuple):
    """Neighbouring moved words, set back among the rest of their own segment's speech."""

    host: int
    basis: Segment
    first: int
    last: int
    home: int
    segment: Segment
    """The rest of the speech is its first and its last token."""

    @property
    def words_before(self) -> int:
        return sum(token.is_word for token in self.basis.tokens[: self.first])

    def where_it_stands(self, alternative: Proposal, segment_id: str) -> Proposal | None:
        """None for one that reaches beyond the moved words."""
        splice, (lead, *_, rest) = alternative.splice, self.segment.tokens
        if not splice.tokens or (splice.tokens[0], splice.tokens[-1]) != (lead, rest):
            return None
        own = (token.moved_from(self.home, token.spoken) if token.spoken else token for token in splice.tokens[1:-1])
        moved = replace(
            splice,
            index=self.host,
            basis=self.basis,
            first=self.first + splice.first - 1,
            last=self.first + splice.last - 1,
            tokens=(*self.basis.tokens[: self.first], *own, *self.basis.tokens[self.last :]),
            settled=self.basis.settled,
            refusal=Refusal(0.0, 0.0, (), ()),
        )
        start, stop = alternative.start + self.words_before, alternative.stop + self.words_before
        return replace(alternative, segment=segment_id, start=start, stop=stop, splice=moved)


def moved_words_around(document: Document, index: int, word_index: int) -> MovedWords | None:
    """None unless that word has been moved."""
    segment = document.segments[index]
    places, tokens = segment.word_places, segment.tokens
    if word_index >= len(places) or (home := document.home_of(-1, tokens[places[word_index]])) < 0:
        return None

    def follows(one: Token, other: Token) -> bool:
        at_home = document.home_of(-1, one) == document.home_of(-1, other) == home
        return at_home and one.said[-1].end <= other.said[0].start and not between(one, other)

    def between(one: Token, other: Token) -> bool:
        shown = spoken_words(token for token in document.segments[home].tokens if token.text)
        return any(one.said[-1].end <= word.start < other.said[0].start for word in shown)

    first, last = places[word_index], places[word_index] + 1
    while first and follows(tokens[first - 1], tokens[first]):
        first -= 1
    while last < len(tokens) and follows(tokens[last - 1], tokens[last]):
        last += 1
    own = [token.with_value(MOVED, None)._replace(spoken=token.said) for token in tokens[first:last]]
    start, end, speech = own[0].spoken[0].start, own[-1].spoken[-1].end, document.segments[home].spoken
    lead = Token("", spoken=tuple(word for word in speech if word.start + word.end < 2 * start))
    rest = Token("", spoken=tuple(word for word in speech if word.start + word.end > 2 * end))
    return MovedWords(index, segment, first, last, home, Segment((lead, *own, rest)))
