import multiprocessing
import os

import pytest

from editor.archive.local import LocalExecutor
from lattice.base.progress import Cancelled
from tests.support.archives import LIBRARY, QUESTIONS, record
from tests.support.commands import redraft
from tests.support.sphinx import needs_sphinx


def shout(word, progress):
    progress("Shouting", 0.5)
    if word == "crash":
        os._exit(1)
    return word.upper() if word != "bug" else 1 / 0


def test_a_crash_or_a_bug_costs_only_its_own_task():
    shares = []
    outcomes = dict(LocalExecutor(2).run(shout, ["a", "crash", "bug", "b"], shares.append))
    assert (outcomes["a"], outcomes["b"]) == ("A", "B")
    assert "crash stopped unexpectedly" in str(outcomes["crash"]) and "ZeroDivisionError" in str(outcomes["bug"])
    assert shares == sorted(shares) and shares[-1] > 0.5


def test_cancelling_stops_the_workers():
    def cancel(share):
        raise Cancelled

    with pytest.raises(Cancelled):
        list(LocalExecutor(2).run(max, [1, 2, 3], cancel))
    assert multiprocessing.active_children() == []


@needs_sphinx
def test_transcribing_again_keeps_the_job_and_refuses_another_recording_of_that_name(tmp_path, capsys):
    audio, job = record(tmp_path / "a.wav", QUESTIONS), tmp_path / "a.redraft"
    assert redraft("transcribe", tmp_path / "absent.wav", audio, "-o", tmp_path, "--engine", "sphinx") == 1
    made = job.read_bytes()
    assert redraft("transcribe", audio, "-o", tmp_path, "--engine", "sphinx") == 0
    assert "already made" in capsys.readouterr().out
    record(audio, LIBRARY)
    assert redraft("transcribe", audio, "-o", tmp_path, "--engine", "sphinx") == 1
    assert "never written over" in capsys.readouterr().err
    assert job.read_bytes() == made
