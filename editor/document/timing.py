"""Times for words that have none: those that the typist wrote, and those that a source left untimed."""

import math
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from rapidfuzz.distance import LCSseq

from editor.document.tokens import Spoken
from lattice.graph import NOMINAL_WORD_SECONDS
from models.text.words import fold

_LONGEST_WORD_SECONDS = 1.0


class WordTime(NamedTuple):
    start: float
    end: float
    gap: tuple[float, float] | None = None
    """For an estimate, the stretch in which the word must lie."""


def filled_times(
    words: Sequence[tuple[str, float | None, float | None]], earliest: float, latest: float | None
) -> list[WordTime]:
    """For each word with its start and end, if known. No word starts before the one before it.

    Words without times share the gap in which they stand, or go at a nominal pace where that has no end.
    """
    times: list[WordTime] = []
    for known, group in groupby(words, key=lambda word: word[1] is not None):
        run = list(group)
        if known:
            for _, said_start, said_end in run:
                start = max(said_start or 0.0, times[-1].start if times else 0.0)
                times.append(WordTime(start, max(start, said_end or 0.0)))
            continue
        following = len(times) + len(run)
        start, until = times[-1].end if times else earliest, words[following][1] if following < len(words) else latest
        end = start + NOMINAL_WORD_SECONDS * len(run) if until is None else until
        gap = start, math.inf if until is None else until
        times += [WordTime(share.start, share.end, gap) for share in spread([word[0] for word in run], start, end)]
    return times


def respoken(old: Sequence[Spoken], words: Sequence[str], earliest: float, latest: float) -> list[Spoken]:
    """`words` in place of `old`, within the given time.

    Words that stay keep their times. New words share the time of those that they replace, or else the gap.
    """
    result: list[Spoken] = []
    done = written = 0
    same = LCSseq.opcodes([fold(word.word) for word in old], [fold(word) for word in words]).as_matching_blocks()
    for kept, at, count in same:
        if kept > done:
            start, end = old[done].start, old[kept - 1].end
        else:
            start = old[done - 1].end if done else earliest
            end = old[kept].start if kept < len(old) else latest
            start = min(start, end)
            end = min(end, start + _LONGEST_WORD_SECONDS * (at - written))
        result += spread(words[written:at], start, end)
        result += old[kept : kept + count]
        done, written = kept + count, at + count
    return result


def spread(words: Sequence[str], start: float, end: float) -> list[Spoken]:
    """Shares a stretch of time among words by their length."""
    pace = max(0.0, end - start) / max(1, sum(map(len, words)))
    timed, letters = [], 0
    for word in words:
        begins, letters = start + pace * letters, letters + len(word)
        timed.append(Spoken(word, round(begins, 3), round(start + pace * letters, 3)))
    return timed
