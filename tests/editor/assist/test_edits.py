"""An edit improves on the speaker. It brings no proposal and teaches no mishearing."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from editor.job.editing import EditingJob
from editor.workspace import demo_job
from lattice.base.progress import no_progress
from models.text.drafted import LEFT_OUT
from tests.support.jobs import BILL, DOSE, brief, everywhere, make_job, sentence
from tests.support.whisper import ScriptedWhisper, whisper_job


def test_a_word_that_was_added_is_completed_once_its_segment_is_passed(tmp_path):
    with EditingJob.open(make_job(tmp_path / "a.redraft", sentence("she walks"), sentence("he runs"))) as job:
        job.correct("s1", 1, 1, ["seldom"])
        job.confirm("s1")
        assert job.completions("s2", 1, "se") == ["seldom"]


def test_an_added_word_that_the_recogniser_nearly_heard_is_a_fix(tmp_path):
    lattice = "0 1 it 0\n1 3 apart 0\n1 2 a 1\n2 3 part 0\n3 4 works 0"
    with EditingJob.open(make_job(tmp_path / "a.redraft", lattice)) as job:
        job.correct("s1", 1, 1, ["a"])
        assert brief(job.proposals("s1")) == [(2, 3, ["part"])]


@pytest.mark.parametrize("typed", [["parliamentary", "bill"], ["bill", "accordingly"], ["bill", "[inaudible]"]])
def test_a_word_added_beside_a_fix_is_no_part_of_it(tmp_path, typed):
    with EditingJob.open(make_job(tmp_path / "a.redraft", BILL)) as job:
        job.correct("s1", 1, 2, typed)
        assert brief(job.proposals("s1")) == [(4, 5, ["read"])]
        assert job.proposer.own_fixes() == {(("bell",), ("bill",)): 1}


def test_an_edit_in_a_confirmed_segment_neither_reopens_it_nor_takes_back_its_lesson(tmp_path):
    close = "0 1 the 0\n1 2 standing 0\n2 3 borders 0\n2 3 orders 0.3"
    with EditingJob.open(make_job(tmp_path / "a.redraft", BILL, sentence("under the standing orders"), close)) as job:
        job.correct("s1", 1, 2, ["bill"])
        for segment in ("s1", "s2"):
            job.confirm(segment)
            job.correct(segment, 1, 1, ["aforesaid"])
        assert everywhere(job) == [(["borders"], ["orders"])]


def test_an_edit_leaves_the_shading_before_it(tmp_path):
    lattice = "0 1 a 0\n1 2 motion 0\n1 2 notion 0.1\n1 2 ocean 0.2\n2 3 passed 0\n3 4 today 0"
    with EditingJob.open(make_job(tmp_path / "a.redraft", lattice)) as job:
        job.correct("s1", 3, 3, ["easily"])
        assert [sure < 0.6 for sure in job.proposer.assess(0).confidences] == [False, False, True, False, False, False]


@settings(max_examples=15)
@given(
    st.lists(st.tuples(st.sampled_from([1, 3, 5]), st.sampled_from([[], ["thereupon"], ["[inaudible]"]])), max_size=3)
)
def test_edits_around_a_fix_change_none_of_its_proposals(tmp_path_factory, edits):
    with EditingJob.open(make_job(tmp_path_factory.mktemp("job") / "a.redraft", DOSE)) as job:
        for at, words in sorted(dict(edits).items(), reverse=True):
            if at > 1 or words:
                job.correct("s1", at, at + (not words), words)
        job.correct("s1", 0, 1, ["she"])
        assert everywhere(job) == [(["ten"], ["two"]), (["slowly"], ["quickly"])]
        kept = [word for word in job.words("s1") if word not in ("ten", "slowly")]
        while proposals := job.proposals("s1"):
            job.accept(proposals[0])
        assert [word for word in job.words("s1") if word not in ("two", "quickly")] == kept


def test_whisper_is_asked_about_what_was_said_and_not_about_edits(tmp_path, monkeypatch):
    whisper = ScriptedWhisper(monkeypatch, {"the bill": {"red > Read": -14.0}})
    with EditingJob.open(whisper_job(tmp_path / "a.redraft", "The bell was red twice in the house.")) as job:
        job.correct("s1", 3, 3, ["duly"])
        job.correct("s1", 5, 6, [])
        assert (job.proposals("s1"), whisper.asked) == ([], [])
        job.correct("s1", 1, 2, ["bill"])
        assert (brief(job.proposals("s1")), whisper.asked) == ([(4, 5, ["Read"])], ["the bill"])


def test_words_left_out_on_a_guess_are_not_rewritten_into_the_text(tmp_path):
    with EditingJob.open(make_job(tmp_path / "a.redraft", BILL)) as job:
        segment = job.document.segments[0]
        tokens = [t._replace(text="", space="", tags=(LEFT_OUT,)) if t.text == "red" else t for t in segment.tokens]
        job.apply("draft", {0: segment._replace(tokens=tuple(tokens))})
        job.correct("s1", 1, 2, ["bill"])
        assert job.proposals("s1") == []
        for one in (one for at in (2, 3) for one in job.alternatives("s1", at)):
            assert "red" not in one.words
            assert any(LEFT_OUT in token.tags for token in one.splice.tokens)


def test_a_deleted_word_does_not_come_back_as_other_words_beside_its_gap(tmp_path):
    with EditingJob.open(demo_job("medical", tmp_path, no_progress)) as job:
        job.correct("medical-0000490", 8, 10, ["appointment."])
        job.confirm("medical-0000490")
        before, at = everywhere(job), job.document.text.index("once a day")
        job.retype(at, at + len("once "), "")
        assert everywhere(job) == before


def test_a_clinical_word_has_no_capital_in_the_middle_of_a_sentence(tmp_path):
    lattice = "0 1 she 0\n1 2 is 0\n2 3 febrile 0\n2 3 afebrile 1\n3 4 now 0"
    with EditingJob.open(make_job(tmp_path / "a.redraft", lattice, profile="medical")) as job:
        assert job.alternatives("s1", 2)[0].words == ["afebrile"]


def test_a_label_that_the_recogniser_knows_is_a_fix(tmp_path):
    with EditingJob.open(make_job(tmp_path / "a.redraft", sentence("ha ha"), sentence("<music> news"))) as job:
        job.correct("s1", 0, 2, ["<music>"])
        assert job.proposer.own_fixes() == {(("ha", "ha"), ("<music>",)): 1}
