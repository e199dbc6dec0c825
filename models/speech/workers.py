"""Runs the recogniser on every core.

Processes, because PocketSphinx holds the interpreter lock; spawned, because forking a program with a window
is unsafe. The standard pools do not fit: one cannot stop a busy worker, the other hangs if a worker dies.
"""

from __future__ import annotations

import multiprocessing
import os
import signal
import tempfile
from collections.abc import Callable, Generator, Iterable
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from pathlib import Path

from lattice.errors import RedraftError
from models.speech.pauses import Stretch
from models.speech.sphinx import Recognition, SphinxRecogniser, check_model

_HEARTBEAT_SECONDS = 0.1


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def recognise_all(
    stretches: Iterable[Stretch], model: Path | None, heartbeat: Callable[[], None]
) -> Generator[tuple[Stretch, Recognition], None, None]:
    """Results as they finish, in any order. Stretches are drawn only as workers fall free.

    `heartbeat` is called several times a second. If it raises, or the generator is closed, the workers are
    stopped at once.
    """
    if model is not None:
        check_model(model)
    waiting = iter(stretches)
    workers: list[_Worker] = []
    with tempfile.TemporaryDirectory(prefix="redraft-") as scratch:
        try:
            while len(workers) < usable_cores() and (stretch := next(waiting, None)):
                workers.append(_Worker(model, Path(scratch) / f"{len(workers)}.lat", stretch))
            while busy := [worker for worker in workers if worker.stretch]:
                heartbeat()
                ready = wait([worker.connection for worker in busy], _HEARTBEAT_SECONDS)
                for worker in busy:
                    if worker.connection in ready and (result := worker.collect()):
                        worker.assign(next(waiting, None))
                        yield result
        finally:
            for worker in workers:
                worker.stop()


class _Worker:
    def __init__(self, model: Path | None, scratch_file: Path, first_stretch: Stretch) -> None:
        context = multiprocessing.get_context("spawn")
        self.connection, far_end = context.Pipe()
        self.stretch: Stretch | None = first_stretch
        self._model = model
        self._process = context.Process(target=_serve, args=(far_end, model, scratch_file), daemon=True)
        self._process.start()
        far_end.close()

    def assign(self, stretch: Stretch | None) -> None:
        self.stretch = stretch
        if stretch:
            with suppress(OSError):  # `collect` reports a worker that has died.
                self.connection.send(stretch.samples)

    def collect(self) -> tuple[Stretch, Recognition] | None:
        """The finished work, or None if the worker has only now loaded its model and can begin."""
        try:
            message: Recognition | RedraftError | None = self.connection.recv()
        except (EOFError, OSError):
            cause = f"the model {self._model} may be damaged" if self._model else "memory may have run out"
            raise RedraftError(f"The recogniser stopped unexpectedly: {cause}.") from None
        if isinstance(message, RedraftError):
            raise message
        if message is None or self.stretch is None:
            self.assign(self.stretch)
            return None
        return self.stretch, message

    def stop(self) -> None:
        self._process.kill()
        self._process.join()
        self.connection.close()


def _serve(connection: Connection, model: Path | None, scratch_file: Path) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is the parent's to handle.
    with suppress(EOFError, ConnectionError):  # The parent has gone.
        try:
            recogniser = SphinxRecogniser(model, scratch_file)
            connection.send(None)
            while True:
                connection.send(recogniser.recognise(connection.recv()))
        except RedraftError as error:
            connection.send(error)
