"""The export formats, and the one way in which the window and the command line write them."""

from contextlib import closing
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from editor.assist.open_points import OpenPoints, in_words, unheard_in_words
from editor.document.document import Document
from editor.document.played import Played, unheard_speech
from editor.exporters.transcript import DRAFT, Options, Transcript
from editor.files import written_atomically
from editor.store.schema import is_job
from editor.store.store import Store
from lattice.base.errors import RedraftError
from lattice.base.progress import Progress, no_progress


class Format(NamedTuple):
    name: str
    title: str
    suffix: str
    as_draft: str = "the file says that it is a draft"


_EVERY_PAGE, _UNMARKED = f"every page reads “{DRAFT}”", "nothing in a file of this type says so"
FORMATS = (
    Format("docx", "Word document", ".docx", _EVERY_PAGE),
    Format("odt", "OpenDocument text", ".odt", _EVERY_PAGE),
    Format("pdf", "PDF", ".pdf", _EVERY_PAGE),
    Format("txt", "Plain text", ".txt", _UNMARKED),
    Format("md", "Markdown", ".md"),
    Format("html", "Web page that plays the audio", ".html"),
    Format("srt", "SubRip subtitles", ".srt", _UNMARKED),
    Format("vtt", "WebVTT subtitles", ".vtt", _UNMARKED),
    Format("json", "Words, times and structure", ".json"),
    Format("akn", "Akoma Ntoso debate", ".akn.xml"),
    Format("cda", "HL7 CDA document", ".cda.xml"),
    Format("fhir", "FHIR document", ".fhir.json"),
    Format("ctm", "Word times (CTM)", ".ctm", _UNMARKED),
    Format("kaldi-text", "Kaldi text", "", _UNMARKED),
)


def export(
    job: Path,
    output: Path,
    format_name: str | None = None,
    options: Options | None = None,
    progress: Progress = no_progress,
) -> str:
    """Returns what the user must be told, if the job is not finished."""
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
    return "" if transcript.finished else " ".join([unfinished_notice(chosen), *_outstanding(job, transcript)])


def unfinished_notice(chosen: Format) -> str:
    return f"The job is not finished, and {chosen.as_draft}."


def _outstanding(job: Path, transcript: Transcript) -> list[str]:
    document, played = Document(transcript.placements, transcript.segments), Played.of(transcript.facts)
    with closing(Store(job, read_only=True)) as store:
        points = in_words(OpenPoints(document, played, store.draft).all())
    unheard = unheard_in_words(unheard_speech(document, played.heard))
    return [f"{line}." for line in (points and f"Still open: {points}", unheard) if line]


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
