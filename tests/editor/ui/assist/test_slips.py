import pytest

from models.text.words import is_run_together


@pytest.mark.parametrize("word", ["change.is", "it.is", "2020.the", "a.then", "yes,but", "so?we", 'said."we', "was.5"])
def test_words_run_together(word):
    assert is_run_together(word)


@pytest.mark.parametrize("word", ["b.i.d", "e.g", "2.5mg", "1,000", "10:30", "it's", "x-ray", "q.4h"])
def test_marks_that_belong_in_a_word(word):
    assert not is_run_together(word)
