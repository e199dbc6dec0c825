"""Runs tasks on this machine, one process for each core."""

from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from functools import partial

from editor.archive.executor import Result, Task, Work, attempt
from lattice.base.cores import lower_priority, usable_cores
from lattice.base.errors import RedraftError
from lattice.base.pool import Report, WorkerDied, run_in_workers


class LocalExecutor:
    def __init__(self, cores: int | None = None, *, niceness: int = 0) -> None:
        """With one core and no niceness, the work stays in this process, where it may start workers of its own."""
        self._cores, self._niceness = cores or usable_cores(), niceness

    def run(
        self, work: Work[Task, Result], tasks: Sequence[Task], report: Callable[[float], None]
    ) -> Generator[tuple[Task, Result | RedraftError], None, None]:
        if min(self._cores, len(tasks)) == 1 and not self._niceness:
            for done, task in enumerate(tasks):
                yield task, attempt(work, task, partial(_report_part, report, done, len(tasks)))
            return
        start = partial(_start, work, self._niceness)
        with closing(run_in_workers(tasks, start, self._cores, lambda done: report(done / len(tasks)))) as outcomes:
            for task, outcome in outcomes:
                if isinstance(outcome, WorkerDied):
                    yield task, RedraftError(f"Work on {task} stopped unexpectedly: memory may have run out.")
                else:
                    yield task, outcome


def _report_part(report: Callable[[float], None], done: int, total: int, activity: str, share: float) -> None:
    report((done + share) / total)


def _start(
    work: Work[Task, Result], niceness: int, _number: int, report: Report
) -> Callable[[Task], Result | RedraftError]:
    lower_priority(niceness)
    return lambda task: attempt(work, task, lambda _, share: report(share))
