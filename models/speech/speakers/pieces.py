"""Cuts speech into pieces of one voice each: at pauses, wherever windows hear a change, and so that none is long.

Length is limited because the segmentation network misses changes between similar voices, which embeddings still show.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from models.speech.speakers.filterbank import FRAME_STEP
from models.speech.speakers.windows import OVERLAP, STEP_FRAMES, WINDOW_FRAMES, Window

_LONGEST_FRAMES = 250
_SHORTEST_FRAMES = 25
_LOUDNESS_FRAMES = 9
_CHANGE_SPREAD_FRAMES = 15
_LEAST_CHANGE_SHARE = 0.2
# A window hears its middle best.
_VOTE = 0.2 + np.hanning(WINDOW_FRAMES)
_NOBODY = -1
_MAJORITY = 0.5


class Piece(NamedTuple):
    start: int
    """In frames of 10 ms from the start of the recording."""
    end: int
    people: tuple[tuple[int, int], ...]
    """For each window that hears it: the window's start, and which of that window's people speaks."""


class Tile(NamedTuple):
    """Ten seconds of the recording. Tiles lie end to end."""

    start: int
    samples: NDArray[np.int16]
    alone: NDArray[np.bool_]
    """The frames in which no two people speak at once."""
    pieces: list[Piece]


def cut_into_pieces(windows: Iterable[Window]) -> Iterator[Tile]:
    overlapping: list[Window] = []
    tile: Window | None = None
    for window in windows:
        overlapping.append(window)
        if window.start % WINDOW_FRAMES == 0:
            tile = window
        if tile is not None and window.start + STEP_FRAMES == tile.start + WINDOW_FRAMES:
            yield _cut(tile, overlapping)
            overlapping, tile = overlapping[1 - OVERLAP :], None
    if tile is not None:
        yield _cut(tile, overlapping)


def _cut(tile: Window, windows: list[Window]) -> Tile:
    def in_tile(values: Iterable[NDArray[np.generic]]) -> NDArray[np.float64]:
        """A row for each window, moved to the tile's frames, and zero where the window does not reach."""
        rows = np.zeros((len(windows), 3 * WINDOW_FRAMES))
        for row, window, value in zip(rows, windows, values, strict=True):
            offset = WINDOW_FRAMES + window.start - tile.start
            row[offset : offset + len(value)] = value
        return rows[:, WINDOW_FRAMES : WINDOW_FRAMES + tile.speaking.shape[1]]

    votes = in_tile(_VOTE[: window.speaking.shape[1]] for window in windows)
    votes /= votes.sum(axis=0)
    crowd = in_tile(window.speaking.sum(axis=0) for window in windows)
    floors = [_floor_holders(window.speaking) for window in windows]
    changes = (votes * in_tile(_changes(floor) for floor in floors)).sum(axis=0)
    holders = np.where(crowd > 0, in_tile(floors), _NOBODY).astype(int)
    loudness = _loudness(tile.samples)
    pieces = []
    for stretch in _stretches((votes * (crowd > 0)).sum(axis=0) >= _MAJORITY):
        for part in pairwise(_change_points(*stretch, changes)):
            for start, end in _shortened(*part, loudness):
                pieces.append(Piece(tile.start + start, tile.start + end, _people(windows, holders[:, start:end])))
    return Tile(tile.start, tile.samples, (votes * (crowd > 1)).sum(axis=0) < _MAJORITY, pieces)


def _floor_holders(speaking: NDArray[np.bool_]) -> NDArray[np.int64]:
    """Who spoke last at each frame. One who is interrupted keeps the floor until they stop."""
    holders = np.empty(speaking.shape[1], np.int64)
    holder = _NOBODY
    for frame, people in enumerate(speaking.T.tolist()):
        if any(people) and (holder == _NOBODY or not people[holder]):
            holder = people.index(True)
        holders[frame] = holder
    return holders


def _changes(holders: NDArray[np.int64]) -> NDArray[np.bool_]:
    return np.concatenate([[False], (holders[1:] != holders[:-1]) & (holders[:-1] != _NOBODY)])


def _loudness(samples: NDArray[np.int16]) -> NDArray[np.float64]:
    frames = samples[: len(samples) // FRAME_STEP * FRAME_STEP].reshape(-1, FRAME_STEP)
    return _summed_around(frames.std(axis=1), np.ones(_LOUDNESS_FRAMES))


def _summed_around(values: NDArray[np.float64], weights: NDArray[np.float64]) -> NDArray[np.float64]:
    return np.convolve(np.pad(values, len(weights) // 2), weights, "valid")


def _stretches(speech: NDArray[np.bool_]) -> list[tuple[int, int]]:
    edges = np.flatnonzero(np.diff(speech, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def _change_points(start: int, end: int, changes: NDArray[np.float64]) -> list[int]:
    """With both ends. Windows place one change at slightly different frames, so their votes are spread."""
    shares = _summed_around(changes[start:end], np.hanning(2 * _CHANGE_SPREAD_FRAMES + 1))
    points = [start, end]
    for frame in (start + np.argsort(-shares, kind="stable")).tolist():
        if shares[frame - start] < _LEAST_CHANGE_SHARE:
            break
        if all(abs(frame - point) >= _SHORTEST_FRAMES for point in points):
            points.append(frame)
    return sorted(points)


def _shortened(start: int, end: int, loudness: NDArray[np.float64]) -> list[tuple[int, int]]:
    if end - start <= _LONGEST_FRAMES:
        return [(start, end)]
    margin = _LONGEST_FRAMES // 4
    quietest = start + margin + int(loudness[start + margin : end - margin].argmin())
    return _shortened(start, quietest, loudness) + _shortened(quietest, end, loudness)


def _people(windows: list[Window], holders: NDArray[np.int64]) -> tuple[tuple[int, int], ...]:
    return tuple(
        (window.start, int(np.bincount(row[row != _NOBODY]).argmax()))
        for window, row in zip(windows, holders, strict=True)
        if (row != _NOBODY).mean() >= _MAJORITY
    )
