"""What each mark sounds like: a silence of some length, with or without a breath or noise (Chen 1999, section 5.1)."""

from collections.abc import Sequence

import numpy as np

from lattice.base.arrays import Doubles, Ints
from models.draft.punctuation.cues import pauses
from models.draft.punctuation.labels import MARKS, mark_number
from models.draft.punctuation.passage import Passage

_SILENCES = np.array([0.03, 0.06, 0.09, 0.2, 0.4, 0.8]) - 0.005
"""Seconds at which a longer baseform begins: Chen's single, double and triple silence, then three more."""
SHAPE = (len(MARKS), len(_SILENCES) + 1, 2)
"""Counts are by mark, length of silence, and whether there was a sound."""

# What is assumed until timed speech has been learned from. The shares with a sound follow Chen's table 2.
_WITHIN, _PHRASE, _SENTENCE = (86, 4, 2, 3, 3, 1.5, 0.5), (40, 7, 5, 12, 18, 13, 5), (12, 3, 3, 7, 20, 33, 22)
_ASSUMED_SILENCES = np.array(
    [_WITHIN, _PHRASE, _SENTENCE, _SENTENCE, _SENTENCE, _SENTENCE, (96, 2, 1, 0.5, 0.3, 0.1, 0.1)]
)
_ASSUMED_SOUNDS = np.array([(96.5, 3.5), *[(63, 37)] * 5, (99.5, 0.5)])
_LABELS_SOUNDS = 0.01
"""Chosen: the share of words with a sound beside them from which the lack of one tells something."""


def count_baseforms(passages: Sequence[Passage]) -> Doubles:
    counts = np.zeros(SHAPE)
    for passage in passages:
        if passage.starts is not None and passage.marks is not None:
            silences, sounds = _observed(passage)
            marks = np.array([*map(mark_number, passage.marks)])
            timed = silences >= 0
            np.add.at(counts, (marks[timed], silences[timed], sounds[timed]), 1)
    return counts


def acoustic_scores(passage: Passage, counts: Doubles) -> Doubles:
    """The log-likelihood of what follows each word, under each mark."""
    silences, sounds = _observed(passage)
    scores = np.zeros((len(passage.words), len(MARKS)))
    scores[silences >= 0] = _log_shares(counts.sum(axis=2) + _ASSUMED_SILENCES).T[silences[silences >= 0]]
    # The lack of a sound means nothing from a recogniser that labels none.
    if sounds.any():
        learned = counts.sum(axis=1) if counts[..., 1].any() else 0
        likelihoods = _log_shares(learned + _ASSUMED_SOUNDS).T
        scores += likelihoods[sounds] if sounds.mean() > _LABELS_SOUNDS else np.outer(sounds, likelihoods[1])
    return scores


def unpaused(passage: Passage, shortest: float) -> Ints:
    """The words followed neither by a sound nor by a silence of `shortest` seconds."""
    return np.flatnonzero((pauses(passage) < shortest - 0.005) & (_observed(passage)[1] == 0)).astype(np.int32)


def _observed(passage: Passage) -> tuple[Ints, Ints]:
    gaps = pauses(passage)
    silences = np.where(np.isnan(gaps), -1, np.searchsorted(_SILENCES, gaps))
    sounds = [sound is not None for sound in passage.sounds or [None] * len(gaps)]
    return silences.astype(np.int32), np.array(sounds, np.int32)


def _log_shares(counts: Doubles) -> Doubles:
    return np.asarray(np.log(counts / counts.sum(axis=1, keepdims=True)))
