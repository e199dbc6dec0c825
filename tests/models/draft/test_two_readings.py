"""Passages that can be read two ways are marked, and their neighbours with one reading are not."""

import pytest

from tests.models.draft.drafts import guesses, shown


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
def test_medicine(said, written, other):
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
def test_parliament(said, written):
    assert written in shown(said, "parliament")


@pytest.mark.parametrize(
    ("profile", "said", "written"),
    [
        ("medical", "the axis is negative thirty degrees", "is negative 30 degrees"),
        ("medical", "z score is negative one point eight", "is negative 1.8"),
        ("medical", "a l t is forty", "ALT is 40"),
        ("medical", "there is a v dissociation", "AV dissociation"),
        ("medical", "she is well period lungs were clear period", "Lungs were clear."),
        ("medical", "i examined her", "I examined her"),
        ("medical", "father's past medical history gout", "FATHER'S PAST MEDICAL HISTORY: Gout"),
        ("medical", "Give 2 mg period Wait 2 h period", "Give 2 mg. Wait 2 h."),
        ("medical", "He said, quote, no more, end quote. He left.", "He said, “no more”. He left."),
        ("medical", "the quote was high", "The quote was high"),
        ("medical", "No fever. New line. Lungs are clear.", "No fever.\n\nLungs"),
        ("medical", "Tooth 6 U and L were filled.", "6 U and L"),
        ("parliament", "we will widen the a twelve", "the A12"),
        ("parliament", "erm i er think so", "I think so"),
        ("parliament", "It is, er, a problem.", "It is a problem."),
        ("parliament", "it is one pound twenty a mile", "£1.20 a mile"),
        ("parliament", "the two thousand and ten act cost five million pounds", "2010 Act cost £5 million"),
    ],
)
def test_one_reading_has_no_mark(profile, said, written):
    draft = shown(said, profile)
    assert written in draft and "⟦" not in draft
