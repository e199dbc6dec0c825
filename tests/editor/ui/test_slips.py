import pytest

from models.text.words import is_run_together
from tests.jobs import sentence


@pytest.mark.parametrize("word", ["change.is", "it.is", "2020.the", "a.then", "yes,but", "so?we", 'said."we', "was.5"])
def test_words_run_together(word):
    assert is_run_together(word)


@pytest.mark.parametrize("word", ["b.i.d", "e.g", "2.5mg", "1,000", "10:30", "it's", "x-ray", "q.4h"])
def test_marks_that_belong_in_a_word(word):
    assert not is_run_together(word)


@pytest.mark.parametrize(
    ("heard", "typed", "is_taught"),
    [("change", "change.ls", False), ("change", "chains", True), ("gulf dot you kay", "gov.uk", True)],
)
def test_a_slip_is_not_proposed_elsewhere(typist, heard, typed, is_taught):
    typist.start(*(sentence(f"we {verb} the {heard} today") for verb in ("saw", "need", "want")))
    typist.fix(heard, typed)
    assert any(typed in new for _, new in typist.page.job.proposer.own_fixes()) == is_taught
    assert is_taught or typist.offers == []


@pytest.mark.parametrize("deleted", [1, 4])
def test_joining_paragraphs_too_far_proposes_nothing(typist, deleted):
    typist.start(*map(sentence, ["we need change.", "schools need change now", "they want change too"]))
    start = typist.text.index("\n")
    typist.view.setTextCursor(typist.view.cursor_over(start, start + deleted))
    typist.do("Delete")
    assert "change.schools" in typist.text or "change.ools" in typist.text
    assert typist.offers == [] and not typist.page.job.proposer.own_fixes()
