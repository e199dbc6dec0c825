"""Runs the recogniser on every core. In processes, because PocketSphinx holds the interpreter lock."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import TypeVar

from lattice.base.cores import usable_cores
from lattice.base.errors import RedraftError
from lattice.base.pool import Report, WorkerDied, run_in_workers
from models.speech.pauses import Stretch
from models.speech.sphinx.paths import scratch_folder
from models.speech.sphinx.recogniser import Recognition, SphinxRecogniser, check_model

Task = TypeVar("Task")
Result = TypeVar("Result")


def recognise_all(
    stretches: Iterable[Stretch], model: Path | None, heartbeat: Callable[[], None]
) -> Generator[tuple[Stretch, Recognition], None, None]:
    """Results as they finish, as from `run_all`."""
    if model is not None:
        check_model(model)
    yield from run_all(stretches, partial(_recogniser, model), model, heartbeat)


def run_all(
    tasks: Iterable[Task],
    start: Callable[[Path], Callable[[Task], Result]],
    model: Path | None,
    heartbeat: Callable[[], None],
) -> Generator[tuple[Task, Result], None, None]:
    """Results as they finish, in any order. Tasks are drawn only as workers fall free.

    Each worker calls `start` once, with an unused path in a private folder, for the function that does a task.
    `model` is named if a worker dies. `heartbeat` is called several times a second. If it raises, or the
    generator is closed, the workers are stopped at once.
    """
    with scratch_folder() as scratch:
        results = run_in_workers(tasks, partial(_start, start, scratch), usable_cores(), lambda _: heartbeat())
        with closing(results):
            for task, result in results:
                if isinstance(result, WorkerDied):
                    cause = f"the model {model} may be damaged" if model else "memory may have run out"
                    raise RedraftError(f"The recogniser stopped unexpectedly: {cause}.")
                yield task, result


def _start(
    start: Callable[[Path], Callable[[Task], Result]], scratch: Path, number: int, _report: Report
) -> Callable[[Task], Result]:
    return start(scratch / str(number))


def _recogniser(model: Path | None, scratch_file: Path) -> Callable[[Stretch], Recognition]:
    recogniser = SphinxRecogniser(model, scratch_file)
    return lambda stretch: recogniser.recognise(stretch.samples)
