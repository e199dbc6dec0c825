"""Gives words to voices by the cheapest path: a word costs its time in another's turn, and a change costs by its place.

Costs are in seconds of speech, so a change moves as far as the difference between two places' costs.
"""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from typing import NamedTuple

from models.text.words import ends_sentence

Word = tuple[float, float, str]
Span = tuple[float, float, int]

_TIMING_ERROR = 0.2
# A recogniser stretches a word over the pause beside it, and squeezes others to nothing.
_LIGHTEST_WORD = 0.15
_HEAVIEST_WORD = 0.4
_WORD_OUTSIDE_TURNS = 0.02

_CHANGE_AT_SENTENCE_END = 0.05
_CHANGE_AT_PAUSE = 0.4
_CHANGE_AT_MARK = 0.45
_CHANGE_ELSEWHERE = 0.8
_PAUSE_SECONDS = 0.3

_TITLE = re.compile(r"(mr|mrs|ms|dr|prof|hon|rt|st)\.", re.IGNORECASE)
_MARKS = tuple(",;:-–—，、،")


class _Path(NamedTuple):
    cost: float
    voice: int
    before: _Path | None


def attribute_words(words: Sequence[Word], turns: Sequence[Span]) -> list[int]:
    """There must be at least one turn."""
    paths: dict[int, _Path] = {}
    for index, word in enumerate(words):
        support = _support(word, turns)
        best = min(paths.values(), key=_cost, default=None)
        changed = best.cost + _change_cost(words[index - 1], word) if best else 0.0
        extended = {}
        # Voices that speak soon are open too, so that a change can move back to a sentence end.
        for voice in dict.fromkeys([*support, *paths, *_coming_voices(word, turns)]):
            same = paths.get(voice)
            cost, before = (same.cost, same) if same and same.cost <= changed else (changed, best)
            extended[voice] = _Path(cost - support.get(voice, 0.0), voice, before)
        paths = extended
    voices = []
    path = min(paths.values(), key=_cost, default=None)
    while path:
        voices.append(path.voice)
        path = path.before
    return voices[::-1]


def _cost(path: _Path) -> float:
    return path.cost


def _support(word: Word, turns: Sequence[Span]) -> dict[int, float]:
    """The word's weight, shared among the voices that speak around it."""
    start, end = word[0] - _TIMING_ERROR, max(word[0], word[1]) + _TIMING_ERROR
    first = bisect_right(turns, start, key=lambda turn: turn[1])
    last = bisect_left(turns, end, key=lambda turn: turn[0])
    if first >= last:
        nearest = min(turns[max(first - 1, 0) : first + 1], key=lambda turn: max(turn[0] - end, start - turn[1]))
        return {nearest[2]: _WORD_OUTSIDE_TURNS}
    weight = min(max(word[1] - word[0], _LIGHTEST_WORD), _HEAVIEST_WORD)
    support: dict[int, float] = {}
    for turn_start, turn_end, voice in turns[first:last]:
        share = (min(end, turn_end) - max(start, turn_start)) / (end - start)
        support[voice] = support.get(voice, 0.0) + weight * share
    return support


def _coming_voices(word: Word, turns: Sequence[Span]) -> list[int]:
    following = bisect_right(turns, word[0], key=lambda turn: turn[0])
    return [voice for _, _, voice in turns[following : following + 3]]


def _change_cost(previous: Word, word: Word) -> float:
    text = previous[2].strip()
    if ends_sentence(text) and not _TITLE.fullmatch(text):
        return _CHANGE_AT_SENTENCE_END
    if word[0] - previous[1] >= _PAUSE_SECONDS:
        return _CHANGE_AT_PAUSE
    return _CHANGE_AT_MARK if text.endswith(_MARKS) else _CHANGE_ELSEWHERE
