"""New parameters from statistics: MLLR, MAP and extended Baum-Welch."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from models.speech.adaptation.acoustic_model import STREAMS, VARIANCE_FLOOR, AcousticModel, Floats
from models.speech.adaptation.statistics import Statistics, Sums, gaussian_counts

_LEAST_VARIANCE_RATIO = 0.2
_DEGENERATE_VARIANCE = 0.01
_LEAST_WEIGHT = 1e-7
_LIKENESS_POWER = 10

# How many frames a prior counts as.
_MLLR_FRAMES = 300.0
_MAP_MEAN_FRAMES, _MAP_VARIANCE_FRAMES, _MAP_WEIGHT_FRAMES = 10.0, 40.0, 20.0
_I_SMOOTHING_FRAMES = 5.0
_INERTIA_FRAMES = 20.0  # Added to D. With little speech, steps overshoot without it.
_MMI_WEIGHT_FRAMES = 30.0

_DAMPING = 2.0
"""The constant usually called E."""


def mllr(model: AcousticModel, sums: Sums) -> AcousticModel:
    """An affine transform of the means and a scaling of the variances, for each phone and stream.

    Each phone also gets a little of all phones' statistics, so a rare one follows the global transform.
    """
    # The built-in model has a few Gaussians of no width, which would outweigh all the others.
    usable = model.variances.min(axis=3, keepdims=True) > _DEGENERATE_VARIANCE
    counts, features, squares = gaussian_counts(sums, model) * usable, sums.features * usable, sums.squares * usable
    frames = np.maximum(counts.sum(axis=(0, 2)).mean(), 1.0)

    def smoothed(by_phone: Floats) -> Floats:
        return np.asarray(by_phone + by_phone.sum(axis=0) * _MLLR_FRAMES / frames)

    points = np.concatenate([model.means, np.ones_like(counts)], axis=3)
    weighted = (counts / model.variances).swapaxes(2, 3)[..., None] * points[:, :, None]
    gram = smoothed(weighted.swapaxes(3, 4) @ points[:, :, None]) + 1e-3 * np.eye(points.shape[3])
    pull = smoothed(((features - counts * model.means) / model.variances).swapaxes(2, 3) @ points)
    means = model.means + points @ np.linalg.solve(gram, pull[..., None])[..., 0].swapaxes(2, 3)
    spread = ((squares - 2 * means * features + counts * means**2) / model.variances).sum(axis=2, keepdims=True)
    ratio = (smoothed(spread) + 1) / (smoothed(counts.sum(axis=2, keepdims=True)) + 1)
    return replace(model, means=means, variances=_floored(model.variances * ratio, model))


def map_estimate(prior: AcousticModel, sums: Sums) -> AcousticModel:
    """Means, variances and mixture weights, each as far from the prior as its own frames justify."""
    counts = gaussian_counts(sums, prior)
    means = (sums.features + _MAP_MEAN_FRAMES * prior.means) / (counts + _MAP_MEAN_FRAMES)
    spread = sums.squares - 2 * means * sums.features + counts * means**2
    variances = (spread + _MAP_VARIANCE_FRAMES * prior.variances) / (counts + _MAP_VARIANCE_FRAMES)
    weights = _normalised(sums.counts + _MAP_WEIGHT_FRAMES * _weights_by_analogy(prior, sums))
    return replace(prior, means=means, variances=_floored(variances, prior), weights=weights)


def extended_baum_welch(model: AcousticModel, anchor: AcousticModel, statistics: Statistics) -> AcousticModel:
    """One MMI step, I-smoothed towards `anchor`."""
    numerator, denominator = statistics.numerator, statistics.denominator
    against = gaussian_counts(denominator, model)
    # Moments about the present means.
    counts = gaussian_counts(numerator, model) - against
    features = numerator.features - denominator.features
    first = features - counts * model.means
    second = numerator.squares - denominator.squares - 2 * model.means * features + counts * model.means**2
    offset = anchor.means - model.means
    counts = counts + _I_SMOOTHING_FRAMES
    first = first + _I_SMOOTHING_FRAMES * offset
    second = second + _I_SMOOTHING_FRAMES * (anchor.variances + offset**2)

    # A variance stays positive while D is above the larger root of (second + D variance)(counts + D) = first².
    linear = second + counts * model.variances
    discriminant = np.maximum(linear**2 - 4 * model.variances * (second * counts - first**2), 0.0)
    least = ((np.sqrt(discriminant) - linear) / (2 * model.variances)).max(axis=3, keepdims=True)
    inertia = np.maximum(_DAMPING * against, 2 * least) + _INERTIA_FRAMES
    step = first / (counts + inertia)
    variances = (second + inertia * model.variances) / (counts + inertia) - step**2

    steady = _MMI_WEIGHT_FRAMES * model.weights + 1.0
    weights = _normalised(model.weights * (numerator.counts + steady) / (denominator.counts + steady))
    return replace(model, means=model.means + step, variances=_floored(variances, anchor), weights=weights)


def _weights_by_analogy(prior: AcousticModel, sums: Sums) -> Floats:
    """Most senones get few frames. Their weights shift as those of the phone's similar senones are seen to."""
    weights = prior.weights.copy()
    for codebook in range(len(prior.means)):
        senones = np.flatnonzero(prior.topology.codebooks == codebook)
        own, counts = prior.weights[senones], sums.counts[senones]
        roots = np.sqrt(own).reshape(len(senones), -1)
        likeness = (roots @ roots.T / STREAMS) ** _LIKENESS_POWER
        np.fill_diagonal(likeness, 0.0)
        seen = np.tensordot(likeness, counts, 1)
        expected = np.tensordot(likeness, counts.sum(axis=2, keepdims=True) * own, 1)
        weights[senones] *= (seen + 0.5) / (expected + 0.5)
    return _normalised(weights)


def _floored(variances: Floats, before: AcousticModel) -> Floats:
    return np.maximum(variances, np.maximum(_LEAST_VARIANCE_RATIO * before.variances, VARIANCE_FLOOR))


def _normalised(weights: Floats) -> Floats:
    return np.asarray(np.maximum(weights / weights.sum(axis=2, keepdims=True), _LEAST_WEIGHT))
