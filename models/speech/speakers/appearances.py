"""Describes the voice of each person in each window.

The embedding network is nearly all of the cost, so it hears each moment once: it runs on tiles, the windows that lie
end to end, and pools its frames separately for each person of each window that overlaps the tile.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from models.speech.speakers.filterbank import FRAMES_A_SECOND, log_mel_energies
from models.speech.speakers.weights import EMBEDDING, load_network
from models.speech.speakers.windows import STEP_FRAMES, WINDOW_FRAMES, Window

if TYPE_CHECKING:
    from onnxruntime import InferenceSession

DIMENSIONS = 256
# The network pools one frame in eight, and needs a few of those for a deviation.
_FEWEST_FRAMES = 25


@dataclass(slots=True)
class Appearance:
    """One person in one window."""

    window_start: int
    stretches: NDArray[np.int16]
    """Rows of (first frame, frame after the last) in which they speak, counted from the window's start."""
    embedding: NDArray[np.float32] = field(default_factory=lambda: np.zeros(DIMENSIONS, np.float32))
    """A sum over the tiles, weighed by seconds."""
    seconds: float = 0.0
    """How much speech the embedding rests on. With none, the voice is unknown."""


def find_appearances(windows: Iterable[Window]) -> list[Appearance]:
    """In the order of their windows."""
    network = load_network(EMBEDDING)
    appearances: list[Appearance] = []
    unfinished: list[tuple[Appearance, NDArray[np.bool_]]] = []
    tile: Window | None = None
    for window in windows:
        if window.start % WINDOW_FRAMES == 0:
            tile = window
        alone = window.speaking.sum(axis=0) == 1
        for speaking in window.speaking[window.speaking.any(axis=1)]:
            appearances.append(Appearance(window.start, _stretches(speaking)))
            clean = speaking & alone
            unfinished.append((appearances[-1], clean if clean.sum() >= _FEWEST_FRAMES else speaking))
        if tile is not None and window.start + STEP_FRAMES == tile.start + WINDOW_FRAMES:
            _add_tile(network, tile, unfinished)
            unfinished = [(person, frames) for person, frames in unfinished if person.window_start > tile.start]
            tile = None
    if tile is not None:
        _add_tile(network, tile, unfinished)
    return appearances


def _stretches(speaking: NDArray[np.bool_]) -> NDArray[np.int16]:
    return np.flatnonzero(np.diff(speaking, prepend=False, append=False)).reshape(-1, 2).astype(np.int16)


def _add_tile(network: InferenceSession, tile: Window, people: list[tuple[Appearance, NDArray[np.bool_]]]) -> None:
    masks = np.zeros((len(people), 3 * WINDOW_FRAMES), np.float32)
    for mask, (person, frames) in zip(masks, people, strict=True):
        offset = WINDOW_FRAMES + person.window_start - tile.start
        mask[offset : offset + len(frames)] = frames
    masks = masks[:, WINDOW_FRAMES : WINDOW_FRAMES + tile.speaking.shape[1]]
    heard = np.flatnonzero(masks.sum(axis=1) >= _FEWEST_FRAMES)
    if not len(heard):
        return
    # Silence costs as much as speech, and would shift the mean by how long the pauses are.
    speech = masks[heard].any(axis=0)
    energies = log_mel_energies(tile.samples)[speech]
    inputs = {"fbank": (energies - energies.mean(axis=0))[None], "weights": masks[heard][:, speech]}
    for index, embedding in zip(heard, network.run(None, inputs)[0], strict=True):
        person, seconds = people[index][0], float(masks[index].sum()) / FRAMES_A_SECOND
        person.embedding += seconds * embedding
        person.seconds += seconds
