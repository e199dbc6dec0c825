"""The export formats, and the one way in which the window and the command line write them."""

import os
from contextlib import closing
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from editor.assist.outstanding import left_open, stored_to_do
from editor.audio.decoding import is_audio
from editor.document.document import Document
from editor.exporters.tables import MOST_COLUMNS
from editor.exporters.transcript import DRAFT, Options, Transcript
from editor.files import written_atomically
from editor.job.inputs import is_among, is_input
from editor.job.sounds import in_other_words, other_recordings
from editor.kinds import MEDICAL, PARLIAMENT
from editor.store import unsaved
from editor.store.errors import explained
from editor.store.schema import SUFFIX, is_job
from editor.store.store import Store
from lattice.base.disk import refuse_forbidden_name
from lattice.base.errors import RedraftError
from lattice.base.privacy import is_private
from lattice.base.progress import Progress, no_progress


class Format(NamedTuple):
    name: str
    title: str
    suffix: str
    as_draft: str = "the file says that it is a draft"
    only_for: str = ""
    """A kind of job."""


_SOURCE_SUFFIXES = {".srt", ".vtt", ".json", ".ctm", ".txt", ".slf", ".lat", ".gz", ""}
_WITHOUT_TABLES = ("srt", "vtt", "json", "ctm", "kaldi-text")
_EVERY_PAGE, _UNMARKED = f"every page reads “{DRAFT}”", "nothing in a file of this type says so"
PDF = Format("pdf", "PDF", ".pdf", _EVERY_PAGE)
FORMATS = (
    Format("docx", "Word document", ".docx", _EVERY_PAGE),
    Format("odt", "OpenDocument text", ".odt", _EVERY_PAGE),
    PDF,
    Format("txt", "Plain text", ".txt", _UNMARKED),
    Format("md", "Markdown", ".md"),
    Format("html", "Web page that plays the audio", ".html"),
    Format("srt", "SubRip subtitles", ".srt", _UNMARKED),
    Format("vtt", "WebVTT subtitles", ".vtt", _UNMARKED),
    Format("json", "Words, times and structure", ".json"),
    Format("akn", "Akoma Ntoso debate", ".akn.xml", only_for=PARLIAMENT),
    Format("cda", "HL7 CDA document", ".cda.xml", only_for=MEDICAL),
    Format("fhir", "FHIR document", ".fhir.json", only_for=MEDICAL),
    Format("ctm", "Word times (CTM)", ".ctm", _UNMARKED),
    Format("kaldi-text", "Kaldi text", "", _UNMARKED),
)


def export(
    job: Path | Store,
    output: Path,
    format_name: str | None = None,
    options: Options | None = None,
    progress: Progress = no_progress,
) -> str:
    """Returns what the user must be told: that the job is unfinished or unchecked, lacks something or has other audio.

    `job` may be a snapshot, which is closed afterwards.
    """
    chosen, options = _choose(output, format_name), options or Options()
    if options.template and chosen.name != "docx":
        raise RedraftError(f"{options.template}: a template is for Word documents only, not for {chosen.name}.")
    if options.tracked_since and chosen.name != "docx":
        raise RedraftError(f"{output}: tracked changes are for Word documents only, not for {chosen.name}.")
    transcript, caveats = read_for_export(job, output, chosen, options, progress)
    progress("Exporting", 0.2)
    # Each format's libraries load only when it is used.
    exporter = import_module(f"editor.exporters.{chosen.name.replace('-', '_')}")
    content = exporter.render(transcript)
    own_caveat = exporter.caveat(transcript) if hasattr(exporter, "caveat") else ""
    progress("Exporting", 0.9)
    with written_atomically(output) as scratch:
        scratch.write_bytes(content)
    return " ".join(filter(None, (*caveats, own_caveat)))


def read_for_export(
    job: Path | Store, output: Path | None, chosen: Format, options: Options, progress: Progress = no_progress
) -> tuple[Transcript, list[str]]:
    """With what the user must be told. Refuses an `output` that must not be written over. A printer has none."""
    if output:
        refuse_forbidden_name(output)
        target = Path(os.path.realpath(output))  # Also where a folder on the way is yet to be made.
        if is_job(target) or output.suffix.lower() == SUFFIX:
            raise RedraftError(f"{output}: this is a job's name, and an export is never written over a job.")
    with closing(job if isinstance(job, Store) else Store(job, read_only=True)) as store:
        transcript = Transcript.read(store, output or store.path, options)
        if output:
            with explained(output):
                _refuse_inputs(target, store, transcript)
        if chosen.name not in _WITHOUT_TABLES and any(
            block.cell and block.cell.column >= MOST_COLUMNS for block in transcript.blocks
        ):
            raise RedraftError(f"{store.path}: a table has more than {MOST_COLUMNS} columns, which no page can hold.")
        unfinished = _outstanding(store, transcript, chosen)
        typing = unsaved.warning_of(unsaved.files_of(store.path, transcript.facts.get("id")))
        return transcript, [store.warning, typing, in_other_words(other_recordings(store)), *unfinished]


def formats_for(kind: str) -> list[Format]:
    """Without the standards of the other profession."""
    return [known for known in FORMATS if kind not in (PARLIAMENT, MEDICAL) or known.only_for in ("", kind)]


def _refuse_inputs(output: Path, store: Store, transcript: Transcript) -> None:
    if not output.is_file():
        return
    if is_among(output, [transcript.options.template]):
        what = "its template, the letterhead"
    elif is_among(output, (recording.path for recording in transcript.recordings)):
        what = "the job's audio"
    elif is_input(output, transcript.facts, store.path):
        what = "the job's source, the file that it was made from"
    elif "inputs" not in transcript.facts and _may_be_source(output, store, transcript):
        what = "what may be the job's source, the file that it was made from"
    elif is_audio(output):  # The job's own, perhaps, since moved.
        what = "a recording"
    else:
        return
    raise RedraftError(f"{transcript.output}: an export is never written over {what}. Choose another name.")


def _may_be_source(file: Path, store: Store, transcript: Transcript) -> bool:
    """Format 1 kept only its source's name, as the title. An export is owner-only, and made after the work began."""
    names = {str(transcript.facts.get("title")), store.path.stem, *(one.id for one in transcript.recordings)}
    if file.stem not in names or file.suffix.lower() not in _SOURCE_SUFFIXES:
        return False
    status, steps = file.stat(), store.steps()
    return not (is_private(file) and status.st_mtime >= (steps[0].time if steps else store.path.stat().st_mtime))


def unfinished_notice(chosen: Format) -> str:
    return f"The job is not finished, and {chosen.as_draft}."


def _outstanding(store: Store, transcript: Transcript, chosen: Format) -> list[str]:
    if transcript.finished:
        return [left_open(transcript.facts)]
    document = Document(transcript.placements, transcript.segments)
    return [unfinished_notice(chosen), stored_to_do(store, transcript.facts, document)]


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
