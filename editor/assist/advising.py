"""Asks the assistant about a job's segments, and remembers the answers while they hold."""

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
from editor.assist.glossary import listed_words
from editor.assist.growing import GrowingLattices, Grown, over_words_of, question_about
from editor.assist.holding import Holding
from editor.assist.learning import Learning
from editor.assist.moved import visit_around
from editor.assist.profiles import SHIPPED, profile_in_use
from editor.assist.proposals import Proposal, Setting, situation_of, spoken_index, worded
from editor.assist.rehearing import Question, Rehearing
from editor.assist.restyling import Restyler, restyled, with_rival_marks
from editor.assist.unedited import Unedited
from editor.assist.wording import Wording
from editor.document.document import Changes, Document
from editor.document.navigation import as_rescored
from editor.document.tokens import MARKED, Segment, clean, with_spoken
from editor.kinds import kind_of_job
from editor.recognition.expected import Expected, clinical_words, expected_words
from editor.store.store import Store
from lattice.base.errors import RedraftError
from lattice.base.progress import Progress
from lattice.build import lattice_of_words
from lattice.formats.nbest import with_times
from lattice.graph import NO_WORD, Lattice
from lattice.search import find_path
from lattice.times import word_times
from models.draft.phrasing import Phrasing
from models.rescoring.advice import THRESHOLDS, Advice, Policy
from models.rescoring.memory import Words
from models.rescoring.ranker import Example
from models.rescoring.situation import Change, Situation
from models.text.harm import is_grave
from models.text.sensitive import is_drug
from models.text.vocabulary import Vocabulary
from models.text.words import fold

ALTERNATIVES = 5
_KEPT_LATTICES = 64
_QUICK_LATTICE_ARCS = 50_000

Completer = Callable[[str, Collection[str] | None], list[str]]
"""Takes the letters so far, and the words that the typist has seen offered if that is known."""


class Review(NamedTuple):
    """What to show on one state of a segment."""

    basis: Segment
    proposals: list[Proposal]
    confidences: list[float]
    """For each token."""


class Adviser:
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
        self._advice: dict[tuple[int, Lattice | None, Words], tuple[object, Advice]] = {}
        self._guard = threading.RLock()
        self.first_drafts = store.drafts(document.segments)
        drafts = zip(self.first_drafts, document.placements, strict=False)
        self._drafts = [situation_of(draft, placement.start) for draft, placement in drafts]
        self._holding = Holding(document, self._drafts, store.attachment("shown"))
        self._learning = self._new_learning(policy)
        self._by_whisper = store.facts().get("engine") == "whisper"
        self._given_confidences = bool(store.facts().get("given_confidences"))
        self.rehearing = Rehearing(store, document, self._expected, self._draft)
        self._growing = GrowingLattices(store, document, self.rehearing, self._draft)
        self.wording = Wording(phrasing, self.vocabulary, lambda w: self._learning.assistant.memory.spellings.get(w))
        self._restyler = Restyler(document, self._growing.first, self._has_no_capital)

    @property
    def trouble(self) -> str | None:
        """Why the profile, the glossary or the memory of earlier jobs is not in use."""
        return self._profile_trouble or self._learning.trouble

    def note_changes(self, changes: Changes) -> None:
        """Returns at once. The learning happens when advice is next wanted."""
        self._holding.note_changes(changes)
        self._learning.outdated.update(changes)

    def note_verdict(self, proposal: Proposal, *, accepted: bool) -> None:
        if proposal.splice.volunteered and not proposal.splice.restyles:
            self._learning.assistant.judgement.note_verdict(proposal.probability, accepted=accepted)

    def learn_from(self, index: int) -> None:
        """Takes a segment as right."""
        with self._guard:
            self._learning.pass_segment(index, partial(self._growing.stages, index))

    def is_fix(self, index: int, was: Segment, now: Segment) -> bool:
        """Whether going from one state of a segment to another says that the recogniser misheard."""
        unediting = self._learning.unediting
        return bool(unediting.of(index, now).settled) and unediting.differ(index, was, now)

    def expected_words(self) -> list[str]:
        """The names and terms that this job expects, which are no misspellings."""
        expected = self._expected()
        return [*expected.listed, *(clinical_words() if expected.clinical else ())]

    def relearn(self) -> None:
        """After the glossary, the memory or the settings have changed."""
        with self._guard:
            policy = self._learning.assistant.policy
            self._learning.catch_up()
            self._store.set_attachment("learning", self._learning.state())
            self._holding.release_all()
            self._learning = self._new_learning(policy)
            self._advice.clear()
        self.rehearing.expect_other_words()

    def set_threshold(self, threshold: float) -> None:
        assistant = self._learning.assistant
        if threshold > assistant.policy.threshold:
            self._holding.release_all()
        assistant.policy = replace(assistant.policy, threshold=threshold)

    def own_fixes(self) -> Counter[tuple[Words, Words]]:
        with self._guard:
            self._learning.catch_up()
            return sum((lesson.fixes for lesson in self._learning.assistant.lessons.values()), Counter())

    def save(self) -> None:
        with self._guard:
            self._learning.save()
        self.save_shown()

    def save_shown(self) -> None:
        with suppress(RedraftError):  # What is lost then is no edit.
            if (shown := self._holding.state()) != (self._store.attachment("shown") or "[]"):
                self._store.set_attachment("shown", shown)

    def close(self) -> None:
        self.rehearing.close()
        self.save()

    def speak(self, index: int, written: Sequence[str], heard: Sequence[str]) -> list[tuple[str, ...]]:
        lattice = self._quick_lattice(index)
        there, possible = set(map(fold, heard)), lattice.own_words[0] if lattice else {}

        def likelihood(word: str) -> int:
            in_lattice = self.vocabulary.spelling(word) in possible
            # Whisper writes amounts in digits.
            in_lattice = in_lattice or (self._by_whisper and any(map(str.isdigit, word)))
            return 3 if word in there else 2 if in_lattice else int(word in self.vocabulary)

        return self.wording.speak(written, likelihood)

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

    def review(self, index: int, *, wait: bool = False) -> Review:
        """With `wait`, here and below, the recogniser's answer is waited for. Without, it is only asked for."""
        setting = self._setting(index)
        segment, view = setting.segment, self._learning.unediting.of(index, setting.segment)
        said = self._heard_along(setting, view, wait)
        if view.edits:
            grown = said.grown and said.grown._replace(hearing=over_words_of(segment, said.grown.hearing))
            setting = replace(setting, situation=setting.situation._replace(settled=view.settled), grown=grown)
        else:
            setting = said
        with self._guard:
            advice, held = self._advice_on(said), list(self._held(setting))
            # Until something is known that the recogniser did not know, its best path is the best guess.
            # Nor does an edit reopen a segment that was passed.
            silent = not self._learning.knows_something or (view.edits and self._learning.has_passed(index))
            changes = filter(None, map(view.among_edits, [] if silent else advice.proposals))
            found = (worded(one, setting, volunteered=True) for one in filter(setting.situation.may_propose, changes))
            fresh = (proposal for proposal in found if proposal and not self._is_rash(proposal, setting))
            proposals: list[Proposal] = []
            for proposal in (*held, *fresh, *self._restyler.proposals(setting)):
                replaced = (segment.tokens[place] for place in segment.word_places[proposal.start : proposal.stop])
                if not any(token.touched for token in replaced) and all(_apart(proposal, one) for one in proposals):
                    insort(proposals, proposal, key=lambda one: (one.start, one.stop))
            sure = self._with_first_doubts(index, advice.confidences, said.situation.confidences)
            return Review(segment, proposals, token_confidences(segment, view, sure, proposals))

    def _with_first_doubts(self, index: int, rescored: list[float], first: Sequence[float]) -> list[float]:
        """Re-scoring can only lift a doubt that came from the lattice. Whisper's answers come and go with each fix."""
        if self._by_whisper:
            return list(map(min, rescored, first))
        if self._given_confidences or not self._store.arc_count(index):
            return list(map(min, rescored, map(as_rescored, first)))
        return rescored

    def warnings(self, index: int) -> list[Change]:
        """The changes that wait, with a warning, to be judged. Returns at once."""
        return self._holding.warnings(index)

    def hold_warnings(self, progress: Progress) -> None:
        """Finds those that were never in view too."""
        with self._guard:
            self._learning.catch_up()
        segments = self._document.segments
        for index in range(len(segments) if self._learning.knows_something else 0):
            progress("Looking for proposals", index / len(segments))
            if not segments[index].confirmed:
                self.note_shown(proposal for proposal in self.review(index).proposals if proposal.marked)

    def note_shown(self, proposals: Iterable[Proposal]) -> None:
        """From now on these stay until they are judged or their words change. Returns at once."""
        self._holding.hold(proposals)

    def _held(self, setting: Setting) -> Iterator[Proposal]:
        for held in self._holding.standing(setting.index, setting.segment):
            grown = Grown(over_words_of(setting.segment, held.hearing), None) if held.hearing else setting.grown
            word = restyled if held.restyles else worded
            if proposal := word(held.change, replace(setting, grown=grown), volunteered=True):
                yield proposal

    def _is_rash(self, proposal: Proposal, setting: Setting) -> bool:
        """Where no fix is its cause, a change that could do harm needs better grounds."""
        change, settled = proposal.splice.change, setting.situation.settled
        # Whisper likes to pass over words, and nobody notices one that is gone.
        drops = self._by_whisper and not proposal.words and not 0 < settled == change.start
        mends = proposal.marked == "drug" and not any(map(is_drug, proposal.splice.refusal.old))
        grave, refusal = is_grave(proposal.marked) and not mends, proposal.splice.refusal
        made_before = self._learning.assistant.memory.known.fixes[refusal.old, refusal.new]
        # With no lattice nothing else was heard, and a dose must not be made up from the words around.
        if grave and not (made_before or setting.grown or self._store.arc_count(setting.index)):
            return True
        harmful = drops or (grave and not settled)
        return harmful and proposal.probability < THRESHOLDS["cautious"]

    def alternatives(self, index: int, word_index: int, *, wait: bool = False) -> list[Proposal]:
        if visit := visit_around(self._document, index, word_index):
            found = self._alternatives(self._setting(visit.home, visit.segment), word_index - visit.words_before, wait)
            moved = (visit.where_it_stands(one, self._document.placements[index].id) for one in found)
            return list(filter(None, moved))
        return self._alternatives(self._setting(index), word_index, wait)

    def _alternatives(self, setting: Setting, word_index: int, wait: bool) -> list[Proposal]:
        place = spoken_index(setting.segment, word_index)
        setting = self._heard_at(setting, place, "", wait)
        with self._guard:
            changes = self._advice_on(setting).alternatives(place)
            if self._by_whisper:  # A guessed term is judged by itself, not lost with the word before it.
                guessed = [MARKED in token.tags for token in setting.segment.tokens for _ in token.spoken]
                changes.sort(key=lambda change: any(guessed[change.start + 1 : change.stop]))
            found = list(dict.fromkeys(filter(None, (worded(change, setting) for change in changes))))[:ALTERNATIVES]
        return with_rival_marks(found, setting, place)

    def completer(self, index: int, word_index: int, *, wait: bool = False) -> Completer:
        """Completes words at a place in the segment as it stands now, whatever is typed there meanwhile."""
        begun = self._setting(index)
        place = spoken_index(begun.segment, word_index)

        def complete(letters: str, seen: Collection[str] | None) -> list[str]:
            typed, asked = fold(letters), clean(letters)
            setting = self._heard_at(begun, place, asked, wait) if asked else begun
            with self._guard:
                words = self._advice_on(setting).completions(place, typed, seen)
                shown = map(self.wording.shown, words)
                if len(letters) > 1 and letters.isupper():
                    return [word.upper() for word in shown]
                return list(shown) if letters.islower() else [letters + word[len(typed) :] for word in shown]

        return complete

    def advice_for(self, index: int, word_index: int, letters: str) -> tuple[Advice, int]:
        """For fitting weights: the advice behind a completion, and its place among the spoken words."""
        setting = self._setting(index)
        place = spoken_index(setting.segment, word_index)
        return self._advice_on(self._heard_at(setting, place, letters, wait=True)), place

    def examples(self, index: int) -> list[Example]:
        """For fitting weights: the choices of a next word that led to a segment's present words."""
        truth = situation_of(self._learning.unediting.of(index, self._document.segments[index]).segment, 0.0).words
        self._learning.catch_up()
        return self._learning.assistant.examples(index, truth, self._growing.stages(index, truth))[0]

    def reworded(self, proposal: Proposal) -> Proposal | None:
        """The same change on the segment as it is now, after a change further on in it."""
        word = restyled if proposal.splice.restyles else worded
        return word(proposal.splice.change, replace(self._setting(proposal.splice.index), grown=proposal.splice.grown))

    def _setting(self, index: int, segment: Segment | None = None) -> Setting:
        segment, placement = segment or self._document.segments[index], self._document.placements[index]
        situation, bounds = situation_of(segment, placement.start), self._document.time_bounds(index)
        return Setting(placement.id, index, segment, situation, bounds, self.wording.write, self._verbatim)

    def _new_learning(self, policy: Policy | None) -> Learning:
        return Learning(
            self._store, self._document, self._drafts, self._lattice_or_draft, self.vocabulary, self._holding, policy
        )

    def _has_no_capital(self, word: str) -> bool:
        return word in self.vocabulary.counts and self.wording.shown(word).islower()

    def _heard_along(self, setting: Setting, view: Unedited, wait: bool) -> Setting:
        """The segment without its edits, with what Whisper makes of that."""
        situation = situation_of(view.segment, setting.situation.offset) if view.edits else setting.situation
        grown = self._growing.along(setting.index, view.segment, wait=wait) if self._by_whisper else None
        return replace(setting, segment=view.segment, situation=situation, grown=grown)

    def _heard_at(self, setting: Setting, place: int, letters: str, wait: bool) -> Setting:
        if not self._by_whisper:
            return setting
        index, segment = setting.index, setting.segment
        known = self._growing.along(index, self._learning.unediting.of(index, segment).segment, wait=wait)
        return replace(setting, grown=self._growing.at(index, segment, known, place, letters, wait=wait))

    def _advice_on(self, setting: Setting) -> Advice:
        learning, index = self._learning, setting.index
        learning.catch_up()
        lattice = setting.grown.lattice if setting.grown else None
        # Case, punctuation and layout leave the spoken layer as it is, so they re-score nothing.
        question = setting.situation._replace(pinned=()), learning.version, learning.assistant.policy
        key = index, lattice, setting.situation.words
        known = self._advice.get(key)
        if known is None or known[0] != question:
            if len(self._advice) >= _KEPT_LATTICES:
                del self._advice[next(iter(self._advice))]
            advice = learning.assistant.advise(index, setting.situation, lattice)
            known = self._advice[key] = question, advice
        return known[1]

    def _expected(self) -> Expected:
        glossary = self._store.attachment("glossary").splitlines()
        try:
            listed = listed_words(glossary, kind_of_job(self._store.facts()), verbatim=self._verbatim)
            return expected_words(self._phrasing, listed)
        except RedraftError:  # `trouble` tells of it.
            return expected_words(self._phrasing, glossary)

    def _draft(self, index: int) -> Situation:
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
