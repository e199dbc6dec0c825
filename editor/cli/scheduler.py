"""The option that says where an archive's work runs."""

from typing import TYPE_CHECKING, Annotated

from typer import Option

from editor.cli.terminal import complain

if TYPE_CHECKING:
    from editor.archive.executor import Executor

Scheduler = Annotated[str | None, Option(metavar="ADDRESS", help="A Dask scheduler. Default: this machine's cores.")]


def chosen_executor(scheduler: str | None) -> "Executor":
    from editor.archive.cluster import ClusterExecutor
    from editor.archive.local import LocalExecutor

    return ClusterExecutor(scheduler, complain) if scheduler else LocalExecutor()
