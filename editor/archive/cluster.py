"""Runs tasks on a Dask cluster. Its workers need Redraft, and must see the files at the same paths."""

from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from typing import Any

from editor.archive.executor import Result, Task, Work, attempt
from lattice.base.errors import RedraftError
from lattice.base.progress import no_progress

_CONNECT_SECONDS = 10
_HEARTBEAT_SECONDS = 0.5
_TASKS_PER_THREAD = 2
"""Enough to keep workers busy, without results piling up in their memory."""


class ClusterExecutor:
    def __init__(self, address: str, warn: Callable[[str], None]) -> None:
        try:
            import distributed
        except ImportError as error:
            raise RedraftError("--scheduler needs Dask. Install Redraft with its extra: redraft[dask].") from error
        self._dask: Any = distributed
        self._address = address
        self._warn = warn

    def run(
        self, work: Work[Task, Result], tasks: Sequence[Task], report: Callable[[float], None]
    ) -> Generator[tuple[Task, Result | RedraftError], None, None]:
        if not tasks:
            return
        with self._connected() as client:
            yield from self._run(client, work, tasks, report)

    def threads(self) -> int:
        """How many tasks it can run at once just now."""
        with self._connected() as client:
            return int(sum(client.nthreads().values()))

    @contextmanager
    def _connected(self) -> Iterator[Any]:
        try:
            client = self._dask.Client(self._address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise RedraftError(f"No Dask scheduler answers at {self._address}.") from error
        try:
            yield client
        except (OSError, CancelledError, self._dask.client.ClosedClientError) as error:
            raise RedraftError(
                f"The Dask scheduler at {self._address} was lost. Run the command again to go on from here."
            ) from error
        finally:
            client.close()

    def _run(
        self, client: Any, work: Work[Task, Result], tasks: Sequence[Task], report: Callable[[float], None]
    ) -> Generator[tuple[Task, Result | RedraftError], None, None]:
        waiting = list(reversed(tasks))
        running: dict[Any, Task] = {}
        had_workers = True
        while waiting or running:
            if client.status != "running":
                raise ConnectionError
            threads = sum(client.nthreads().values())
            if had_workers and not threads:
                self._warn(f"The cluster at {self._address} has no workers. Waiting for one.")
            had_workers = threads > 0
            while waiting and len(running) < _TASKS_PER_THREAD * max(threads, 1):
                task = waiting.pop()
                running[client.submit(attempt, work, task, no_progress, pure=False)] = task
            report(1 - (len(waiting) + len(running)) / len(tasks))
            with suppress(TimeoutError), client.as_current():
                self._dask.wait(list(running), _HEARTBEAT_SECONDS, return_when="FIRST_COMPLETED")
            for future in [future for future in running if future.done()]:
                task = running.pop(future)
                yield task, self._outcome(future, task)

    def _outcome(self, future: Any, task: object) -> Any:
        try:
            return future.result()
        except self._dask.KilledWorker:
            return RedraftError(f"Work on {task} stopped unexpectedly on several workers: memory may have run out.")
        except (ImportError, AttributeError) as error:
            raise RedraftError(f"The workers at {self._address} need this release of Redraft: {error}") from error
