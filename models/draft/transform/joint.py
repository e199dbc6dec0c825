"""The statistical transformer: a joint trigram model of words and their replacements."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np

from lattice.base.errors import RedraftError
from models.draft import storage
from models.draft.counting import Counts
from models.draft.transform.alignment import Replacement, Segment
from models.draft.transform.beam import Trellis, search
from models.draft.transform.trigrams import BITS, MASK, Trigrams, count

MIN_COUNT = 2
"""How often a replacement must have been seen to be allowed."""
MAX_ALLOWED = 10
SPEAKER_WEIGHT = 0.4
_UNSEEN = 1
"""The number of every segment that training did not have."""

Posteriors = list[list[tuple[Replacement, float]]]
"""For each source word, its replacements with their probabilities given the whole document, best first."""


class Aligned(NamedTuple):
    source: Sequence[str]
    replacements: Sequence[Replacement]
    speaker: str | None


@dataclass
class JointModel:
    segments: list[Segment] = field(default_factory=lambda: [(" edge", ()), (" unseen", ())])
    background: Counts = field(default_factory=lambda: count([]))
    speakers: dict[str, Counts] = field(default_factory=dict)
    _models: dict[str | None, Trigrams] = field(default_factory=dict, init=False, repr=False, compare=False)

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
            speakers[speaker] = speakers.get(speaker, count([])).plus(count(own))
        return JointModel(list(numbers), self.background.plus(count(numbered)), speakers)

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
        segments = self.segments
        return [
            [((word,) if number == _UNSEEN else segments[number][1], share) for number, share in options]
            for word, options in zip(source, self._search(source, speaker).posteriors(), strict=True)
        ]

    def best_path(self, source: Sequence[str], speaker: str | None = None) -> list[Replacement]:
        """The most probable document, which minimises the risk of any error at all."""
        path = zip(source, self._search(source, speaker).best_path(), strict=True)
        return [(word,) if number == _UNSEEN else self.segments[number][1] for word, number in path]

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

    def _model(self, speaker: str | None) -> Trigrams:
        if speaker not in self._models:
            counted = self.background if speaker is None else self.speakers[speaker]
            self._models[speaker] = Trigrams.of(counted, len(self.segments))
        return self._models[speaker]

    def _search(self, source: Sequence[str], speaker: str | None) -> Trellis:
        allowed = [self._allowed.get(word) or [_UNSEEN] for word in source]
        own, weight = (speaker, SPEAKER_WEIGHT) if speaker in self.speakers else (None, 0.0)
        return search(allowed, self._model(None), self._model(own), weight)
