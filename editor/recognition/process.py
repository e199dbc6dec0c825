"""The near end of the recogniser's process.

A process of its own can be stopped at once, leaves the typist's interpreter alone, gives its memory back, and may
crash without harm. `serving.py` is the far end.
"""

from __future__ import annotations

import json
from collections.abc import Callable, Iterator
from queue import Empty, SimpleQueue
from typing import Any

from editor.child import Child
from lattice.base.errors import RedraftError

_HEARTBEAT_SECONDS = 0.1


class Stopped(RedraftError):
    """The process has died."""


class RecogniserProcess(Child):
    def __init__(self) -> None:
        self._answers: SimpleQueue[str | None] = SimpleQueue()
        # NumPy's small products gain nothing from threads, which would spin beside the models' own.
        variables = {"HF_HUB_OFFLINE": "1", "OPENBLAS_NUM_THREADS": "1"}
        super().__init__("editor.recognition.serving", "The recogniser", self._answers.put, **variables)

    def ask(self, task: str, heartbeat: Callable[[], None], **arguments: object) -> Iterator[Any]:
        """What the task sends. `heartbeat` is called several times a second, and may raise.

        Both ways go as JSON, so that neither process has to import the other's classes.
        """
        self.send(json.dumps([task, arguments]))
        while True:
            heartbeat()
            try:
                answer = self._answers.get(timeout=_HEARTBEAT_SECONDS)
            except Empty:
                continue
            if answer is None:
                self._answers.put(None)
                raise Stopped("The recogniser stopped unexpectedly. Memory may have run out.")
            kind, content = json.loads(answer)
            if kind == "error":
                raise RedraftError(content)
            if kind == "end":
                return
            yield content
