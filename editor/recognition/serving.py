"""The far end of the recogniser's process. It ends when its parent does."""

from __future__ import annotations

import json
from functools import partial
from importlib import import_module

from editor.child import Parent
from lattice.base.errors import RedraftError

_TASKS = {"recognise": "transcribing", "find_voices": "transcribing", "prepare": "answering", "answer": "answering"}
"""Each task's module. A task is given a function through which it sends its results, and then its arguments."""


def _serve() -> None:
    parent = Parent()

    def say(kind: str, content: object) -> None:
        parent.send(json.dumps([kind, content]))

    while True:
        name, arguments = json.loads(parent.messages.get())
        try:
            task = getattr(import_module(f"editor.recognition.{_TASKS[name]}"), name)
            task(partial(say, "part"), **arguments)
            say("end", None)
        except RedraftError as error:
            say("error", str(error))
        except ImportError as error:
            say("error", f"The recogniser cannot be loaded ({error}). Install Redraft again.")
        except Exception as error:  # Nobody sees this process's traceback.
            say("error", f"The recogniser failed ({type(error).__name__}: {str(error)[:200]}).")


if __name__ == "__main__":
    _serve()
