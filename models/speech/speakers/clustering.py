"""Decides how many voices a recording has, and what each sounds like.

Pieces are gathered into tight groups a batch at a time, and the groups then join the voices found so far. Little
speech makes a noisy embedding, which resembles nothing much, so every cosine is corrected for the seconds behind it.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from models.speech.speakers.batches import Batch, in_batches, unit
from models.speech.speakers.embedding import Voiceprint
from models.speech.speakers.handovers import count_handovers
from models.speech.speakers.linkage import link

_NOISE_SECONDS = 1.0
"""At this length an embedding is taken to be half voice and half noise."""
_SHORTEST_LINKED_SECONDS = 0.5
_BONUS_HEARD_AS_ONE = 0.1
_PENALTY_HEARD_AS_TWO = 0.3
_SAME_GROUP = 0.65

# Coughs and lone words resemble each other more than their speaker, so a piece's first moments are no evidence.
_UNTELLING_SECONDS = 0.7
_LEAST_EVIDENCE_SECONDS = 1.2

_SAME_VOICE = 0.48
# A change of noise or microphone happens once, but two people hand over again and again.
_SAME_VOICE_IN_CONVERSATION = 0.6
_CONVERSATION_HANDOVERS = 3
_CONVERSATION_EVIDENCE_SECONDS = 2.0
# A telephone line makes voices alike to the embeddings, while the segmentation network may still hear each change.
_RISE_IF_HANDOVERS_ARE_HEARD = 0.15


class _Group(NamedTuple):
    total: NDArray[np.float64]
    """The sum of its pieces' embeddings, each weighed by its seconds."""
    evidence: float
    pieces: NDArray[np.int64]

    def joined(self, other: _Group) -> _Group:
        pieces = np.concatenate([self.pieces, other.pieces])
        return _Group(self.total + other.total, self.evidence + other.evidence, pieces)


def find_voices(prints: Sequence[Voiceprint], speakers: int | None) -> NDArray[np.float64]:
    """A unit embedding for each voice. There are none if every piece is brief."""
    fewest = speakers or 1
    voices: list[_Group] = []
    slight: list[_Group] = []
    for batch in in_batches(prints):
        for group in _tight_groups(batch, fewest):
            (voices if group.evidence >= _LEAST_EVIDENCE_SECONDS else slight).append(group)
        slight = sorted(slight, key=lambda group: -np.linalg.norm(group.total))[:fewest]
        _join_alike(voices, prints, fewest)
    voices += slight[: max(fewest - len(voices), 0)]
    if speakers is not None:
        _reduce(voices, speakers)
    return unit(np.array([voice.total for voice in voices]))


def _tight_groups(batch: Batch, fewest: int) -> list[_Group]:
    rows = np.flatnonzero(batch.seconds >= _SHORTEST_LINKED_SECONDS)
    embeddings, seconds = batch.embeddings[rows], batch.seconds[rows]
    heard = _BONUS_HEARD_AS_ONE * batch.heard_as_one - _PENALTY_HEARD_AS_TWO * batch.heard_as_two
    similarity = _corrected_cosines(embeddings, seconds) + heard[np.ix_(rows, rows)]
    evidence = np.maximum(seconds - _UNTELLING_SECONDS, 0)
    return [
        _Group(seconds[group] @ embeddings[group], float(evidence[group].sum()), batch.first + rows[group])
        for group in link(similarity, seconds, _SAME_GROUP, fewest)
    ]


def _join_alike(voices: list[_Group], prints: Sequence[Voiceprint], fewest: int) -> None:
    while len(voices) > fewest:
        margin = _similarity(voices) - _same_voice_thresholds(voices, prints)
        if margin.max() < 0:
            return
        _join(voices, int(margin.argmax()))


def _reduce(voices: list[_Group], count: int) -> None:
    """By Ward's criterion, so that a scrap of noise loses its place before two real speakers are made one."""
    while len(voices) > count:
        lightness = 1 / np.array([voice.evidence for voice in voices])
        _join(voices, int(((1 - _similarity(voices)) / np.add.outer(lightness, lightness)).argmin()))


def _join(voices: list[_Group], cell: int) -> None:
    """Joins the two voices that meet at this cell of a flattened square matrix."""
    kept, gone = sorted(divmod(cell, len(voices)))
    voices[kept] = voices[kept].joined(voices.pop(gone))


def _similarity(voices: list[_Group]) -> NDArray[np.float64]:
    centres = unit(np.array([voice.total for voice in voices]))
    similarity = _corrected_cosines(centres, np.array([voice.evidence for voice in voices]))
    np.fill_diagonal(similarity, -np.inf)
    return similarity


def _corrected_cosines(embeddings: NDArray[np.float64], seconds: NDArray[np.float64]) -> NDArray[np.float64]:
    stretched = embeddings * np.sqrt(1 + _NOISE_SECONDS / seconds)[:, None]
    cosines: NDArray[np.float64] = stretched @ stretched.T
    return cosines


def _same_voice_thresholds(voices: list[_Group], prints: Sequence[Voiceprint]) -> NDArray[np.float64]:
    """How alike each two must be to be one person."""
    counted, heard = count_handovers([voice.pieces for voice in voices], prints)
    talkative = np.array([voice.evidence >= _CONVERSATION_EVIDENCE_SECONDS for voice in voices])
    conversing = (counted >= _CONVERSATION_HANDOVERS) & talkative & talkative[:, None]
    in_conversation = _SAME_VOICE_IN_CONVERSATION + _RISE_IF_HANDOVERS_ARE_HEARD * heard / (counted + 1)
    return np.where(conversing, in_conversation, _SAME_VOICE)
