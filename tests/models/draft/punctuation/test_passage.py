import pytest

from models.draft.punctuation.passage import Passage, heard_passage, spoken_passage, text_passage
from models.draft.stream import Heard
from models.text.tokens import HYPHEN, PARAGRAPH, heading


def test_a_text_gives_marks_breaks_and_case():
    tokens = [heading("PLAN:"), "Well", HYPHEN, "known", ",", "“", "EU", "?", "”", ",", PARAGRAPH, "So", "-", "on"]
    passage = text_passage(tokens)
    assert passage.words == ["well", "known", "eu", "so", "on"]
    assert passage.marks == ["-", ",", "?", "", ""]
    assert passage.breaks == [False, False, True, False, False]
    assert passage.written == ["Well", "known", "EU", "So", "on"]


def test_marks_reach_misheard_words_and_survive_unheard_ones():
    heard = [Heard(word, at, at + 0.5) for at, word in enumerate(["hello", "bob", "um", "we", "met", "then", "left"])]
    passage = heard_passage(heard, ["Hello", "Rob", ",", "um", "we", "met", "there", ".", "Then", "left", "."])
    assert passage.marks == ["", ",", "", "", ".", "", "."]
    assert passage.written[:2] == ["Hello", None]
    assert passage.starts == list(range(7))


def test_a_sound_is_noted_on_the_word_before():
    passage = spoken_passage([Heard("[noise]"), Heard("Yes"), Heard("<breath>"), Heard("no")])
    assert (passage.words, passage.sounds) == (["yes", "no"], ["<breath>", None])


def test_lists_must_be_parallel():
    with pytest.raises(ValueError, match="2 words has 1 marks"):
        Passage(["a", "b"], marks=[""])
