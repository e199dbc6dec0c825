"""The command that exports a job. Heavy modules load inside it, so that help is quick."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from editor.cli.terminal import say

_FORMATS = "txt, md, html, docx, odt, pdf, srt, vtt, ctm, json, kaldi-text, akn, cda or fhir. Default: by extension."


def export(
    job: Annotated[Path, Argument(help="The job. It may be open in the editor.")],
    output: Annotated[Path, Option("--output", "-o", metavar="FILE", help="The file to write.")],
    format_name: Annotated[str | None, Option("--format", metavar="FORMAT", help=_FORMATS)] = None,
) -> None:
    """Write a job's text as a document."""
    from editor.exporters import formats

    formats.export(job, output, format_name)
    say(f"Wrote {output}")
