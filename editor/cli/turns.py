"""The commands for a sitting's turns. Heavy modules load inside them, so that help is quick."""

import inspect
import io
import tempfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing, contextmanager, redirect_stdout
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from editor.cli.encoding import Encoding
from editor.cli.jobs import import_source
from editor.cli.terminal import complain, progress_bar, say
from lattice.base.errors import RedraftError, warning_to


def _with_import_options(command: Callable[..., None]) -> Callable[..., None]:
    """Its `**` arguments become the options of `import` that it does not name itself."""
    own = inspect.signature(command)
    named = [one for one in own.parameters.values() if one.kind != one.VAR_KEYWORD]
    others = [one for name, one in inspect.signature(import_source).parameters.items() if name not in own.parameters]
    command.__signature__ = own.replace(parameters=[*named, *others])  # type: ignore[attr-defined]
    return command


@_with_import_options
def split(
    source: Annotated[Path, Argument(help="A job, or anything that `redraft import` takes.")],
    output: Annotated[
        Path | None,
        Option("--output", "-o", metavar="DIR", help="The sitting's folder. Default: NAME turns, beside it."),
    ] = None,
    minutes: Annotated[float, Option(metavar="N", help="How long a turn should be.")] = 10,
    overlap: Annotated[float, Option(metavar="SECONDS", help="The sound before and after each turn.")] = 10,
    members: Annotated[Path | None, Option(metavar="CSV", help="The members, for the roster and glossary.")] = None,
    **importing: Any,
) -> None:
    """Split a sitting into jobs, at pauses near every N minutes."""
    from editor.assist.sitting.folder import default_folder
    from editor.office.members import keep_members, read_members
    from editor.office.turns.split import check_plan, split_sitting
    from editor.settings import load_settings
    from editor.sharing import treat_as_shared
    from editor.store.store import Store
    from editor.workspace import work_folder

    treat_as_shared(work_folder(load_settings()[0]))  # A recording there is marked as needing no job.
    folder = output or default_folder(source)
    check_plan(folder, minutes, overlap)
    with warning_to(complain) as warnings:
        listed = read_members(members, importing["encoding"], warnings) if members else []
    with _as_job(source, importing) as job, closing(Store(job)) as store:
        if store.warning:
            complain(f"Warning: {store.warning}")
        with progress_bar() as progress:
            made = split_sitting(store, folder, minutes, overlap, progress)
        if store.read_only:
            complain(f"Warning: {job} could not be marked as split, since {store.refusal}")
        else:
            store.set_facts(made.facts_for(job))
    if members:
        keep_members(listed, members, folder)
    for path, turn in zip(made.jobs, made.turns, strict=True):
        say(f"Wrote {path} ({turn.times()})")
    for warning in made.warnings:
        complain(f"Warning: {warning}")


def join(
    turns: Annotated[list[Path], Argument(help="The sitting's folder, its turns, or the job that was split.")],
    output: Annotated[
        Path, Option("--output", "-o", metavar="FILE", help="A new job, or any export by its extension.")
    ],
    anyway: Annotated[
        bool, Option("--anyway", help="Join despite missing, unfinished or doubled turns, with a query at each.")
    ] = False,
    format_name: Annotated[str | None, Option("--format", metavar="FORMAT", help="As for `redraft export`.")] = None,
    template: Annotated[Path | None, Option(metavar="FILE", help="For an export: a Word letterhead.")] = None,
    timestamps: Annotated[bool, Option("--timestamps", help="For an export: each paragraph's time.")] = False,
    no_speakers: Annotated[bool, Option("--no-speakers", help="For an export: no speakers' names.")] = False,
) -> None:
    """Join a sitting's finished turns into one job or document."""
    from editor.exporters.transcript import Options
    from editor.office.turns.gathering import gather
    from editor.office.turns.join import join_turns

    options = Options(template, timestamps, speakers=not no_speakers)
    with progress_bar() as progress:
        found = gather(turns, progress)
        joined = join_turns(found, output, anyway=anyway, format_name=format_name, options=options, progress=progress)
    say(f"Wrote {output} ({sum(bool(slot.copies) for slot in found.slots)} of {len(found.slots)} turns)")
    for remark in joined.remarks:
        complain(remark)


def members(
    table: Annotated[Path, Argument(metavar="CSV", help="The members: names, and any titles, seats and parties.")],
    sitting: Annotated[Path, Argument(help="The sitting's folder, one of its turns, or the job that is to be split.")],
    encoding: Encoding = None,
) -> None:
    """Give all the turns of a sitting one roster and glossary."""
    from editor.office.members import keep_members, read_members, sitting_folder

    folder = sitting_folder(sitting)
    with warning_to(complain) as warnings:
        listed = read_members(table, encoding, warnings)
    keep_members(listed, table, folder)
    say(f"Wrote {len(listed)} member{'s' * (len(listed) > 1)} to {folder}, beginning with {listed[0].name}")


@contextmanager
def _as_job(source: Path, importing: Mapping[str, Any]) -> Iterator[Path]:
    """Anything else is imported into a job that lasts only until it is split."""
    from editor.folders import cache_folder
    from editor.store.schema import SUFFIX, is_job

    if is_job(source) or source.suffix == SUFFIX:
        if given := [name for name, value in importing.items() if value not in (None, False) and name != "encoding"]:
            flag = given[0].removesuffix("_name").replace("_", "-")
            raise RedraftError(f"{source} is a job already, so --{flag} does not apply.")
        yield source
        return
    with tempfile.TemporaryDirectory(dir=cache_folder()) as scratch:
        job = Path(scratch, f"{source.resolve().name if source.is_dir() else source.stem}{SUFFIX}")
        with redirect_stdout(io.StringIO()) as report:
            import_source(source, job, **importing)
        for finding in report.getvalue().splitlines()[:-1]:  # The last line names that job.
            say(finding)
        yield job
