"""The one way in which an archive's recordings are worked through, wherever the work runs."""

from collections.abc import Callable, Generator, Sequence
from typing import Protocol, TypeVar

from lattice.base.errors import RedraftError
from lattice.base.progress import Cancelled, Progress

Task = TypeVar("Task")
Result = TypeVar("Result")
Work = Callable[[Task, Progress], Result]
"""A module's own function, so that another process can find it. It may run twice on a task, if a worker is lost."""


class Executor(Protocol):
    def run(
        self, work: Work[Task, Result], tasks: Sequence[Task], report: Callable[[float], None]
    ) -> Generator[tuple[Task, Result | RedraftError], None, None]:
        """Each task with its result or its failure, as they finish. A task's `str` names it in messages.

        `report` is called often with the share done. If it raises, or the generator is closed, the work stops.
        """


def attempt(work: Work[Task, Result], task: Task, progress: Progress) -> Result | RedraftError:
    """Whatever one recording does, the rest of the archive must go on."""
    try:
        return work(task, progress)
    except Cancelled:
        raise
    except RedraftError as error:
        return error
    except Exception as error:
        # The message is left out, as it might quote a patient's document.
        return RedraftError(f"{task} could not be processed ({type(error).__name__}).")
