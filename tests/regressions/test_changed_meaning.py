"""Drafts that changed what was said. Marks that the punctuator guesses are left out of what is expected."""

import json
import re
from pathlib import Path

import pytest

from models.speech.whisper.terms import _is_same_term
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
        ("impression colon pneumonia period plan colon antibiotics period", "IMPRESSION: Pneumonia."),
        ("findings colon the spleen is normal", "FINDINGS: The spleen"),
        ("the scan shows a a a of four centimeters", "shows AAA of"),
        ("she has hemoglobin s s anemia", "hemoglobin SS"),
        ("the p t t and the g g t were normal", "PTT and the GGT"),
        ("factor v i i i deficiency", "Factor VIII"),
        ("the stain shows comma shaped organisms", "comma shaped"),
        ("no pain period he has hiccups period no fever period", "hiccups. No fever."),
        ("any nausea uh huh", "h-huh"),
        ("the cyst is seven mm across", "7 mm across"),
        ("the gradient is thirty mm hg", "30 mmHg"),
        ("give twenty m e q p o", "20 mEq p.o."),
        ("aspirin eighty one daily", "81 daily"),
        ("amoxicillin eight seventy five milligrams", "875 mg"),
        ("metoprolol two hundred twenty five milligrams", "225 mg"),
        ("lorazepam q d period new paragraph he is well period", "daily.\n"),
        ("lorazepam q d period twenty tablets were given period", "daily. "),
        ("she had an appendectomy in twenty ten", "in 2010"),
        ("flu negative strep positive r s v negative", "Flu negative, strep positive, RSV negative."),
        ("sodium normal potassium elevated", "normal, potassium elevated"),
        ("the tumor is p r positive and her two negative", "HER2 negative"),
        ("her two positive cultures grew staph", "Her 2 positive cultures"),
        ("she is well period complications such as bleeding were explained period", "Complications such as"),
        ("no significant family history social history he smokes", "significant family history."),
        ("past psychiatric history anxiety", "PAST PSYCHIATRIC HISTORY: Anxiety"),
        ("plan number one pull tube number two today number two walk", "tube #2 today.\n2. Walk"),
        ("he has hepatitis c a known danger", "hepatitis C a known"),
        ("her blood is type a b positive", "type AB positive"),
        ("we used a number ten blade", "a #10 blade"),
        ("she came on june fourth three days after the fall", "June 4, 3 days"),
    ],
)
def test_what_has_one_reading_is_written_with_no_mark(said, written):
    """'two five millimeter nodules' was drafted as '2-5 mm nodules', and words after 'end of note' were dropped."""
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
        ("the licence costs forty pounds", "£40"),
        ("he caught a salmon of twelve pounds", "12 pounds"),
        ("it will cost three to four billion pounds", "4 billion pounds"),
        ("duty falls by two p a litre", "2p a litre"),
        ("in twenty twenty two twenty three we spent less", "2022-23"),
        ("we may march first and talk afterwards", "may march first"),
    ],
)
def test_parliament_takes_no_commands_and_writes_as_hansard_does(said, written):
    """'the consultation period closes in may' was drafted as 'The consultation. Closes in May.'"""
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
        ("metoprolol two twenty five milligrams daily", "⟦225⟧ mg", "two 25"),
        ("warfarin two fifty milligrams", "⟦250⟧ mg", "two 50"),
        ("metoprolol two twenty five daily", "⟦225⟧ daily", "two 25"),
        ("two twenty five milligrams daily", "⟦225⟧ mg", "two 25"),
        ("give two to three hundred milligrams", "⟦two to three hundred⟧ mg", "200 to 300"),
        ("give twenty uh five milligrams", "⟦twenty uh five⟧ mg", "25"),
        ("vision is twenty forty in the left eye", "⟦20/40⟧", "2040"),
        ("the next dose is due at ten fifteen", "⟦10:15", "ten fifteen"),
        ("the patient er denies pain", "⟦-ER-⟧", "ER"),
        ("the old one was removed period new line placed in the arm period", "⟦New line⟧", "\n"),
        ("the neutropenic period was short period he went home period", "⟦period⟧", "."),
        ("smoking no alcohol yes drugs no", "⟦Smoking", "Smoking, no. Alcohol"),
        ("impression colon distended with gas", "IMPRESSION: ⟦Colon", ":"),
        ("assessment colon gout", "⟦-colon-⟧", "colon"),
        ("she goes to a a meetings", "⟦a a⟧", "a"),
        ("no pain period he had a brief confused period he woke period no fever period", "⟦period", "."),
        ("any bleeding uh uh", "h-uh", ""),
        ("history of mm on lenalidomide", "⟦MM⟧", ""),
        ("at seven thirty units of insulin were given", "⟦7, 30⟧ units", "730"),
        ("i n r two point one four milligrams tonight", "⟦2.1, 4⟧ mg", "2.14"),
        ("insulin twenty fourteen and eighteen units", "⟦20, 14⟧", "2014"),
        ("pulse sixty two plus edema", "⟦60, 2+⟧", "62+"),
        ("simvastatin eighty one at bedtime", "⟦81⟧", "80, 1"),
        ("heparin three to five thousand units", "⟦three to five thousand⟧", "3,000 to 5,000"),
        ("his thirty second treatment", "⟦thirty second⟧", "32nd"),
        ("there is no effusion pneumothorax or edema", "⟦effusion, pneumothorax⟧ or", "effusion. Pneumothorax"),
        ("no rash edema and cyanosis", "⟦rash. Edema⟧", "rash, edema"),
        ("rapid strep negative culture pending", "⟦strep. Negative culture⟧", "strep negative, culture"),
        ("pelvic examination normal uterus", "⟦PELVIC EXAMINATION:⟧", "pelvic examination"),
        ("she is well period procedure two was cancelled period no pain period", "⟦PROCEDURE:⟧", "procedure"),
    ],
)
def test_a_guess_is_marked_and_has_its_other_reading(said, written, other):
    """'five hundred three times a day' was drafted as '503 times a day', with no mark."""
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
        "FAMILY HISTORY: Colon, lung and skin cancer.",
        "The sites are as follows: colon, spleen and bone.",
        "He came to the er on Friday. He takes Adderall er daily.",
        "The cells are Er positive.",
        "There are 3 U shaped clips. Lead V3 U waves are seen.",
        "Give two to four thousand units of heparin.",
        "Amoxicillin five hundred three times a day.",
        "Plan C was never needed. Procedure 3 was put off.",
        "Complications, including stroke, were explained.",
        "ROS was negative.",
        "Cefalexin 250 mg q.i.d.",
    ],
)
def test_right_punctuated_text_is_left_alone(text):
    """'The tumor is ER negative.' lost 'ER', and 'The biopsy is benign.' vanished before a closing."""
    assert shown(text) == text


@pytest.mark.parametrize(
    ("said", "written", "other"),
    [
        ("no masses tenderness on palpation", "⟦masses. Tenderness⟧", "masses, tenderness"),
        ("no fever chills rigors documented", "⟦chills. Rigors⟧", "chills, rigors"),
        ("wheeze crackles absent", "⟦Wheeze. Crackles⟧", "Wheeze, crackles"),
        ("no homicidal ideation plan means", "⟦PLAN:⟧", "plan"),
        ("azithromycin two hundred four m l on day one", "⟦200, 4⟧ mL", "204"),
        ("zinc fifty one daily", "⟦51⟧", "50, 1"),
        ("on april thirty one gram of vancomycin was given", "⟦30, 1⟧ g", "31"),
        ("on october twenty four sutures were out", "⟦24⟧", "20, 4"),
        ("sats ninety four liters", "⟦90, 4⟧ L", "94"),
        ("at one point forty units were used", "⟦one point 40⟧ units", "1.4"),
        ("he has a l p tomorrow", "⟦ALP⟧", "a LP"),
        (
            "she is well period suspended medications warfarin period",
            "⟦SUSPENDED MEDICATIONS:⟧",
            "suspended medications",
        ),
        ("no pain period he had an apnea period he recovered period", "apnea. ⟦-period-⟧ He", "period"),
        ("no pain period he had an apnea period during sleep period no fever period", "apnea ⟦period⟧ during", "."),
        ("no pain period she has one period a month period no fever period", "⟦period⟧ a month", "."),
        ("findings colon no polyps", "⟦Colon", ":"),
        ("Cannula tissued. New line. Fluids restarted.", "⟦New line.⟧", "\n"),
        ("No pain, period. Review after a two-week period. She agrees, period.", "two-week ⟦period.⟧", "."),
    ],
)
def test_a_clinical_passage_with_two_readings_is_marked(said, written, other):
    """A stop after something denied, or a number that a date or a strength may share, was settled with no mark."""
    assert written in shown(said)
    assert [tags["other"] for tags in guesses(said)] == [other]


@pytest.mark.parametrize(
    ("said", "written"),
    [
        ("in two thousand and twenty five thousand nurses left", "⟦two thousand and twenty five thousand⟧"),
        ("in nineteen ninety one in five children was poor", "⟦1990, 1⟧ in five"),
        ("in twenty twenty two thirds of homes were cold", "⟦twenty twenty two⟧ thirds"),
        ("by twenty thirty five percent of cars will be electric", "⟦twenty thirty five percent⟧"),
        ("of those forty six have since closed", "⟦46⟧"),
        ("it costs fifty pounds ten goes to the agent", "⟦fifty pounds ten⟧"),
        ("she is right honourable friends will agree", "⟦right. Hon.⟧ Friends"),
        ("we joined the erm too late", "⟦ERM⟧"),
    ],
)
def test_a_speech_with_two_readings_is_marked(said, written):
    """A number that a year may share, as in 'nineteen ninety one in five', was settled with no mark."""
    assert written in shown(said, "parliament")


def test_terms_that_begin_alike_are_not_one_term():
    """The search for clinical terms wrote 'hypoxic' where 'hypoechoic' was said."""
    assert not _is_same_term(["hypoxic"], ["hypoechoic"]) and not _is_same_term(["hypotension"], ["hypertension"])
    assert _is_same_term(["hypertension"], ["hypertensive"]) and _is_same_term(["ischemic"], ["ischaemic"])


def test_a_word_before_a_written_heading_stays_in_it():
    """'Discontinued medications: warfarin' became 'Discontinued', and then a MEDICATIONS section with warfarin."""
    assert shown("Discontinued medications: warfarin").upper().startswith("DISCONTINUED MEDICATIONS: WARFARIN")


@pytest.mark.parametrize("profile", ["medical", "parliament"])
def test_a_written_period_of_time_is_no_full_stop(profile):
    """'The consultation period closes in May.' was drafted as 'The consultation. Closes in May.'"""
    assert shown("The consultation period closes in May.", profile) == "The consultation period closes in May."


def is_harmed(passage):
    """Bare speech may be drafted wrongly where a mark sends the typist to listen. Punctuated text never may."""
    draft = shown(passage["input"], passage["profile"])
    if passage["input"].islower() and "⟦" in draft:
        return False
    exported = re.sub(r" ?⟦-.*?-⟧|[⟦⟧]", "", draft).strip()
    lacking = [wanted for wanted in passage["must"] if not re.search(wanted, exported)]
    return bool(lacking) or any(re.search(harm, exported) for harm in passage["must_not"])


def test_no_reported_passage_loses_its_meaning():
    """97 of these 288 passages, which a model wrote to be hard, lost their meaning, nearly always with no mark."""
    lines = (Path(__file__).parent / "samples" / "meaning.jsonl").read_text(encoding="utf-8").splitlines()
    passages = [passage for passage in map(json.loads, lines) if passage["class"] == "harm"]
    assert len(passages) == 288
    assert [passage["input"] for passage in passages if is_harmed(passage)] == []
