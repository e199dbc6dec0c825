"""The export formats, and the one way in which the window and the command line write them."""

from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from editor.exporters.transcript import Transcript
from editor.files import written_atomically
from editor.job.schema import is_job
from lattice.errors import RedraftError


class Format(NamedTuple):
    name: str
    title: str
    suffix: str


FORMATS = (
    Format("docx", "Word document", ".docx"),
    Format("txt", "Plain text", ".txt"),
    Format("ctm", "Word times (CTM)", ".ctm"),
    Format("kaldi-text", "Kaldi text", ""),
)


def export(job: Path, output: Path, format_name: str | None = None) -> None:
    chosen = _choose(output, format_name)
    if is_job(output):
        raise RedraftError(f"{output}: this is a job, and an export is never written over one.")
    # Each format's libraries load only when it is used.
    exporter = import_module(f"editor.exporters.{chosen.name.replace('-', '_')}")
    content = exporter.render(Transcript.read(job))
    with written_atomically(output) as scratch:
        scratch.write_bytes(content)


def _choose(output: Path, name: str | None) -> Format:
    for known in FORMATS:
        if known.name == name or (name is None and known.suffix and known.suffix == output.suffix.lower()):
            return known
    problem = f"there is no format called {name!r}" if name else "its extension does not tell the format"
    raise RedraftError(f"{output}: {problem}. Give --format with one of: {', '.join(f.name for f in FORMATS)}.")
