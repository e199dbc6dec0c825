"""The stretches in which two rows of words differ."""

from collections.abc import Sequence

from rapidfuzz.distance import LCSseq, Levenshtein

from models.rescoring.hypothesis import Change


def differences(old: Sequence[str], new: Sequence[str]) -> list[Change]:
    changes, done, written = [], 0, 0
    for kept, at, count in Levenshtein.opcodes(old, new).as_matching_blocks():
        if kept > done or at > written:
            changes.append(Change(done, kept, tuple(new[written:at])))
        done, written = kept + count, at + count
    return changes


def unshared(old: Sequence[str], new: Sequence[str]) -> list[tuple[int, int, int, int]]:
    """Where each stretch begins and ends in `old`, and in `new`. Unlike `differences`, it keeps every word it can."""
    stretches, done, written = [], 0, 0
    for kept, at, count in LCSseq.opcodes(old, new).as_matching_blocks():
        if kept > done or at > written:
            stretches.append((done, kept, written, at))
        done, written = kept + count, at + count
    return stretches


def common_start(one: Sequence[object], other: Sequence[object]) -> int:
    """How many leading items are equal."""
    pairs = enumerate(zip(one, other, strict=False))
    return next((place for place, (a, b) in pairs if a != b), min(len(one), len(other)))
