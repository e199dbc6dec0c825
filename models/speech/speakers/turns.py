"""Who speaks when, and whose each word is. Importing this loads neither NumPy nor a network."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from lattice.base.errors import RedraftError
from models.speech.speakers.attribution import attribute_words

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

_LONG_PAUSE_SECONDS = 1.0


class Turn(NamedTuple):
    start: float
    end: float
    voice: int
    """Numbered from 0, in order of first speaking."""


def find_turns(blocks: Iterable[NDArray[np.int16]], speakers: int | None = None) -> list[Turn]:
    """The turns in a stream of mono 16 kHz sound: in order, and never overlapping. A long pause ends a turn.

    `speakers` is their number, where it is known. Fewer are found only if there is too little speech for so many.
    """
    from models.speech.speakers.assignment import assign_voices
    from models.speech.speakers.clustering import find_voices
    from models.speech.speakers.embedding import voiceprints
    from models.speech.speakers.filterbank import FRAMES_A_SECOND
    from models.speech.speakers.pieces import cut_into_pieces
    from models.speech.speakers.windows import segmented_windows

    if speakers is not None and speakers < 1:
        raise RedraftError(f"The number of speakers must be at least 1, not {speakers}.")
    prints = list(voiceprints(cut_into_pieces(segmented_windows(blocks))))
    voices = assign_voices(prints, find_voices(prints, speakers))
    return _joined(
        Turn(each.piece.start / FRAMES_A_SECOND, each.piece.end / FRAMES_A_SECOND, voice)
        for each, voice in zip(prints, voices, strict=True)
        if voice is not None
    )


def voices_of(words: Sequence[tuple[float, float, str]], turns: Sequence[Turn]) -> list[int]:
    """A voice for each word (start, end, written text). With no turns, all are voice 0.

    A change moves to a sentence end or a pause close by, and one word makes a turn only if it is a whole sentence.
    """
    return attribute_words(words, turns) if turns else [0] * len(words)


def _joined(pieces: Iterable[Turn]) -> list[Turn]:
    turns: list[Turn] = []
    numbers: dict[int, int] = {}
    for start, end, voice in pieces:
        number = numbers.setdefault(voice, len(numbers))
        if turns and turns[-1].voice == number and start - turns[-1].end < _LONG_PAUSE_SECONDS:
            turns[-1] = turns[-1]._replace(end=end)
        else:
            turns.append(Turn(start, end, number))
    return turns
