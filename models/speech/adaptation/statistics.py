"""Sums of features for each Gaussian, gathered from reliable frames alone."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lattice.base.compiled import compiled
from models.speech.adaptation.acoustic_model import STREAM_WIDTH, STREAMS, AcousticModel, Floats, Integers
from models.speech.adaptation.corpus import Example
from models.speech.adaptation.decoders import features_of
from models.speech.adaptation.graphs import PHONE, SOURCE, TARGET, WORD, to_phones
from models.speech.adaptation.mixtures import NEAREST, Mixtures, Shortlists, Singles, empty_shortlists, mixtures_of
from models.speech.adaptation.occupancy import Occupancy, occupancy

_ALIGNMENT_BEAM = 15.0
_LATTICE_BEAM = 15.0
_ALIGNMENT_SCALE = 0.1
_LEAST_SHARE = 1e-3
"""A smaller share of a frame is skipped, to save time."""


class Sums(NamedTuple):
    """Shaped like the model's weights, means and variances."""

    counts: Singles
    features: Floats
    squares: Floats

    def add(self, other: Sums) -> None:
        self.counts[:] += other.counts
        self.features[:] += other.features
        self.squares[:] += other.squares


@dataclass
class Statistics:
    numerator: Sums
    denominator: Sums
    """Only with lattices. What both sides agree on at a frame is then left out of both."""
    frames: float = 0.0
    """Reliable ones."""
    log_likelihood: float = 0.0
    """Of the transcripts. With lattices: given the sound, which is the MMI objective."""
    wrong_frames: float = 0.0
    """The reliable frames to which the lattices are expected to give a wrong phone."""

    def add(self, other: Statistics) -> None:
        self.numerator.add(other.numerator)
        self.denominator.add(other.denominator)
        self.frames += other.frames
        self.log_likelihood += other.log_likelihood
        self.wrong_frames += other.wrong_frames


class Discrimination(NamedTuple):
    acoustic_scale: float = 0.06
    boost: float = 0.1


class Accumulator:
    """May be shared by threads."""

    def __init__(self, model: AcousticModel, discrimination: Discrimination | None = None) -> None:
        self._model = model
        self._mixtures = mixtures_of(model)
        self._discrimination = discrimination

    def gather(self, examples: Iterable[Example]) -> Statistics:
        """An utterance that cannot be aligned is passed over."""
        statistics = Statistics(self._empty_sums(), self._empty_sums())
        for example in examples:
            self._add(example, statistics)
        return statistics

    def word_spans(self, example: Example) -> list[tuple[int, int]]:
        """The first and last frame of each word of the transcript. Empty if it cannot be aligned."""
        features = features_of(example.cepstra)
        arcs, found = self._align(example, features, empty_shortlists(len(features), self._mixtures))
        if not len(found.frames):
            return []
        words = example.numerator.arcs[arcs[found.arcs, WORD]]
        ending_at = np.where(words[:, TARGET] > words[:, SOURCE], words[:, TARGET], 0)
        spans = []
        for node in range(1, ending_at.max() + 1):
            shares = np.bincount(found.frames, found.shares * (ending_at == node))
            frames = np.flatnonzero(shares >= shares.max() / 2)
            spans.append((int(frames[0]), int(frames[-1])))
        return spans

    def _empty_sums(self) -> Sums:
        shape = self._model.means.shape
        return Sums(np.zeros(self._model.weights.shape, np.float32), np.zeros(shape), np.zeros(shape))

    def _align(self, example: Example, features: Singles, shortlists: Shortlists) -> tuple[Integers, Occupancy]:
        topology = self._model.topology
        graph = to_phones(example.numerator, topology)
        scale = self._discrimination.acoustic_scale if self._discrimination else _ALIGNMENT_SCALE
        search = graph, self._mixtures, topology.transitions, features, shortlists, scale
        found = occupancy(*search, _ALIGNMENT_BEAM)
        return graph.arcs, found if len(found.frames) else occupancy(*search, 4 * _ALIGNMENT_BEAM)

    def _add(self, example: Example, statistics: Statistics) -> None:
        topology, features = self._model.topology, features_of(example.cepstra)
        shortlists = empty_shortlists(len(features), self._mixtures)
        _, truth = self._align(example, features, shortlists)
        if not len(truth.frames):
            return
        frames, senones, shares, log_likelihood = truth.frames, truth.senones, truth.shares, truth.log_likelihood
        if self._discrimination:
            if example.denominator is None:
                return
            phones = np.zeros((len(features), len(topology.phones)))
            np.add.at(phones, (frames, topology.codebooks[senones]), shares)
            true_phones = phones.argmax(axis=1).astype(np.int32)
            scale, boost = self._discrimination
            graph = to_phones(example.denominator, topology)
            search = graph, self._mixtures, topology.transitions, features, shortlists, scale
            rivals = occupancy(*search, _LATTICE_BEAM, true_phones, boost)
            if not len(rivals.frames):
                return
            is_wrong = graph.arcs[rivals.arcs, PHONE] != true_phones[rivals.frames]
            statistics.wrong_frames += float((rivals.shares * example.weights[rivals.frames])[is_wrong].sum())
            log_likelihood -= rivals.log_likelihood + boost * len(features)
            frames, senones = np.append(frames, rivals.frames), np.append(senones, rivals.senones)
            shares = np.append(shares, -rivals.shares)
        keys, places = np.unique(frames.astype(np.int64) * len(topology.codebooks) + senones, return_inverse=True)
        frames, senones = np.array(np.divmod(keys, len(topology.codebooks)), np.int32)
        net = np.bincount(places, shares) * example.weights[frames]
        _accumulate(statistics.numerator, self._mixtures, features, shortlists, frames, senones, net)
        _accumulate(statistics.denominator, self._mixtures, features, shortlists, frames, senones, -net)
        statistics.frames += float(example.weights.sum())
        statistics.log_likelihood += log_likelihood


def gaussian_counts(sums: Sums, model: AcousticModel) -> Floats:
    """By codebook, stream and Gaussian, with a last axis of one."""
    codebooks = model.topology.codebooks
    totals = [sums.counts[codebooks == codebook].sum(axis=0, dtype=np.float64) for codebook in range(len(model.means))]
    return np.array(totals)[..., None]


@compiled
def _accumulate(
    sums: Sums,
    mixtures: Mixtures,
    features: Singles,
    shortlists: Shortlists,
    frames: Integers,
    senones: Integers,
    shares: Floats,
) -> None:
    """Takes the positive shares only."""
    parts = np.empty(NEAREST)
    for entry in range(len(frames)):
        if shares[entry] < _LEAST_SHARE:
            continue
        frame, senone = frames[entry], senones[entry]
        codebook = mixtures.codebooks[senone]
        for stream in range(STREAMS):
            nearest = shortlists.gaussians[frame, codebook, stream]
            for rank in range(NEAREST):
                density = shortlists.densities[frame, codebook, stream, rank]
                parts[rank] = mixtures.weights[senone, stream, nearest[rank]] * density
            whole = parts.sum()
            for rank in range(NEAREST):
                gaussian, part = nearest[rank], shares[entry] * parts[rank] / whole
                sums.counts[senone, stream, gaussian] += part
                for dimension in range(STREAM_WIDTH):
                    value = features[frame, stream, dimension]
                    sums.features[codebook, stream, gaussian, dimension] += part * value
                    sums.squares[codebook, stream, gaussian, dimension] += part * value * value
