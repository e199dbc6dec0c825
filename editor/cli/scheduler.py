"""The option that says where an archive's work runs."""

from typing import TYPE_CHECKING, Annotated

from typer import Option

from editor.cli.terminal import complain

if TYPE_CHECKING:
    from editor.archive.cluster import ClusterExecutor

Scheduler = Annotated[str | None, Option(metavar="ADDRESS", help="A Dask scheduler. Default: this machine's cores.")]


def cluster_at(scheduler: str | None) -> "ClusterExecutor | None":
    from editor.archive.cluster import ClusterExecutor

    return ClusterExecutor(scheduler, complain) if scheduler else None
