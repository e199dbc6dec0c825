import pytest

from models.speech.harvest.biasing import biased_model
from models.speech.harvest.harvesting import english_grammar, new_words, spoken_sentences
from models.speech.harvest.listening import TimedWord
from models.speech.harvest.marking import kaldi_frames, reliable_frames
from models.speech.harvest.parsing import Mark, parse, reliable_words
from models.speech.sphinx.paths import readable
from tests.support.sphinx import needs_sphinx

LETTERS = {Mark.MATCH: "=", Mark.SUBSTITUTION: "s", Mark.INSERTION: "i"}
REPORT = "PLAN: Give 25 mg daily, with food.\n1. Rest the knee."
STORY = "The old man walked to the market. His dog stayed behind at home. Rain fell all through the night."


def marks(heard, document):
    return "".join(
        "|" * step.after_gap + LETTERS[step.mark] for step in parse(heard.split(), english_grammar(document))
    )


@pytest.mark.parametrize(
    "heard",
    [
        "give twenty five milligrams daily with food rest the knee",
        "plan colon give twenty five milligrams daily comma with food full stop new paragraph number one rest the knee",
    ],
)
def test_headings_marks_and_numbers_match_however_they_are_spoken(heard):
    assert marks(heard, REPORT) == "=" * len(heard.split())


@pytest.mark.parametrize(
    ("heard", "expected"),
    [
        ("the old um man walked to the market", "==i====="),
        ("the old woman walked to the market", "==s===="),
        ("the man walked to the market", "=|====="),
        ("rain fell all through the night the old man walked to the market", "|======|======="),
    ],
)
def test_edits_and_moved_passages_are_marked(heard, expected):
    assert marks(heard, STORY) == expected


def test_a_chance_match_is_not_reliable():
    heard = ["the", "old", "man", "walked", "x", "x", "x", "x", "the", "x", "x", "x", "x"]
    assert reliable_words(parse(heard, english_grammar(STORY))) == [True] * 4 + [False] * 9


def test_an_unreliable_word_takes_the_phone_on_each_side():
    words = [TimedWord("a", (1, 3, 5)), TimedWord("b", (5, 7, 9)), TimedWord("c", (10, 12, 14))]

    def frames(reliable, after_gap):
        return "".join(str(int(kept)) for kept in reliable_frames(words, reliable, after_gap, 15))

    assert frames([True, False, True], [False] * 3) == "111000000000111"
    assert frames([True] * 3, [False, True, False]) == "111000011111111"
    assert [kaldi_frames(samples) for samples in (0, 399, 400, 16000)] == [0, 0, 1, 98]


@needs_sphinx
def test_the_model_prefers_the_document_and_sums_to_one(tmp_path):
    arpa, words = biased_model(english_grammar(REPORT), {"the": 0.7, "cat": 0.3}, bool)
    (tmp_path / "lm").write_text(arpa)
    import pocketsphinx

    logarithms = pocketsphinx.LogMath()
    with readable(tmp_path / "lm") as name:
        model = pocketsphinx.NGramModel(pocketsphinx.Config(), logarithms, name)
    after = {word: logarithms.exp(model.prob([word, "five", "twenty"])) for word in [*words, "</s>"]}
    assert sum(after.values()) == pytest.approx(1, abs=0.01)
    assert max(after, key=after.get) == "milligrams" and after["cat"] > 0.01


@needs_sphinx
def test_new_words_are_given_phones_and_unsayable_ones_cut_a_sentence():
    grammar = english_grammar("Dr. Lee went blenting 北京 today. Then home.")
    assert new_words(grammar) == {"blenting": "B L EH N T IH NG"}
    assert spoken_sentences(grammar) == [["doctor", "lee", "went", "blenting"], ["today"], ["then", "home"]]
