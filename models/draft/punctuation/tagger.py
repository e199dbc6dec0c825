"""The neural tagger: how likely each mark and case is, for each word of a passage."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lattice.base.arrays import Floats
from lattice.base.progress import Progress
from models.draft.punctuation.cues import acoustic_cues
from models.draft.punctuation.examples import Examples
from models.draft.punctuation.labels import MARKS, ends_sentence, key
from models.draft.punctuation.learning import Schedule, learn
from models.draft.punctuation.network import CUES, OUTPUTS, Pass, Weights, log_shares, untrained
from models.draft.punctuation.passage import Passage
from models.draft.punctuation.spelling import EDGE, SHARED_ROWS, embedding_rows

WIDTH = 128
MOST_WORDS = 60_000
_STRIDE, _MARGIN = 96, 24
"""Windows overlap, so that every word is judged with at least `_MARGIN` words on both sides."""
_WINDOWS_AT_ONCE = 32
_LARGE_CORPUS_WORDS = 2_000_000
"""Chosen. In a larger one, a word needs more uses to be learned by itself."""


@dataclass(frozen=True)
class Tagger:
    known: dict[str, int]
    """The words that have an embedding of their own, numbered in order."""
    weights: Weights

    @classmethod
    def train(cls, passages: Sequence[Passage], base: "Tagger | None", plan: Schedule, progress: Progress) -> "Tagger":
        random = np.random.default_rng(0)
        examples = Examples.of(passages, random)
        known = dict(base.known) if base else {}
        uses = np.bincount(examples.words)
        least = 2 if len(examples.words) < _LARGE_CORPUS_WORDS else 4
        for number in np.argsort(-uses, kind="stable"):
            if number and uses[number] >= least and len(known) < MOST_WORDS:
                known.setdefault(examples.vocabulary[number], len(known))
        start = base.weights if base else untrained(SHARED_ROWS, WIDTH, random)
        weights = {name: value.copy() for name, value in start.items()}
        added = SHARED_ROWS + len(known) - len(weights["embeddings"])
        weights["embeddings"] = np.pad(weights["embeddings"], ((0, added), (0, 0)))
        learn(weights, embedding_rows(examples.vocabulary, known), examples, plan, random, progress)
        return cls(known, weights)

    def judge(self, passage: Passage, listen: bool) -> tuple[Floats, Floats]:
        """Log-probabilities of the marks and of the cases, a row for each word."""
        size = len(passage.words)
        edge_after = np.array(passage.breaks or [False] * size)
        if passage.fixed is not None:
            edge_after |= [ends_sentence(mark or "") for mark in passage.fixed]
        edge_after[-1] = True
        places = 1 + np.arange(size) + np.cumsum(edge_after) - edge_after
        numbers = {EDGE: 0}
        words = np.zeros(places[-1] + 2, np.int32)
        words[places] = [numbers.setdefault(key(word), len(numbers)) for word in passage.words]
        rows = embedding_rows(list(numbers), self.known)
        cues = np.zeros((len(words), CUES), np.float32)
        if listen:
            cues[places] = acoustic_cues(passage)

        span = min(_STRIDE + 2 * _MARGIN, len(words))
        firsts = np.arange(0, len(words), _STRIDE)
        scores = np.empty((len(words), OUTPUTS), np.float32)
        for batch in range(0, len(firsts), _WINDOWS_AT_ONCE):
            chosen = firsts[batch : batch + _WINDOWS_AT_ONCE]
            starts = np.clip(chosen - _MARGIN, 0, len(words) - span)
            windows = np.arange(span)[:, None] + starts
            found = Pass(self.weights, rows[words[windows]], cues[windows]).scores()
            for column, (first, start) in enumerate(zip(chosen, starts, strict=True)):
                scores[first : first + _STRIDE] = found[first - start : first - start + _STRIDE, column]
        return log_shares(scores[places, : len(MARKS)]), log_shares(scores[places, len(MARKS) :])
