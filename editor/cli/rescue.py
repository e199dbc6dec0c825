"""The command that rescues a damaged job. Heavy modules load inside it, so that help is quick."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from editor.cli.terminal import complain, say


def rescue(
    job: Annotated[Path, Argument(help="The damaged, deleted or rolled-back job. It is left as it is.")],
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="JOB", help="The job to create. Default: NAME (rescued).")
    ] = None,
    use_backup: Annotated[
        bool, Option("--use-backup", help="Confirm that the backup which was described to you is of this job.")
    ] = False,
) -> None:
    """Make a new job from a damaged one and its backups, and say what was lost."""
    from editor.store import rescue

    rescued = rescue.rescue(job, output, use_backup=use_backup)
    say(f"Wrote {rescued.path}" + ("" if rescued.losses else ". Nothing was lost."))
    for loss in rescued.losses:
        complain(loss)
