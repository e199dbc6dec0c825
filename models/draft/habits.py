"""What a profile's counts say of its speakers and its typists."""

import numpy as np

from models.draft.transform.joint import JointModel
from models.draft.transform.trigrams import MASK
from models.text import tokens as t

_ENOUGH_WORDS = 2000
_WORDS_PER_MARK = 500
_ENOUGH_USES = 10
_NEARLY_ALWAYS = 0.9


def seldom_dictates_marks(joint: JointModel, speaker: str | None) -> bool:
    """Of a speaker who is not known, it goes by all that are."""
    keys, counts = joint.speakers.get(speaker or "", joint.background)
    stops = [number for number, segment in enumerate(joint.segments) if segment == (".", (".",))]
    words = int(counts.sum())
    return words >= _ENOUGH_WORDS and _WORDS_PER_MARK * int(counts[np.isin(keys & MASK, stops)].sum()) < words


def typists_habits(joint: JointModel) -> dict[str, tuple[str, ...]]:
    """The words that are nearly always left out or written in one other way, with the words that they become."""
    habits: dict[str, tuple[str, ...]] = dict.fromkeys(joint.fillers, ())
    for (word, tokens), times in joint.segment_counts.items():
        if times >= max(_ENOUGH_USES, _NEARLY_ALWAYS * joint.word_counts[word]) and tokens and word not in tokens:
            habits[word] = tuple(filter(t.is_word, tokens))
    return habits
