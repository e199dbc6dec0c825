"""A proposal that has been shown stays until it is judged or its words change."""

import pytest

from editor.job.editing import EditingJob
from tests.support.jobs import BILL, brief, make_job, sentence
from tests.support.whisper import ScriptedWhisper, whisper_job

READ = [(3, 4, ["read"])]


@pytest.fixture
def job(tmp_path):
    with EditingJob.open(make_job(tmp_path / "a.redraft", BILL, sentence("it was red"))) as job:
        job.correct("s1", 1, 2, ["bill"])
        assert brief(job.proposals("s1")) == READ
        yield job


def shaded(job):
    assessment = job.proposer.assess(0)
    return [
        token.text for token, sure in zip(assessment.basis.tokens, assessment.confidences, strict=True) if sure < 0.6
    ]


@pytest.mark.parametrize(
    ("start", "stop", "words", "shift"),
    [(5, 6, ["tonight"], 0), (4, 5, ["thrice"], 0), (0, 1, ["this", "new"], 1), (3, 3, ["duly"], 1), (2, 3, [], -1)],
)
def test_it_outlasts_a_change_elsewhere_and_the_undoing_of_that(job, start, stop, words, shift):
    moved = [(3 + shift, 4 + shift, ["read"])]
    job.correct("s1", start, stop, words)
    assert (brief(job.proposals("s1")), "red" in shaded(job)) == (moved, True)
    job.undo()
    assert brief(job.proposals("s1")) == READ
    job.redo()
    job.accept(job.proposals("s1")[0])
    assert job.words("s1")[3 + shift] == "read"


def test_its_words_are_not_learned_as_right_while_it_is_open(job):
    job.correct("s1", 5, 6, ["tonight"])
    job.proposer.learn_from(0)
    assert brief(job.proposals("s1")) == READ
    assert ("red",) not in job.proposer._learner.rescorer.memory.known.said


def test_it_goes_with_its_cause_and_comes_back_with_it(job):
    job.undo()
    assert job.proposals("s1") == []
    job.redo()
    job.correct("s1", 5, 6, ["tonight"])
    assert brief(job.proposals("s1")) == READ


@pytest.mark.parametrize("verdict", ["accept", "reject", "confirm", "retype"])
def test_a_verdict_ends_it_until_that_is_undone(job, verdict):
    job.correct("s1", 5, 6, ["tonight"])
    if verdict == "retype":
        job.correct("s1", 3, 4, ["led"])
    else:
        getattr(job, verdict)("s1" if verdict == "confirm" else job.proposals("s1")[0])
    assert (job.proposals("s1"), shaded(job)) == ([], [])
    job.undo()
    assert (brief(job.proposals("s1")), shaded(job)) == (READ, ["red"])


def test_what_a_half_typed_word_brought_goes_when_the_word_is_finished(tmp_path):
    lattice = "0 1 hugh 0\n1 5 ran 0\n0 2 the 2\n2 5 van 0\n0 3 they 2\n3 5 ran 0"
    with EditingJob.open(make_job(tmp_path / "a.redraft", lattice)) as job:
        job.retype(0, 4, "the")
        assert brief(job.proposals("s1")) == [(1, 2, ["van"])]
        job.retype(3, 3, "y")
        assert job.proposals("s1") == []


def test_it_outlasts_closing_the_job_and_a_damaged_record_is_passed_over(tmp_path):
    path = make_job(tmp_path / "a.redraft", BILL)
    with EditingJob.open(path) as job:
        job.correct("s1", 1, 2, ["bill"])
        job.proposals("s1")
        job.correct("s1", 5, 6, ["tonight"])
    with EditingJob.open(path) as job:
        assert brief(job.proposals("s1")) == READ
    job = EditingJob.open(path)
    job.store.set_attachment("shown", '[[0, [7, 99, ["x"], 1], ["a"], false, null]]')
    job.store.close()
    with EditingJob.open(path) as job:
        assert job.proposals("s1") == []


def test_a_later_answer_from_whisper_neither_withdraws_nor_rewords_it(tmp_path, monkeypatch):
    answers = {"the bill": {"red > Read": -14.0}, "a": {"red > led": -20.0}}
    whisper = ScriptedWhisper(monkeypatch, answers)
    with EditingJob.open(whisper_job(tmp_path / "a.redraft", "The bell was red twice in the house.")) as job:
        job.correct("s1", 1, 2, ["bill"])
        assert brief(job.proposals("s1")) == [(3, 4, ["Read"])]
        whisper.free.clear()
        job.correct("s1", 0, 1, ["A"])
        assert brief(job.proposer.assess(0).proposals) == [(3, 4, ["Read"])]
        whisper.free.set()
        assert (brief(job.proposals("s1")), whisper.asked[-1]) == ([(3, 4, ["Read"])], "a")


def test_a_capital_stays_after_a_fix_further_on_and_goes_with_its_mark(tmp_path, monkeypatch):
    ScriptedWhisper(monkeypatch, {})
    with EditingJob.open(whisper_job(tmp_path / "a.redraft", "It was late, but we stayed.")) as job:
        job.correct("s1", 2, 3, ["late."])
        job.proposals("s1")
        job.correct("s1", 5, 6, ["strayed."])
        assert brief(job.proposals("s1")) == [(3, 4, ["But"])]
        job.correct("s1", 2, 3, ["late;"])
        assert job.proposals("s1") == []


def test_a_doubtful_number_stays_shaded_after_a_fix_further_on(tmp_path):
    lattice = "0 1 take 0\n1 2 fifteen 0\n1 2 fifty 0.1\n2 3 at 0\n3 4 light 0"
    with EditingJob.open(make_job(tmp_path / "a.redraft", lattice)) as job:
        job.correct("s1", 3, 4, ["night"])
        assert shaded(job) == ["fifteen"]
