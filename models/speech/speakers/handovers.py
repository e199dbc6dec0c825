"""How often each two voices follow one another, and whether the windows hear a new person when they do."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from models.speech.speakers.embedding import Voiceprint
from models.speech.speakers.pieces import Piece


class Handovers(NamedTuple):
    """Symmetric matrices, with a row for each voice."""

    counted: NDArray[np.float64]
    heard: NDArray[np.float64]


def count_handovers(pieces_of_voices: Sequence[NDArray[np.int64]], prints: Sequence[Voiceprint]) -> Handovers:
    count = len(pieces_of_voices)
    pieces = np.concatenate(pieces_of_voices)
    order = pieces.argsort()
    pieces, owners = pieces[order], np.repeat(np.arange(count), [len(own) for own in pieces_of_voices])[order]
    counted, heard = np.zeros((2, count, count))
    for last in np.flatnonzero(np.diff(owners)):
        pair = owners[last], owners[last + 1]
        counted[pair] += 1
        heard[pair] += _share_hearing_two(prints[pieces[last]].piece, prints[pieces[last + 1]].piece)
    return Handovers(counted + counted.T, heard + heard.T)


def _share_hearing_two(before: Piece, after: Piece) -> float:
    """Among the windows that hear both."""
    earlier = dict(before.people)
    verdicts = [earlier[window] != person for window, person in after.people if window in earlier]
    return sum(verdicts) / max(len(verdicts), 1)
