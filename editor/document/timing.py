"""Times for words that the typist wrote."""

from collections.abc import Sequence

from rapidfuzz.distance import LCSseq

from editor.document.tokens import Spoken
from models.text.words import fold

_LONGEST_WORD_SECONDS = 1.0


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
