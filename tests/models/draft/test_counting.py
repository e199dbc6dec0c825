from collections import Counter

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from models.draft.counting import Counts

NUMBERS = st.lists(st.integers(0, 12))


@given(NUMBERS, NUMBERS)
def test_adding_is_counting_both_and_changes_neither(first, second):
    ours, theirs = (Counts.of(np.array(numbers, np.int64)) for numbers in (first, second))
    both = ours.plus(theirs)
    for counted, numbers in ((both, first + second), (ours, first), (theirs, second)):
        assert list(zip(*counted, strict=True)) == sorted(Counter(numbers).items())
