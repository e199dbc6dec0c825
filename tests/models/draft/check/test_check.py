"""The check, given drafts that a faulty stage might have made."""

import pytest

from models.draft.check.checking import checked
from models.draft.guesses import Claims
from models.draft.stream import Drafted
from models.text.formatter import as_text
from models.text.language import Language
from tests.models.draft.drafts import heard


def after_check(said, *words, obeyed=(), punctuated=False):
    claims = Claims(set(obeyed), [], {}, punctuated)
    drafted = checked(heard(said), [Drafted(*word) for word in words], claims, Language.named("en"))
    return as_text(drafted, show_marks=True).strip()


@pytest.mark.parametrize(
    ("said", "written"),
    [
        ("fifteen", "50"),
        ("two five", "2-5"),
        ("one hundred five", "1005"),
        ("point five", "5"),
        ("minus three", "3"),
        ("five micrograms", "5mg"),
        ("five dollars", "£5"),
        ("left", "right"),
        ("2.5", "25"),
    ],
)
def test_a_changed_amount_or_side_is_taken_back(said, written):
    count = len(said.split())
    assert after_check(f"so {said} then", ("so", 0, 1), (written, 1, 1 + count), ("then", 1 + count, 2 + count)) == (
        f"so ⟦{said}⟧ then"
    )


@pytest.mark.parametrize(
    ("said", "written"),
    [
        ("one hundred and five", "105"),
        ("nineteen oh five", "1905"),
        ("sixty eight year old", "68-year-old"),
        ("three dollars sixty eight cents", "$3.68"),
        ("five milligrams per kilogram", "5mg/kg"),
        ("b i d", "b.i.d."),
        ("twenty first", "21st"),
    ],
)
def test_a_faithful_rewriting_passes(said, written):
    assert after_check(f"the {said}", ("the", 0, 1), (written, 1, 1 + len(said.split()))) == f"the {written}"


def test_a_dropped_word_is_shown_and_a_dropped_negation_is_put_back():
    assert after_check("stop the warfarin", ("stop", 0, 1), ("the", 1, 2)) == "stop the ⟦-warfarin-⟧"
    assert after_check("has no pain", ("has", 0, 1), ("pain", 2, 3)) == "has ⟦no⟧ pain"


def test_a_replaced_or_added_word_is_marked():
    assert after_check("on hydroxyzine", ("on", 0, 1), ("hydralazine", 1, 2)) == "on ⟦hydralazine⟧"
    assert after_check("has pain", ("has", 0, 1), ("no", 1, 1), ("pain", 1, 2)) == "⟦has⟧ pain"


def test_only_fillers_stutters_and_obeyed_commands_vanish_unmarked():
    assert after_check("um the the end period", ("the", 2, 3), ("end.", 3, 4), obeyed=[4]) == "the end."
    assert after_check("the end period", ("the", 0, 1), ("end.", 1, 2)) == "the end. ⟦-period-⟧"
    assert after_check("is ER negative", ("is", 0, 1), ("negative", 2, 3)) == "is ⟦-ER-⟧ negative"
    assert after_check("the the end", ("the", 1, 2), ("end", 2, 3), punctuated=True) == "⟦-the-⟧ the end"


@pytest.mark.parametrize(
    ("said", "heading", "marked"),
    [
        ("meds", "MEDICATIONS:", False),
        ("lungs are", "LUNGS:", False),
        ("r o s", "REVIEW OF SYSTEMS:", False),
        ("medications", "DISCHARGE MEDICATIONS:", True),
        ("family history", "HISTORY:", True),
        ("postop diagnosis", "PREOPERATIVE DIAGNOSIS:", True),
    ],
)
def test_a_heading_may_spell_out_its_words_and_no_more(said, heading, marked):
    count = len(said.split())
    words = [(word, count * bool(k), count, ("heading",)) for k, word in enumerate(heading.split())]
    assert ("⟦" in after_check(said, *words)) == marked
