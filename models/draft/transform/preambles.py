"""Finds where a dictation's preamble ends, whatever names it holds. Given words in reverse, it finds closings."""

import random
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import pairwise
from pathlib import Path

from models.draft import storage
from models.draft.transform.classifier import Classifier, Examples
from models.text.language import Language
from models.text.sensitive import sensitive_kind
from models.text.tokens import is_word

MAX_WORDS = 45
MAX_UNKNOWN_RUN = 4
"""Enough for a title and a full name."""
_MIN_COUNT = 2
_MIN_SHARE = 0.02
_PASSES = 4
_UNKNOWN = " name"
_NUMBERS = _DIGIT, _NUMBER = " digit", " number"
_SHARE_HIDDEN, _SHARE_RUN_INTO_NUMBER = 0.15, 0.3
"""Of the words and of the preambles that training varies. Both were chosen."""


@dataclass
class Preambles:
    counts: Counter[str] = field(default_factory=Counter)
    """How many preambles hold a word (`in`), begin or end so (`first`, `last`), or have a number there (`step`)."""
    classifier: Classifier = field(default_factory=Classifier)

    def extended(self, documents: Sequence[tuple[Sequence[str], int]]) -> "Preambles":
        """Each document comes with the length of its preamble."""
        counts = self.counts.copy()
        for words, length in documents:
            if 2 <= length <= MAX_WORDS:
                plain = [_plain(word) for word in words[:length]]
                counts.update({f"in {word}" for word in plain})
                counts.update({f"step {before} {word}" for before, word in pairwise(plain) if word in _NUMBERS})
                counts.update(["all", f"first {words[0]}", f"first {words[0]} {words[1]}", f"last {words[length - 1]}"])
        learned, examples, chance = Preambles(counts), Examples(), random.Random(0)
        for words, length in documents:
            for attempt in range(_PASSES):
                # Words are hidden at random, so that no name in the training documents is relied on.
                hidden = {word for word in words[:MAX_WORDS] if attempt and chance.random() < _SHARE_HIDDEN}
                for cut, features in learned._cuts(words, hidden):
                    examples.add(features, -1.0, cut == length)
            # A preamble that runs into a number which it cannot cover stops short of it.
            name = next((at for at in range(length, 2, -1) if counts[f"in {words[at - 1]}"] >= _MIN_COUNT), length)
            if name < length and chance.random() < _SHARE_RUN_INTO_NUMBER:
                for cut, features in learned._cuts([*words[:name], "second", *words[name + 1 : MAX_WORDS]], set()):
                    examples.add(features, -1.0, cut == name)
            # Where every document has a preamble, only their bodies can show what is not one.
            alike = [at for at in range(length, len(words) - MAX_WORDS) if counts[f"first {words[at]}"] >= _MIN_COUNT]
            for start in {length, *chance.sample(alike, min(len(alike), _PASSES))} - {0}:
                for _, features in learned._cuts(words[start : start + MAX_WORDS + 3], set()):
                    examples.add(features, -1.0, False)
        return Preambles(counts, self.classifier.extended(examples))

    def length(self, words: Sequence[str]) -> int:
        cuts, examples = [], Examples()
        for cut, features in self._cuts(words, set()):
            cuts.append(cut)
            examples.add(features, -1.0)
        score, cut = max(zip(self.classifier.log_odds(examples), cuts, strict=True), default=(0.0, 0))
        return cut if score > -1.0 else 0

    @property
    def are_usual(self) -> bool:
        return self.counts["all"] >= _MIN_COUNT

    def holds(self, word: str) -> bool:
        """Whether the word is part of a formula, as against a name that happened to be in one."""
        return self.counts[f"in {_plain(word)}"] >= max(_MIN_COUNT, _MIN_SHARE * self.counts["all"])

    def begins(self, words: Sequence[str]) -> bool:
        return self.counts[f"first {' '.join(words[:2])}"] >= _MIN_COUNT or any(map(self._is_key, words[1:5]))

    def ends(self, word: str) -> bool:
        return self.counts[f"last {word}"] >= _MIN_COUNT

    def _is_key(self, word: str) -> bool:
        """Whether most of them hold the word, which is otherwise rare."""
        return self.counts[f"in {word}"] > self.counts["all"] / 2 and word not in Language.named("en").lists["common"]

    def save(self, parts: Path, name: str) -> None:
        storage.write_json(parts / f"{name}.json", self.counts)
        self.classifier.save(parts / f"{name}.npz")

    @staticmethod
    def load(parts: Path, name: str) -> "Preambles":
        return Preambles(Counter(storage.read_json(parts / f"{name}.json")), Classifier.load(parts / f"{name}.npz"))

    def _cuts(self, words: Sequence[str], hidden: set[str]) -> Iterator[tuple[int, list[str]]]:
        """A preamble is mostly made of other preambles' words, with numbers where they had them.

        It never holds a negation, a side or a unit.
        """
        counts = self.counts
        if len(words) < 3 or counts["all"] < _MIN_COUNT:
            return
        usual_start = sum(counts[f"first {' '.join(words[:size])}"] >= _MIN_COUNT for size in (1, 2))
        least = max(_MIN_COUNT, _MIN_SHARE * counts["all"])
        plain = [_plain(word) for word in words[: MAX_WORDS + 3]]
        if not usual_start and not any(counts[f"in {word}"] > max(10, counts["all"] / 2) for word in plain[1:5]):
            return
        shapes = [
            word if word in _NUMBERS or (word not in hidden and counts[f"in {word}"] >= least) else _UNKNOWN
            for word in plain
        ]
        following = [*(_UNKNOWN if word in hidden else word for word in plain), "", ""]
        known: list[str] = []
        unknown = run = digits = 0
        for cut, shape in enumerate(shapes[: min(MAX_WORDS, len(words) - 1)], 1):
            word = words[cut - 1]
            run = run + 1 if shape == _UNKNOWN else 0
            digits = digits + 1 if shape in _NUMBERS else 0
            unknown += shape == _UNKNOWN
            if run > MAX_UNKNOWN_RUN or (is_word(word) and sensitive_kind(word) not in (None, "number")):
                return
            if digits and (cut == 1 or counts[f"step {plain[cut - 2]} {shape}"] < _MIN_COUNT):
                return
            if not run and digits < 2:
                known.append(shape)
            if len(known) < 2 or unknown > len(known) + 3:
                continue
            last, two, three = (" ".join(known[-size:]) for size in (1, 2, 3))
            place, (after, second) = f"{run} {digits}", following[cut : cut + 2]
            ahead = "".join("?" if s == _UNKNOWN else "#" if s in _NUMBERS else "w" for s in shapes[cut : cut + 3])
            rarest = min(counts[f"in {each}"] for each in known) / counts["all"]
            features = ["", place, f"{last} {place}", f"{two} {place}", f"{three} {place}", after, f"{after} {second}"]
            features += [f"{shape} {after}", ahead, f"{ahead} {place}", f"{ahead} {last} {run}", f"{after} {run}"]
            features += [f"{unknown}", f"{len(known)}", f"{usual_start}", " ".join(known[:2]), " ".join(known[:3])]
            features += [second, two, three, f"{rarest:.1f}", f"{min(counts[f'last {word}'], 3) if not run else ''}"]
            yield cut, features


@lru_cache(maxsize=1 << 14)
def _plain(word: str) -> str:
    if word.isdecimal() or word in Language.named("en").digits:
        return _DIGIT
    return _NUMBER if is_word(word) and sensitive_kind(word) == "number" else word
