"""What has been learned from the typist: confirmed words and phrases, and the mistakes that were fixed."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, fields
from itertools import pairwise

import numpy as np

from models.rescoring.aligner import END
from models.rescoring.diff import differences
from models.rescoring.sound import distances, letters, sound_key

Words = tuple[str, ...]
LONGEST_FIX = 4
LONGEST_GARBLE = 6
"""One long word may be heard as this many."""
_SEARCHED_PHRASES = 6000
_KEPT_SEARCHES = 5000
_MOST_DIFFERENT = 0.34
"""The share of letters in which two things may differ and still sound alike."""
_MOST_DIFFERENT_GARBLE, _MOST_DIFFERENT_WORD = 0.5, 0.25
"""The same, for many words that were heard for one, and for one word of a longer fix."""
_NEW_MATCHES, _KEPT_MATCHES = 5, 8


@dataclass
class Lesson:
    """Counts from confirmed text. END stands before a segment's first word and after its last."""

    said: Counter[Words] = field(default_factory=Counter)
    """Runs of one to three words."""
    heard: Counter[Words] = field(default_factory=Counter)
    """Runs that the draft had there, right or wrong."""
    wrong: Counter[Words] = field(default_factory=Counter)
    """Single words of the draft that were replaced."""
    fixes: Counter[tuple[Words, Words]] = field(default_factory=Counter)

    def add(self, other: Lesson, sign: int = 1) -> None:
        for table in fields(self):
            own = getattr(self, table.name)
            for key, count in getattr(other, table.name).items():
                own[key] += sign * count
                if own[key] <= 0:
                    del own[key]


def runs_of(words: Sequence[str], longest: int) -> list[Words]:
    return [tuple(words[at : at + n]) for n in range(1, longest + 1) for at in range(len(words) - n + 1)]


def runs_said(words: Sequence[str], known: Sequence[bool], *, whole: bool) -> Counter[Words]:
    framed = [END, *(word if sure else None for word, sure in zip(words, known, strict=True)), END if whole else None]
    return Counter(run for run in runs_of(framed, 3) if None not in run and run != (END,))  # type: ignore[arg-type]


def lesson_from(draft: Sequence[str], words: Sequence[str], known: Sequence[bool], *, whole: bool) -> Lesson:
    """`known` tells which of `words` the typist stands by; `whole`, that nothing is missing after them."""
    lesson = Lesson(said=runs_said(words, known, whole=whole))
    judged: list[str | None] = [None] * len(draft)
    done = at = 0
    for change in [*differences(draft, words), None]:
        for place in range(done, change.start if change else len(draft)):
            judged[place] = draft[place] if known[at] else None
            at += 1
        if change is None:
            break
        old, done = tuple(draft[change.start : change.stop]), change.stop
        if all(known[at : at + len(change.words)]):
            judged[change.start : change.stop] = old
            lesson.wrong.update((word,) for word in old)
            if old and (max(len(old), len(change.words)) <= LONGEST_FIX or _is_garble(old, change.words)):
                lesson.fixes[old, change.words] += 1
            if len(old) == len(change.words) > 1:
                # One of several words is a mistake of its own only where it is nearly the right word.
                pairs = zip(old, change.words, strict=True)
                lesson.fixes.update(((a,), (b,)) for a, b in pairs if _nearly(sound_key(a), sound_key(b)))
        at += len(change.words)
    lesson.heard.update(run for run in runs_of(judged, LONGEST_FIX) if None not in run)  # type: ignore[arg-type]
    return lesson


def _is_garble(old: Words, new: Words) -> bool:
    heard, said = ("".join(map(sound_key, words)) for words in (old, new))
    alike = bool(distances([heard], [said])[0, 0] <= _MOST_DIFFERENT_GARBLE * letters(heard))
    return len(new) == 1 and len(old) <= LONGEST_GARBLE and alike


def _nearly(key: str, other: str) -> bool:
    return bool(distances([key], [other])[0, 0] <= _MOST_DIFFERENT_WORD * letters(other))


class Memory:
    def __init__(self) -> None:
        self.known = Lesson()
        self.drafted: Counter[Words] = Counter()
        """Words and pairs of the whole first draft. Most are right, so they hint at what the job is about."""
        self.glossary: set[str] = set()
        self.spellings: dict[str, str] = {}
        """How the typist writes a word, where that has capitals."""
        self.fixed_to: Counter[str] = Counter()
        self.followers: defaultdict[str, dict[str, None]] = defaultdict(dict)
        """For each word, those seen after it, the latest last."""
        self.replacements: defaultdict[Words, set[Words]] = defaultdict(set)
        self.by_initial: defaultdict[str, set[str]] = defaultdict(set)
        self._phrases: list[Words] = []
        self._keys: list[str] = []
        self._indexed: set[Words] = set()
        self._searches: dict[str, tuple[int, list[Words]]] = {}

    def read_draft(self, words: Sequence[str]) -> None:
        self.drafted.update(runs_of([END, *words, END], 2))
        for before, word in pairwise([END, *words]):
            self.followers[before][word] = None
            self._index((word,))

    def read_glossary(self, phrases: Iterable[Words]) -> None:
        for phrase in phrases:
            self.learn(Lesson(said=Counter(runs_of(phrase, 3))))
            self.glossary.update(phrase)
            self._index(phrase[:2])

    def forget_glossary(self, phrases: Iterable[Words]) -> None:
        for phrase in phrases:
            self.learn(Lesson(said=Counter(runs_of(phrase, 3))), -1)
            self.glossary.difference_update(word for word in phrase if not self.known.said[word,])

    def learn(self, lesson: Lesson, sign: int = 1) -> None:
        """With sign -1, forgets. The indexes only grow: what they lead to is always weighed by its count."""
        self.known.add(lesson, sign)
        for (old, new), count in lesson.fixes.items():
            self.replacements[old].add(new)
            for word in new:
                self.fixed_to[word] += sign * count
            if len(new) > 1:
                self._index(new[:2])
        for run in lesson.said if sign > 0 else ():
            if len(run) == 1:
                self._index(run)
            elif len(run) == 2:
                self.followers[run[0]].pop(run[1], None)
                self.followers[run[0]][run[1]] = None

    def _index(self, phrase: Words) -> None:
        if phrase not in self._indexed:
            self._indexed.add(phrase)
            self._phrases.append(phrase)
            self._keys.append("".join(map(sound_key, phrase)))
            self.by_initial[phrase[0][:1]].add(phrase[0])

    def sounding_like(self, keys: Sequence[str]) -> list[Words]:
        """The phrases that sound most like each key. Only phrases that are new since it was last asked are compared."""
        total = len(self._keys)
        if len(self._searches) > _KEPT_SEARCHES:
            self._searches.clear()
        behind = defaultdict(list)
        for key in keys:
            searched = self._searches.setdefault(key, (max(0, total - _SEARCHED_PHRASES), []))[0]
            if searched < total:
                behind[searched].append(key)
        for searched, asking in behind.items():
            for key, row in zip(asking, distances(asking, self._keys[searched:]), strict=True):
                near = np.flatnonzero(row <= _MOST_DIFFERENT * len(key) / 2)
                nearest = near[np.argsort(row[near], kind="stable")[:_NEW_MATCHES]].tolist()
                found = [self._phrases[searched + at] for at in nearest]
                self._searches[key] = total, (found + self._searches[key][1])[:_KEPT_MATCHES]
        return [phrase for key in keys for phrase in self._searches[key][1]]
