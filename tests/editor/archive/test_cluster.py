import json
import os
import socket
import subprocess
import sys
import time
from pathlib import Path

import pytest

from editor import Job
from editor.archive import cluster
from editor.archive.harvest import harvest_archive
from editor.archive.local import LocalExecutor
from tests.support.archives import WRITTEN, dictate, tables
from tests.support.commands import redraft
from tests.support.sphinx import needs_sphinx
from tests.support.whisper import opening_of_demo

distributed = pytest.importorskip("distributed", reason="the extra `dask` is not installed")

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture
def dask_cluster(tmp_path):
    """A client of a real scheduler, and its two workers' processes by name."""
    processes = []

    def start(*arguments):
        paths = os.pathsep.join([str(Path(__file__).parents[3]), os.environ.get("PYTHONPATH", "")])
        command = [sys.executable, "-m", "dask", *arguments, *LOOPBACK]
        processes.append(subprocess.Popen(command, cwd=tmp_path, env=os.environ | {"PYTHONPATH": paths}))
        return processes[-1]

    try:
        card = tmp_path / "scheduler.json"
        scheduler = start("scheduler", "--port", "0", "--scheduler-file", card)
        options = "--scheduler-file", card, "--nthreads", "1", "--no-nanny", "--local-directory", tmp_path
        workers = {name: start("worker", "--name", name, *options) for name in ("one", "two")}
        while not (card.exists() and card.read_text().endswith("}")):
            assert scheduler.poll() is None
            time.sleep(0.1)
        with distributed.Client(json.loads(card.read_text())["address"], set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
            yield client, workers
    finally:
        for process in processes:
            process.kill()
            process.wait()


@needs_sphinx
def test_losing_a_worker_midway_changes_no_result(tmp_path, dask_cluster):
    client, workers = dask_cluster
    address, archive, warnings = client.scheduler.address, tmp_path / "office", []
    recordings = [dictate(archive / f"{n}.wav", n) for n in WRITTEN]
    killed = []

    def kill_a_busy_worker(activity, share):
        if activity == "Harvesting" and share > 0 and not killed:
            busy = next(worker for worker, tasks in client.processing().items() if tasks)
            killed.append(workers[client.scheduler_info()["workers"][busy]["name"]])
            killed[0].kill()

    executor = cluster.ClusterExecutor(address, warnings.append)
    harvest_archive(archive, tmp_path / "far", executor, warn=warnings.append, progress=kill_a_busy_worker)
    harvest_archive(archive, tmp_path / "near", LocalExecutor(1), warn=warnings.append)

    assert (len(killed), len(client.nthreads()), warnings) == (1, 1, [])
    assert tables(tmp_path / "far") == tables(tmp_path / "near")

    drafts = []
    for place, options in (("jobs-far", ["--scheduler", address]), ("jobs-near", [])):
        options += ["--engine", "sphinx", "--verbatim"]
        assert redraft("transcribe", recordings[0], "-o", tmp_path / place, *options) == 0
        with Job.open(tmp_path / place / f"{recordings[0].stem}.redraft") as job:
            drafts.append({segment: job.words(segment) for segment in job.segment_ids})
    assert drafts[0] == drafts[1]


def test_a_worker_recognises_with_its_own_embedded_whisper_also_for_a_watched_folder(tmp_path, dask_cluster, capsys):
    (folder := tmp_path / "work").mkdir()
    audio, cluster_option = opening_of_demo(folder / "talk.wav"), ("--scheduler", dask_cluster[0].scheduler.address)
    opening_of_demo(folder / "next.wav")
    (folder / "bad.wav").write_bytes(b"no sound")
    assert redraft("transcribe", audio, "-o", folder, *cluster_option) == 0
    assert redraft("watch", folder, "--once", "--verbatim", "--speakers", 1, *cluster_option) == 1
    assert "bad.wav: Cannot be recognised" in capsys.readouterr().err
    assert sorted(job.stem for job in folder.glob("*.redraft")) == ["next", "talk"]
    for path in folder.glob("*.redraft"):
        with Job.open(path) as job:
            assert job.words(job.segment_ids[-1])[-1] == "debate."


def test_a_scheduler_that_does_not_answer_is_named(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        assert redraft("transcribe", "a.wav", "-o", tmp_path, "--verbatim", "--scheduler", address) == 1
    assert f"No Dask scheduler answers at {address}" in capsys.readouterr().err
