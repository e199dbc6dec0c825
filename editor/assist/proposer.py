"""A job's proposals, alternatives and completions. A segment is re-scored once for each state of its words."""

from __future__ import annotations

import threading
from bisect import insort
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache, partial
from typing import NamedTuple

from editor.assist.doubt import token_confidences
from editor.assist.edit_filter import EditFilter, UneditedSegment
from editor.assist.form_converter import FormConverter
from editor.assist.glossary import listed_words
from editor.assist.learner import Learner
from editor.assist.moved_words import moved_words_around
from editor.assist.profiles import SHIPPED, profile_in_use
from editor.assist.proposals import Proposal, proposal_for
from editor.assist.shown_proposals import ShownProposals
from editor.assist.sitting.names import SittingNames
from editor.assist.snapshot import SegmentSnapshot, hypothesis_of, spoken_index
from editor.assist.whisper.grown_lattices import GrownLattice, GrownLattices, over_words_of
from editor.assist.whisper.question import Question, question_about
from editor.assist.whisper.recogniser_client import RecogniserClient
from editor.assist.whisper.restyler import Restyler, restyled, with_rival_marks
from editor.document.document import Changes, Document
from editor.document.navigation import as_rescored
from editor.document.tokens import MARKED, Segment, clean, with_spoken
from editor.kinds import kind_of_job
from editor.recognition.expected import Expected, expected_words
from editor.store.store import Store
from lattice.base.errors import RedraftError
from lattice.base.progress import Progress
from lattice.build import lattice_of_words
from lattice.formats.nbest import with_times
from lattice.graph import NO_WORD, Lattice
from lattice.search import find_path
from lattice.times import word_times
from models.draft.phrasing import Phrasing
from models.rescoring.hypothesis import Change, Hypothesis
from models.rescoring.memory import Words
from models.rescoring.rescored_hypothesis import THRESHOLDS, Policy, RescoredHypothesis
from models.text.harm import is_grave
from models.text.sensitive import is_drug
from models.text.vocabulary import Vocabulary
from models.text.words import fold

ALTERNATIVES = 5
_KEPT_LATTICES = 64
_QUICK_LATTICE_ARCS = 50_000

Completer = Callable[[str, Collection[str] | None], list[str]]
"""Takes the letters so far, and the words that the typist has seen offered if that is known."""


class Assessment(NamedTuple):
    """What to show on one state of a segment."""

    basis: Segment
    proposals: list[Proposal]
    confidences: list[float]
    """For each token."""


class Proposer:
    """May be asked from any thread while another edits: it reads each segment's state once, and states never change."""

    def __init__(self, store: Store, document: Document, *, verbatim: bool, policy: Policy | None = None) -> None:
        self._store, self._document, self._verbatim = store, document, verbatim
        self._profile_trouble = None
        try:
            phrasing = None if verbatim else Phrasing.load(profile_in_use(store.facts().get("profile") or SHIPPED[0]))
        except RedraftError as error:
            phrasing, self._profile_trouble = Phrasing.load(SHIPPED[0]), f"{error} Proposals use a shipped one instead."
        self._phrasing = phrasing
        self.vocabulary = Vocabulary(store.attachment("vocabulary").splitlines(), phrasing.counts if phrasing else None)
        self._lattice = lru_cache(_KEPT_LATTICES)(store.lattice)
        self._rescored: dict[tuple[int, Lattice | None, Words], tuple[object, RescoredHypothesis]] = {}
        self._lock = threading.RLock()
        self.first_drafts = store.drafts(document.segments)
        drafts = zip(self.first_drafts, document.placements, strict=False)
        self._drafts = [hypothesis_of(draft, placement.start) for draft, placement in drafts]
        self.sitting = SittingNames(store, document, self.first_drafts, self.vocabulary)
        self._shown_proposals = ShownProposals(
            document, self._drafts, store.attachment("shown"), lambda: self.sitting.words
        )
        self._edit_filter = EditFilter(self._drafts, self._lattice_or_draft, self.vocabulary)
        self._learner = self._new_learner(policy)
        self._by_whisper = store.facts().get("engine") == "whisper"
        self._given_confidences = bool(store.facts().get("given_confidences"))
        self.recogniser = RecogniserClient(store, document, self._expected, self._draft)
        self._grown_lattices = GrownLattices(store, document, self.recogniser, self._draft)
        self.converter = FormConverter(
            phrasing, self.vocabulary, lambda w: self._learner.rescorer.memory.spellings.get(w)
        )
        self._restyler = Restyler(document, self._grown_lattices.first, self._has_no_capital)

    @property
    def trouble(self) -> str | None:
        """Why the profile, the glossary or the memory of earlier jobs is not in use."""
        return self._profile_trouble or self._learner.trouble or self.sitting.trouble

    def note_changes(self, changes: Changes) -> None:
        """Returns at once. The learning happens when a segment is next re-scored."""
        self._shown_proposals.note_changes(changes)
        self._learner.outdated.update(changes)

    def note_verdict(self, proposal: Proposal, *, accepted: bool) -> None:
        if proposal.splice.volunteered and not proposal.splice.restyles:
            self._learner.rescorer.ranking.note_verdict(proposal.probability, accepted=accepted)

    def learn_from(self, index: int) -> None:
        """Takes a segment as right."""
        with self._lock:
            self._learner.pass_segment(index, partial(self._grown_lattices.stages, index))

    def is_fix(self, index: int, was: Segment, now: Segment) -> bool:
        """Whether going from one state of a segment to another says that the recogniser misheard."""
        return bool(self._edit_filter.of(index, now).settled) and self._edit_filter.differ(index, was, now)

    def expected_words(self) -> list[str]:
        """The names and terms that this job expects, which are no misspellings.

        Not the recogniser's clinical words: those are American, and each dictionary has them in its own spelling.
        """
        return list(self._expected().listed)

    def relearn(self) -> None:
        """After the glossary, the memory or the settings have changed."""
        with self._lock:
            policy = self._learner.rescorer.policy
            self._learner.catch_up()
            self._store.set_attachment("learning", self._learner.state())
            self._shown_proposals.clear()
            self._learner = self._new_learner(policy)
            self._rescored.clear()
        self.recogniser.expect_other_words()

    def exchange_names(self) -> bool:
        """With the other turns of a sitting, through its folder. True if there was news."""
        has_news = self.sitting.look()
        with self._lock:
            if has_news:
                self._learner.read_terms(self.sitting.terms, self.sitting.spellings())
            self._learner.catch_up()
            rescorer = self._learner.rescorer
            lessons, spellings = dict(rescorer.lessons), dict(rescorer.memory.spellings)
        self.sitting.tell(lessons, spellings)
        return has_news

    def set_threshold(self, threshold: float) -> None:
        rescorer = self._learner.rescorer
        if threshold > rescorer.policy.threshold:
            self._shown_proposals.clear()
        rescorer.policy = replace(rescorer.policy, threshold=threshold)

    def own_fixes(self) -> Counter[tuple[Words, Words]]:
        with self._lock:
            self._learner.catch_up()
            return sum((lesson.fixes for lesson in self._learner.rescorer.lessons.values()), Counter())

    def save(self) -> None:
        with self._lock:
            self._learner.save()
        self.save_shown()
        if self.sitting.is_turn:
            self.exchange_names()

    def save_shown(self) -> None:
        with suppress(RedraftError):  # What is lost then is no edit.
            if (shown := self._shown_proposals.state()) != (self._store.attachment("shown") or "[]"):
                self._store.set_attachment("shown", shown)

    def close(self) -> None:
        self.recogniser.close()
        self.save()

    def speak(self, index: int, written: Sequence[str], heard: Sequence[str]) -> list[tuple[str, ...]]:
        lattice = self._quick_lattice(index)
        there, possible = set(map(fold, heard)), lattice.own_words[0] if lattice else {}

        def likelihood(word: str) -> int:
            in_lattice = self.vocabulary.spelling(word) in possible
            # Whisper writes amounts in digits.
            in_lattice = in_lattice or (self._by_whisper and any(map(str.isdigit, word)))
            # Only the order counts.
            return 3 if word in there else 2 if in_lattice else int(word in self.vocabulary)

        return self.converter.speak(written, likelihood)

    def _quick_lattice(self, index: int) -> Lattice | None:
        """For use while typing, when a huge one would take too long to load."""
        return self._lattice(index) if self._store.arc_count(index) <= _QUICK_LATTICE_ARCS else None

    def retimed(self, index: int, segment: Segment) -> Segment:
        """The segment with the lattice's own word times, where its words are a path and that is quick to tell."""
        lattice, spoken = self._quick_lattice(index), segment.spoken
        # The times of these lattices are nominal or rough, while the draft's words may have true ones.
        if lattice is None or not lattice.frames.any() or self._by_whisper:
            return segment
        if (path := find_path(lattice, [word.word for word in spoken])) is None:
            return segment
        offset = self._document.placements[index].start
        timed = (
            word._replace(start=round(offset + start, 3), end=round(offset + end, 3))
            for word, (start, end) in zip(spoken, word_times(lattice, path.arcs), strict=True)
        )
        return segment._replace(tokens=with_spoken(segment.tokens, timed))

    def assess(self, index: int, *, wait: bool = False) -> Assessment:
        """With `wait`, here and below, the recogniser's answer is waited for. Without, it is only asked for."""
        if wait and self.sitting.is_turn:
            self.exchange_names()
        snapshot = self._snapshot(index)
        segment, unedited = snapshot.segment, self._edit_filter.of(index, snapshot.segment)
        said = self._heard_along(snapshot, unedited, wait)
        if unedited.edits:
            grown = said.grown and said.grown._replace(hearing=over_words_of(segment, said.grown.hearing))
            snapshot = replace(snapshot, hypothesis=snapshot.hypothesis._replace(settled=unedited.settled), grown=grown)
        else:
            snapshot = said
        with self._lock:
            rescored, shown = self._rescore(said), list(self._still_shown(snapshot))
            # Until something is known that the recogniser did not know, its best path is the best guess.
            # Nor does an edit reopen a segment that was passed.
            silent = not self._learner.knows_something or (unedited.edits and self._learner.has_passed(index))
            suggested = [] if silent else [*self.sitting.changes(said.hypothesis), *rescored.proposals]
            changes = filter(None, map(unedited.among_edits, suggested))
            allowed = filter(snapshot.hypothesis.may_propose, changes)
            found = (proposal_for(change, snapshot, volunteered=True) for change in allowed)
            fresh = (proposal for proposal in found if proposal and not self._is_rash(proposal, snapshot))
            proposals: list[Proposal] = []
            for proposal in (*shown, *fresh, *self._restyler.proposals(snapshot)):
                replaced = (segment.tokens[place] for place in segment.word_places[proposal.start : proposal.stop])
                if not any(token.touched for token in replaced) and all(_apart(proposal, one) for one in proposals):
                    insort(proposals, proposal, key=lambda one: (one.start, one.stop))
            sure = self._with_first_doubts(index, rescored.confidences, said.hypothesis.confidences)
            return Assessment(segment, proposals, token_confidences(segment, unedited, sure, proposals))

    def _with_first_doubts(self, index: int, rescored: list[float], first: Sequence[float]) -> list[float]:
        """Re-scoring can only lift a doubt that came from the lattice. Whisper's answers come and go with each fix."""
        if self._by_whisper:
            return list(map(min, rescored, first))
        if self._given_confidences or not self._store.arc_count(index):
            return list(map(min, rescored, map(as_rescored, first)))
        return rescored

    def warnings(self, index: int) -> list[Change]:
        """The changes that wait, with a warning, to be judged. Returns at once."""
        return self._shown_proposals.warnings(index)

    def find_warnings(self, progress: Progress) -> None:
        """Finds those that were never in view too."""
        with self._lock:
            self._learner.catch_up()
        segments = self._document.segments
        for index in range(len(segments) if self._learner.knows_something else 0):
            progress("Looking for proposals", index / len(segments))
            if not segments[index].confirmed:
                self.note_shown(proposal for proposal in self.assess(index).proposals if proposal.marked)

    def note_shown(self, proposals: Iterable[Proposal]) -> None:
        """From now on these stay until they are judged or their words change. Returns at once."""
        self._shown_proposals.add(proposals)

    def _still_shown(self, snapshot: SegmentSnapshot) -> Iterator[Proposal]:
        for shown in self._shown_proposals.standing(snapshot.index, snapshot.segment):
            grown = (
                GrownLattice(over_words_of(snapshot.segment, shown.hearing), None) if shown.hearing else snapshot.grown
            )
            write = restyled if shown.restyles else proposal_for
            if proposal := write(shown.change, replace(snapshot, grown=grown), volunteered=True):
                yield proposal

    def _is_rash(self, proposal: Proposal, snapshot: SegmentSnapshot) -> bool:
        """Where no fix is its cause, a change that could do harm needs better grounds."""
        change, settled = proposal.splice.change, snapshot.hypothesis.settled
        # Whisper likes to pass over words, and nobody notices one that is gone.
        drops = self._by_whisper and not proposal.words and not 0 < settled == change.start
        mends = proposal.marked == "drug" and not any(map(is_drug, proposal.splice.refusal.old))
        grave, refusal = is_grave(proposal.marked) and not mends, proposal.splice.refusal
        made_before = self._learner.rescorer.memory.known.fixes[refusal.old, refusal.new]
        # With no lattice nothing else was heard, and a dose must not be made up from the words around.
        if grave and not (made_before or snapshot.grown or self._store.arc_count(snapshot.index)):
            return True
        harmful = drops or (grave and not settled)
        return harmful and proposal.probability < THRESHOLDS["cautious"]

    def alternatives(self, index: int, word_index: int, *, wait: bool = False) -> list[Proposal]:
        if moved := moved_words_around(self._document, index, word_index):
            found = self._alternatives(self._snapshot(moved.home, moved.segment), word_index - moved.words_before, wait)
            placed = (moved.where_it_stands(one, self._document.placements[index].id) for one in found)
            return list(filter(None, placed))
        return self._alternatives(self._snapshot(index), word_index, wait)

    def _alternatives(self, snapshot: SegmentSnapshot, word_index: int, wait: bool) -> list[Proposal]:
        place = spoken_index(snapshot.segment, word_index)
        snapshot = self._heard_at(snapshot, place, "", wait)
        with self._lock:
            changes = self._rescore(snapshot).alternatives(place)
            if self._by_whisper:  # A guessed term is judged by itself, not lost with the word before it.
                guessed = [MARKED in token.tags for token in snapshot.segment.tokens for _ in token.spoken]
                changes.sort(key=lambda change: any(guessed[change.start + 1 : change.stop]))
            found = list(dict.fromkeys(filter(None, (proposal_for(change, snapshot) for change in changes))))
        return with_rival_marks(found[:ALTERNATIVES], snapshot, place)

    def completer(self, index: int, word_index: int, *, wait: bool = False) -> Completer:
        """Completes words at a place in the segment as it stands now, whatever is typed there meanwhile."""
        begun = self._snapshot(index)
        place = spoken_index(begun.segment, word_index)

        def complete(letters: str, seen: Collection[str] | None) -> list[str]:
            typed, asked = fold(letters), clean(letters)
            snapshot = self._heard_at(begun, place, asked, wait) if asked else begun
            with self._lock:
                words = self._rescore(snapshot).completions(place, typed, seen)
                shown = map(self.converter.shown, words)
                if len(letters) > 1 and letters.isupper():
                    return [word.upper() for word in shown]
                return list(shown) if letters.islower() else [letters + word[len(typed) :] for word in shown]

        return complete

    def renewed(self, proposal: Proposal) -> Proposal | None:
        """The same change on the segment as it is now, after a change further on in it."""
        write = restyled if proposal.splice.restyles else proposal_for
        return write(
            proposal.splice.change, replace(self._snapshot(proposal.splice.index), grown=proposal.splice.grown)
        )

    def _snapshot(self, index: int, segment: Segment | None = None) -> SegmentSnapshot:
        segment, placement = segment or self._document.segments[index], self._document.placements[index]
        hypothesis, bounds = hypothesis_of(segment, placement.start), self._document.time_bounds(index)
        return SegmentSnapshot(placement.id, index, segment, hypothesis, bounds, self.converter.write, self._verbatim)

    def _new_learner(self, policy: Policy | None) -> Learner:
        learner = Learner(
            self._store,
            self._document,
            self._drafts,
            self._lattice_or_draft,
            self.vocabulary,
            self._edit_filter,
            self._shown_proposals,
            policy,
        )
        learner.read_terms(self.sitting.terms, self.sitting.spellings())
        return learner

    def _has_no_capital(self, word: str) -> bool:
        return word in self.vocabulary.counts and self.converter.shown(word).islower()

    def _heard_along(self, snapshot: SegmentSnapshot, unedited: UneditedSegment, wait: bool) -> SegmentSnapshot:
        """The segment without its edits, with what Whisper makes of that."""
        hypothesis = (
            hypothesis_of(unedited.segment, snapshot.hypothesis.offset) if unedited.edits else snapshot.hypothesis
        )
        grown = self._grown_lattices.along(snapshot.index, unedited.segment, wait=wait) if self._by_whisper else None
        return replace(snapshot, segment=unedited.segment, hypothesis=hypothesis, grown=grown)

    def _heard_at(self, snapshot: SegmentSnapshot, place: int, letters: str, wait: bool) -> SegmentSnapshot:
        if not self._by_whisper:
            return snapshot
        index, segment = snapshot.index, snapshot.segment
        known = self._grown_lattices.along(index, self._edit_filter.of(index, segment).segment, wait=wait)
        return replace(snapshot, grown=self._grown_lattices.at(index, segment, known, place, letters, wait=wait))

    def _rescore(self, snapshot: SegmentSnapshot) -> RescoredHypothesis:
        learner, index = self._learner, snapshot.index
        learner.catch_up()
        lattice = snapshot.grown.lattice if snapshot.grown else None
        # Case, punctuation and layout leave the spoken layer as it is, so they re-score nothing.
        question = snapshot.hypothesis._replace(pinned=()), learner.version, learner.rescorer.policy
        key = index, lattice, snapshot.hypothesis.words
        known = self._rescored.get(key)
        if known is None or known[0] != question:
            if len(self._rescored) >= _KEPT_LATTICES:
                del self._rescored[next(iter(self._rescored))]
            rescored = learner.rescorer.rescore(index, snapshot.hypothesis, lattice)
            known = self._rescored[key] = question, rescored
        return known[1]

    def _expected(self) -> Expected:
        glossary = [*self._store.attachment("glossary").splitlines(), *self.sitting.terms]
        try:
            listed = listed_words(glossary, kind_of_job(self._store.facts()), verbatim=self._verbatim)
            return expected_words(self._phrasing, listed)
        except RedraftError:  # `trouble` tells of it.
            return expected_words(self._phrasing, glossary)

    def _draft(self, index: int) -> Hypothesis:
        return self._drafts[index]

    def _lattice_or_draft(self, index: int) -> Lattice:
        """Without a lattice, the help comes from the document and the memory alone."""
        if lattice := self._lattice(index):
            return lattice
        # Without times, a typed word could be taken for the same word anywhere else in the segment.
        draft, placement = self._draft(index), self._document.placements[index]
        starts = [start - draft.offset for start, _ in draft.times]
        untimed = lattice_of_words(draft.words)
        if not starts or NO_WORD in draft.words:
            return untimed
        return with_times(untimed, starts, placement.end - placement.start)


def wider_search(index: int, segment: Segment, word_index: int) -> Question:
    """What the recogniser is asked for a word's alternatives."""
    return question_about(index, segment, spoken_index(segment, word_index), "")


def _apart(one: Proposal, other: Proposal) -> bool:
    """Two changes to the spoken layer may fall on one written place."""
    return (one.stop <= other.start or other.stop <= one.start) and (one.start, one.stop) != (other.start, other.stop)
