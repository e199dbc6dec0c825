"""Keeps the rescorer in step with a job, and with what the typist's other jobs taught."""

from __future__ import annotations

import json
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress

from editor.assist import carry_over
from editor.assist.carry_guard import CarryGuard
from editor.assist.edit_filter import EditFilter
from editor.assist.glossary import listed_words
from editor.assist.profiles import SHIPPED, profile_in_use
from editor.assist.shown_proposals import ShownProposals
from editor.assist.snapshot import hypothesis_of
from editor.document.document import Document
from editor.document.edits.structure import is_unnamed
from editor.document.guesses import in_guess
from editor.document.tokens import SPEAKER, Segment
from editor.kinds import kind_of_job
from editor.recognition.expected import is_clinical
from editor.settings import load_settings
from editor.store.encoding import to_json
from editor.store.store import Store
from lattice.base.errors import RedraftError
from lattice.graph import Lattice
from models.rescoring.hypothesis import Hypothesis
from models.rescoring.memory import Lesson, Words
from models.rescoring.ranking_model import RankingModel
from models.rescoring.rescored_hypothesis import THRESHOLDS, Policy
from models.rescoring.rescorer import Rescorer, Stages
from models.text.harm import harm_kind
from models.text.vocabulary import Vocabulary
from models.text.words import ends_sentence, fold, split_marks

_SAVE_EVERY_SEGMENTS = 50


class Learner:
    """Words and phrases are counted from the segments' states, so undo takes them back. Weights are stored."""

    def __init__(
        self,
        store: Store,
        document: Document,
        drafts: Sequence[Hypothesis],
        lattice_of: Callable[[int], Lattice],
        vocabulary: Vocabulary,
        edit_filter: EditFilter,
        shown_proposals: ShownProposals,
        policy: Policy | None,
    ) -> None:
        self._store, self._document, self._vocabulary = store, document, vocabulary
        self._shown_proposals, self._edit_filter = shown_proposals, edit_filter
        facts, settings = store.facts(), load_settings()[0]
        self._verbatim = bool(facts.get("verbatim"))
        self._job, self._profile = str(facts.get("id")), str(facts.get("profile", ""))
        self._whisper = facts.get("engine") == "whisper"
        # Weights suit one kind of lattice, so those learned on Whisper's are stored apart.
        self._kind = "whisper " if self._whisper else ""
        # A demo must start the same every time, and must not teach the typist's real jobs.
        self._scope = "off" if self._verbatim or "hint" in facts else settings.carry_over
        policy = policy or Policy(THRESHOLDS["normal" if self._verbatim else settings.eagerness])
        self.rescorer = Rescorer(drafts, lattice_of, vocabulary, policy, RankingModel(whisper=self._whisper))
        self.version = 0
        """Rises whenever re-scoring may give another result."""
        self.trouble: str | None = None
        self.outdated: set[int] = set()
        """The segments that have changed since they were last learned from."""
        self._states = list(document.segments)
        self._passed: set[int] = set()
        self._reopened: dict[int, Segment] = {}
        """The states in which those were passed that have been fixed since."""
        self._noted: dict[int, object] = {}
        self._terms: dict[Words, None] = {}
        self._terms_spellings: dict[str, str] = {}
        self._unsaved = False
        self.rescorer.read_glossary(self._glossary_phrases(store.attachment("glossary").splitlines()))
        if not self._verbatim:
            # A profile that was trained here has counted other jobs' words.
            unlearned = vocabulary if profile_in_use(self._profile or SHIPPED[0]) in SHIPPED else vocabulary.uncounted()
            self.rescorer.guard_with(CarryGuard(self.rescorer.memory, self._is_medical), unlearned)
        self._recall()
        self.outdated.update(range(len(document.segments)))
        self.catch_up()
        self._unsaved = False

    @property
    def knows_something(self) -> bool:
        return bool(self._noted or self.rescorer.memory.known.said)

    def read_terms(self, entries: Sequence[str], spellings: dict[str, str]) -> None:
        """All those of the job's sitting, which may come and go at any time. The typist's own spellings stand."""
        memory = self.rescorer.memory
        own = {word: form for word, form in memory.spellings.items() if self._terms_spellings.get(word) != form}
        memory.spellings = dict(own)
        terms = dict.fromkeys(self._glossary_phrases(entries))
        memory.forget_glossary(term for term in self._terms if term not in terms)
        memory.read_glossary(term for term in terms if term not in self._terms)
        memory.spellings |= spellings | own
        self._terms, self._terms_spellings = terms, {w: form for w, form in memory.spellings.items() if w not in own}
        self.version += 1

    def has_passed(self, index: int) -> bool:
        return index in self._passed

    def catch_up(self) -> None:
        while self.outdated:
            index = self.outdated.pop()
            was, segment = self._states[index], self._document.segments[index]
            self._states[index] = segment
            self._note_spellings(segment)
            if segment is not was:
                self._follow_passing(index, was, segment)
            if _is_begun(segment) or index in self._passed or index in self._noted:
                self._note(index, segment)

    def _follow_passing(self, index: int, was: Segment, now: Segment) -> None:
        """An edit leaves a segment passed. A fix reopens it while it stands, as does undoing the confirmation."""
        if was.confirmed and not now.confirmed and was.tokens == now.tokens:
            self._passed.discard(index)
            self._reopened.pop(index, None)
        elif index in self._passed and not now.confirmed and self._edit_filter.differ(index, was, now):
            self._passed.discard(index)
            self._reopened[index] = was
        elif index in self._reopened and not self._edit_filter.differ(index, self._reopened[index], now):
            self._passed.add(index)
            del self._reopened[index]

    def _note(self, index: int, segment: Segment) -> None:
        unedited = self._edit_filter.of(index, segment)
        hypothesis = hypothesis_of(unedited.segment, 0.0)._replace(confirmed=segment.confirmed or index in self._passed)
        # A fix further on does not say that the words under an open proposal are right.
        proposed = (shown.change for shown in self._shown_proposals.standing(index, segment) if not shown.restyles)
        pending = {unedited.unedited_place(at) for change in proposed for at in range(change.start, change.stop)}
        unsure = {at for at in unedited.restored | pending if hypothesis.confirmed or at < hypothesis.settled}
        words = hypothesis_of(segment, 0.0).words if hypothesis.confirmed else hypothesis.words
        # Case, punctuation and layout leave the spoken layer as it is, so they teach and re-score nothing.
        lesson = hypothesis._replace(pinned=(), times=()), unsure, words
        begun = _is_begun(unedited.segment) or hypothesis.confirmed
        if self._noted.get(index) != (lesson if begun else None):
            self._noted[index] = lesson
            if not begun:
                del self._noted[index]
            self.rescorer.note(index, hypothesis, unsure, words)
            self.version += 1
            self._unsaved = True

    def pass_segment(self, index: int, stages_to: Callable[[tuple[str, ...]], Stages]) -> None:
        """The typist has read the segment and left it as it is. That says nothing while a proposal on it is open."""
        self.catch_up()
        if index in self._passed or any(self._shown_proposals.standing(index, self._document.segments[index])):
            return
        self._passed.add(index)
        self.outdated.add(index)
        self.catch_up()
        # Not from `_noted`, which an edit on another thread may have emptied of this segment meanwhile.
        unedited = self._edit_filter.of(index, self._document.segments[index])
        truth = hypothesis_of(unedited.segment, 0.0).words
        self.rescorer.train(index, truth, stages_to(truth), unedited.restored | {edit.first for edit in unedited.edits})
        self.version += 1
        if len(self._passed) % _SAVE_EVERY_SEGMENTS == 0:
            self.save()

    def state(self) -> str:
        return to_json({f"{self._kind}judgement": self.rescorer.ranking.state(), "passed": sorted(self._passed)})

    def save(self) -> None:
        """What is lost if this fails is only learning, never an edit."""
        self.catch_up()
        if not self._unsaved:
            return
        ranking = self.rescorer.ranking.state()
        with suppress(RedraftError):
            self._store.set_attachment("learning", self.state())
            if self._scope != "off":
                by_speaker: defaultdict[str, Lesson] = defaultdict(Lesson)
                for index, lesson in self.rescorer.lessons.items():
                    by_speaker[self._speaker(index)].add(lesson)
                carry_over.keep(
                    self._job, self._profile, by_speaker, self.rescorer.memory.spellings, ranking, self._kind
                )
            self._unsaved = False

    def _recall(self) -> None:
        past, memory = carry_over.PastLessons(), self.rescorer.memory
        try:
            listed = listed_words((), kind_of_job(self._store.facts()), verbatim=self._verbatim)
            memory.read_glossary(self._glossary_phrases(listed))
            if self._scope != "off":
                speakers = (
                    set(map(self._speaker, range(len(self._document.segments)))) if self._scope == "speaker" else None
                )
                past = carry_over.recall(self._profile, speakers=speakers, without_job=self._job, kind=self._kind)
        except RedraftError as error:
            self.trouble = str(error)
        memory.learn(past.lesson)
        # One job's "Mg" must not turn another's milligrams into magnesium.
        spellings = {word: form for word, form in past.spellings.items() if harm_kind(word) != "unit"}
        memory.spellings = spellings | memory.spellings
        try:
            own = json.loads(self._store.attachment("learning") or "{}")
            self._passed = set(own.get("passed", ())) & set(range(len(self._document.segments)))
            if state := own.get(f"{self._kind}judgement", past.ranking):
                self.rescorer.ranking.restore(state)
        except (ValueError, TypeError, LookupError, AttributeError):
            self.rescorer.ranking = RankingModel(whisper=self._whisper)

    def _is_medical(self) -> bool:
        """Dictation is also drafted with a profile that was meant for something else."""
        drafted = Counter(word for draft in self.rescorer.drafts for word in draft.words)
        return self._profile == "medical" or is_clinical(self._vocabulary.counts) or is_clinical(drafted)

    def _speaker(self, index: int) -> str:
        """A numbered voice goes by the name that it was given, as the number means nothing in another job."""
        speaker = self._document.placements[index].speaker
        if not is_unnamed(speaker):
            return speaker
        turns = (token.value(SPEAKER) for _, _, token in self._document.tokens_before(index, 1))
        name = next(filter(None, turns), speaker)
        return f"{name} in {self._job}" if is_unnamed(name) else name

    def _glossary_phrases(self, entries: Iterable[str]) -> list[Words]:
        """Their spellings are noted on the way."""
        memory, phrases = self.rescorer.memory, []
        for entry in entries:
            words = [word for written in entry.split() if (word := split_marks(written)[1])]
            memory.spellings.update((fold(word), word) for word in words if self._spelled_unusually(word, words))
            phrases.append(tuple(fold(part) for word in words for part in self._vocabulary.spoken_form(word)))
        return list(filter(None, phrases))

    def _spelled_unusually(self, word: str, entry: list[str]) -> bool:
        """ "Public Accounts Committee" must not put a capital on every "public"."""
        counts = self._vocabulary.counts
        unusual = fold(word) not in self._vocabulary or (bool(counts) and fold(word) not in counts)
        return word != fold(word) and (len(entry) == 1 or unusual)

    def _note_spellings(self, segment: Segment) -> None:
        for before, token in zip(segment.tokens, segment.tokens[1:], strict=False):
            typed = token.touched and not in_guess(token)
            word = split_marks(token.text)[1] if typed and len(token.spoken) == 1 else ""
            if not word or fold(word) != fold(token.spoken[0].word):
                continue
            opens_sentence = not before.is_word or ends_sentence(before.text)
            if word == word.lower():
                self.rescorer.memory.spellings.pop(fold(word), None)
            elif not opens_sentence or fold(word) not in self._vocabulary:
                self.rescorer.memory.spellings[fold(word)] = word
                self._terms_spellings.pop(fold(word), None)


def _is_begun(segment: Segment) -> bool:
    return bool(segment.settled or segment.confirmed or segment.refusals)
