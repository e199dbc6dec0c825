import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lattice.base.errors import RedraftError
from models.text import tokens as t
from models.text.formatter import as_text, format_tokens
from models.text.language import Language
from models.text.meaning import meaning
from models.text.style import HouseStyle
from models.text.tokeniser import spoken_forms, tokenise

EN = Language.named("en")
seeded = settings(derandomize=True, deadline=None, database=None, max_examples=300)
HOUSE = HouseStyle.learn(
    ["On 1 May, Mr Low’s 3 follow-up EBITDA notes said 5 per cent, 2-3 days, #2, 3-0, CD30, £4 and 7000."] * 5, EN
)
SPOKEN = [
    "zero",
    "oh",
    "one",
    "two",
    "five",
    "nine",
    "ten",
    "twelve",
    "nineteen",
    "twenty",
    "thirty",
    "ninety",
    "hundred",
    "thousand",
    "million",
    "a",
    "and",
    "point",
    "over",
    "to",
    "plus",
    "minus",
    "number",
    "first",
    "second",
    "third",
    "twenties",
    "half",
    "quarters",
    "percent",
    "per",
    "cent",
    "milligram",
    "milligrams",
    "dollars",
    "cents",
    "pounds",
    "c",
    "q",
    "t",
    "l",
    "p",
    "m",
    "s",
    "may",
    "january",
    "of",
    "the",
    "at",
    "no",
    "not",
    "left",
    "right",
    "tablets",
    "year",
    "old",
    "um",
    "7",
    "2.5",
    "1,000",
    ",",
    ".",
    "(",
    ")",
    "—",
    "doctor",
    "Low",
]
spoken = st.lists(st.sampled_from([*SPOKEN, t.HYPHEN, t.PARAGRAPH, t.item(2), t.heading("LEFT KNEE:")]), max_size=14)
WRITTEN = [
    "0",
    "1",
    "2",
    "20",
    "25",
    "100",
    "137",
    "2020",
    "1,000",
    "0.5",
    ".25",
    "007",
    "3rd",
    "80s",
    "1/2",
    "120/80",
    "5-10",
    "2:30",
    "$5",
    "$3.68",
    "£0.05",
    "7%",
    "-4",
    "#2",
    "2+",
    "Q3",
    "L4-5",
    "5mg",
    "mg",
    "mL",
    "mg/kg",
    "million",
    "p.m.",
    "and",
    "to",
    "over",
    "point",
    "two",
    "twenty",
    "hundred",
    "May",
    "not",
    "left",
    "20,",
    "5.",
    "(3)",
    "10/15/2007",
]


def written(said, style=None):
    return as_text(format_tokens(said.split(), EN, style)).strip()


def again(text, language=EN, style=None):
    return as_text(format_tokens(tokenise(text, language), language, style)).strip()


@pytest.mark.parametrize(
    "text",
    [
        "Give 25 mg b.i.d. and 0.5 mL, or 10 mg/kg, but two 20 mg tablets at 2:30 p.m.",
        "A 68-year-old with 120/80, 2+ pulses, a 2/6 murmur and T12 or L5-S1 pain on 10/15/2007.",
        "In Q3 2020, COVID-19 cost $5 million, €1.5 billion, $3.68 a share or 12.5% of 23,000.",
        'On January 5, 2008, Dr. Low (the 21st) said "no" — twice... In the 1990s, 5-10 did.',
        "PLAN:\n1. Rest.\n2. Ice.\n5. Walk.\n\nLEFT KNEE: Normal.\n\nSUMMARY\n\nSee <new paragraph> and <unk>.",
        "Between 100 and 50 came at 2:30.",
    ],
)
def test_formatting_undoes_tokenising(text):
    assert again(text) == text


@pytest.mark.parametrize(
    ("said", "expected"),
    [
        ("pulse one thirty seven", "pulse 137"),
        ("two twenty milligram tablets", "two 20 mg tablets"),
        ("three forty minute sessions", "three 40 minute sessions"),
        ("at that point five milligrams", "at that point 5 mg"),
        ("between two hundred and three hundred", "between 200 and 300"),
        ("two thousand and three thousand", "2000 and 3,000"),
        ("twenty twenty five percent", "20 25%"),
        ("june thirty twenty twenty one", "June 30, 2021"),
        ("march twenty twenty twenty", "March 20, 2020"),
        ("half a million dollars", "half a million dollars"),
        ("a thirty second pause", "a 30 second pause"),
        ("b p one sixteen over seventy", "BP 116/70"),
        ("record six five seven three nine", "record 65739"),
        ("one two three four", "one two three four"),
        ("nineteen oh five", "1905"),
        ("at two thirty", "at two thirty"),
        ("a fifty seven year old", "a 57-year-old"),
        ("one of the two", "one of the two"),
        ("5 percent of 20,000", "5% of 20,000"),
    ],
)
def test_numbers(said, expected):
    assert written(said) == expected


def test_spans_are_fine_and_leave_marks_out():
    drafted = format_tokens(["twenty", "five", "milligrams", ",", "five", "million", "dollars", "."], EN)
    assert [word[:3] for word in drafted] == [("25", 0, 2), ("mg,", 2, 3), ("$5", 4, 5), ("million.", 5, 7)]


def test_the_heard_form_is_chosen_at_each_place():
    heard = [
        "pulse",
        "one",
        "thirty",
        "seven",
        "then",
        "a",
        "hundred",
        "and",
        "thirty",
        "seven",
        "after",
        "five",
        "m",
        "g",
    ]
    assert tokenise("pulse 137 then 137 after 5 mg", EN, heard) == heard


def test_spoken_forms_mind_their_neighbours():
    five, million, dose, unit, dash = spoken_forms(["$5", "million", "25", "mg.", "—"], EN)
    assert (five[0], million[0], dose[0]) == (("five",), ("million", "dollars"), ("twenty", "five"))
    assert unit[:3] == [("milligrams",), ("milligram",), ("m", "g")]
    assert dash == [()]


def test_a_house_style_is_learned_stored_and_merged():
    style = HouseStyle().merged(HouseStyle.from_json(json.loads(json.dumps(HOUSE.to_json()))))
    said = (
        "may first twenty twenty mister Low's follow up six percent c d nineteen three zero "
        "fee nine pounds eight thousand"
    )
    assert written(said.replace("c d", "cd"), style) == "1 May 2020 Mr Low’s follow-up 6 per cent CD19 3-0 fee £9 8000"


@pytest.mark.parametrize("stored", [None, {"version": 2}, {"version": 1, "counts": {"a": {"b": "c"}}, "forms": {}}])
def test_a_damaged_style_is_refused(stored):
    with pytest.raises(RedraftError, match="damaged"):
        HouseStyle.from_json(stored)


def test_other_languages_keep_words_numbers_and_marks():
    text = "¿Dónde están los 25 mg? «Aquí», dijo el ex-ministro a la 1:30.\n\nPLAN: No."
    assert Language.guess(text.split()) is Language.none()
    assert Language.guess(["she", "said", "that", "it", "was", "fine"]) is EN
    assert again(text, Language.none()) == text
    with pytest.raises(RedraftError, match="no rules"):
        Language.named("xx")


def test_meaning_tells_what_matters():
    assert meaning(["twenty", "five", "milligrams", "isn't", "left"], EN) == meaning(
        ["25", "mg", "is", "not", "left."], EN
    )
    others = ["25 mg", "25 mcg", "2.5 mg", "-25 mg", "twenty , five mg", "no 25 mg", "25 mg left", "25 mg right"]
    assert len({meaning(text.split(), EN) for text in others}) == len(others)


@seeded
@given(st.integers(0, 10**12), st.sampled_from(["", ".5", ".05", ".125"]), st.sampled_from([" mg", "%", " mL", " cm"]))
def test_every_amount_comes_back(whole, decimals, unit):
    text = f"Take {whole:,}{decimals}{unit} daily."
    if whole < 10**6 or whole % 1000:
        assert again(text) == text
        assert not any(map(str.isdigit, "".join(tokenise(text, EN))))
    assert meaning(again(text).split(), EN) == meaning(text.split(), EN)


@seeded
@given(st.integers(1, 9), st.integers(10, 99))
def test_a_count_of_doses_is_never_merged_with_the_dose(count, dose):
    said = [word for number in (count, dose) for word in spoken_forms([str(number)], EN)[0][0]]
    assert written(" ".join([*said, "milligram", "tablets"])) == f"{said[0]} {dose} mg tablets"


@seeded
@given(spoken, st.sampled_from([None, HOUSE]))
def test_formatting_keeps_meaning_and_order(tokens, style):
    drafted = format_tokens(tokens, EN, style)
    assert meaning([word.text for word in drafted], EN) == meaning(tokens, EN)
    edges = [0, *(edge for word in drafted for edge in (word.start, word.stop)), len(tokens)]
    assert edges == sorted(edges)
    assert all(word.text == "\n" or word.text.split() == [word.text] for word in drafted)


@seeded
@given(st.lists(st.sampled_from(WRITTEN), max_size=8))
def test_tokenising_keeps_meaning(words):
    assert meaning(tokenise(" ".join(["so", *words]), EN), EN) == meaning(words, EN)


@seeded
@given(st.text() | st.text("019$%/-.,:'\"aAm²٣ \n"), st.sampled_from([EN, Language.none()]))
def test_any_text_is_taken(text, language):
    tokens = tokenise(text, language, text.split())
    assert all(tokens)
    style = HouseStyle.learn([text], language)
    assert meaning([word.text for word in format_tokens(tokens, language, style)], language) == meaning(
        tokens, language
    )
    assert all(0 < len(forms) <= 16 for forms in spoken_forms(text.split(), language))
