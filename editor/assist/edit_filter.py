"""A segment as it was said: with the typist's fixes, and without their edits. Proposals and lessons come from this."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial
from typing import NamedTuple

from editor.document.tokens import Segment, Spoken, Token
from lattice.graph import Lattice
from models.rescoring.edits import Revision, revisions
from models.rescoring.hypothesis import Change, Hypothesis
from models.text.vocabulary import Vocabulary
from models.text.words import fold

_KEPT = 256


class UneditedSegment(NamedTuple):
    segment: Segment
    edits: tuple[Revision, ...] = ()
    """For these, `first` and `last` count the spoken words of `segment`."""
    settled: int = 0
    """How many of the edited segment's spoken words stand before the end of the latest fix."""

    @property
    def restored(self) -> frozenset[int]:
        """The places of the words that an edit took out."""
        return frozenset(at for edit in self.edits for at in range(edit.first, edit.last))

    def edited_place(self, at: int) -> int:
        return at + sum(_growth(edit) for edit in self.edits if edit.last <= at)

    def unedited_place(self, at: int) -> int:
        return at - sum(_growth(edit) for edit in self.edits if edit.stop <= at)

    def among_edits(self, change: Change) -> Change | None:
        """The same change to the edited segment. None where an edit has cut into its words."""
        touching = (edit for edit in self.edits if edit.first <= change.stop and change.start <= edit.last)
        if any(change.start == change.stop or (e.first < change.stop and change.start < e.last) for e in touching):
            return None
        start = self.edited_place(change.start)
        return change._replace(start=start, stop=start + change.stop - change.start)


class EditFilter:
    """May be asked from any thread."""

    def __init__(self, drafts: Sequence[Hypothesis], lattice_of: Callable[[int], Lattice], known: Vocabulary) -> None:
        self._drafts = drafts
        self._revisions = lru_cache(_KEPT)(
            lambda index, words: revisions(drafts[index].words, words, partial(lattice_of, index), known)
        )

    def of(self, index: int, segment: Segment) -> UneditedSegment:
        words = tuple(fold(word.word) for word in segment.spoken)
        return _unedited(segment, self._drafts[index], self._revisions(index, words))

    def differ(self, index: int, one: Segment, other: Segment) -> bool:
        """Whether a fix lies between two states of a segment."""
        was, now = ([fold(word.word) for word in self.of(index, state).segment.spoken] for state in (one, other))
        return was != now


def _unedited(segment: Segment, draft: Hypothesis, revised: Sequence[Revision]) -> UneditedSegment:
    edits = [revision for revision in revised if revision.is_edit]
    if not edits:
        return UneditedSegment(segment, (), segment.settled)
    settled = segment.settled
    # An edit vouches for nothing before it.
    if any(edit.start <= settled <= edit.stop for edit in edits):
        settled = max((revision.stop for revision in revised if not revision.is_edit), default=0)
    placed, growth = [], 0
    for edit in edits:
        placed.append(edit._replace(first=edit.start - growth, last=edit.start - growth + edit.last - edit.first))
        growth += _growth(edit)
    cut = {draft.words[at] for edit in edits for at in range(edit.first, edit.last)}
    refusals = tuple(refusal for refusal in segment.refusals if refusal.old or not cut.issuperset(refusal.new))
    unedited = UneditedSegment(segment, tuple(placed), settled)
    tokens = tuple(_tokens(segment, draft, edits))
    return unedited._replace(segment=Segment(tokens, unedited.unedited_place(settled), segment.confirmed, refusals))


def _growth(edit: Revision) -> int:
    return (edit.stop - edit.start) - (edit.last - edit.first)


def _tokens(segment: Segment, draft: Hypothesis, edits: Sequence[Revision]) -> Iterator[Token]:
    """Words that an edit took out come back as left out, and those that it put in were never spoken."""
    added = {at for edit in edits for at in range(edit.start, edit.stop)}
    heard = [Spoken(word, *time, sure) for word, time, sure in zip(*draft[:3], strict=True)]
    cut = {edit.start: Token("", spoken=tuple(heard[edit.first : edit.last])) for edit in edits}
    passed = 0
    for token in segment.tokens:
        places = range(passed, passed := passed + len(token.spoken))
        if added.isdisjoint(places) and cut.keys().isdisjoint(places[1:]):
            yield from (cut[at] for at in places[:1] if at in cut)
            yield token
            continue
        for at, word in zip(places, token.spoken, strict=True):
            if at in cut:
                yield cut[at]
            if at not in added:
                yield Token("", spoken=(word,), touched=token.touched)
    if passed in cut:
        yield cut[passed]
