"""The command that exports a job. Heavy modules load inside it, so that help is quick."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from editor.cli.terminal import complain, say

_FORMATS = "txt, md, html, docx, odt, pdf, srt, vtt, ctm, json, kaldi-text, akn, cda or fhir. Default: by extension."


def export(
    job: Annotated[Path, Argument(help="The job. It may be open in the editor.")],
    output: Annotated[Path, Option("--output", "-o", metavar="FILE", help="The file to write.")],
    format_name: Annotated[str | None, Option("--format", metavar="FORMAT", help=_FORMATS)] = None,
    template: Annotated[
        Path | None, Option(metavar="FILE", help="A Word letterhead with {{ body }} and other placeholders.")
    ] = None,
    timestamps: Annotated[bool, Option("--timestamps", help="Start each paragraph with its time.")] = False,
    no_speakers: Annotated[bool, Option("--no-speakers", help="Leave out the speakers' names.")] = False,
    track_changes: Annotated[
        bool, Option("--track-changes", help="In a Word document, show the changes since the first draft.")
    ] = False,
    since_review: Annotated[
        bool, Option("--since-review", help="Track only the changes since the job was last sent for review.")
    ] = False,
) -> None:
    """Write a job's text as a document."""
    from editor.exporters import formats
    from editor.exporters.tracking import SINCE_DRAFT, SINCE_REVIEW
    from editor.exporters.transcript import Options
    from editor.office.rules import share_folders_of

    share_folders_of(job)
    since = SINCE_REVIEW if since_review else SINCE_DRAFT if track_changes else ""
    caveat = formats.export(job, output, format_name, Options(template, timestamps, not no_speakers, since))
    say(f"Wrote {output}")
    if caveat:
        complain(caveat)
