"""The queue with 500 and with 5,000 jobs, and typing while it reads and searches them.

    xvfb-run python -m tests.benchmarks.queue [FOLDER]

The jobs are simulated letters of 150 words in ten subfolders, each with a recording beside it. A FOLDER keeps them for
the next run. *Listed* is from making the window to its painted rows. The two sizes take turns, so that other load falls
on both. The exit status is 1 if listing takes more than twice as long, or if the queue's work slows typing.
"""

import os
import random
import sys
import tempfile
import time
from itertools import product
from pathlib import Path
from statistics import median
from unittest.mock import patch

import numpy as np
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from editor.document.routing import PRIORITIES
from editor.document.stages import Stage
from editor.folders import cache_folder
from editor.office.intake.marks import mark_handled
from editor.office.queue import survey
from editor.office.queue.listing import Query, listed
from editor.settings import Settings
from editor.ui.shell.launch import prepare
from editor.ui.shell.window import Window
from tests.benchmarks.window import idle
from tests.support.queues import letter

SIZES, ROUNDS, TYPED_WORDS = (500, 5000), 7, 10
MOST_TIMES = 2.0
WORDS = "the patient was seen in clinic today with chest pain and will continue metformin twice daily until review"


@patch("os.fsync", int)
@patch("editor.files._remove_abandoned", str)
def build(folder: Path, count: int) -> None:
    chance = random.Random(count)
    for number in range(count):
        if not (job := folder / f"author {number % 10}" / f"letter {number}.redraft").exists():
            text = " ".join(chance.choices(WORDS.split(), k=150))
            stages = [(Stage.FINISHED, "ann")] * (chance.random() < 0.8)
            routing = {"priority": chance.choice(PRIORITIES), "due": time.time() + chance.uniform(-9e3, 9e4)}
            letter(job, text, seconds=70, stages=stages, author=job.parent.name, patient=f"Patient {number}", **routing)
            job.with_suffix(".wav").write_bytes(b"%d" % number)
            mark_handled(job.with_suffix(".wav"))


def use(root: Path, count: int) -> Path:
    os.environ["REDRAFT_HOME"] = str(root / f"home {count}")
    Settings(work_folder=str(root / str(count))).save()
    return root / str(count)


def timed(work) -> tuple[float, float]:
    """Milliseconds by the clock and of the processor."""
    clock, processor = time.perf_counter(), time.process_time()
    work()
    return 1000 * (time.perf_counter() - clock), 1000 * (time.process_time() - processor)


def until(condition) -> None:
    while not condition():
        idle(1)


def listing(folder: Path) -> dict[str, tuple[float, float]]:
    def show() -> None:
        windows.append(window := Window())
        window.show()
        until(lambda: window.start.table.rows.entries)
        window.start.table.viewport().repaint()

    windows, watch = [], survey.Survey(folder)
    times = {"Listed": timed(show)}
    windows[0].close()
    windows[0].deleteLater()
    times["Its query alone"] = timed(lambda: listed(Query(), "ann", 61))
    times["Sorted by patient"] = timed(lambda: listed(Query(order="Patient or sitting"), "ann", 61))
    times["A search through all text"] = timed(lambda: listed(Query(search="warfarin"), "ann", 61))
    times["A full re-check"] = timed(watch.look)
    usual, survey._COARSEST_TIME_SECONDS = survey._COARSEST_TIME_SECONDS, -1  # As if those seconds had passed.
    times["A re-check of quiet folders"] = timed(watch.look)
    survey._COARSEST_TIME_SECONDS = usual
    return times


def unqueued_seconds() -> float:
    """The clock, less this thread's waits for a core where Linux tells them. Waits for Python's lock count."""
    statistics = Path("/proc/thread-self/schedstat")
    return time.perf_counter() - (int(statistics.read_text().split()[1]) / 1e9 if statistics.exists() else 0)


def typing(root: Path) -> dict[str, list[float]]:
    """Each key to the end of its painting. The queue's work is begun again as it ends."""
    use(root, SIZES[-1])
    typed = WORDS.split()[:TYPED_WORDS]

    def rescan() -> None:
        if not queue.watch.worker.busy:
            queue.watch._survey = None
            queue.watch.look()

    def reread() -> None:
        if not queue.watch.worker.busy:
            (cache_folder() / "queue.sqlite").unlink()
            rescan()

    def search() -> None:
        def again(progress) -> None:
            while True:
                listed(Query(search="warfarin"), "ann", 61, progress)
                progress("", 0)

        if not queue.page.worker.busy:
            queue.page.worker.request("searching", again, print)

    window, times = Window(), {}
    queue = window.queue
    window.show()
    with tempfile.TemporaryDirectory() as scratch:
        window.open_path(letter(Path(scratch) / "open.redraft", " ".join([WORDS] * 10), seconds=70))
        until(lambda: window.page and not queue.busy)
        idle(2000)
        loads = [("At rest", int), ("Re-checking", rescan), ("Searching", search)]
        # They take turns word by word. Reading anew empties the index, so it comes last.
        turns = [*product(typed, loads), *product(typed, [("Reading anew", reread)])]
        for word, (name, load) in turns:
            for key in f"{word} ":
                load()
                idle(100 if key != word[0] else 600)
                began = unqueued_seconds()
                QTest.keyClick(window.page.view, key)
                QApplication.sendPostedEvents()
                times.setdefault(name, []).append(1000 * (unqueued_seconds() - began))
            queue.page.worker.cancel("searching")
            if load is rescan:
                queue.watch.worker.cancel("look")
        window.close()
    return times


def measure(root: Path) -> bool:
    prepare(QApplication.instance() or QApplication([]))
    for count in SIZES:
        build(folder := use(root, count), count)
        (cache_folder() / "queue.sqlite").unlink(missing_ok=True)
        print(f"First sight of {count:,} jobs: {timed(survey.Survey(folder).look)[1] / 1000:.1f} s of the processor")
    rounds = [[listing(use(root, count)) for count in SIZES] for _ in range(ROUNDS)]
    print(f"{'Median ms':30}{'by the clock':>24}{'of the processor':>26}")
    ratios = {}
    for name in rounds[0][0]:
        few, many = (np.median([one[size][name] for one in rounds], axis=0) for size in (0, 1))
        ratios[name] = many[0] / few[0]
        print(f"{name:30}" + "  ".join(f"{a:8.1f}{b:8.1f}{b / a:7.2f}x" for a, b in zip(few, many, strict=True)))
    keys = typing(root)
    for name, times in keys.items():
        print(f"A key, {name.lower():23}median {median(times):.1f} ms, worst {max(times):.1f} ms")
    return ratios["Listed"] <= MOST_TIMES and max(map(median, keys.values())) <= MOST_TIMES * median(keys["At rest"])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        sys.exit(not measure(Path(sys.argv[1] if sys.argv[1:] else temporary).resolve()))
