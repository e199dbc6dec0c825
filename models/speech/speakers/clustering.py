"""Decides how many voices there are, and which of them each appearance is."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from models.speech.speakers.appearances import Appearance
from models.speech.speakers.linkage import Group, link
from models.speech.speakers.windows import OVERLAP

_RELIABLE_SECONDS = 1.0
_TIGHT_SIMILARITY = 0.5
_SAME_VOICE = 0.5
_NOISE_SECONDS = 1.0
_LEAST_VOICE_SECONDS = 1.5


def cluster_voices(appearances: Sequence[Appearance], speakers: int | None) -> list[int | None]:
    """A voice for each appearance, or None for one too brief to tell."""
    groups = link(
        (
            Group(_unit(person.embedding) * person.seconds, person.seconds, [index])
            for index, person in enumerate(appearances)
            if person.seconds >= _RELIABLE_SECONDS
        ),
        _TIGHT_SIMILARITY,
        speakers or 1,
    )
    if not groups:
        return [0] * len(appearances)
    centres = _centres(_voices(groups, speakers))
    return [int((centres @ person.embedding).argmax()) if person.seconds else None for person in appearances]


def _voices(groups: list[Group], speakers: int | None) -> list[Group]:
    groups = sorted(groups, key=lambda group: -group.seconds)
    substantial = sum(group.seconds >= _LEAST_VOICE_SECONDS * OVERLAP for group in groups)
    groups = groups[: max(substantial, speakers or 1)]
    while len(groups) > (speakers or 1):
        centres = _centres(groups)
        seconds = np.array([group.seconds / OVERLAP for group in groups])
        reliability = np.sqrt(seconds / (seconds + _NOISE_SECONDS))
        similarity = centres @ centres.T / np.outer(reliability, reliability)
        np.fill_diagonal(similarity, -np.inf)
        kept, gone = sorted(divmod(int(similarity.argmax()), len(groups)))
        if speakers is None and similarity[kept, gone] < _SAME_VOICE:
            break
        groups[kept] = groups[kept].joined(groups.pop(gone))
    return groups


def _centres(groups: list[Group]) -> NDArray[np.float32]:
    return np.array([_unit(group.total) for group in groups])


def _unit(vector: NDArray[np.float32]) -> NDArray[np.float32]:
    return vector / float(np.linalg.norm(vector))
