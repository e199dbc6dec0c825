import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from editor.office.intake import arrivals, marks
from editor.store.processes import birth_of
from tests.support.commands import redraft
from tests.support.intake import Office, descendants, record, until


def test_once_ends_with_a_line_for_each_event_and_a_status(tmp_path, capsys):
    with Office(tmp_path).standing_in():
        record(tmp_path / "a.wav")
        assert redraft("watch", tmp_path, "--once", "--verbatim") == 0
        assert [line[20:] for line in capsys.readouterr().out.splitlines()] == ["Recognising a.wav", "Wrote a.redraft"]
        (tmp_path / "b.wav").touch()
        assert redraft("watch", tmp_path, "--once", "--verbatim") == 1
        assert redraft("watch", tmp_path / "gone") == 1 and "no such folder" in capsys.readouterr().err


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_a_signal_to_the_whole_group_leaves_nothing_running_and_nothing_against_the_recording(tmp_path):
    recording, command = record(tmp_path / "a.wav"), [sys.executable, "-m", "editor.cli.app", "watch", tmp_path]
    with subprocess.Popen([*command, "--verbatim"], cwd=Path(__file__).parents[3], start_new_session=True) as watcher:
        try:
            until(lambda: any(os.getpriority(os.PRIO_PROCESS, one) >= 6 for one in descendants(watcher.pid)))
            started = descendants(watcher.pid)
        finally:
            os.killpg(watcher.pid, signal.SIGTERM)
        assert watcher.wait(60) == 0
    until(lambda: not any(map(birth_of, started)))
    assert marks.last_mark(recording) is None
    assert arrivals.arrival_of(recording, tmp_path).state == arrivals.ArrivalState.WAITING
