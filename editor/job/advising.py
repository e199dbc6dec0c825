"""Asks the assistant about a job's segments, and remembers the answers while they hold."""

from __future__ import annotations

import threading
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from editor.job.document import Document
from editor.job.drafting import plain_case
from editor.job.proposals import Proposal, Setting, situation_of, spoken_index, worded
from editor.job.store import Store
from editor.job.tokens import Segment, Spoken, Token, with_spoken
from lattice.search import find_path
from lattice.times import word_times
from models.assist.paper import Advice
from models.assist.situation import Change, Situation
from models.text.vocabulary import Vocabulary
from models.text.words import fold

ALTERNATIVES = 5
_COMPLETIONS = 10
_KEPT_LATTICES = 64
_QUICK_LATTICE_ARCS = 50_000


class Review(NamedTuple):
    """What to show on one state of a segment."""

    basis: Segment
    proposals: list[Proposal]
    confidences: list[float]
    """For each token."""


class Adviser:
    """May be asked from any thread while another edits: it reads each segment's state once, and states never change."""

    def __init__(self, store: Store, document: Document, *, verbatim: bool) -> None:
        self._store, self._document, self._verbatim = store, document, verbatim
        self.vocabulary = Vocabulary(store.attachment("vocabulary").splitlines())
        self._lattice = lru_cache(_KEPT_LATTICES)(store.lattice)
        self._advice: dict[int, tuple[Situation, Advice]] = {}
        self._guard = threading.RLock()

    def speak(self, index: int, written: Sequence[str], heard: Sequence[str]) -> list[tuple[str, ...]]:
        return [self.vocabulary.spoken_form(word) for word in written]

    def retimed(self, index: int, segment: Segment) -> Segment:
        """The segment with the lattice's own word times, where its words are a path and that is quick to tell."""
        lattice = self._lattice(index) if self._store.arc_count(index) <= _QUICK_LATTICE_ARCS else None
        spoken = segment.spoken
        path = find_path(lattice, [word.word for word in spoken]) if lattice else None
        if lattice is None or path is None:
            return segment
        offset = self._document.placements[index].start
        timed = (
            word._replace(start=round(offset + start, 3), end=round(offset + end, 3))
            for word, (start, end) in zip(spoken, word_times(lattice, path.arcs), strict=True)
        )
        return segment._replace(tokens=with_spoken(segment.tokens, timed))

    def review(self, index: int) -> Review:
        with self._guard:
            setting, advice = self._consult(index)
            segment = setting.segment
            proposals: list[Proposal] = []
            for proposal in self._worded(filter(setting.situation.may_propose, advice.proposals), setting):
                replaced = (segment.tokens[place] for place in segment.word_places[proposal.start : proposal.stop])
                if not any(token.touched for token in replaced) and (
                    not proposals or proposals[-1].stop <= proposal.start
                ):
                    proposals.append(proposal)
            return Review(segment, proposals, _token_confidences(segment, advice.confidences))

    def alternatives(self, index: int, word_index: int) -> list[Proposal]:
        with self._guard:
            setting, advice = self._consult(index)
            changes = advice.alternatives(spoken_index(setting.segment, word_index))
            return list(dict.fromkeys(self._worded(changes, setting)))[:ALTERNATIVES]

    def completions(self, index: int, word_index: int, letters: str) -> list[str]:
        with self._guard:
            setting, advice = self._consult(index)
            typed = fold(letters)
            found = advice.completions(spoken_index(setting.segment, word_index), typed)
            found += self.vocabulary.starting_with(typed)[:_COMPLETIONS]
            shown = (self._shown(word) for word in dict.fromkeys(found) if word != typed)
            return [letters + word[len(typed) :] for word in shown][:_COMPLETIONS]

    def reworded(self, proposal: Proposal) -> Proposal | None:
        """The same change on the segment as it is now, after a change further on in it."""
        return worded(proposal.splice.change, self._setting(proposal.splice.index))

    def _setting(self, index: int) -> Setting:
        segment, placement = self._document.segments[index], self._document.placements[index]
        situation, bounds = situation_of(segment, placement.start), self._document.time_bounds(index)
        return Setting(placement.id, index, segment, situation, bounds, self._write, self._verbatim)

    def _consult(self, index: int) -> tuple[Setting, Advice]:
        setting = self._setting(index)
        situation = setting.situation
        # Case, punctuation and layout leave the spoken layer as it is, so they re-score nothing.
        question = situation._replace(pinned=())
        known = self._advice.get(index)
        if known is None or known[0] != question:
            if len(self._advice) >= _KEPT_LATTICES:
                del self._advice[next(iter(self._advice))]
            known = self._advice[index] = question, Advice(self._lattice(index), situation)
        return setting, known[1]

    def _worded(self, changes: Iterable[Change], setting: Setting) -> Iterable[Proposal]:
        return filter(None, (worded(change, setting) for change in changes))

    def _write(self, spoken: Sequence[Spoken]) -> list[Token]:
        return [
            Token(self._shown(fold(word.word)), spoken=(word._replace(word=self.vocabulary.spelling(word.word)),))
            for word in spoken
        ]

    def _shown(self, word: str) -> str:
        spelled = self.vocabulary.spelling(word)
        return spelled if self._verbatim else plain_case(spelled)


def _token_confidences(segment: Segment, rescored: Sequence[float] | None) -> list[float]:
    confidences, passed = [], 0
    for token in segment.tokens:
        count = len(token.spoken)
        own = rescored[passed : passed + count] if rescored else [word.confidence for word in token.spoken]
        passed += count
        sure = segment.confirmed or token.touched or passed <= segment.settled
        confidences.append(1.0 if sure else min(own, default=1.0))
    return confidences
