import pytest

from editor.writing.capitals import begins_sentence, place_of_capital
from editor.writing.quotes import QuoteStyle, style_of_profile, style_of_text


@pytest.mark.parametrize(
    "before", ["", "It ended. ", "Why? ", "He said “no more.” ", "in 2019. ", "take 5 mg. ", "an MRI. "]
)
def test_a_sentence_begins(before):
    assert begins_sentence(before, "she")


@pytest.mark.parametrize(
    "last",
    [
        *("b.i.d.", "Dr.", "e.g.", "hon.", "p.o.", "no.", "vs.", "(i.e.", "wait...", "so…"),
        *("2.5", "E.", "Ph.D.", "q.4h.", "tbsp.", "Staph.", "“Why?”", "and", "plan:", "U.S."),
    ],
)
def test_no_sentence_begins(last):
    assert not begins_sentence(f"so {last} ", "she")


@pytest.mark.parametrize(
    "run",
    [
        *("pH", "mg", "mg,", "mmHg", "eGFR", "mRNA", "mL", "ml", "mcg", "mmol", "q.d."),
        *("tds", "von", "µg", "μg", "β-blocker", "p-value", "a@b.org", "a.", "x", "5th", "mg/dL", "我"),
    ],
)
def test_a_word_whose_case_has_meaning_keeps_it(run):
    assert place_of_capital(run) is None


def test_other_words_take_a_capital():
    assert [place_of_capital(run) for run in ("the", "“it’s", "a", "i'm", "écart.", "это", "my")] == [
        0,
        1,
        0,
        0,
        0,
        0,
        0,
    ]


def test_the_house_style_is_read_from_a_text_or_a_profile():
    assert style_of_text("It’s 5'10\" and she’s Jo's") == QuoteStyle(True, None)
    assert style_of_text('a "b"') == QuoteStyle(None, False)
    assert [style_of_profile(name).apostrophes for name in ("parliament", "medical")] == [True, False]
