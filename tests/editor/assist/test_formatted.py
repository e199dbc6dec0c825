"""Re-scoring through the formatting of the shipped medical profile."""

import pytest

from editor.assist.pairs import pair_from_job
from editor.assist.profiles import load_profile
from editor.job.editing import EditingJob
from lattice.base.errors import RedraftError
from tests.support.jobs import brief, make_job, sentence, spoken


def readings(*texts):
    """A lattice in which the first text is best, and each other one is a path of its own."""
    rows = []
    for number, text in enumerate(texts):
        words = text.split()
        states = [0, *range(100 * number + 1, 100 * number + len(words)), 999]
        rows += [f"{states[at]} {states[at + 1]} {word} {2 * bool(number and not at)}" for at, word in enumerate(words)]
    return "\n".join(rows)


@pytest.fixture
def open_job(tmp_path):
    jobs = []

    def opened(*lattices, profile="medical"):
        jobs.append(EditingJob.open(make_job(tmp_path / "a.redraft", *lattices, profile=profile)))
        return jobs[-1]

    yield opened
    for job in jobs:
        job.close()


def fix(job, old, new):
    at = job.words("s1").index(old)
    job.correct("s1", at, at + 1, new.split())


def said(job):
    return " ".join(word.word for word in spoken(job))


def test_written_words_link_to_what_was_spoken(open_job):
    job = open_job(sentence("she takes twenty five milligrams period"))
    assert job.words("s1") == ["She", "takes", "25", "mg."]
    dose = job.document.segments[0].tokens[3]
    assert [(word.word, word.start) for word in dose.spoken] == [("twenty", 0.6), ("five", 0.9)]
    assert said(job) == "she takes twenty five milligrams period"


def test_fixing_a_dose_brings_a_formatted_proposal(open_job):
    job = open_job(
        readings("she takes fifteen milligrams at light period", "she takes fifty milligrams at night period")
    )
    fix(job, "15", "50")
    assert said(job).startswith("she takes fifty milligrams")
    assert brief(job.proposals("s1")) == [(5, 6, ["night."])]


def test_a_proposed_unit_is_abbreviated_after_the_typists_number_and_marked(open_job):
    job = open_job(readings("she takes fifteen millimeters daily", "she takes fifty milligrams daily"))
    fix(job, "15", "50")
    assert [(p.words, p.marked) for p in job.proposals("s1")] == [(["mg"], "unit")]


def test_a_proposed_number_fuses_with_its_neighbour(open_job):
    job = open_job(readings("hugh takes twenty fine milligrams daily", "she takes twenty five milligrams daily"))
    fix(job, "Hugh", "She")
    while proposals := job.proposals("s1"):
        job.accept(proposals[0])
    assert job.words("s1")[:4] == ["She", "takes", "25", "mg"]


def test_a_fix_after_a_heading_is_matched_and_a_reading_there_is_capitalised(open_job):
    start = "she is well period new paragraph physical examination period"
    job = open_job(readings(f"{start} hugh appears will period", f"{start} she appears well period"))
    at = job.words("s1").index("Hugh")
    assert job.words("s1")[at - 1].startswith("EXAMINATION")
    assert job.alternatives("s1", at)[0].words[0] == "She"
    fix(job, "Hugh", "She")
    assert [proposal.words for proposal in job.proposals("s1")] == [["well."]]


def test_spelling_a_number_out_rescores_nothing(open_job):
    job = open_job(sentence("she takes twenty five milligrams period"))
    before = spoken(job)
    fix(job, "25", "twenty-five")
    assert (spoken(job), job.document.segments[0].settled) == (before, 0)


def test_a_word_added_before_a_dictated_mark_is_spoken_before_it(open_job):
    job = open_job(sentence("she takes ten units period"))
    job.retype(len(job.document.text) - 1, len(job.document.text) - 1, " daily")
    assert said(job) == "she takes ten units daily period"


@pytest.mark.parametrize("how", ["typing", "restoring"])
def test_a_left_out_word_comes_back_with_its_time(open_job, how):
    job = open_job(sentence("she takes ten units period"))
    before = spoken(job)
    if how == "typing":
        job.correct("s1", 4, 4, ["period"])
    else:
        job.restore(0, 0, len(job.document.segments[0].tokens))
    assert (job.words("s1")[-1], spoken(job)) == ("period", before)


def test_only_a_finished_job_is_a_pair_and_it_holds_the_recognisers_own_words(open_job):
    job = open_job(sentence("she takes fifteen milligrams period"))
    fix(job, "15", "50")
    with pytest.raises(RedraftError, match="not finished"):
        pair_from_job(job.path)
    job.confirm("s1")
    pair = pair_from_job(job.path)
    assert (pair.heard[2].word, pair.final_text) == ("fifteen", "She takes 50 mg.\n")


def test_a_job_opens_when_its_profile_has_gone(tmp_path):
    load_profile("medical").save(tmp_path / "office")
    path = make_job(tmp_path / "a.redraft", sentence("she is well"), profile=str(tmp_path / "office"))
    (tmp_path / "office").rename(tmp_path / "moved")
    with EditingJob.open(path) as job:
        assert "office" in job.proposer.trouble
        assert job.words("s1")[0] == "She"


def test_accepting_never_recases_the_next_word_if_it_is_the_typists(open_job):
    job = open_job("0 1 well 0\n0 1 - 1\n1 2 she 0\n2 3 agrees 0")
    job.correct("s1", 1, 2, ["sHE"])
    job.accept(next(alternative for alternative in job.alternatives("s1", 0) if not alternative.words))
    assert job.words("s1")[0] == "sHE"
