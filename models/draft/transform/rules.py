"""Transformation-based learning: substitution rules, applied in rounds, that a person can read."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise, product
from pathlib import Path
from typing import NamedTuple

from lattice.base.progress import Progress, no_progress
from models.draft import storage
from models.draft.transform.alignment import Replacement, matches
from models.draft.transform.joint import Aligned

MAX_ROUNDS = 8
MAX_CONTEXT = 2
MAX_REGION = 6
MIN_COUNT = 2
MIN_GAIN = 2
_EDGE = "<document edge>"

_Text = list[tuple[str, int]]
"""Tokens, each with the position of the source word that it came from."""


class Rule(NamedTuple):
    before: Replacement
    old: Replacement
    after: Replacement
    new: Replacement
    gain: int = 0
    """How many errors it was expected to remove in training."""

    @property
    def pattern(self) -> Replacement:
        return self.before + self.old + self.after

    def __str__(self) -> str:
        change = f"[{' '.join(self.old)} -> {' '.join(self.new)}]"
        return " ".join([*self.before, change, *self.after, f" # removed {self.gain} errors"])


_Rounds = list[list[Rule]]


@dataclass
class RuleSet:
    general: _Rounds = field(default_factory=list)
    speakers: dict[str, _Rounds] = field(default_factory=dict)
    """Applied after the general rules."""

    def extended(self, documents: Sequence[Aligned], progress: Progress = no_progress) -> "RuleSet":
        texts = [_applied(self.general, _text(document.source)) for document in documents]
        targets = [[_EDGE, *(t for tokens in document.replacements for t in tokens), _EDGE] for document in documents]
        general = self.general + _learn(texts, targets, progress)
        speakers = dict(self.speakers)
        for speaker in sorted({document.speaker for document in documents if document.speaker}):
            own = [index for index, document in enumerate(documents) if document.speaker == speaker]
            known = speakers.get(speaker, [])
            drafts = [_applied(known, texts[index]) for index in own]
            speakers[speaker] = known + _learn(drafts, [targets[index] for index in own], progress)
        return RuleSet(general, speakers)

    def replacements(self, source: Sequence[str], speaker: str | None = None) -> list[Replacement]:
        result: list[Replacement] = [()] * len(source)
        for token, origin in _applied(self.general + self.speakers.get(speaker or "", []), _text(source))[1:-1]:
            result[origin] += (token,)
        return result

    def save(self, parts: Path) -> None:
        storage.write_json(parts / "rules.json", {"general": self.general, "speakers": self.speakers})
        lines = ["# context [said -> written] context. This listing is for reading: drafting uses rules.json."]
        for title, rounds in [("Everyone", self.general), *((f"Speaker {s}", r) for s, r in self.speakers.items())]:
            for number, rules in enumerate(rounds, 1):
                lines += ["", f"# {title}, round {number}", *map(str, rules)]
        if len(lines) > 1:
            (parts / "rules.txt").write_bytes("\n".join([*lines, ""]).encode("utf-8", "replace"))

    @staticmethod
    def load(parts: Path) -> "RuleSet":
        stored = storage.read_json(parts / "rules.json")
        general, *own = (
            [[Rule(tuple(b), tuple(o), tuple(a), tuple(n), gain) for b, o, a, n, gain in rules] for rules in rounds]
            for rounds in [stored["general"], *stored["speakers"].values()]
        )
        return RuleSet(general, dict(zip(stored["speakers"], own, strict=True)))


def _text(source: Sequence[str]) -> _Text:
    return [(_EDGE, 0), *((word, at) for at, word in enumerate(source)), (_EDGE, len(source) - 1)]


def _learn(texts: list[_Text], targets: list[list[str]], progress: Progress) -> _Rounds:
    """Leaves `texts` with the new rules applied."""
    rounds: _Rounds = []
    while len(rounds) < MAX_ROUNDS:
        progress("Learning rules", len(rounds) / MAX_ROUNDS)
        hits: Counter[Rule] = Counter()
        correct = []
        for text, target in zip(texts, targets, strict=True):
            tokens, start = tuple(token for token, _ in text), 0
            for (i, j), (k, m) in pairwise(matches(tokens, target)):
                if (k - i, m - j) != (1, 1):
                    hits.update(_candidates(tokens, i + 1, k, tuple(target[j + 1 : m])))
                    correct.append(tokens[start : i + 1])
                    start = k
            correct.append(tokens[start:])
        rules = _select({rule: times for rule, times in hits.items() if times >= MIN_COUNT}, correct)
        if not rules:
            break
        rounds.append(rules)
        index = _Index({rule.pattern: rule for rule in rules})
        texts[:] = [index.applied(text) for text in texts]
    return rounds


def _candidates(tokens: Replacement, start: int, stop: int, new: Replacement) -> Iterator[Rule]:
    """The error region, or each part of a deleted one, with every amount of context."""
    if new:
        spans = [(start, stop)] if max(stop - start, len(new)) <= MAX_REGION else []
    else:
        spans = [(i, k) for i in range(start, stop) for k in range(i + 1, min(stop, i + MAX_REGION) + 1)]
    for (i, k), left, right in product(spans, range(MAX_CONTEXT + 1), range(MAX_CONTEXT + 1)):
        if left <= i and k + right <= len(tokens) and k - i + left + right:
            yield Rule(tokens[i - left : i], tokens[i:k], tokens[k : k + right], new)


def _select(hits: dict[Rule, int], correct: list[Replacement]) -> list[Rule]:
    """The best rules of which none has another's pattern inside its own."""
    index = _Index({rule.pattern: rule for rule in hits})
    false_alarms = Counter(rule.pattern for tokens in correct for _, rule in index.found(tokens))
    ranked = [
        rule._replace(gain=(times - false_alarms[rule.pattern]) * max(len(rule.old), len(rule.new)))
        for rule, times in hits.items()
    ]
    ranked.sort(key=lambda rule: (-rule.gain, len(rule.pattern), rule))
    chosen: dict[Replacement, Rule] = {}
    inside_chosen: set[Replacement] = set()
    for rule in ranked:
        if rule.gain < MIN_GAIN:
            break
        parts = _parts(rule.pattern)
        if rule.pattern not in inside_chosen and chosen.keys().isdisjoint(parts):
            chosen[rule.pattern] = rule
            inside_chosen.update(parts)
    return list(chosen.values())


def _parts(pattern: Replacement) -> Collection[Replacement]:
    return {pattern[i:k] for i in range(len(pattern)) for k in range(i + 1, len(pattern) + 1)}


def _applied(rounds: _Rounds, text: _Text) -> _Text:
    for rules in rounds:
        present = {token for token, _ in text}
        text = _Index({rule.pattern: rule for rule in rules if present.issuperset(rule.old)}).applied(text)
    return text


class _Index:
    def __init__(self, rules: dict[Replacement, Rule]) -> None:
        self._rules = rules
        self._prefixes = {pattern[:length] for pattern in rules for length in range(1, len(pattern) + 1)}

    def found(self, tokens: Replacement) -> Iterator[tuple[int, Rule]]:
        for start in range(len(tokens)):
            stop = start + 1
            while stop <= len(tokens) and (part := tokens[start:stop]) in self._prefixes:
                if part in self._rules:
                    yield start, self._rules[part]
                stop += 1

    def applied(self, text: _Text) -> _Text:
        """Where two rules want the same token, the one with the greater gain has it."""
        taken: set[int] = set()
        gaps: set[int] = set()
        put: defaultdict[int, _Text] = defaultdict(list)
        for at, rule in sorted(self.found(tuple(token for token, _ in text)), key=lambda match: -match[1].gain):
            start = at + len(rule.before)
            old = range(start, start + len(rule.old))
            if taken.isdisjoint(old) and gaps.isdisjoint([start, *old]):
                taken.update(old)
                gaps.update([start, *old])
                put[start] = [(new, text[start + max(0, min(k, len(old) - 1))][1]) for k, new in enumerate(rule.new)]
        return [entry for at, kept in enumerate(text) for entry in (*put.get(at, ()), *([] if at in taken else [kept]))]
