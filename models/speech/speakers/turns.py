"""Who speaks when, and whose each word is. Importing this loads neither NumPy nor a network."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from lattice.base.errors import RedraftError
from models.speech.speakers.attribution import attribute_words

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


class Turn(NamedTuple):
    start: float
    end: float
    voice: int
    """Numbered from 0, in order of first speaking."""


def find_turns(blocks: Iterable[NDArray[np.int16]], speakers: int | None = None) -> list[Turn]:
    """The turns in a stream of mono 16 kHz sound: in order, and never overlapping. A long pause ends a turn.

    `speakers` is their number, where it is known. Fewer are found only if there is too little speech for so many.
    """
    from models.speech.speakers.appearances import find_appearances
    from models.speech.speakers.clustering import cluster_voices
    from models.speech.speakers.timeline import spoken_spans
    from models.speech.speakers.windows import segmented_windows

    if speakers is not None and speakers < 1:
        raise RedraftError(f"The number of speakers must be at least 1, not {speakers}.")
    appearances = find_appearances(segmented_windows(blocks))
    numbers: dict[int, int] = {}
    return [
        Turn(start, end, numbers.setdefault(voice, len(numbers)))
        for start, end, voice in spoken_spans(appearances, cluster_voices(appearances, speakers))
    ]


def voices_of(words: Sequence[tuple[float, float, str]], turns: Sequence[Turn]) -> list[int]:
    """A voice for each word (start, end, written text). With no turns, all are voice 0.

    A change moves to a sentence end or a pause close by, and one word makes a turn only if it is a whole sentence.
    """
    return attribute_words(words, turns) if turns else [0] * len(words)
