"""Chooses the marks that leave the typist least to correct."""

import numpy as np

from lattice.base.arrays import Doubles, Floats, Ints
from models.draft.punctuation.labels import COMMA, HYPHEN, MARKS, PERIOD, QUESTION

_FOUND_MARK = 0.6
"""What a rightly placed mark is worth beyond the correction it saves. At 0, drafts have too few commas to read well."""

_marks = np.arange(len(MARKS))
_ends, _joins = np.isin(_marks, (PERIOD, QUESTION)), _marks == HYPHEN
# By true and chosen mark. A wrong hyphen spoils two words.
_COSTS = (_marks[:, None] != _marks) + 1.0 * (_joins[:, None] != _joins)
_FOUND = np.diag(np.isin(_marks, (COMMA, PERIOD, QUESTION)))
_WRONG_CAPITAL = 1.0 * (_ends[:, None] != _ends)


def cheapest_marks(scores: Doubles, lower_case: Floats) -> Ints:
    """By expected corrections. `lower_case` is the probability that each word has no capital in mid-sentence."""
    shares = np.exp(scores - scores.max(axis=1, keepdims=True))
    costs = shares @ (_COSTS - _FOUND_MARK * _FOUND)
    costs[:-1] += lower_case[1:, None] * (shares[:-1] @ _WRONG_CAPITAL)
    costs[np.isneginf(scores)] = np.inf
    return np.asarray(costs.argmin(axis=1), np.int32)
