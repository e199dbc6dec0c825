"""The export formats, and the one way in which the window and the command line write them."""

from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from editor.exporters.transcript import Options, Transcript
from editor.files import written_atomically
from editor.store.schema import is_job
from lattice.base.errors import RedraftError
from lattice.base.progress import Progress, no_progress


class Format(NamedTuple):
    name: str
    title: str
    suffix: str


FORMATS = (
    Format("docx", "Word document", ".docx"),
    Format("odt", "OpenDocument text", ".odt"),
    Format("pdf", "PDF", ".pdf"),
    Format("txt", "Plain text", ".txt"),
    Format("md", "Markdown", ".md"),
    Format("html", "Web page that plays the audio", ".html"),
    Format("srt", "SubRip subtitles", ".srt"),
    Format("vtt", "WebVTT subtitles", ".vtt"),
    Format("json", "Words, times and structure", ".json"),
    Format("akn", "Akoma Ntoso debate", ".akn.xml"),
    Format("cda", "HL7 CDA document", ".cda.xml"),
    Format("fhir", "FHIR document", ".fhir.json"),
    Format("ctm", "Word times (CTM)", ".ctm"),
    Format("kaldi-text", "Kaldi text", ""),
)


def export(
    job: Path,
    output: Path,
    format_name: str | None = None,
    options: Options | None = None,
    progress: Progress = no_progress,
) -> None:
    chosen, options = _choose(output, format_name), options or Options()
    if options.template and chosen.name != "docx":
        raise RedraftError(f"{options.template}: a template is for Word documents only, not for {chosen.name}.")
    if output.is_file() and is_job(output):
        raise RedraftError(f"{output}: this is a job, and an export is never written over one.")
    transcript = Transcript.read(job, output, options)
    inputs = filter(None, (options.template, *(recording.path for recording in transcript.recordings)))
    if output.is_file() and any(path.is_file() and path.samefile(output) for path in inputs):
        raise RedraftError(f"{output}: an export is never written over its template or the job's audio.")
    progress("Exporting", 0.2)
    # Each format's libraries load only when it is used.
    content = import_module(f"editor.exporters.{chosen.name.replace('-', '_')}").render(transcript)
    progress("Exporting", 0.9)
    with written_atomically(output) as scratch:
        scratch.write_bytes(content)


def format_of(output: Path) -> Format | None:
    """The longest ending decides, so that `.fhir.json` is not taken for `.json`."""
    name = output.name.lower()
    fitting = (known for known in FORMATS if known.suffix and name.endswith((known.suffix, f".{known.name}")))
    return max(fitting, key=lambda known: len(known.suffix), default=None)


def _choose(output: Path, name: str | None) -> Format:
    chosen = next((known for known in FORMATS if known.name == name), None) if name else format_of(output)
    if chosen:
        return chosen
    problem = f"there is no format called {name!r}" if name else "its extension does not tell the format"
    raise RedraftError(f"{output}: {problem}. Give --format with one of: {', '.join(f.name for f in FORMATS)}.")
