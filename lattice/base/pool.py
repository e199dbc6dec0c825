"""Works through tasks in worker processes that are watched by hand.

Of the standard pools, one cannot stop a busy worker and the other hangs if a worker dies. Workers are spawned, because
forking a program with a window is unsafe.
"""

from __future__ import annotations

import multiprocessing
import signal
from collections.abc import Callable, Generator, Iterable
from contextlib import suppress
from itertools import count
from multiprocessing.connection import Connection, wait
from typing import Any, TypeVar

from lattice.base.errors import RedraftError

Task = TypeVar("Task")
Result = TypeVar("Result")
Report = Callable[[float], None]
Start = Callable[[int, Report], Callable[[Task], Result]]
"""Called once in each worker, for the function that does a task. It is given the worker's number, and a function that
passes on the share of a task that is done."""

_HEARTBEAT_SECONDS = 0.1
_READY, _SHARE, _RESULT, _ERROR = range(4)


class WorkerDied:
    """Stands for the result of its task."""


def run_in_workers(
    tasks: Iterable[Task], start: Start[Task, Result], workers: int, report: Report
) -> Generator[tuple[Task, Result | WorkerDied], None, None]:
    """Results as they finish, in any order. Tasks are drawn only as workers fall free. A RedraftError ends it all.

    `report` is told several times a second how many tasks are done, parts included. If it raises, or the generator is
    closed, the workers are stopped at once.
    """
    waiting, numbers, done = iter(tasks), count(), 0
    busy: list[_Worker] = []
    try:
        while True:
            while len(busy) < workers and (task := next(waiting, None)) is not None:
                busy.append(_Worker(start, next(numbers), task))
            if not busy:
                return
            report(done + sum(worker.share for worker in busy))
            # On Windows, one that dies as it starts leaves its connection open.
            ready = wait([worker.connection for worker in busy], _HEARTBEAT_SECONDS)
            for worker in [one for one in busy if one.connection in ready or not one.process.is_alive()]:
                if finished := worker.collect():
                    done += 1
                    if not isinstance(finished[1], WorkerDied) and (task := next(waiting, None)) is not None:
                        worker.assign(task)
                    else:
                        busy.remove(worker)
                        worker.stop()
                    yield finished
    finally:
        for worker in busy:
            worker.stop()


class _Worker:
    def __init__(self, start: Start[Any, Any], number: int, first_task: object) -> None:
        """The task is sent once the worker is ready, since sending a large one would wait for that."""
        context = multiprocessing.get_context("spawn")
        self.connection, far_end = context.Pipe()
        self.process = context.Process(target=_serve, args=(far_end, start, number), daemon=True)
        self.process.start()
        far_end.close()
        self._task, self.share = first_task, 0.0

    def assign(self, task: object) -> None:
        self._task, self.share = task, 0.0
        with suppress(OSError):  # `collect` reports a worker that has died.
            self.connection.send(task)

    def collect(self) -> tuple[Any, Any] | None:
        """The task and its result, unless the worker had something else to tell."""
        try:
            if not self.connection.poll():
                raise EOFError
            kind, content = self.connection.recv()
        except (EOFError, OSError):
            return self._task, WorkerDied()
        if kind == _ERROR:
            raise content
        if kind == _READY:
            self.assign(self._task)
        elif kind == _SHARE:
            self.share = content
        return (self._task, content) if kind == _RESULT else None

    def stop(self) -> None:
        self.process.kill()
        self.process.join()
        self.connection.close()


def _serve(connection: Connection, start: Start[Any, Any], number: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is the parent's to handle.
    with suppress(EOFError, ConnectionError):  # The parent has gone.
        try:
            work = start(number, lambda share: connection.send((_SHARE, share)))
            connection.send((_READY, None))
            while True:
                connection.send((_RESULT, work(connection.recv())))
        except RedraftError as error:
            connection.send((_ERROR, error))
