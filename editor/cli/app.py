"""The `redraft` command."""

import io
import sys
from collections.abc import Sequence
from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Argument, Typer

from editor.cli import adapt, evaluate, export, harvest, jobs, profiles, rescue
from editor.cli.terminal import complain
from editor.store.errors import Damaged
from lattice.base.errors import RedraftError

app = Typer(
    help="Correct speech-recognition drafts. `redraft [JOB | SOURCE]` opens the editor.",
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


class Demo(StrEnum):
    PARLIAMENT = "parliament"
    MEDICAL = "medical"


@app.command(hidden=True)
def edit(path: Annotated[Path | None, Argument()] = None) -> None:
    """Open the editor."""
    from editor.ui.shell.launch import launch

    launch(path=path)


@app.command()
def demo(name: Annotated[Demo, Argument()] = Demo.PARLIAMENT) -> None:
    """Try the editor on a short recording with a synthetic voice."""
    from editor.ui.shell.launch import launch

    launch(demo=name.value)


app.command("import")(jobs.import_source)
app.command("transcribe")(jobs.transcribe)
app.command("adapt")(adapt.adapt)
app.command("export")(export.export)
app.command("rescue")(rescue.rescue)
app.command("evaluate")(evaluate.evaluate)
app.command("train")(profiles.train)
app.command("draft")(profiles.draft)
app.command("harvest")(harvest.harvest)


def main(arguments: Sequence[str] | None = None) -> None:
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    commands = {command.name for command in app.registered_commands} | {"demo", "-h", "--help"}
    if not arguments or arguments[0] not in commands:
        arguments.insert(0, "edit")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        app(arguments, prog_name="redraft")
    except RedraftError as error:
        complain(f"{error} `redraft rescue JOB` saves what it can." if isinstance(error, Damaged) else str(error))
        sys.exit(1)
