"""Describes the voice in each piece.

The embedding network is most of the cost, so it hears a tile once and pools its frames separately for each piece.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from models.speech.speakers.filterbank import FRAMES_A_SECOND, log_mel_energies
from models.speech.speakers.pieces import Piece, Tile
from models.speech.speakers.weights import EMBEDDING, load_network

_DIMENSIONS = 256
# The network pools one frame in eight, and needs a few of those for a deviation.
_FEWEST_FRAMES = 25


class Voiceprint(NamedTuple):
    piece: Piece
    embedding: NDArray[np.float16]
    """Of unit length, or zero for a piece too brief to describe."""
    seconds: float
    """How much speech the embedding rests on."""


def voiceprints(tiles: Iterable[Tile]) -> Iterator[Voiceprint]:
    network = load_network(EMBEDDING)
    for tile in tiles:
        masks = _masks(tile)
        embeddings = np.zeros((len(masks), _DIMENSIONS), np.float16)
        described = masks.any(axis=1)
        if described.any():
            # Silence costs as much as speech, and would shift the mean by how long the pauses are.
            speech = masks.any(axis=0)
            energies = log_mel_energies(tile.samples)[speech]
            inputs = {"fbank": (energies - energies.mean(axis=0))[None], "weights": masks[described][:, speech]}
            found = network.run(None, inputs)[0]
            embeddings[described] = found / np.linalg.norm(found, axis=1, keepdims=True)
        for piece, embedding, mask in zip(tile.pieces, embeddings, masks, strict=True):
            yield Voiceprint(piece, embedding, float(mask.sum()) / FRAMES_A_SECOND)


def _masks(tile: Tile) -> NDArray[np.float32]:
    """The frames that describe each piece: those with one voice, where there are enough."""
    masks = np.zeros((len(tile.pieces), len(tile.alone)), np.float32)
    for mask, piece in zip(masks, tile.pieces, strict=True):
        frames = slice(piece.start - tile.start, piece.end - tile.start)
        if tile.alone[frames].sum() >= _FEWEST_FRAMES:
            mask[frames] = tile.alone[frames]
        elif piece.end - piece.start >= _FEWEST_FRAMES:
            mask[frames] = 1
    return masks
