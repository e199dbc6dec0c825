"""The command that counts a job, or a work folder by typist. Heavy modules load inside it, so that help is quick."""

import sys
from datetime import date
from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from editor.cli.terminal import complain, progress_bar, say
from lattice.base.errors import RedraftError


class Period(StrEnum):
    DAY = "day"
    WEEK = "week"
    MONTH = "month"
    ALL = "all"


def counts(
    source: Annotated[
        Path | None, Argument(metavar="[JOB | FOLDER]", help="A job, or a folder of them. Default: the work folder.")
    ] = None,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="FILE", help="The CSV file to write. Default: print.")
    ] = None,
    period: Annotated[Period, Option(help="What each row sums. Weeks begin on Monday.")] = Period.MONTH,
    first: Annotated[str | None, Option("--from", metavar="DAY", help="The first day, as 2031-01-01.")] = None,
    last: Annotated[str | None, Option("--to", metavar="DAY", help="The last day, which is included.")] = None,
    by_job: Annotated[bool, Option("--by-job", help="Give each job rows of its own.")] = False,
    decimal_comma: Annotated[
        bool,
        Option("--decimal-comma", help="Write 1,50 and part cells by semicolons, as Excel does in some countries."),
    ] = False,
) -> None:
    """Count words, lines, characters, audio and editing time: of a job, or by typist and period as CSV."""
    from editor.office.counts.books import Books, read_books
    from editor.office.counts.earnings import read_earnings
    from editor.office.counts.sheet import Scope, job_in_words, sheet_of
    from editor.office.counts.spreadsheet import as_csv, write_csv
    from editor.settings import load_settings
    from editor.workspace import work_folder

    scope = Scope(period.value, _day(first, "--from"), _day(last, "--to"), by_job)
    if source and not source.is_dir():
        books = Books([read_earnings(source)], [], [])
        if not (output or decimal_comma) and scope == Scope():
            for label, value in job_in_words(books.jobs[0]):
                say(f"{label}: {value}")
            return
    else:
        with progress_bar() as progress:
            books = read_books(source or work_folder(load_settings()[0]), progress)
    sheet = sheet_of(books, scope)
    if output:
        write_csv(sheet, output, decimal_comma=decimal_comma)
        say(f"Wrote {output}")
    elif sys.stdout.isatty():
        say(as_csv(sheet, decimal_comma=decimal_comma).replace("\r\n", "\n").rstrip())
    else:
        sys.stdout.buffer.write(as_csv(sheet, decimal_comma=decimal_comma).encode("utf-8-sig", "replace"))
    for warning in sheet.warnings:
        complain(f"Not counted: {warning}")
    if books.unread:
        raise Exit(1)


def _day(text: str | None, flag: str) -> date | None:
    try:
        return None if text is None else date.fromisoformat(text)
    except ValueError:
        raise RedraftError(f"{text} is not a day. Write it as 2031-01-31 ({flag}).") from None
