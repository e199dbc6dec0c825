"""The formats that can be imported, each with the test by which it claims a file."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, NamedTuple

from editor.importers.ctm import is_ctm, read_ctm_passages
from editor.importers.cues import console, subtitles, table
from editor.importers.cues.cue import Cue
from editor.importers.cues.reading import passages_of
from editor.importers.cues.stamped import is_stamped, read_stamped
from editor.importers.kaldi.signs import is_archive, is_named_as_archive, is_sausages
from editor.importers.nbest import is_nbest, read_nbest
from editor.importers.passages import Passage
from editor.importers.plain_text import is_plain_text, read_plain_text
from editor.importers.report import Report, counted
from editor.importers.sample import Sample
from editor.importers.services import (
    amazon,
    assemblyai,
    azure,
    deepgram,
    elevenlabs,
    google,
    healthscribe,
    nemo,
    otranscribe,
    parakeet,
    revai,
    speechmatics,
    vosk,
    whisper,
    whisper_cpp,
)
from editor.importers.services.language import stated_language
from editor.importers.slf import is_slf, slf_files
from editor.importers.tiers.elan import is_elan, read_elan
from editor.importers.tiers.praat import is_praat, read_praat
from lattice.base.errors import RedraftError

_Claims = Callable[[Any], bool]
_Reader = Callable[[Any], Iterable[Passage]]


class Format(NamedTuple):
    name: str
    """For --format."""
    title: str
    claims: Callable[[Sample], bool]
    read: Callable[[Sample, Report], list[Passage]] | None = None
    """None for lattices, whose readers take `options`."""
    options: tuple[str, ...] = ()
    aligned: bool = False
    """Its times are so few that its words are looked for in the recording."""


def _json(
    name: str, title: str, claims: _Claims, read: _Reader, among: Callable[[Iterable[bool]], bool] = any
) -> Format:
    def claimed(sample: Sample) -> bool:
        return sample.is_json and bool(sample.documents) and among(map(claims, sample.documents))

    return Format(name, title, claimed, partial(_read_json, title, claims, read))


def _read_json(title: str, claims: _Claims, read: _Reader, sample: Sample, report: Report) -> list[Passage]:
    """A stream also has messages that hold no words. Where the user named the format, none may be claimed."""
    own = [document for document in sample.documents if claims(document)] or sample.documents
    if len(own) < len(sample.documents) and (
        others := [d for d in sample.documents if d.get("text") and not claims(d)]
    ):
        report.warnings.append(f"Left out for being laid out differently: {counted(len(others), 'record')} with text.")
    report.language = next(filter(None, map(stated_language, own)), "")
    try:
        return [passage for document in own for passage in read(document)]
    except (TypeError, LookupError, AttributeError, ValueError, OverflowError) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else "a value is of the wrong kind or size"
        raise RedraftError(f"{sample.path} was read as {title}, but {cause}.") from error


def _cues(name: str, title: str, claims: Callable[[Sample], bool], read: Callable[[Sample], list[Cue]]) -> Format:
    return Format(name, title, claims, lambda sample, report: passages_of(read(sample), report))


KALDI = Format("kaldi", "Kaldi lattices", is_archive, options=("words", "lm_weight", "frame_shift"))
SAUSAGES = Format("sausages", "Kaldi sausages", is_sausages, options=("words", "frame_shift"))
SLF = Format("slf", "HTK lattices (SLF)", is_slf, options=("lm_weight",))
TEXT = Format("text", "Plain text or .docx", is_plain_text, read_plain_text, aligned=True)

FORMATS = (
    _json("otranscribe", "oTranscribe", otranscribe.is_otranscribe, otranscribe.otranscribe)._replace(aligned=True),
    _json("json-text", "JSON with only a text", whisper.is_bare_text, whisper.whisper, among=all),
    _json("amazon", "JSON from Amazon Transcribe", amazon.is_amazon, amazon.amazon),
    _json("azure", "JSON from Azure", azure.is_azure, azure.azure),
    _json("deepgram", "JSON from Deepgram", deepgram.is_deepgram, deepgram.deepgram),
    _json("elevenlabs", "JSON from ElevenLabs", elevenlabs.is_elevenlabs, elevenlabs.elevenlabs),
    _json("google", "JSON from Google", google.is_google, google.google),
    _json("healthscribe", "JSON from HealthScribe", healthscribe.is_healthscribe, healthscribe.healthscribe),
    _json("nemo", "JSON from NeMo", nemo.is_nemo, nemo.nemo),
    _json("parakeet", "JSON from Parakeet", parakeet.is_parakeet, parakeet.parakeet),
    _json("revai", "JSON from Rev.ai", revai.is_revai, revai.revai),
    _json("speechmatics", "JSON from Speechmatics", speechmatics.is_speechmatics, speechmatics.speechmatics),
    _json("assemblyai", "JSON from AssemblyAI", assemblyai.is_assemblyai, assemblyai.assemblyai),
    _json("whisper-cpp", "JSON from whisper.cpp", whisper_cpp.is_whisper_cpp, whisper_cpp.whisper_cpp),
    _json("whisper", "JSON from Whisper or its kin", whisper.is_whisper, whisper.whisper),
    _json("vosk", "JSON from Vosk", vosk.is_vosk, vosk.vosk),
    Format("elan", "ELAN", is_elan, read_elan),
    Format("praat", "Praat TextGrid", is_praat, read_praat),
    _cues("vtt", "WebVTT", subtitles.is_vtt, subtitles.read_vtt),
    _cues("teams", "Teams transcript", subtitles.is_teams, subtitles.read_teams),
    _cues("srt", "SRT", subtitles.is_srt, subtitles.read_srt),
    _cues("sbv", "SBV", subtitles.is_sbv, subtitles.read_sbv),
    _cues("whisper-tsv", "Whisper's TSV or CSV", table.is_table, table.read_table),
    _cues("whisper-console", "Whisper's console text", console.is_console, console.read_console),
    SLF,
    SAUSAGES,
    KALDI,
    Format("ctm", "CTM", is_ctm, read_ctm_passages),
    Format("nbest", "N-best list", is_nbest, read_nbest),
    Format("stamped", "Text with time stamps (Otter, Teams, Zoom)", is_stamped, read_stamped, aligned=True),
    TEXT,
)
"""The first that claims a file has it, so the stricter tests come first."""


def format_of(sample: Sample, name: str | None = None) -> Format | None:
    if name is not None:
        if named := next((known for known in FORMATS if known.name == name.lower()), None):
            return named
        raise RedraftError(f"{sample.path}: there is no format “{name}”. The formats are {format_names()}.")
    if sample.path.is_dir():
        return SLF if slf_files(sample.path) else KALDI
    claimed = next((known for known in FORMATS if known.claims(sample)), None)
    return KALDI if claimed in (None, TEXT) and is_named_as_archive(sample) else claimed


def format_names() -> str:
    return ", ".join(sorted(known.name for known in FORMATS))
