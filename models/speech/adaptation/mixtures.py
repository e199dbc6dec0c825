"""Scores frames as the decoder does: by the four nearest Gaussians of each codebook and stream."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lattice.base.compiled import compiled
from models.speech.adaptation.acoustic_model import STREAM_WIDTH, STREAMS, AcousticModel, Floats, Integers

Singles = NDArray[np.float32]

NEAREST = 4


class Mixtures(NamedTuple):
    """A model laid out for speed, with the Gaussians along the last axis."""

    means: Singles
    half_precisions: Singles
    log_peaks: Singles
    weights: Singles
    codebooks: Integers


class Shortlists(NamedTuple):
    """By frame and codebook. Filled in only where a search asks."""

    gaussians: Integers
    densities: Singles
    """Relative to the nearest Gaussian's."""
    log_scales: Floats
    """The nearest Gaussians' log densities, summed over streams. NaN until filled in."""


def mixtures_of(model: AcousticModel) -> Mixtures:
    def packed(values: Floats) -> Singles:
        return np.ascontiguousarray(values, np.float32)

    return Mixtures(
        packed(model.means.swapaxes(2, 3)),
        packed(0.5 / model.variances.swapaxes(2, 3)),
        packed(-0.5 * np.log(2 * np.pi * model.variances).sum(axis=3)),
        packed(model.weights),
        model.topology.codebooks,
    )


def empty_shortlists(frames: int, mixtures: Mixtures) -> Shortlists:
    shape = (frames, len(mixtures.means), STREAMS, NEAREST)
    return Shortlists(np.empty(shape, np.int32), np.empty(shape, np.float32), np.full(shape[:2], np.nan))


@compiled
def fill_shortlist(mixtures: Mixtures, features: Singles, shortlists: Shortlists, frame: int, codebook: int) -> None:
    means, half_precisions, log_peaks = mixtures.means, mixtures.half_precisions, mixtures.log_peaks
    scores = np.empty(means.shape[3], np.float32)
    log_scale = 0.0
    for stream in range(STREAMS):
        for gaussian in range(len(scores)):
            scores[gaussian] = log_peaks[codebook, stream, gaussian]
        for dimension in range(STREAM_WIDTH):
            value = features[frame, stream, dimension]
            centres, sharpness = means[codebook, stream, dimension], half_precisions[codebook, stream, dimension]
            for gaussian in range(len(scores)):
                offset = value - centres[gaussian]
                scores[gaussian] -= offset * offset * sharpness[gaussian]
        nearest, best = shortlists.gaussians[frame, codebook, stream], shortlists.densities[frame, codebook, stream]
        for rank in range(NEAREST):
            nearest[rank], best[rank] = 0, -np.inf
        for gaussian in range(len(scores)):
            score = scores[gaussian]
            if score > best[NEAREST - 1]:
                rank = NEAREST - 1
                while rank > 0 and score > best[rank - 1]:
                    best[rank], nearest[rank] = best[rank - 1], nearest[rank - 1]
                    rank -= 1
                best[rank], nearest[rank] = score, gaussian
        top = best[0]
        log_scale += top
        for rank in range(NEAREST):
            best[rank] = math.exp(best[rank] - top)
    shortlists.log_scales[frame, codebook] = log_scale
