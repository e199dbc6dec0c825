"""Dictated marks, doses, preambles and closings through the shipped profiles."""

import pytest

from tests.models.draft.drafts import guesses, shown


@pytest.mark.parametrize(
    "text",
    [
        "The child weighed little, only 6 pounds at birth.",
        "It was a 2,000 pound bomb.",
        "It will cost between 3 and 4 million pounds.",
        "At one point two million people were without power.",
        "She is an honourable member of her profession.",
    ],
)
def test_right_punctuated_speech_in_parliament_is_left_alone(text):
    assert shown(text, "parliament") == text


def test_a_break_before_a_dictated_stop_is_words():
    said = "The old one is out, period. Sited new line, period. No bleeding, period."
    assert shown(said) == "The old one is out. Sited new line. No bleeding."


def test_a_doctors_marks_are_obeyed_in_punctuated_text():
    said = "She is well comma eating and sleeping period. New paragraph. Impression, colon. No disease, period."
    assert shown(said) == "She is well, eating and sleeping.\n\nIMPRESSION: No disease."


def test_written_doses_are_made_safe():
    said = "Give .5 mg, then 1.0 mg QD with 10 U and 5000 IU."
    assert shown(said) == "Give 0.5 mg, then 1 mg daily with 10 units and 5000 units."
    assert (
        shown("Give 2.0 to 4.0 mg. Insulin 8 U. Next day 6 U.") == "Give 2 to 4 mg. Insulin 8 units. Next day 6 units."
    )


@pytest.mark.parametrize(
    ("said", "body", "details"),
    [
        ("on ann wu pregnant presents with bleeding", "Pregnant", {"patient": "Ann Wu"}),
        ("on smith unresponsive this morning", "Unresponsive", {"patient": "Smith"}),
        ("on sepsis management", "A note on sepsis", {}),
        (
            "on paul brown record number eight one seven three two eight three seizures overnight",
            "3 seizures",
            {"patient": "Paul Brown", "patient_id": "817328"},
        ),
        (
            "on mary king date of birth march third nineteen sixty one she has asthma",
            "She has",
            {"patient": "Mary King", "birth_date": "1961-03-03"},
        ),
    ],
)
def test_a_preamble_gives_its_details_and_takes_nothing_else(said, body, details):
    said = f"this is doctor lee dictating a note {said}"
    assert shown(said).partition("-⟧ ")[2].startswith(body)
    (tags,) = guesses(said)
    assert {name: tags[name] for name in tags.keys() - {"guess", "other"}} == {"author": "Dr. Lee", **details}


@pytest.mark.parametrize(("born", "offered"), [("03/04/1961", None), ("25/04/1961", "1961-04-25")])
def test_a_date_of_birth_is_offered_only_if_it_has_one_reading(born, offered):
    (tags,) = guesses(f"This is Dr. Lee dictating a letter on Mary King, date of birth {born}. She is well.")
    assert tags.get("birth_date") == offered


def test_a_closing_stays_in_view():
    assert shown("he reached the end of the course end of dictation").endswith("course. ⟦-End of dictation-⟧")
