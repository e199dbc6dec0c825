"""Kills a process that is editing a job, and compares what is left with what it had been told was stored."""

import gc
import os
import random
import shutil
import signal
import time
import zlib
from contextlib import closing, suppress

from editor.job.editing import EditingJob
from editor.store.store import Store


def state_of(segments):
    return zlib.crc32(repr(list(segments)).encode()).to_bytes(4)


def _edit_for_ever(path, seed, pipe):
    """Reports each state before and after storing it. Closing and opening are among the moments to die in."""
    chance, record, replay = random.Random(seed), Store.record, Store.record_replay

    def reporting(write, states_at):
        def reported(store, *arguments, **options):
            os.write(pipe, b"?" + state_of(job.document.with_changes(arguments[states_at]).segments))
            write(store, *arguments, **options)
            os.write(pipe, b"!" + state_of(job.document.with_changes(arguments[states_at]).segments))

        return reported

    Store.record, Store.record_replay = reporting(record, 2), reporting(replay, 1)
    while True:
        with EditingJob.open(path) as job:
            os.write(pipe, b"!" + state_of(job.document.segments))
            for _ in range(chance.randint(1, 40)):
                segment, act = chance.choice(job.segment_ids), chance.random()
                if act < 0.25:
                    job.replay(backwards=act < 0.18)
                else:
                    count = len(job.words(segment))
                    start = chance.randint(0, min(count, 5))
                    words = [f"w{chance.randrange(10**6)}" for _ in range(chance.choice([1, 1, 3, 30]))]
                    job.correct(segment, start, count if count > 20 else min(start + 1, count), words)


def kill_while_editing(path, seed, within_seconds=0.15):
    """Returns how many edits were stored, whether one was under way, and the names of the files that lack some."""
    reading, writing = os.pipe()
    if (child := os.fork()) == 0:
        gc.freeze()  # The parent's garbage may wait, as it is freed, for threads that a fork does not copy.
        try:
            _edit_for_ever(path, seed, writing)
        finally:
            os._exit(1)
    os.close(writing)
    with os.fdopen(reading, "rb") as pipe:
        told = pipe.read(5)
        time.sleep(random.Random(seed).random() * within_seconds)
        with suppress(ProcessLookupError):
            os.kill(child, signal.SIGKILL)
        assert os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == -signal.SIGKILL, "the editor failed by itself"
        told += pipe.read()
    reports = [told[at : at + 5] for at in range(0, len(told), 5)]
    under_way = reports[-1].startswith(b"?")
    allowed = {report[1:] for report in reports[-1 - under_way :]}
    alone = path.parent / "alone" / "copy.redraft"
    alone.parent.mkdir(exist_ok=True)
    shutil.copy(path, alone)
    faulty = []
    for file in (alone, path):
        with closing(Store(file)) as store:
            if store.warning or state_of(store.document().segments) not in allowed:
                faulty.append(file.name)
    return sum(report.startswith(b"?") for report in reports) - under_way, under_way, faulty
