"""Re-scores the hypotheses of one job, with its memory and its rankers, and teaches both from what is confirmed."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import islice, pairwise

from lattice.graph import Lattice
from models.rescoring.aligner import LatticeAligner
from models.rescoring.candidates import SegmentSources, WordSlot
from models.rescoring.features import features
from models.rescoring.guard import Guard
from models.rescoring.hypothesis import Hypothesis
from models.rescoring.memory import Lesson, Memory, Words, lesson_from, runs_said
from models.rescoring.prefix_search import PrefixSearch
from models.rescoring.ranker import Example
from models.rescoring.ranking_model import RankingModel
from models.rescoring.rescored_hypothesis import JobOnlyFallback, Offered, Policy, RescoredHypothesis
from models.text.vocabulary import Vocabulary
from models.text.words import is_noise, is_run_together

_KEPT_ALIGNERS = 32

Stages = Sequence[tuple[int, Lattice]]
"""The lattices that a segment grew, in order, each with how many words it took as right."""


def _aligner_and_search(lattice: Lattice, pins: Sequence[tuple[str, float]]) -> tuple[LatticeAligner, PrefixSearch]:
    aligner = LatticeAligner(lattice, pins)
    return aligner, PrefixSearch(aligner.pinned_lattice)


class Rescorer:
    """Not for two threads at once."""

    def __init__(
        self,
        drafts: Sequence[Hypothesis],
        lattice_of: Callable[[int], Lattice],
        vocabulary: Vocabulary,
        policy: Policy,
        ranking: RankingModel | None = None,
    ) -> None:
        self.drafts, self._vocabulary, self.policy = drafts, vocabulary, policy
        self._prepared = lru_cache(_KEPT_ALIGNERS)(
            lambda index, grown, pins: _aligner_and_search(grown or lattice_of(index), pins)
        )
        self._offered: Callable[[int, tuple[str, ...]], Offered] = lru_cache(_KEPT_ALIGNERS)(lambda index, words: {})
        self.ranking = ranking or RankingModel()
        self.lessons: dict[int, Lesson] = {}
        self._glossary: list[Words] = []
        self.memory = self._memory_of_job()
        """What other jobs taught may be added to it, once there is a guard."""
        self._guard: tuple[Guard, Vocabulary] | None = None
        self._own: tuple[Memory, RankingModel] | None = None

    def read_glossary(self, phrases: Iterable[Words]) -> None:
        """This job's own."""
        self._glossary = list(phrases)
        self.memory.read_glossary(self._glossary)

    def guard_with(self, guard: Guard, vocabulary: Vocabulary) -> None:
        """What the guard does not allow must follow from this job, the shipped weights and this vocabulary alone."""
        self._guard = guard, vocabulary

    def rescore(self, index: int, hypothesis: Hypothesis, grown: Lattice | None = None) -> RescoredHypothesis:
        """`grown` takes the place of the segment's own lattice."""
        sources, offered = self._sources(index, hypothesis, grown), self._offered(index, hypothesis.words)
        if self._guard is None:
            return RescoredHypothesis(hypothesis, sources, self.ranking, self.policy, offered)
        guard, vocabulary = self._guard

        def rescore_alone() -> RescoredHypothesis:
            self._own = self._own or (self._memory_of_job(), RankingModel(whisper=self.ranking.whisper))
            own = replace(sources, memory=self._own[0], vocabulary=vocabulary)
            return RescoredHypothesis(hypothesis, own, self._own[1], self.policy, offered)

        fallback = JobOnlyFallback(guard, rescore_alone, job_knows_something=bool(self.lessons or self._glossary))
        return RescoredHypothesis(hypothesis, sources, self.ranking, self.policy, offered, fallback)

    def note(
        self, index: int, hypothesis: Hypothesis, unsure: Collection[int] = (), edited: Words | None = None
    ) -> None:
        """Replaces what was learned from a segment by what its present state teaches.

        `hypothesis` is without the typist's edits, and `edited` are its words with them. Those at the `unsure` places
        are taken as neither right nor wrong.
        """
        if index in self.lessons:
            self._learn(self.lessons.pop(index), -1)
        slips = self._slips(index, (*hypothesis.words, *(edited or ())))
        known = [
            (hypothesis.confirmed or at < hypothesis.settled or pin)
            and at not in unsure
            and hypothesis.words[at] not in slips
            for at, pin in enumerate(hypothesis.pinned)
        ]
        if self.policy.learn and (any(known) or hypothesis.confirmed):
            lesson = lesson_from(self.drafts[index].words, hypothesis.words, known, whole=hypothesis.confirmed)
            if hypothesis.confirmed and edited is not None and edited != hypothesis.words:
                meant = [not is_noise(word) and word not in slips for word in edited]
                lesson.said = runs_said(edited, meant, whole=True)
            self.lessons[index] = lesson
            self._learn(lesson, 1)

    def _slips(self, index: int, words: Words) -> set[str]:
        """Words that were run together across a mark, unless it was dictated or, as "gov.uk" may be, is known."""
        if "dot" in self.drafts[index].words:
            return set()
        memory = self.memory
        return {w for w in filter(is_run_together, words) if (w,) not in memory.drafted and w not in memory.glossary}

    def train(self, index: int, truth: Words, stages: Stages, unsure: Collection[int]) -> None:
        """Adjusts the weights on a segment whose words are now known, but for those at the `unsure` places."""
        if self.policy.learn:
            next_words, completions = self.examples(index, truth, stages, unsure)
            self.ranking.next_word.learn(next_words)
            # Whisper's completions come from lattices made for the letters typed, which are not among these.
            self.ranking.completion.learn([] if self.ranking.whisper else completions)

    def examples(
        self, index: int, truth: Words, stages: Stages = (), unsure: Collection[int] = ()
    ) -> tuple[list[Example], list[Example]]:
        """The choices of a next word and of a completion in a segment, as if its draft were met for the first time."""
        own = self.lessons.get(index, Lesson())
        self.memory.learn(own, -1)
        next_words, completions = [], []
        try:
            for at, (slot, word) in enumerate(self._slots(index, truth, stages)):
                if at in unsure:
                    continue
                words = slot.next_words()
                next_words.append((features(slot, words), words.index(word) if word in words else len(words)))
                typed = word not in slot.ahead[:3] and len(word) > 1
                if typed and word in (words := slot.words_starting(word[:1])):
                    completions.append((features(slot, words)[:-1], words.index(word)))
        finally:
            self.memory.learn(own)
        return next_words, completions

    def _slots(self, index: int, truth: tuple[str, ...], stages: Stages) -> Iterator[tuple[WordSlot, str]]:
        """Each slot is met with the lattice that there was before its word was known."""
        firsts = [0, *(first for first, _ in stages), len(truth) + 1]
        for (first, stop), grown in zip(pairwise(firsts), [None, *(grown for _, grown in stages)], strict=True):
            yield from islice(self.rescore(index, self.drafts[index], grown).walk(truth), first, stop)

    def _sources(self, index: int, hypothesis: Hypothesis, grown: Lattice | None) -> SegmentSources:
        ahead = range(hypothesis.settled, len(hypothesis.words))
        pins = tuple(
            (hypothesis.words[at], hypothesis.times[at][1] - hypothesis.offset) for at in ahead if hypothesis.pinned[at]
        )
        return SegmentSources(*self._prepared(index, grown, pins), self.memory, self._vocabulary, self.drafts[index])

    def _learn(self, lesson: Lesson, sign: int) -> None:
        self.memory.learn(lesson, sign)
        if self._own:
            self._own[0].learn(lesson, sign)

    def _memory_of_job(self) -> Memory:
        memory = Memory()
        for draft in self.drafts if self.policy.learn else ():
            memory.read_draft(draft.words)
        memory.read_glossary(self._glossary)
        for lesson in self.lessons.values():
            memory.learn(lesson)
        return memory
