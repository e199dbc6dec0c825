"""The statistical transformer: a joint trigram model of words and their replacements."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np

from lattice.base.errors import RedraftError
from models.draft import storage
from models.draft.transform.alignment import Replacement, Segment
from models.draft.transform.trigrams import BITS, EDGE, MASK, Counts, Trigrams, count

MIN_COUNT = 2
"""How often a replacement must have been seen to be allowed."""
MAX_ALLOWED = 10
BEAM = 1e-3
MAX_STATES = 6
SPEAKER_WEIGHT = 0.4
_UNSEEN = 1
"""The number of every segment that training did not have."""

Posteriors = list[list[tuple[Replacement, float]]]
"""For each source word, its replacements with their probabilities given the whole document, best first."""
_Probabilities = Callable[[int, Sequence[int]], list[float]]
_Edge = tuple[int, int, int, float]
"""History before, history after, segment number, probability."""


class Aligned(NamedTuple):
    source: Sequence[str]
    replacements: Sequence[Replacement]
    speaker: str | None


@dataclass
class JointModel:
    segments: list[Segment] = field(default_factory=lambda: [(" edge", ()), (" unseen", ())])
    background: Counts = field(default_factory=lambda: count([]))
    speakers: dict[str, Counts] = field(default_factory=dict)
    _speaker_models: dict[str, Trigrams] = field(default_factory=dict, init=False, repr=False, compare=False)

    def extended(self, documents: Sequence[Aligned]) -> "JointModel":
        numbers = {segment: number for number, segment in enumerate(self.segments)}
        numbered = [
            [numbers.setdefault(segment, len(numbers)) for segment in zip(source, replacements, strict=True)]
            for source, replacements, _ in documents
        ]
        if len(numbers) > MASK:
            raise RedraftError(f"A profile holds at most {MASK:,} different words and replacements.")
        speakers = dict(self.speakers)
        for speaker in sorted({document.speaker for document in documents if document.speaker}):
            own = [row for row, document in zip(numbered, documents, strict=True) if document.speaker == speaker]
            speakers[speaker] = count(own, speakers.get(speaker, count([])))
        return JointModel(list(numbers), count(numbered, self.background), speakers)

    @cached_property
    def segment_counts(self) -> Counter[Segment]:
        totals = np.bincount(self.background.keys & MASK, self.background.counts, len(self.segments))
        return Counter(dict(zip(self.segments[2:], totals[2:].astype(int).tolist(), strict=True)))

    @cached_property
    def word_counts(self) -> Counter[str]:
        totals: Counter[str] = Counter()
        for (word, _), times in self.segment_counts.items():
            totals[word] += times
        return totals

    @cached_property
    def fillers(self) -> set[str]:
        """Words that are nearly always left out, and mostly from between two words that stay."""
        keys, counts = self.background
        stays = np.array([replacement[:1] == (word,) for word, replacement in self.segments])
        alone = np.bincount(keys >> BITS & MASK, counts * (stays[keys >> 2 * BITS] & stays[keys & MASK]), len(stays))
        return {
            word
            for (word, replacement), times in zip(self.segments, alone.tolist(), strict=True)
            if not replacement
            and times >= max(3, 0.4 * self.word_counts[word])
            and self.segment_counts[word, ()] >= 0.9 * self.word_counts[word]
        }

    def posteriors(self, source: Sequence[str], speaker: str | None = None) -> Posteriors:
        """Forward-backward over the graph that the beam search leaves. Taking each best minimises the word risk."""
        forwards, graph = self._search(source, speaker)
        result: Posteriors = []
        backward = dict.fromkeys(forwards[-1], 1.0)
        for at in reversed(range(len(graph))):
            forward = forwards[at]
            before: dict[int, float] = {}
            shares: dict[int, float] = {}
            for history, onward, number, probability in graph[at]:
                if onward in backward:
                    mass = probability * backward[onward]
                    before[history] = before.get(history, 0.0) + mass
                    shares[number] = shares.get(number, 0.0) + mass * forward[history]
            total = sum(shares.values())
            backward = {history: mass / total for history, mass in before.items()}
            if at < len(source):
                ranked = sorted(shares, key=shares.__getitem__, reverse=True)
                result.append([(self._replacement(number, source[at]), shares[number] / total) for number in ranked])
        return result[::-1]

    def best_path(self, source: Sequence[str], speaker: str | None = None) -> list[Replacement]:
        """The most probable document, which minimises the risk of any error at all."""
        scores, steps = {EDGE: 1.0}, []
        for edges in self._search(source, speaker)[1]:
            best: dict[int, float] = {}
            came = {}
            for history, onward, _, probability in edges:
                if (score := scores[history] * probability) > best.get(onward, -1.0):
                    best[onward], came[onward] = score, history
            top = max(best.values())
            scores = {history: score / top for history, score in best.items()}
            steps.append(came)
        history, path = max(scores, key=scores.__getitem__), []
        for word, came in zip(reversed(source), reversed(steps[1:]), strict=True):
            history = came[history]
            path.append(self._replacement(history & MASK, word))
        return path[::-1]

    def save(self, parts: Path) -> None:
        storage.write_json(parts / "segments.json", {"segments": self.segments, "speakers": list(self.speakers)})
        arrays: dict[str, object] = {}
        for index, (keys, counts) in enumerate([self.background, *self.speakers.values()]):
            arrays |= {f"steps{index}": np.diff(keys, prepend=0), f"counts{index}": counts}
        storage.write_arrays(parts / "joint.npz", arrays)

    @staticmethod
    def load(parts: Path) -> "JointModel":
        listed, arrays = storage.read_json(parts / "segments.json"), storage.read_arrays(parts / "joint.npz")
        background, *own = (
            Counts(np.cumsum(arrays[f"steps{index}"]), arrays[f"counts{index}"]) for index in range(len(arrays) // 2)
        )
        segments = [(word, tuple(replacement)) for word, replacement in listed["segments"]]
        return JointModel(segments, background, dict(zip(listed["speakers"], own, strict=True)))

    def _replacement(self, number: int, word: str) -> Replacement:
        return (word,) if number == _UNSEEN else self.segments[number][1]

    @cached_property
    def _allowed(self) -> dict[str, list[int]]:
        """A word may always stay as it is, and that is all that an unseen word may do."""
        counts = list(self.segment_counts.values())
        changes: dict[str, list[int]] = {}
        same = {}
        for number in sorted(range(2, len(self.segments)), key=lambda number: -counts[number - 2]):
            word, replacement = self.segments[number]
            if replacement == (word,):
                same[word] = number
            elif counts[number - 2] >= MIN_COUNT:
                changes.setdefault(word, []).append(number)
        return {word: [same.get(word, _UNSEEN), *changes.get(word, [])[:MAX_ALLOWED]] for word in same | changes}

    @cached_property
    def _background_model(self) -> Trigrams:
        return Trigrams(self.background, len(self.segments))

    def _model(self, speaker: str | None) -> _Probabilities:
        background = self._background_model.probabilities
        if speaker is None or speaker not in self.speakers:
            return background
        if speaker not in self._speaker_models:
            self._speaker_models[speaker] = Trigrams(self.speakers[speaker], len(self.segments))
        own = self._speaker_models[speaker].probabilities

        def interpolated(history: int, numbers: Sequence[int]) -> list[float]:
            both = zip(own(history, numbers), background(history, numbers), strict=True)
            return [SPEAKER_WEIGHT * ours + (1 - SPEAKER_WEIGHT) * theirs for ours, theirs in both]

        return interpolated

    def _search(self, source: Sequence[str], speaker: str | None) -> tuple[list[dict[int, float]], list[list[_Edge]]]:
        """The forward probabilities before each word, scaled to a best of 1, and the edges that cross it."""
        model, allowed = self._model(speaker), self._allowed
        forward = {EDGE: 1.0}
        forwards, graph = [forward], []
        for numbers in [*(allowed.get(word) or [_UNSEEN] for word in source), [EDGE]]:
            edges = []
            reached: dict[int, float] = {}
            for history, mass in forward.items():
                shifted = (history & MASK) << BITS
                for number, probability in zip(numbers, model(history, numbers), strict=True):
                    onward = shifted | number
                    reached[onward] = reached.get(onward, 0.0) + mass * probability
                    edges.append((history, onward, number, probability))
            top = max(reached.values())
            forward = {history: mass / top for history, mass in reached.items() if mass >= top * BEAM}
            if len(forward) > MAX_STATES:
                forward = dict(sorted(forward.items(), key=lambda state: -state[1])[:MAX_STATES])
            forwards.append(forward)
            graph.append([edge for edge in edges if edge[1] in forward])
        return forwards, graph
