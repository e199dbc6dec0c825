"""Passages that come close to having two readings, but have one, are not marked."""

import pytest

from tests.models.draft.drafts import shown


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
