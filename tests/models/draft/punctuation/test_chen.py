from itertools import product

import numpy as np
import pytest

from models.draft.punctuation import chen
from models.draft.punctuation.labels import MARKS
from models.draft.punctuation.ngrams import BOUNDARY, Ngrams, word_numbers
from models.draft.punctuation.passage import Passage, text_passage

KNOWN = {word: number for number, word in enumerate(["yes", "we", "do", "not"])}
TEXT = "yes , we do . we do not . do we ? yes . yes we do not , we do ."
MODEL = Ngrams.count([text_passage(TEXT.split())], KNOWN, None)


def probability(words, marks):
    numbers = [number for pair in zip(word_numbers(words, KNOWN), marks, strict=True) for number in pair if number]
    tokens = np.array([BOUNDARY, *numbers, BOUNDARY])
    return MODEL.probabilities(tokens[:-2], tokens[1:-1], tokens[2:]).prod()


@pytest.mark.parametrize("history", [("we", "do"), ("not", "yes"), ("strange", "strange")])
def test_probabilities_sum_to_one(history):
    first, second = word_numbers(history, KNOWN)[:, None]
    assert MODEL.probabilities(first, second, np.arange(1, 1 << 16)).sum() == pytest.approx(1, abs=0.01)


def test_the_search_agrees_with_trying_everything():
    words = ["yes", "we", "do"]
    evidence = np.random.default_rng(0).normal(size=(3, len(MARKS)))
    choices = list(product(range(len(MARKS)), repeat=3))
    joint = np.array([probability(words, marks) for marks in choices])
    best = choices[np.argmax(np.log(joint) + [evidence[range(3), marks].sum() for marks in choices])]
    assert tuple(chen.best_marks(Passage(words), KNOWN, [MODEL], evidence)) == best
    middle = joint.reshape([len(MARKS)] * 3).sum(axis=(0, 2)) / joint.sum()
    assert np.exp(chen.mark_posteriors(Passage(words), KNOWN, [MODEL])[1]) == pytest.approx(middle, abs=1e-4)
