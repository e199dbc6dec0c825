"""The table of commands, with their options and help."""

from enum import StrEnum
from typing import Annotated

from typer import Argument, Option, Typer

from editor.cli import (
    adapt,
    counts,
    doctor,
    evaluate,
    export,
    harvest,
    installing,
    jobs,
    profiles,
    rescue,
    turns,
    watch,
)
from editor.cli.editing import open_editor
from editor.cli.wildcards import with_wildcards

app = Typer(
    help="Correct speech-recognition drafts. `redraft [JOB | SOURCE]` opens the editor, and `redraft --version` "
    "(-V) names this release.",
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


class Demo(StrEnum):
    PARLIAMENT = "parliament"
    MEDICAL = "medical"


def demo(name: Annotated[Demo, Argument()] = Demo.PARLIAMENT) -> None:
    """Try the editor on a short recording with a synthetic voice."""
    open_editor([], name.value)


def desktop(remove: Annotated[bool, Option("--remove", help="Take them away again.")] = False) -> None:
    """Give this Redraft a menu entry, an icon and the .redraft file type."""
    installing.change_desktop(remove=remove)


app.command("demo")(demo)
app.command("import")(with_wildcards(jobs.import_source))
app.command("transcribe")(with_wildcards(jobs.transcribe))
app.command("watch")(with_wildcards(watch.watch))
app.command("adapt")(with_wildcards(adapt.adapt))
app.command("export")(with_wildcards(export.export))
app.command("split")(with_wildcards(turns.split))
app.command("join")(with_wildcards(turns.join))
app.command("members")(with_wildcards(turns.members))
app.command("counts")(with_wildcards(counts.counts))
app.command("rescue")(with_wildcards(rescue.rescue))
app.command("evaluate")(with_wildcards(evaluate.evaluate))
app.command("train")(with_wildcards(profiles.train))
app.command("draft")(with_wildcards(profiles.draft))
app.command("harvest")(with_wildcards(harvest.harvest))
app.command("doctor")(doctor.doctor)
app.command("desktop")(desktop)
app.command("uninstall")(installing.uninstall)
