"""Asks the assistant about a job's segments, and remembers the answers while they hold."""

from __future__ import annotations

import threading
from bisect import insort
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from typing import NamedTuple

from editor.assist.glossary import listed_words
from editor.assist.growing import GrowingLattices, question_about
from editor.assist.learning import Learning
from editor.assist.profiles import SHIPPED, profile_in_use
from editor.assist.proposals import Proposal, Setting, situation_of, spoken_index, worded
from editor.assist.rehearing import Question, Rehearing
from editor.assist.restyling import Restyler, restyled, with_rival_marks
from editor.assist.wording import Wording
from editor.document.document import Changes, Document
from editor.document.tokens import CHECKED, MARKED, Segment, clean, with_spoken
from editor.recognition.expected import Expected, clinical_words, expected_words
from editor.store.store import Store
from lattice.base.errors import RedraftError
from lattice.build import lattice_of_words
from lattice.graph import Lattice
from lattice.search import find_path
from lattice.times import word_times
from models.draft.phrasing import Phrasing
from models.rescoring.advice import THRESHOLDS, Advice, Policy
from models.rescoring.memory import Words
from models.rescoring.ranker import Example
from models.rescoring.situation import Situation
from models.text.vocabulary import Vocabulary
from models.text.words import fold

ALTERNATIVES = 5
_COMPLETIONS = 10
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
        self._advice: dict[tuple[int, Lattice | None], tuple[object, Advice]] = {}
        self._guard = threading.RLock()
        self._learning = Learning(store, document, self._lattice_or_draft, self.vocabulary, policy)
        self._by_whisper = store.facts().get("engine") == "whisper"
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
        for index, segment in changes.items():
            if not segment.confirmed:
                self._learning.reopen_segment(index)
        self._learning.outdated.update(changes)

    def note_verdict(self, proposal: Proposal, *, accepted: bool) -> None:
        if proposal.splice.volunteered and not proposal.splice.restyles:
            self._learning.assistant.judgement.note_verdict(proposal.probability, accepted=accepted)

    def learn_from(self, index: int) -> None:
        """Takes a segment as right."""
        with self._guard:
            self._learning.pass_segment(index, partial(self._growing.stages, index))

    def expected_words(self) -> list[str]:
        """The names and terms that this job expects, which are no misspellings."""
        expected = self._expected()
        return [*expected.listed, *(clinical_words() if expected.clinical else ())]

    def relearn(self) -> None:
        """After the glossary, the memory or the settings have changed."""
        with self._guard:
            policy = self._learning.assistant.policy
            self._store.set_attachment("learning", self._learning.state())
            self._learning = Learning(self._store, self._document, self._lattice_or_draft, self.vocabulary, policy)
            self._advice.clear()
        self.rehearing.expect_other_words()

    def set_threshold(self, threshold: float) -> None:
        assistant = self._learning.assistant
        assistant.policy = replace(assistant.policy, threshold=threshold)

    def own_fixes(self) -> Counter[tuple[Words, Words]]:
        with self._guard:
            self._learning.catch_up()
            return sum((lesson.fixes for lesson in self._learning.assistant.lessons.values()), Counter())

    def save(self) -> None:
        with self._guard:
            self._learning.save()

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
        setting = self._heard_along(index, wait)
        with self._guard:
            segment, advice = setting.segment, self._advice_on(setting)
            proposals: list[Proposal] = []
            # Until something is known that the recogniser did not know, its best path is the best guess.
            changes = filter(setting.situation.may_propose, advice.proposals if self._learning.knows_something else [])
            for proposal in filter(None, (worded(change, setting, volunteered=True) for change in changes)):
                replaced = (segment.tokens[place] for place in segment.word_places[proposal.start : proposal.stop])
                if (
                    not self._is_rash(proposal, segment)
                    and not any(token.touched for token in replaced)
                    and (not proposals or _follows(proposal, proposals[-1]))
                ):
                    proposals.append(proposal)
            for proposal in self._restyler.proposals(setting):
                if all(proposal.stop <= other.start or other.stop <= proposal.start for other in proposals):
                    insort(proposals, proposal, key=lambda one: (one.start, one.stop))
            # Whisper's later answers come and go with each fix. A word that it first doubted stays in doubt.
            sure = (
                map(min, advice.confidences, setting.situation.confidences) if self._by_whisper else advice.confidences
            )
            return Review(segment, proposals, _token_confidences(segment, list(sure)))

    def _is_rash(self, proposal: Proposal, segment: Segment) -> bool:
        """Where no fix is its cause, a change that could do harm needs better grounds."""
        # Whisper likes to pass over words, and nobody notices one that is gone.
        drops = self._by_whisper and not proposal.words and not 0 < segment.settled == proposal.splice.change.start
        harmful = drops or bool(proposal.marked and not segment.settled)
        return harmful and proposal.probability < THRESHOLDS["cautious"]

    def alternatives(self, index: int, word_index: int, *, wait: bool = False) -> list[Proposal]:
        setting = self._setting(index)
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
                words = self._advice_on(setting).completions(place, typed, seen)[:_COMPLETIONS]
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
        truth = self._setting(index).situation.words
        self._learning.catch_up()
        return self._learning.assistant.examples(index, truth, self._growing.stages(index, truth))[0]

    def reworded(self, proposal: Proposal) -> Proposal | None:
        """The same change on the segment as it is now, after a change further on in it."""
        word = restyled if proposal.splice.restyles else worded
        return word(proposal.splice.change, replace(self._setting(proposal.splice.index), grown=proposal.splice.grown))

    def _setting(self, index: int) -> Setting:
        segment, placement = self._document.segments[index], self._document.placements[index]
        situation, bounds = situation_of(segment, placement.start), self._document.time_bounds(index)
        return Setting(placement.id, index, segment, situation, bounds, self.wording.write, self._verbatim)

    def _has_no_capital(self, word: str) -> bool:
        return word in self.vocabulary.counts and self.wording.shown(word).islower()

    def _heard_along(self, index: int, wait: bool) -> Setting:
        setting = self._setting(index)
        if not self._by_whisper:
            return setting
        return replace(setting, grown=self._growing.along(index, setting.segment, wait=wait))

    def _heard_at(self, setting: Setting, place: int, letters: str, wait: bool) -> Setting:
        if not self._by_whisper:
            return setting
        return replace(setting, grown=self._growing.at(setting.index, setting.segment, place, letters, wait=wait))

    def _advice_on(self, setting: Setting) -> Advice:
        learning, index = self._learning, setting.index
        learning.catch_up()
        lattice = setting.grown.lattice if setting.grown else None
        # Case, punctuation and layout leave the spoken layer as it is, so they re-score nothing.
        question = setting.situation._replace(pinned=()), learning.version, learning.assistant.policy
        known = self._advice.get((index, lattice))
        if known is None or known[0] != question:
            if len(self._advice) >= _KEPT_LATTICES:
                del self._advice[next(iter(self._advice))]
            advice = learning.assistant.advise(index, setting.situation, lattice)
            known = self._advice[index, lattice] = question, advice
        return known[1]

    def _expected(self) -> Expected:
        glossary = self._store.attachment("glossary").splitlines()
        try:
            return expected_words(self._phrasing, listed_words(glossary, verbatim=self._verbatim))
        except RedraftError:  # `trouble` tells of it.
            return expected_words(self._phrasing, glossary)

    def _draft(self, index: int) -> Situation:
        return self._learning.assistant.drafts[index]

    def _lattice_or_draft(self, index: int) -> Lattice:
        """Without a lattice, the help comes from the document and the memory alone."""
        return self._lattice(index) or lattice_of_words(self._draft(index).words)


def wider_search(index: int, segment: Segment, word_index: int) -> Question:
    """What the recogniser is asked for a word's alternatives."""
    return question_about(index, segment, spoken_index(segment, word_index), "")


def _follows(proposal: Proposal, earlier: Proposal) -> bool:
    """Two changes to the spoken layer may fall on one written place."""
    return earlier.stop <= proposal.start and (earlier.start, earlier.stop) != (proposal.start, proposal.stop)


def _token_confidences(segment: Segment, rescored: Sequence[float]) -> list[float]:
    confidences, passed = [], 0
    for token in segment.tokens:
        count = len(token.spoken)
        own = rescored[passed : passed + count]
        passed += count
        sure = segment.confirmed or token.touched or CHECKED in token.tags or passed <= segment.settled
        confidences.append(1.0 if sure else 0.0 if MARKED in token.tags else min(own, default=1.0))
    return confidences
