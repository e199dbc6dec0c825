"""Passes messages to and from one of our modules, run as a process of its own."""

from __future__ import annotations

import os
import pickle
import signal
import subprocess
import threading
from collections.abc import Callable
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import IO, Any

from lattice.base.child import pipe_from_parent, start_python
from lattice.base.errors import RedraftError

_ANSWER_SECONDS = 30.0


def start_module(module: str, role: str, **variables: str) -> subprocess.Popen[bytes]:
    """`role` names it in a message, as in "The recogniser"."""
    try:
        return start_python(module, variables=variables, output=subprocess.PIPE)
    except OSError as error:
        raise RedraftError(f"{role} could not be started: {error.strerror}.") from error


class Child:
    """`hear` is called on a thread of its own with each message, and with None once the process has ended."""

    def __init__(self, module: str, role: str, hear: Callable[[Any], None], **variables: str) -> None:
        self._process = start_module(module, role, **variables)
        self._sending = threading.Lock()
        self._reader = threading.Thread(target=_relay, args=(self._process.stdout, hear), name=module, daemon=True)
        self._reader.start()

    @property
    def id(self) -> int:
        return self._process.pid

    @property
    def running(self) -> bool:
        return self._reader.is_alive() and self._process.poll() is None

    def send(self, message: object) -> None:
        with self._sending:
            _send(self._process.stdin, message)

    def close(self, patience_seconds: float = 0.0) -> None:
        """`patience_seconds` is for one that was told to end."""
        self._reader.join(patience_seconds)
        self._process.kill()
        assert self._process.stdin and self._process.stdout
        with self._sending, suppress(OSError):
            self._process.stdin.close()
        self._process.wait()
        self._reader.join()
        self._process.stdout.close()


def ask_once(module: str, role: str, question: object) -> Any:
    """The answer of a new process. One that is an error is raised."""
    answers: SimpleQueue[Any] = SimpleQueue()
    child = Child(module, role, answers.put)
    try:
        child.send(question)
        answer = answers.get(timeout=_ANSWER_SECONDS)
    except Empty:
        answer = None
    finally:
        child.close()
    if answer is None:
        raise RedraftError(f"{role} did not answer.")
    if isinstance(answer, RedraftError):
        raise answer
    return answer


class Parent:
    """The other end. The process ends with its parent, even while a library holds up its main thread."""

    def __init__(self) -> None:
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is the parent's to handle.
        self.messages: SimpleQueue[Any] = SimpleQueue()
        self._pipe = os.fdopen(os.dup(1), "wb")
        os.dup2(2, 1)  # What a library prints must not get between the messages.
        incoming = os.fdopen(pipe_from_parent(), "rb")
        threading.Thread(target=_relay, args=(incoming, self._hear), daemon=True).start()

    def send(self, message: object) -> None:
        _send(self._pipe, message)

    def _hear(self, message: object) -> None:
        if message is None:
            os._exit(0)
        self.messages.put(message)


def _send(pipe: IO[bytes] | None, message: object) -> None:
    """If the other process is gone, whoever reads from it finds out."""
    assert pipe
    with suppress(OSError, ValueError):
        pipe.write(pickle.dumps(message))
        pipe.flush()


def _relay(pipe: IO[bytes], hear: Callable[[Any], None]) -> None:
    try:
        with suppress(EOFError, OSError, pickle.UnpicklingError):
            while True:
                hear(pickle.load(pipe))
    finally:
        hear(None)
