import subprocess
import sys
from pathlib import Path

import pytest

from models.speech.speakers.turns import Turn, voices_of

WORD = 0.3


def spoken(text, start=0.0):
    return [(start + index * WORD, start + (index + 1) * WORD, word) for index, word in enumerate(text.split())]


def change_at(seconds):
    return [Turn(0, seconds, 0), Turn(seconds, 60, 1)]


@pytest.mark.parametrize("error", [-0.55, -0.3, 0, 0.3, 0.55])
def test_a_change_moves_to_a_sentence_end_close_by(error):
    words = spoken('Will he say so "today?" I will say so now.')
    assert voices_of(words, change_at(5 * WORD + error)) == [0] * 5 + [1] * 5


def test_a_change_moves_to_a_pause_close_by():
    words = spoken("and so we went on") + spoken("but that is not true", start=2.0)
    assert voices_of(words, change_at(1.2)) == [0] * 5 + [1] * 5


def test_an_interruption_far_from_any_mark_stays_where_it_is():
    words = spoken("Yes. and what I was going to order order the member will sit down.")
    assert voices_of(words, change_at(7 * WORD)) == [0] * 7 + [1] * 7


def test_a_title_does_not_end_a_sentence():
    words = spoken("I now call on Mr. Smith. Thank you very much.")
    assert voices_of(words, change_at(5 * WORD)) == [0] * 6 + [1] * 4


@pytest.mark.parametrize("stray", range(12))
def test_a_stray_word_makes_no_turn(stray):
    words = spoken("We have, however, done all that. And we shall do much more.")
    start, end, _ = words[stray]
    turns = [Turn(-1, start, 0), Turn(start, end, 1), Turn(end, 10, 0)]
    assert voices_of(words, turns) == [0] * 12


def test_an_answer_of_one_word_is_a_turn():
    words = [*spoken("Does it hurt here?"), (1.6, 2.0, "Yes."), *spoken("And over here?", start=2.4)]
    turns = [Turn(0, 1.2, 0), Turn(1.6, 2.0, 1), Turn(2.4, 3.3, 0)]
    assert voices_of(words, turns) == [0, 0, 0, 0, 1, 0, 0, 0]


def test_words_outside_every_turn_go_to_the_nearest():
    words = spoken("So it is.") + spoken("So it was.", 8) + spoken("No it is not.", 17) + spoken("Not at all.", 40)
    assert voices_of(words, [Turn(3, 6, 0), Turn(20, 30, 1)]) == [0] * 6 + [1] * 7


def test_no_words_no_turns_and_words_of_no_length():
    assert voices_of([], change_at(1)) == []
    assert voices_of(spoken("Hello there."), []) == [0, 0]
    assert voices_of([(5, 5, ""), (5, 4.9, "so")], change_at(1)) == [1, 1]


def test_giving_words_their_voices_needs_no_heavy_import():
    check = "import sys, models.speech.speakers.turns; print({'numpy', 'onnxruntime'} & set(sys.modules))"
    root = Path(__file__).parents[4]
    assert subprocess.check_output([sys.executable, "-c", check], cwd=root, text=True).strip() == "set()"
