import pytest

from editor import Job, RedraftError
from tests.support.jobs import BILL, DOSE, brief, make_job, sentence


@pytest.fixture
def job(tmp_path):
    with Job.open(make_job(tmp_path / "a.redraft", BILL, DOSE, None)) as job:
        yield job


@pytest.fixture
def formatted(tmp_path):
    with Job.open(make_job(tmp_path / "a.redraft", BILL, DOSE, verbatim=False)) as job:
        yield job


def test_a_new_job_shows_the_best_paths_and_proposes_nothing(job):
    assert job.segment_ids == ["s1", "s2", "s3"]
    assert job.words("s1") == ["the", "bell", "was", "red", "twice", "today"]
    assert job.words("s3") == []
    assert job.proposals("s1") == job.proposals("s3") == []


def test_a_fix_brings_a_proposal_that_is_not_applied_until_accepted(job):
    job.correct("s1", 1, 2, ["bill"])
    assert brief(job.proposals("s1")) == [(3, 4, ["read"])]
    assert job.words("s1")[3] == "red"
    job.accept(job.proposals("s1")[0])
    assert job.words("s1") == ["the", "bill", "was", "read", "twice", "today"]
    assert job.proposals("s1") == []


def test_a_rejected_proposal_does_not_return_after_another_fix_or_reopening(tmp_path):
    path = make_job(tmp_path / "a.redraft", BILL)
    with Job.open(path) as job:
        job.correct("s1", 1, 2, ["bill"])
        job.reject(job.proposals("s1")[0])
        job.correct("s1", 1, 2, ["bell"])
        job.correct("s1", 1, 2, ["bill"])
        assert job.proposals("s1") == []
    with Job.open(path) as job:
        assert job.proposals("s1") == []


def test_a_proposal_never_overwrites_what_the_typist_wrote_further_on(job):
    job.correct("s2", 6, 7, ["gently"])
    job.correct("s2", 0, 1, ["she"])
    assert brief(job.proposals("s2")) == [(2, 3, ["two"])]


def test_a_deleted_word_is_not_proposed_back(tmp_path):
    lattice = "0 1 we 0\n1 2 um 0\n2 3 agree 0\n1 3 agree 9"
    with Job.open(make_job(tmp_path / "a.redraft", lattice)) as job:
        job.correct("s1", 1, 2, [])
        assert (job.words("s1"), job.proposals("s1")) == (["we", "agree"], [])


def test_accepting_a_later_proposal_leaves_an_earlier_one_open(job):
    job.correct("s2", 0, 1, ["she"])
    job.accept(job.proposals("s2")[1])
    assert brief(job.proposals("s2")) == [(2, 3, ["two"])]


def test_a_change_to_a_number_is_marked(job):
    job.correct("s2", 0, 1, ["she"])
    assert [proposal.marked for proposal in job.proposals("s2")] == ["number", None]


def test_a_proposal_is_refused_once_its_words_have_changed(job):
    job.correct("s1", 1, 2, ["bill"])
    stale = job.proposals("s1")[0]
    job.correct("s1", 0, 1, [])
    with pytest.raises(RedraftError, match="changed since"):
        job.accept(stale)
    assert job.words("s1") == ["bill", "was", "red", "twice", "today"]


def test_confirming_ends_the_proposals(job):
    job.correct("s1", 1, 2, ["bill"])
    job.confirm("s1")
    assert job.proposals("s1") == []


def test_alternatives_and_completions_come_from_the_lattice(job):
    assert brief(job.alternatives("s1", 1))[0] == (1, 2, ["bill"])
    assert job.completions("s1", 1, "bi")[0] == "bill"
    assert job.alternatives("s3", 0) == job.completions("s1", 6, "zz") == []


def test_a_segment_with_no_lattice_can_be_typed(job):
    job.correct("s3", 0, 0, ["order", "order"])
    assert job.words("s3") == ["order", "order"]


def test_undo_and_redo_cover_edits_and_verdicts_and_outlive_closing(tmp_path):
    path = make_job(tmp_path / "a.redraft", DOSE)

    def state(job):
        return job.words("s1"), brief(job.proposals("s1")), job._document.segments[0]

    with Job.open(path) as job:
        states = [state(job)]
        for step in (
            lambda: job.correct("s1", 0, 1, ["she"]),
            lambda: job.accept(job.proposals("s1")[0]),
            lambda: job.reject(job.proposals("s1")[0]),
            lambda: job.confirm("s1"),
        ):
            step()
            states.append(state(job))
    with Job.open(path) as job:
        for expected in reversed(states[:-1]):
            assert job.undo()
            assert state(job) == expected
        assert not job.undo()
        for expected in states[1:]:
            assert job.redo()
            assert state(job) == expected
        assert not job.redo()


def test_an_edit_after_undo_ends_redo(job):
    job.correct("s1", 1, 2, ["bill"])
    job.undo()
    job.correct("s1", 0, 1, ["a"])
    assert not job.redo()


@pytest.mark.parametrize(("start", "stop"), [(-1, 0), (3, 2), (0, 7)])
def test_a_range_outside_the_segment_is_an_error(job, start, stop):
    with pytest.raises(IndexError):
        job.correct("s1", start, stop, ["x"])


def test_case_and_punctuation_alone_rescore_nothing(formatted):
    formatted.correct("s1", 1, 2, ["bill"])
    formatted.correct("s1", 5, 6, ["Today."])
    assert brief(formatted.proposals("s1")) == [(3, 4, ["read"])]


def test_a_fix_is_matched_whatever_its_case_and_a_proposal_keeps_punctuation(formatted):
    formatted.correct("s1", 3, 4, ["red,"])
    formatted.correct("s1", 1, 2, ["“Bill”"])
    assert brief(formatted.proposals("s1")) == [(3, 4, ["read,"])]


def test_an_alternative_for_a_first_word_is_capitalised(tmp_path):
    with Job.open(make_job(tmp_path / "a.redraft", DOSE, verbatim=False)) as job:
        assert job.words("s1")[0] == "Hugh"
        assert job.alternatives("s1", 0)[0].words[0] == "She"


def test_verbatim_words_are_untouched(tmp_path):
    with Job.open(make_job(tmp_path / "a.redraft", sentence("i <unk> NASA mr."))) as job:
        assert job.words("s1") == ["i", "<unk>", "NASA", "mr."]
