from math import inf

from editor.document.timing import filled_times
from lattice.graph import NOMINAL_WORD_SECONDS


def test_untimed_words_share_their_gap_by_length_and_no_start_goes_back():
    words = [("a", 1.0, 2.0), ("b", None, None), ("ccc", None, None), ("d", 6.0, 7.0), ("e", 5.0, 5.5)]
    assert filled_times(words, 0.0, 9.0) == [(1, 2, None), (2, 3, (2, 6)), (3, 6, (2, 6)), (6, 7, None), (6, 6, None)]


def test_words_in_a_gap_without_an_end_go_at_a_nominal_pace():
    assert filled_times([("a", None, None)], 3.0, None) == [(3, 3 + NOMINAL_WORD_SECONDS, (3, inf))]
