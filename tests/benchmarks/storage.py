"""How long a job takes to open, edit and close, also on a slow disk, and what damage at seeded places costs.

python -m tests.benchmarks.storage ../shared/data/kaldi/english-chain
"""

import os
import random
import shutil
import sys
import tempfile
import time
from collections import Counter
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from unittest import mock

import numpy as np

from editor import RedraftError
from editor.importers.kaldi.source import read_kaldi_source
from editor.job.creating import create_job
from editor.store.errors import Damaged
from editor.store.rescue import rescue
from editor.store.store import Store
from tests.support.damage import PLACES, cut, edited_job, everything_in, flip_a_bit, zero_a_page

_SLOW_FLUSH_SECONDS = 0.3


def time_a_sitting(path: Path, label: str) -> None:
    began = time.perf_counter()
    store = Store(path, backed_up=True)
    opened, segments, waits = time.perf_counter() - began, store.document().segments, []
    for index in range(300):
        began = time.perf_counter()
        store.record("typing", "[[]]", {index: segments[index]})
        waits.append(1000 * (time.perf_counter() - began))
        time.sleep(0.01)
    began = time.perf_counter()
    store.close()
    closed, size = time.perf_counter() - began, path.stat().st_size / 1e6
    edit = f"an edit {np.median(waits):.2f} ms (p99 {np.percentile(waits, 99):.1f})"
    print(f"{label}, {size:.0f} MB: opening {1000 * opened:.0f} ms, {edit}, closing {1000 * closed:.0f} ms", flush=True)


def speed(decode: Path, folder: Path) -> None:
    source, flush = read_kaldi_source(decode), os.fsync
    for copies in (1, 5):
        segments = [replace(s, id=f"{copy} {s.id}") for copy in range(copies) for s in source.segments]
        create_job(folder / f"{copies}.redraft", replace(source, segments=segments), profile=None)
        time_a_sitting(folder / f"{copies}.redraft", f"{len(segments)} segments")
    with mock.patch("os.fsync", lambda descriptor: time.sleep(_SLOW_FLUSH_SECONDS) or flush(descriptor)):
        time_a_sitting(folder / "1.redraft", f"each flush {_SLOW_FLUSH_SECONDS} s slower")


def outcome(path: Path, whole: object) -> str:
    try:
        with closing(Store(path, read_only=True)):
            return "whole" if everything_in(path) == whole else "SILENT LOSS"
    except Damaged:
        pass
    except RedraftError:
        return "refused"
    try:
        rescued = rescue(path, use_backup=True)
    except RedraftError:
        return "refused"
    is_whole = everything_in(rescued.path) == whole
    rescued.path.unlink()
    return "whole" if is_whole else "loss told" if rescued.losses else "SILENT LOSS"


def damage(folder: Path) -> None:
    for crashed, backed_up in ((False, True), (True, True), (False, False), (True, False)):
        path = edited_job(folder / f"{crashed} {backed_up}.redraft", crashed=crashed)
        content, whole = path.read_bytes(), everything_in(path)
        if not backed_up:
            shutil.rmtree(folder / "home" / "data" / "backups")
        for harm in (flip_a_bit, zero_a_page, cut):
            outcomes = Counter()
            for chance in map(random.Random, range(PLACES)):
                path.write_bytes(harm(content, chance.randrange(len(content)), chance))
                outcomes[outcome(path, whole)] += 1
            print(f"{crashed=}, {backed_up=}, {harm.__name__}: {dict(outcomes)}", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["REDRAFT_HOME"] = str(Path(scratch) / "home")
        speed(Path(sys.argv[1]), Path(scratch))
        damage(Path(scratch))
