"""Goes through a hypothesis from left to right as the typist will, asking after each prefix what comes next.

The pass is greedy. Where a rival's calibrated probability reaches the threshold, the smallest change that brings it
is proposed, and the pass goes on as if that were accepted. Alternatives and completions rank one slot's candidates.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from functools import cached_property, partial

from rapidfuzz.distance import Levenshtein

from models.rescoring.aligner import END
from models.rescoring.candidates import SegmentSources, WordSlot
from models.rescoring.diff import differences
from models.rescoring.features import features
from models.rescoring.guard import Guard, guarded
from models.rescoring.hypothesis import Change, Hypothesis
from models.rescoring.prefix import Prefix, PrefixTracker
from models.rescoring.ranking_model import RankingModel
from models.text.harm import harm_of, is_grave
from models.text.scripts import is_unspaced

THRESHOLDS = {"cautious": 0.8, "normal": 0.55, "eager": 0.35}

_SEARCH_THRESHOLD = 0.1
"""Where a fix has sent the search another way, the text is seldom right, so a wrong change there spoils little."""
_AFTER_REFUSAL = 0.8
"""What each refusal at a slot leaves of the next proposal's probability."""
_REFUSED_SHARE_PASSED_ON = 0.9
"""A refusal also hints that the text was right, so the others do not inherit all of a refused word's share."""
_LONGEST_CHANGE = 4
_READINGS = 7
_SHOWN_READINGS = 5
_COMPLETIONS = 10
_NAME_PROBABILITY = 0.7
_JOINED_IN_PROPOSAL = 0.6
_JOINED_IN_ALTERNATIVE = 0.05
"""How likely a change to the next word must be to become part of the same proposal, or the same alternative."""
_DECISIVE_MARGIN = 1.0
"""With a narrower lead in the search, its word must also be likelier than the text's."""
_TEXT_HOLDS = 0.5
"""A change follows the search's path until it meets a word of the text that is this likely."""
_LEAST_AGAINST_TEXT = 0.1
"""The search's word, or a further word of a change, must be at least this likely, relative to the text's."""
_UNJOINED = 0.1
"""The weight of an alternative's first word alone, beside the longer reading that it begins."""
_PASSED_OVER = 0.02
"""How much likelihood a word keeps as a completion once the typist has seen it there and typed on."""
_RECOGNISERS_SAY = 0.25
"""The power to which the recogniser's confidence enters a word's."""
_FIX_FORGOTTEN = 0.3
"""A prefix's `trouble` falls below this three words after a fix. Until then the recogniser's confidence is stale."""
_ALIGNED_WORDS = 30
_PROBABLY_WHOLE = 0.6
_NOTHING_TO_COMPLETE = 0.1
"""The weight of the letters so far as a whole word. Coming first, it would hide a completion and save no key."""


Offered = dict[int, dict[str, str]]
"""For each slot, the words that the typist has been shown there, with the letters that had been typed then."""


@dataclass(frozen=True)
class Policy:
    """The switches exist to measure what each part is worth."""

    threshold: float = THRESHOLDS["normal"]
    rejoin: bool = True
    learn: bool = True
    calibrate: bool = True


@dataclass(frozen=True)
class JobOnlyFallback:
    """What decides where the guard does not allow a change to rest on other jobs."""

    guard: Guard
    rescore_alone: Callable[[], RescoredHypothesis]
    """On the same segment, knowing nothing of other jobs."""
    job_knows_something: bool
    """Until it does, the job by itself proposes nothing."""

    @cached_property
    def rescored(self) -> RescoredHypothesis:
        return self.rescore_alone()


def _one_key(change: Change) -> bool:
    """Deleting a word is quicker than choosing its deletion from a list."""
    return not change.words and change.stop - change.start == 1


def _rival(slot: WordSlot, odds: dict[str, float], least: float, refused: Collection[str] = ()) -> str | None:
    """The likeliest word but the text's. Where that is less likely than `least`, the search's word goes before it."""
    word = next((word for word in odds if word != slot.ahead[0] and word not in refused), None)
    yields = (
        word is not None and odds[word] < least and slot.search_word is not None and slot.search_word not in refused
    )
    return slot.search_word if yields else word


class RescoredHypothesis:
    """The proposals, confidences, alternatives and completions for one state of one segment."""

    def __init__(
        self,
        hypothesis: Hypothesis,
        sources: SegmentSources,
        ranking: RankingModel,
        policy: Policy,
        offered: Offered,
        fallback: JobOnlyFallback | None = None,
    ) -> None:
        self._hypothesis, self._ranking, self._policy = hypothesis, ranking, policy
        self._tracker = PrefixTracker(hypothesis, sources, rejoin=policy.rejoin)
        self._text = self._tracker.text
        self._known_odds: dict[Prefix, tuple[WordSlot, dict[str, float]]] = {}
        self._offered, self._fallback = offered, fallback

    @property
    def proposals(self) -> list[Change]:
        return self._sweep[0]

    @property
    def confidences(self) -> list[float]:
        """For each word, the probability that it is right, given all that is confirmed."""
        return self._sweep[1]

    def alternatives(self, index: int) -> list[Change]:
        readings = self._readings(index)
        if fallback := self._fallback:
            allowed = partial(fallback.guard.allows, self._hypothesis.words)
            readings = guarded(
                readings, allowed, lambda: fallback.rescored._readings(index), key=lambda change: change[:3]
            )
        shown = ((*change.words, self._text[change.stop])[0] for change in readings[:_SHOWN_READINGS])
        self._offered.setdefault(index, {}).update((word, "") for word in shown)
        return readings

    def completions(self, index: int, typed: str, seen: Collection[str] | None = None) -> list[str]:
        """`typed` itself is among them where it is a word. `seen` are those that the typist has typed past.

        Without `seen`, the best answer to each shorter beginning counts as seen.
        """
        ranked = self._completions(index, typed, seen)
        if fallback := self._fallback:
            allowed = partial(fallback.guard.allows_completion, self._hypothesis.words, index)
            ranked = guarded(ranked, allowed, lambda: fallback.rescored._completions(index, typed, seen), key=str)
        if ranked:
            self._offered.setdefault(index, {}).setdefault(ranked[0], typed)
        return ranked[:_COMPLETIONS]

    def _readings(self, index: int) -> list[Change]:
        prefix = self._tracker.prefix(index)
        others = [item for item in self._ranked(prefix, thorough=True)[1].items() if item[0] != self._text[index]]
        readings: list[Change] = []
        for word, probability in others[:_READINGS]:
            first, onward = self._step(prefix, word, probability)
            readings.append(self._extended(first, onward, _JOINED_IN_ALTERNATIVE)[0])
            if readings[-1] != first:
                readings.append(first._replace(probability=probability * _UNJOINED))
        readings.sort(key=lambda change: (self._hypothesis.refuses(change), _one_key(change), -change.probability))
        return readings

    def _completions(self, index: int, typed: str, seen: Collection[str] | None) -> list[str]:
        slot = self.slot(index)
        words = slot.words_starting(typed)
        if not words:
            return []
        odds = dict(zip(words, self._ranking.completion.probabilities(features(slot, words)).tolist(), strict=False))
        for word, letters_then in (self._offered.get(index, {}) | {self._text[index]: ""}).items():
            passed = len(letters_then) < len(typed) if seen is None else not letters_then or word in seen
            if passed and word in odds and word != typed:
                odds[word] *= _PASSED_OVER
        # Where the word is probably whole, a completion would only take Tab from the proposal that follows.
        if 0 < odds.get(typed, 0.0) < _PROBABLY_WHOLE * sum(odds.values()):
            odds[typed] *= _NOTHING_TO_COMPLETE
        return sorted(odds, key=odds.__getitem__, reverse=True)[:_COMPLETIONS]

    def slot(self, index: int) -> WordSlot:
        return self._tracker.slot(self._tracker.prefix(index))

    def walk(self, truth: tuple[str, ...]) -> Iterator[tuple[WordSlot, str]]:
        """Each slot that a typist meets in correcting the text to `truth`, and the word that belongs there."""
        prefix = self._tracker.prefix(0)
        for at, word in enumerate((*truth, END)):
            yield self._tracker.slot(prefix), word
            if word == END:
                return
            if word == self._text[prefix.at]:
                prefix = self._tracker.kept(prefix)
                continue
            edits = Levenshtein.editops(
                self._hypothesis.words[prefix.at :][:_ALIGNED_WORDS], truth[at:][:_ALIGNED_WORDS]
            )
            tags = [edit.tag for edit in edits if edit.dest_pos == 0]
            onward = prefix.at + tags.count("delete")
            if self._text[onward] == word:
                prefix = self._tracker.kept(self._tracker.fixed(prefix, (), onward))
            else:
                prefix = self._tracker.fixed(prefix, (word,), min(onward + ("insert" not in tags), len(self._text) - 1))

    @cached_property
    def _sweep(self) -> tuple[list[Change], list[float]]:
        hypothesis = self._hypothesis
        proposals, confidences = list[Change](), [1.0] * len(hypothesis.words)
        prefix = self._tracker.prefix(0 if hypothesis.confirmed else min(hypothesis.settled, len(confidences)))
        inserted = False
        while not hypothesis.confirmed:
            at = prefix.at
            if at < len(confidences):
                # The odds take the words before as right. The recogniser's own confidence tempers that.
                standing = self._ranked(prefix)[1][self._text[at]]
                power = _RECOGNISERS_SAY if prefix.trouble < _FIX_FORGOTTEN else 0.0
                confidences[at] = standing * hypothesis.confidences[at] ** power
            if found := None if inserted or prefix.lost else self._proposal(prefix):
                change, prefix = found
                proposals.append(change)
                for replaced in range(at, change.stop):
                    confidences[replaced] = min(confidences[at], 1 - change.probability)
                inserted = change.stop == at
            elif at == len(confidences):
                break
            else:
                prefix, inserted = self._tracker.kept(prefix), False
        return proposals, confidences

    def _proposal(self, prefix: Prefix, refused: tuple[str, ...] = ()) -> tuple[Change, Prefix] | None:
        (slot, odds), current = self._ranked(prefix), self._text[prefix.at]
        word = _rival(slot, odds, self._policy.threshold, refused)
        if word is None or (self._ranking.whisper and not slot.is_backed(word)):
            return None
        left = 1 - _REFUSED_SHARE_PASSED_ON * sum(odds.get(other, 0.0) for other in refused)
        probability = self._ranking.calibrated(odds[word] / left * _AFTER_REFUSAL ** len(refused))
        decisive = slot.detour is not None and slot.detour.margin >= _DECISIVE_MARGIN
        needed = odds[current] * (_LEAST_AGAINST_TEXT if decisive else 1)
        search_word = not refused and word == slot.search_word and odds[word] >= needed
        threshold = self._policy.threshold
        # Whisper's lattices hold too few paths for the search to deserve that trust.
        if search_word and not self._ranking.whisper and threshold < THRESHOLDS["cautious"]:
            threshold = _SEARCH_THRESHOLD
        if probability < threshold if self._policy.calibrate else odds[word] <= odds[current]:
            return None
        first = self._step(prefix, word, probability)
        whole = self._extended(*first, _JOINED_IN_PROPOSAL)
        if self._hypothesis.refuses(first[0]) or self._hypothesis.refuses(whole[0]):
            return self._proposal(prefix._replace(posterior=prefix.posterior.without(word)), (*refused, word))
        eligible = [found for found in (whole, first) if self._hypothesis.may_propose(found[0])]
        eligible = [found for found in eligible if not self._deletes_unspaced(found[0])]
        if self._policy.calibrate and probability < self._policy.threshold:
            # A wrong dose spoils much, however wrong the text may be.
            eligible = [found for found in eligible if not is_grave(harm_of(self._hypothesis.words, *found[0][:3]))]
        return self._guarded(prefix, eligible) if eligible else None

    def _deletes_unspaced(self, change: Change) -> bool:
        """Spelling tells little of sound there: 今天 typed before 每天 passes for its fix, and 每天 for a leftover."""
        return not change.words and any(map(is_unspaced, self._text[change.start : change.stop]))

    def _guarded(self, prefix: Prefix, eligible: list[tuple[Change, Prefix]]) -> tuple[Change, Prefix] | None:
        """The first that other jobs may have a say in, unless this job by itself proposes something here."""
        fallback, words = self._fallback, self._hypothesis.words
        if fallback is None or fallback.guard.allows(words, eligible[0][0]):
            return eligible[0]
        # From the job's own sweep, since even the words that led to `prefix` may be another job's proposal.
        for own in fallback.rescored.proposals if fallback.job_knows_something else ():
            if own.start == prefix.at:
                same = (found for found in eligible if found[0][:3] == own[:3])
                return next(same, None) or (own, self._tracker.fixed(prefix, own.words, own.stop))
        return next((found for found in eligible[1:] if fallback.guard.allows(words, found[0])), None)

    def _ranked(self, prefix: Prefix, *, thorough: bool = False) -> tuple[WordSlot, dict[str, float]]:
        """The slot, and the probability of each word that could come next there, likeliest first."""
        if prefix in self._known_odds and not thorough:
            return self._known_odds[prefix]
        slot = self._tracker.slot(prefix)
        words = slot.next_words(thorough=thorough)
        odds = dict(zip(words, self._ranking.next_word.probabilities(features(slot, words)).tolist(), strict=False))
        if slot.name and odds[slot.name] < _NAME_PROBABILITY:
            # A name is too rare for the weights to learn, and the lattice may never have heard of it.
            scale = (1 - _NAME_PROBABILITY) / (1 - odds[slot.name])
            odds = {word: share * scale for word, share in odds.items()} | {slot.name: _NAME_PROBABILITY}
        ranked = slot, dict(sorted(odds.items(), key=lambda item: -item[1]))
        if not thorough:
            self._known_odds[prefix] = ranked
        return ranked

    def _step(self, prefix: Prefix, word: str, probability: float) -> tuple[Change, Prefix]:
        """The smallest change that makes `word` the next word."""
        slot, remaining = self._ranked(prefix)[0], len(self._text) - 1 - prefix.at
        words: tuple[str, ...]
        if word == END:
            covered, words = remaining, ()
        elif fix := slot.fixes.get(word):
            covered, words = len(fix[0]), fix[1]
        else:
            first = differences(slot.ahead, self._tracker.best_path_through(prefix, word))[0]
            covered, words = min(first.stop, remaining), first.words
            if len(words) > 1 or covered > _LONGEST_CHANGE:
                covered, words = min(covered, 1), (word,)
        stop = prefix.at + covered
        return Change(prefix.at, stop, words, probability), self._tracker.fixed(prefix, words, stop)

    def _extended(self, change: Change, prefix: Prefix, least: float) -> tuple[Change, Prefix]:
        """Takes in the changes that follow at once, while they are at least this likely or the search leads there."""
        while change.words and len(change.words) < _LONGEST_CHANGE:
            (slot, odds), current = self._ranked(prefix), self._text[prefix.at]
            if (word := _rival(slot, odds, least)) is None:
                break
            if self._ranking.whisper and least >= _JOINED_IN_PROPOSAL and not slot.is_backed(word):
                break
            probability, searched = odds[word], word == slot.search_word and odds[current] < _TEXT_HOLDS
            if not searched and probability < max(least, odds[current] * _LEAST_AGAINST_TEXT):
                break
            more, onward = self._step(prefix, word, probability)
            # A likely change to the next words is left out of an alternative. It is proposed once that is taken.
            proposed = self._ranking.calibrated(probability) >= max(self._policy.threshold, _JOINED_IN_PROPOSAL)
            separate = least < _JOINED_IN_PROPOSAL and proposed and more.words and more.stop > more.start
            if separate or any(self._hypothesis.pinned[more.start : more.stop]):
                break
            change, prefix = change._replace(stop=more.stop, words=change.words + more.words), onward
            if not more.words:
                break
        return change, prefix
