"""Hard passages through the shipped profiles. Marks that the punctuator guesses are left out of what is expected."""

import pytest

from tests.models.draft.drafts import guesses, shown


@pytest.mark.parametrize(
    ("said", "written"),
    [
        ("there are two five millimeter nodules", "two 5 mm nodules"),
        ("take two five hundred milligram tablets", "two 500 mg tablets"),
        ("carvedilol three point one twenty five milligrams daily", "3.125 mg daily"),
        ("she tolerated the point five milligram dose", "the 0.5 mg dose"),
        ("at this point two milligrams were given", " 2 mg were"),
        ("we increased lisinopril from ten to twenty milligrams", "from 10 to 20 mg"),
        ("reduce the prednisone by five milligrams", "by 5 mg"),
        ("there was a twenty second pause", "20 second pause"),
        ("we removed one third of the meniscus", "one third of"),
        ("closed with two three oh vicryl sutures", "two 3-0"),
        ("metoprolol twenty five milligrams daily", "25 mg daily"),
        ("blood pressure one oh five over sixty two", "105/62"),
        ("she is a thirty two year old woman", "32-year-old"),
        ("start morphine er thirty milligrams", "morphine ER 30 mg"),
        ("she had had a stroke", "had had"),
        ("no period for three months period she is well period", "No period for"),
        ("she missed her period period she is sick period", "her period. She is sick."),
        ("she has cramps period period is late period she is well period", "cramps. Period is late."),
        ("findings colon normal colon comma normal ileum period", "FINDINGS: Normal colon, normal ileum."),
        ("she failed carboplatin period next line therapy is docetaxel period", "therapy is docetaxel."),
        ("tooth number one and tooth number two were taken out", "#1 and tooth #2"),
        ("he has suicidal thoughts without plan he lives alone", "without plan"),
        ("discontinued medications warfarin current medications aspirin", "DISCONTINUED MEDICATIONS: Warfarin"),
        ("potassium chloride twenty milliequivalents daily", "Potassium chloride 20 mEq"),
        ("we discussed care at the end of life", "end of life"),
        ("lungs are clear end of note hold warfarin thank you", "warfarin"),
        ("this is a follow up note for metastatic melanoma she is well", "metastatic melanoma"),
        ("give five point zero milligrams", "Give 5 mg"),
        ("five hundred i u of vitamin d", "500 units"),
        ("aspirin eighty one milligrams q d", "81 mg daily"),
        ("a c t scan and an e k g", "A CT scan and an EKG"),
        ("take it p o b i d", "p.o. b.i.d."),
        ("missus okonkwo came today", "Mrs. Okonkwo"),
    ],
)
def test_what_has_one_reading_is_written_with_no_mark(said, written):
    draft = shown(said)
    assert written in draft and "⟦" not in draft


@pytest.mark.parametrize(
    ("said", "written"),
    [
        ("the consultation period closes in may", "consultation period closes"),
        ("leave out paragraph two and insert new paragraph four", "new paragraph 4"),
        ("it is a comma not a full stop", "a full stop"),
        ("the wage rises to eleven pounds forty four an hour", "£11.44 an hour"),
        ("the baby weighed five pounds", "5 pounds"),
        ("that is my final point ten per cent of children go hungry", " 10% of"),
        ("my right honourable friend praised the n h s", "right hon. Friend praised the NHS"),
    ],
)
def test_parliament_takes_no_commands_and_writes_as_hansard_does(said, written):
    draft = shown(said, "parliament")
    assert written in draft and "⟦" not in draft


@pytest.mark.parametrize(
    ("said", "written", "other"),
    [
        ("amoxicillin five hundred three times a day", "⟦500, 3⟧ times", "503"),
        ("paracetamol five hundred four hourly", "⟦500, 4⟧ hourly", "504"),
        ("dispense thirty two refills", "⟦30, 2⟧ refills", "32"),
        ("pulse was eighty three hours later", "⟦80, 3⟧ hours", "83"),
        ("i n r two point five two days ago", "⟦2.5, 2⟧ days", "2.52"),
        ("she is para two thirty four weeks by dates", "⟦2, 34⟧ weeks", "234"),
        ("take two forty milligram tablets", "⟦two 40⟧ mg", "240"),
        ("give two to three hundred milligrams", "⟦two to three hundred⟧ mg", "200 to 300"),
        ("give twenty uh five milligrams", "⟦twenty uh five⟧ mg", "25"),
        ("vision is twenty forty in the left eye", "⟦20/40⟧", "2040"),
        ("the next dose is due at ten fifteen", "⟦10:15", "ten fifteen"),
        ("the patient er denies pain", "⟦-ER-⟧", "ER"),
        ("the old one was removed period new line placed in the arm period", "⟦New line⟧", "\n"),
        ("the neutropenic period was short period he went home period", "⟦period⟧", "."),
        ("smoking no alcohol yes drugs no", "⟦Smoking", "Smoking, no. Alcohol"),
    ],
)
def test_a_guess_is_marked_and_has_its_other_reading(said, written, other):
    assert written in shown(said)
    assert [tags["other"] for tags in guesses(said)] == [other]


@pytest.mark.parametrize(
    "text",
    [
        "The tumor is ER negative.",
        "The biopsy is benign. Thank you for seeing her.",
        "Patient reports cramps. Period is late by 10 days.",
        "Mother had breast cancer, father had colon, sister had ovarian.",
        "He endorses suicidal ideation without plan. He lives alone.",
        "Lungs are clear. Plan to discharge tomorrow.",
        "She has two 4-year-old children. Telemetry showed a 3 second pause.",
        "Postoperative day #1, she was afebrile. Give 20, uh, 5 mg.",
        "Potassium 4.0 mEq/L. The nodule is 2.0 cm.",
    ],
)
def test_right_punctuated_text_is_left_alone(text):
    assert shown(text) == text


def test_a_doctors_marks_are_obeyed_in_punctuated_text():
    said = "She is well comma eating and sleeping period. New paragraph. Impression, colon. No disease, period."
    assert shown(said) == "She is well, eating and sleeping.\n\nIMPRESSION: No disease."


def test_written_doses_are_made_safe():
    said = "Give .5 mg, then 1.0 mg QD with 10 U and 5000 IU."
    assert shown(said) == "Give 0.5 mg, then 1 mg daily with 10 units and 5000 units."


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
