import pytest

from models.text.sensitive import changed_kind
from models.text.vocabulary import Vocabulary


@pytest.mark.parametrize(
    ("written", "spoken"),
    [
        ("“Order,”", ("ORDER",)),
        ("Mr.", ("MR.",)),
        ("follow-up.", ("FOLLOW", "UP")),
        ("It’s", ("IT'S",)),
        ("Smith-Jones", ("smith-jones",)),
        ("<unk>,", ("<unk>",)),
        ("—", ()),
    ],
)
def test_a_written_word_takes_the_recognisers_form(written, spoken):
    assert Vocabulary(["ORDER", "MR.", "FOLLOW", "UP", "IT'S"]).spoken_form(written) == spoken


@pytest.mark.parametrize(
    ("old", "new", "kind"),
    [
        ("fifteen", "fifty", "number"),
        ("is", "isn't", "negation"),
        ("not clear", "clear", "negation"),
        ("5 mg", "5 ml", "unit"),
        ("left-sided", "right-sided", "side"),
        ("no rush", "no rash", None),
    ],
)
def test_changes_that_can_do_harm_are_told_apart(old, new, kind):
    assert changed_kind(old.split(), new.split()) == kind


def test_a_large_vocabulary_answers_as_a_list_would():
    words = sorted({f"{number:x}" for number in range(0, 3000, 7)})
    vocabulary = Vocabulary(reversed(words))
    for typed in ["", "0", "z", *(f"{number:x}" for number in range(300))]:
        assert vocabulary.starting_with(typed) == [word for word in words if word.startswith(typed)]
        assert (typed in vocabulary) == (typed in words)
