"""Keeps each proposal that has been shown on the page until it is judged or its words change."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from editor.assist.proposals import Proposal
from editor.assist.snapshot import hypothesis_of
from editor.assist.whisper.question import question_about
from editor.document.document import Changes, Document
from editor.document.tokens import Segment
from editor.store.encoding import to_json
from models.rescoring.diff import unshared
from models.rescoring.hypothesis import Change, Hypothesis
from models.rescoring.memory import Words
from models.speech.whisper.hearing import Hearing
from models.text.harm import harm_of
from models.text.words import fold


class _Cause(NamedTuple):
    """A change to a segment's words: how many more or fewer of each it left than the draft has."""

    segment: int
    counts: dict[str, int]


class ShownProposal(NamedTuple):
    change: Change
    words: Words
    """Those of the segment, to which `change` refers. For a change of case or marks, as they are written."""
    restyles: bool
    cause: _Cause | None
    """The latest change before it was shown. Undoing that, or typing on in a half-typed word, takes it away.

    None stands for all that were made before the job was opened.
    """
    marked: bool
    """Whether it was shown with a warning."""
    borrowed: Words = ()
    """Its words that the sitting's names had then. If a colleague takes one back, it goes too."""
    hearing: Hearing | None = None
    """It keeps the case and marks that Whisper gave it then."""


class ShownProposals:
    """Nothing is dropped on a verdict or an edit, so that undo brings a proposal back. Safe to read on any thread."""

    def __init__(
        self,
        document: Document,
        drafts: Sequence[Hypothesis],
        stored: str,
        shared_words: Callable[[], frozenset[str]] = frozenset,
    ) -> None:
        self._document, self._drafts, self._shared_words = document, drafts, shared_words
        self._states = list(document.segments)
        self._causes: list[_Cause] = []
        self._at_opening: dict[int, _Cause] = {}
        self._taken_back: set[int] = set()
        """The segments that have lost a change made before the job was opened."""
        self._by_segment: dict[int, tuple[ShownProposal, ...]] = {}
        with suppress(ValueError, TypeError):  # What is lost then is no edit.
            self._by_segment = _decoded(stored or "[]", len(self._states))

    def note_changes(self, changes: Changes) -> None:
        for index, segment in changes.items():
            was, now = (self._surplus(index, state) for state in (self._states[index], segment))
            self._states[index] = segment
            opening = self._at_opening.setdefault(index, _Cause(index, {w: count for w, count in was.items() if count}))
            (self._taken_back.discard if self._stands(opening) else self._taken_back.add)(index)
            if counts := {word: count for word, count in now.items() if abs(count) > abs(was[word])}:
                self._causes.append(_Cause(index, counts))

    def add(self, proposals: Iterable[Proposal]) -> None:
        for proposal in proposals:
            splice, index = proposal.splice, proposal.splice.index
            if all(shown.change[:3] != splice.change[:3] for shown in self.standing(index, splice.basis)):
                words = _words(splice.basis, written=splice.restyles)
                cause = next(filter(self._stands, reversed(self._causes)), None)
                hearing = splice.grown and splice.grown.hearing
                borrowed = tuple(word for word in map(fold, splice.change.words) if word in self._shared_words())
                marked = bool(proposal.marked)
                shown = ShownProposal(splice.change, words, splice.restyles, cause, marked, borrowed, hearing)
                self._by_segment[index] = (*self._by_segment.get(index, ()), shown)

    def clear(self) -> None:
        self._by_segment = {}

    def standing(self, index: int, segment: Segment) -> Iterator[ShownProposal]:
        """Those not yet judged whose words and cause are still there, oldest first, at their places in this state."""
        if index not in self._by_segment:
            return
        hypothesis = hypothesis_of(segment, self._document.placements[index].start)._replace(settled=0)
        for shown in self._by_segment.get(index, ()):
            words = _words(segment, written=True) if shown.restyles else hypothesis.words
            change = _followed(shown, words)
            is_withdrawn = not self._shared_words().issuperset(shown.borrowed)
            if change and not is_withdrawn and hypothesis.may_propose(change) and self._stands(shown.cause):
                yield shown._replace(change=change, words=words)

    def warnings(self, index: int) -> list[Change]:
        """Of those that stand in a segment now, the changes that could do harm."""
        if not any(shown.marked for shown in self._by_segment.get(index, ())):
            return []
        return [shown.change for shown in self.standing(index, self._document.segments[index]) if shown.marked]

    def state(self) -> str:
        segments = self._document.segments
        rows = (
            [index, *shown[:6]] for index in list(self._by_segment) for shown in self.standing(index, segments[index])
        )
        return to_json(list(rows))

    def _stands(self, cause: _Cause | None) -> bool:
        if cause is None:
            return not self._taken_back
        now = self._surplus(cause.segment, self._document.segments[cause.segment])
        return all(now[word] / count >= 1 for word, count in cause.counts.items())

    def _surplus(self, index: int, segment: Segment) -> Counter[str]:
        counts = Counter(_words(segment, written=False))
        counts.subtract(self._drafts[index].words)
        return counts


def _words(segment: Segment, *, written: bool) -> Words:
    return question_about(0, segment, 0, None).written if written else tuple(fold(w.word) for w in segment.spoken)


def _followed(shown: ShownProposal, words: Sequence[str]) -> Change | None:
    """The change at its place among other words. None if a revision has reached what it rests on."""
    change, then = shown.change, shown.words
    own, inserts = {*then[change.start : change.stop], *change.words}, change.start == change.stop
    shift = 0
    for first, last, start, stop in unshared(then, words):
        inside = first < change.stop and change.start < last
        # Beside it, the typist may have made part of it by hand, or changed the mark that a capital follows from.
        matters = inserts or shown.restyles or not own.isdisjoint((*then[first:last], *words[start:stop]))
        if inside or (matters and first <= change.stop and change.start <= last):
            return None
        if last <= change.start:
            shift = stop - last
    return change._replace(start=change.start + shift, stop=change.stop + shift)


def _decoded(stored: str, segments: int) -> dict[int, tuple[ShownProposal, ...]]:
    found: dict[int, tuple[ShownProposal, ...]] = {}
    for index, (start, stop, new, probability), words, restyles, cause, *noted in json.loads(stored):
        change = Change(int(start), int(stop), tuple(map(str, new)), float(probability))
        cause = cause and _Cause(int(cause[0]), {str(word): int(n) for word, n in dict(cause[1]).items() if int(n)})
        if not 0 <= change.start <= change.stop <= len(words) or (cause and not 0 <= cause.segment < segments):
            raise ValueError("a proposal lies outside its text")
        if index in range(segments):
            words = tuple(map(str, words))
            marked = bool(noted[0] if noted else harm_of(words, *change[:3]))
            borrowed = tuple(map(str, noted[1] if len(noted) > 1 else ()))
            shown = ShownProposal(change, words, bool(restyles), cause or None, marked, borrowed)
            found[index] = (*found.get(index, ()), shown)
    return found
