"""Reads a segment from left to right as the typist will, asking at each word what most likely comes next."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from models.rescoring.candidates import Knowledge, Place
from models.rescoring.diff import differences
from models.rescoring.evidence import features
from models.rescoring.judgement import Judgement
from models.rescoring.situation import Change, Situation
from models.rescoring.walker import END, Spot

THRESHOLDS = {"cautious": 0.8, "normal": 0.55, "eager": 0.35}

_LOOKAHEAD = 7
_LONGEST_CHANGE = 4
_READINGS = 7
_NAME_PROBABILITY = 0.7
_JOINED_IN_PROPOSAL = 0.6
_JOINED_IN_ALTERNATIVE = 0.05
_PASSED_OVER = 0.05
"""How much likelihood a word keeps as a completion once the typist has seen it offered and typed on."""


@dataclass(frozen=True)
class Policy:
    """The switches exist to measure what each part is worth."""

    threshold: float = THRESHOLDS["normal"]
    rejoin: bool = True
    learn: bool = True
    calibrate: bool = True


class _Cursor(NamedTuple):
    """A place in the text, and the words taken to have come before it."""

    at: int
    spot: Spot
    before: tuple[str, str] = (END, END)
    after_fix: bool = False
    trouble: float = 0.0
    fit: float = 1.0
    lost: bool = False
    """The words have left the lattice, and the policy forbids rejoining it."""


class Advice:
    """About one state of one segment."""

    def __init__(self, situation: Situation, knowledge: Knowledge, judgement: Judgement, policy: Policy) -> None:
        self._situation, self._knowledge, self._judgement, self._policy = situation, knowledge, judgement, policy
        self._text = (*situation.words, END)
        self._cursors = [_Cursor(0, knowledge.walker.start)]
        self._known_odds: dict[_Cursor, tuple[Place, dict[str, float]]] = {}
        self._offered: dict[int, dict[str, str]] = {}

    @property
    def proposals(self) -> list[Change]:
        return self._sweep[0]

    @property
    def confidences(self) -> list[float]:
        """For each word, the probability that it is right, given all that is confirmed."""
        return self._sweep[1]

    def alternatives(self, index: int) -> list[Change]:
        cursor = self._cursor(index)
        others = [item for item in self._weighed(cursor, thorough=True)[1].items() if item[0] != self._text[index]]
        self._offered.setdefault(index, {}).update((word, "") for word, _ in others[:5])
        steps = (self._step(cursor, word, probability) for word, probability in others[:_READINGS])
        return sorted((self._extended(*step, _JOINED_IN_ALTERNATIVE)[0] for step in steps), key=self._situation.refuses)

    def completions(self, index: int, typed: str, seen: Collection[str] | None = None) -> list[str]:
        """`typed` itself is among them where it is a word. `seen` are those that the typist has typed past.

        Without `seen`, the best answer to each shorter beginning counts as seen.
        """
        place = self._place(self._cursor(index))
        words = place.words_starting(typed)
        if not words:
            return []
        odds = dict(zip(words, self._judgement.completion.probabilities(features(place, words)).tolist(), strict=False))
        offered = self._offered.setdefault(index, {})
        for word, letters_then in offered.items():
            passed = len(letters_then) < len(typed) if seen is None else not letters_then or word in seen
            if passed and word in odds and word != typed:
                odds[word] *= _PASSED_OVER
        ranked = sorted(odds, key=odds.__getitem__, reverse=True)
        offered.setdefault(ranked[0], typed)
        return ranked

    def walk(self, truth: tuple[str, ...]) -> Iterator[tuple[Place, str]]:
        """Each place that a typist meets in correcting the text to `truth`, and the word that belongs there."""
        cursor = self._cursors[0]
        for at, word in enumerate((*truth, END)):
            yield self._place(cursor), word
            if word == END:
                return
            if word == self._text[cursor.at]:
                cursor = self._kept(cursor)
                continue
            edits = Levenshtein.editops(self._situation.words[cursor.at :][:30], truth[at:][:30])
            tags = [edit.tag for edit in edits if edit.dest_pos == 0]
            onward = cursor.at + tags.count("delete")
            if self._text[onward] == word:
                cursor = self._kept(self._fixed(cursor, (), onward))
            else:
                cursor = self._fixed(cursor, (word,), min(onward + ("insert" not in tags), len(self._text) - 1))

    @cached_property
    def _sweep(self) -> tuple[list[Change], list[float]]:
        situation = self._situation
        proposals, confidences = list[Change](), [1.0] * len(situation.words)
        cursor = self._cursor(0 if situation.confirmed else min(situation.settled, len(confidences)))
        inserted = False
        while not situation.confirmed:
            at = cursor.at
            if at < len(confidences):
                # The odds take the words before as right. The recogniser's own confidence tempers that.
                standing = self._weighed(cursor)[1][self._text[at]]
                confidences[at] = standing * situation.confidences[at] ** (0.25 if cursor.trouble < 0.3 else 0.0)
            if found := None if inserted or cursor.lost else self._proposal(cursor):
                change, cursor = found
                proposals.append(change)
                confidences[at : change.stop] = [1 - change.probability] * (change.stop - at)
                inserted = change.stop == at
            elif at == len(confidences):
                break
            else:
                cursor, inserted = self._kept(cursor), False
        return proposals, confidences

    def _proposal(self, cursor: _Cursor, refused: tuple[str, ...] = ()) -> tuple[Change, _Cursor] | None:
        odds, current = self._weighed(cursor)[1], self._text[cursor.at]
        word = next((word for word in odds if word != current and word not in refused), None)
        if word is None:
            return None
        # A refusal also hints that the text was right, so the others do not inherit all of a refused word's share.
        left = 1 - 0.9 * sum(odds.get(other, 0.0) for other in refused)
        probability = self._judgement.calibrated(odds[word] / left)
        if probability < self._policy.threshold if self._policy.calibrate else odds[word] <= odds[current]:
            return None
        first = self._step(cursor, word, probability)
        whole = self._extended(*first, _JOINED_IN_PROPOSAL)
        if self._situation.refuses(first[0]) or self._situation.refuses(whole[0]):
            return self._proposal(cursor._replace(spot=cursor.spot.without(word)), (*refused, word))
        return next((found for found in (whole, first) if self._situation.may_propose(found[0])), None)

    def _cursor(self, index: int) -> _Cursor:
        while len(self._cursors) <= index:
            self._cursors.append(self._kept(self._cursors[-1]))
        return self._cursors[index]

    def _kept(self, cursor: _Cursor) -> _Cursor:
        situation, word = self._situation, self._text[cursor.at]
        pinned, seconds = situation.pinned[cursor.at], situation.times[cursor.at][1] - situation.offset
        lost = cursor.lost or not (self._policy.rejoin or word in cursor.spot.next_words)
        spot = self._knowledge.walker.end if lost else cursor.spot.after(word, seconds, drafted=not pinned)
        fit = 0.0 if lost else cursor.spot.fit(word)
        return _Cursor(cursor.at + 1, spot, (cursor.before[1], word), pinned, cursor.trouble * 0.6 + pinned, fit, lost)

    def _fixed(self, cursor: _Cursor, words: tuple[str, ...], to: int) -> _Cursor:
        spot, before, fit = cursor.spot, cursor.before, cursor.fit
        for word in words:
            spot, before, fit = spot.after(word), (before[1], word), spot.fit(word)
        return _Cursor(to, spot, before, True, cursor.trouble * 0.6 + 1, fit, cursor.lost)

    def _place(self, cursor: _Cursor) -> Place:
        at, confidences = cursor.at, self._situation.confidences or (1.0,)
        around = confidences[max(0, at - 3) : at + 4]
        return Place(
            self._knowledge,
            cursor.spot,
            cursor.before,
            self._text[at : at + _LOOKAHEAD],
            cursor.after_fix,
            cursor.trouble,
            cursor.fit,
            confidences[min(at, len(confidences) - 1)],
            1 - sum(around) / len(around),
        )

    def _weighed(self, cursor: _Cursor, *, thorough: bool = False) -> tuple[Place, dict[str, float]]:
        """The place, and the probability of each word that could come next there, likeliest first."""
        if cursor in self._known_odds and not thorough:
            return self._known_odds[cursor]
        place = self._place(cursor)
        words = place.next_words(thorough=thorough)
        odds = dict(zip(words, self._judgement.next_word.probabilities(features(place, words)).tolist(), strict=False))
        if place.name and odds[place.name] < _NAME_PROBABILITY:
            # A name is too rare for the weights to learn, and the lattice may never have heard of it.
            scale = (1 - _NAME_PROBABILITY) / (1 - odds[place.name])
            odds = {word: share * scale for word, share in odds.items()} | {place.name: _NAME_PROBABILITY}
        weighed = place, dict(sorted(odds.items(), key=lambda item: -item[1]))
        if not thorough:
            self._known_odds[cursor] = weighed
        return weighed

    def _step(self, cursor: _Cursor, word: str, probability: float) -> tuple[Change, _Cursor]:
        """The smallest change that makes `word` the next word."""
        place, remaining = self._weighed(cursor)[0], len(self._text) - 1 - cursor.at
        words: tuple[str, ...]
        if word == END:
            covered, words = remaining, ()
        elif fix := place.fixes.get(word):
            covered, words = len(fix[0]), fix[1]
        else:
            reading, spot = [word], cursor.spot.after(word)
            while len(reading) < _LOOKAHEAD and reading[-1] != END:
                reading.append(spot.likeliest[0])
                spot = spot.after(reading[-1])
            first = differences(place.ahead, reading)[0]
            covered, words = min(first.stop, remaining), first.words
            if len(words) > 1 or covered > _LONGEST_CHANGE:
                covered, words = min(covered, 1), (word,)
        stop = cursor.at + covered
        return Change(cursor.at, stop, words, probability), self._fixed(cursor, words, stop)

    def _extended(self, change: Change, cursor: _Cursor, least: float) -> tuple[Change, _Cursor]:
        """Takes in the changes that follow at once, while they are at least this likely."""
        while change.words and len(change.words) < _LONGEST_CHANGE:
            odds, current = self._weighed(cursor)[1], self._text[cursor.at]
            word, probability = next((item for item in odds.items() if item[0] != current), (END, 0.0))
            if probability < max(least, odds[current] / 2):
                break
            more, onward = self._step(cursor, word, probability)
            # A likely change to the next words is left out of an alternative. It is proposed once that is taken.
            separate = least < _JOINED_IN_PROPOSAL <= probability and more.words and more.stop > more.start
            if separate or any(self._situation.pinned[more.start : more.stop]):
                break
            change, cursor = change._replace(stop=more.stop, words=change.words + more.words), onward
            if not more.words:
                break
        return change, cursor
