import threading

import pytest

from editor import Job
from tests.jobs import BILL, brief, make_job
from tests.whisper import DRAFT, ScriptedDecoder, tiny_model, whisper_options


@pytest.fixture
def decoder(monkeypatch):
    return ScriptedDecoder(monkeypatch, {"the bill": "was read twice today."})


@pytest.fixture
def job(tmp_path, decoder):
    with Job.open(make_job(tmp_path / "a.redraft", DRAFT, BILL, **whisper_options(tmp_path))) as job:
        yield job


def settled(job):
    assert job._adviser.rehearing.wait(60)
    return job.proposals("s1")


def test_a_fix_off_the_lattice_brings_the_differences_without_waiting_for_them(job, decoder):
    decoder.free.clear()
    job.correct("s1", 1, 2, ["bill"])
    assert job.proposals("s1") == []
    decoder.free.set()
    assert brief(settled(job)) == [(3, 4, ["read"]), (5, 7, ["today"])]
    job.accept(job.proposals("s1")[0])
    assert brief(settled(job)) == [(5, 7, ["today"])]
    assert decoder.asked == ["the bill"]


def test_a_fix_within_the_lattice_decodes_nothing(job, decoder):
    job.correct("s2", 1, 2, ["bill"])
    settled(job)
    assert decoder.asked == []


def test_stale_results_are_dropped(job, decoder):
    decoder.free.clear()
    job.correct("s1", 1, 2, ["bill"])
    assert decoder.busy.wait(30)
    job.correct("s1", 1, 2, ["ball"])
    decoder.free.set()
    assert settled(job) == []
    job.undo()
    assert settled(job)
    job.undo()
    assert settled(job) == []


def test_rejected_proposals_and_the_typists_words_are_respected(job):
    job.correct("s1", 1, 2, ["bill"])
    job.reject(settled(job)[0])
    assert brief(settled(job)) == [(5, 7, ["today"])]
    job.correct("s1", 6, 7, ["do"])
    job.correct("s1", 0, 1, ["The"])
    assert all(proposal.stop <= 6 and proposal.words != ["read"] for proposal in settled(job))


@pytest.mark.parametrize("fault", ["no model", "empty model", "no audio"])
def test_without_model_or_audio_editing_goes_on(tmp_path, fault):
    options = whisper_options(tmp_path / "small.en" if fault == "no model" else tmp_path)
    options["audio"] = tmp_path / "gone.wav" if fault == "no audio" else options["audio"]
    with Job.open(make_job(tmp_path / "a.redraft", DRAFT, **options)) as job:
        job.correct("s1", 1, 2, ["bill"])
        assert settled(job) == []
        assert (job._adviser.rehearing._process is None) == (fault != "empty model")


def test_closing_stops_a_busy_decoder(tmp_path):
    threads = set(threading.enumerate())
    with Job.open(make_job(tmp_path / "a.redraft", DRAFT, **whisper_options(tiny_model()))) as job:
        job.correct("s1", 1, 2, ["bill"])
        rehearing = job._adviser.rehearing
        while rehearing._process is None:
            assert not rehearing.wait(0.01)
    assert rehearing._process.returncode is not None
    assert set(threading.enumerate()) <= threads
