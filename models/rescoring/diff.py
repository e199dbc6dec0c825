"""The stretches in which two rows of words differ."""

from collections.abc import Sequence

from rapidfuzz.distance import Levenshtein

from models.rescoring.situation import Change


def differences(old: Sequence[str], new: Sequence[str]) -> list[Change]:
    changes, done, written = [], 0, 0
    for kept, at, count in Levenshtein.opcodes(old, new).as_matching_blocks():
        if kept > done or at > written:
            changes.append(Change(done, kept, tuple(new[written:at])))
        done, written = kept + count, at + count
    return changes


def common_start(one: Sequence[object], other: Sequence[object]) -> int:
    """How many leading items are equal."""
    pairs = enumerate(zip(one, other, strict=False))
    return next((place for place, (a, b) in pairs if a != b), min(len(one), len(other)))
