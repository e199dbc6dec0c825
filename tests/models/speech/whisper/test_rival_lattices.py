import math

import pytest

from lattice.posteriors import word_posteriors
from lattice.search import find_path
from lattice.times import word_times
from models.speech.whisper.hearing import confidences, moved
from models.speech.whisper.lattices import rival_lattice
from tests.support.whisper import rivals_of

TEXT = ["The", "railway", "shut."]


def lattice_with(changes):
    return rival_lattice(TEXT, [1, 3, 4], rivals_of(TEXT, changes), 5)


def test_a_rivals_words_share_the_time_of_those_they_replace():
    lattice = lattice_with({"railway > real way": 1})
    path = find_path(lattice, ["the", "real", "way", "shut"])
    assert [end for _, end in word_times(lattice, path.arcs)[:3]] == pytest.approx([1, 2, 3])


def test_words_may_be_added_dropped_and_changed_side_by_side():
    lattice = lattice_with({"The > The old": 1, "railway >": 2, "shut. > shot": 4})
    assert lattice.best_path().words == ["the", "railway", "shut"]
    assert find_path(lattice, ["the", "old", "shot"]).cost == pytest.approx(7)


def test_case_and_marks_make_no_doubt_but_add_up_for_a_rival():
    changes = {"shut. > shut,": 0, "railway > Rail": math.log(4), "railway > rail,": math.log(4)}
    lattice = lattice_with(changes)
    assert confidences(TEXT, rivals_of(TEXT, changes)) == pytest.approx([1, 2 / 3, 1])
    assert word_posteriors(lattice, lattice.best_path()) == pytest.approx([1, 2 / 3, 1])


def test_rivals_follow_their_words_through_an_edit():
    rivals = rivals_of(TEXT, {"The > A": 1, "railway shut. > rally": 1, "shut. > shot.": 1})
    assert moved(rivals, TEXT, ["So", "the", "railway", "was", "shut"]) == [(1, 2, ("A",), 1), (4, 5, ("shot.",), 1)]
