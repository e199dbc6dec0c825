"""New parameters from statistics: MLLR, MAP and extended Baum-Welch."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from models.speech.adaptation.acoustic_model import VARIANCE_FLOOR, AcousticModel, Floats
from models.speech.adaptation.statistics import Statistics, Sums, gaussian_counts

_LEAST_VARIANCE_RATIO = 0.2
_DEGENERATE_VARIANCE = 0.01
_LEAST_WEIGHT = 1e-7


def mllr(model: AcousticModel, sums: Sums, prior_frames: float = 300.0) -> AcousticModel:
    """An affine transform of the means and a scaling of the variances, for each phone and stream.

    Each phone also gets `prior_frames` of all phones' statistics, so a rare one follows the global transform.
    """
    # The built-in model has a few Gaussians of no width, which would outweigh all the others.
    usable = model.variances.min(axis=3, keepdims=True) > _DEGENERATE_VARIANCE
    counts, features, squares = gaussian_counts(sums, model) * usable, sums.features * usable, sums.squares * usable
    frames = np.maximum(counts.sum(axis=(0, 2)).mean(), 1.0)

    def smoothed(by_phone: Floats) -> Floats:
        return np.asarray(by_phone + by_phone.sum(axis=0) * prior_frames / frames)

    points = np.concatenate([model.means, np.ones_like(counts)], axis=3)
    weighted = (counts / model.variances).swapaxes(2, 3)[..., None] * points[:, :, None]
    gram = smoothed(weighted.swapaxes(3, 4) @ points[:, :, None]) + 1e-3 * np.eye(points.shape[3])
    pull = smoothed(((features - counts * model.means) / model.variances).swapaxes(2, 3) @ points)
    means = model.means + points @ np.linalg.solve(gram, pull[..., None])[..., 0].swapaxes(2, 3)
    spread = ((squares - 2 * means * features + counts * means**2) / model.variances).sum(axis=2, keepdims=True)
    ratio = (smoothed(spread) + 1) / (smoothed(counts.sum(axis=2, keepdims=True)) + 1)
    return replace(model, means=means, variances=_floored(model.variances * ratio, model))


def map_estimate(
    prior: AcousticModel,
    sums: Sums,
    mean_frames: float = 10.0,
    variance_frames: float = 40.0,
    weight_frames: float = 30.0,
) -> AcousticModel:
    """The prior counts as that many frames for each Gaussian, or for each senone's weights."""
    counts = gaussian_counts(sums, prior)
    means = (sums.features + mean_frames * prior.means) / (counts + mean_frames)
    spread = sums.squares - 2 * means * sums.features + counts * means**2
    variances = (spread + variance_frames * prior.variances) / (counts + variance_frames)
    weights = _normalised(sums.counts + weight_frames * prior.weights)
    return replace(prior, means=means, variances=_floored(variances, prior), weights=weights)


def extended_baum_welch(
    model: AcousticModel,
    anchor: AcousticModel,
    statistics: Statistics,
    damping: float = 2.0,
    smoothing_frames: float = 25.0,
    weight_frames: float = 30.0,
) -> AcousticModel:
    """One MMI step, I-smoothed towards `anchor`. `damping` is the constant usually called E."""
    numerator, denominator = statistics.numerator, statistics.denominator
    against = gaussian_counts(denominator, model)
    # Moments about the present means.
    counts = gaussian_counts(numerator, model) - against
    features = numerator.features - denominator.features
    first = features - counts * model.means
    second = numerator.squares - denominator.squares - 2 * model.means * features + counts * model.means**2
    offset = anchor.means - model.means
    counts = counts + smoothing_frames
    first = first + smoothing_frames * offset
    second = second + smoothing_frames * (anchor.variances + offset**2)

    # A variance stays positive while D is above the larger root of (second + D variance)(counts + D) = first².
    linear = second + counts * model.variances
    discriminant = np.maximum(linear**2 - 4 * model.variances * (second * counts - first**2), 0.0)
    least = ((np.sqrt(discriminant) - linear) / (2 * model.variances)).max(axis=3, keepdims=True)
    inertia = np.maximum(damping * against, 2 * least)
    step = first / (counts + inertia)
    variances = (second + inertia * model.variances) / (counts + inertia) - step**2

    steady = weight_frames * model.weights + 1.0
    weights = _normalised(model.weights * (numerator.counts + steady) / (denominator.counts + steady))
    return replace(model, means=model.means + step, variances=_floored(variances, anchor), weights=weights)


def _floored(variances: Floats, before: AcousticModel) -> Floats:
    return np.maximum(variances, np.maximum(_LEAST_VARIANCE_RATIO * before.variances, VARIANCE_FLOOR))


def _normalised(weights: Floats) -> Floats:
    return np.maximum(weights / weights.sum(axis=2, keepdims=True), _LEAST_WEIGHT)
