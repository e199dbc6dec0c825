"""Tells a transcript's format from its first lines."""

import re
from enum import Enum
from pathlib import Path

from editor.importers.content import head_of, rough_text
from editor.importers.kaldi import sausages
from editor.importers.nbest import nbest_layout
from editor.importers.subtitles import TIMING
from lattice.base.errors import RedraftError
from lattice.kaldi.layout import natural_order

_FST_MAGIC = b"\xd6\xfd\xb2\x7e"
_JSON = re.compile(r'[\[\s]*+\{\s*+["}]|\[\s*+[\[\]]')
_SLF = re.compile(r"(VERSION|UTTERANCE|N|NODES|I|J)=\S")
_CTM = re.compile(r"\S++\s++\S++\s++-?\d[\d.,e+-]*+\s++-?\d[\d.,e+-]*+\s++\S++(\s++\S++){0,3}")
_KALDI_ARC = re.compile(r"\d++\s++\d++\s++\S++(\s++\S++)?(\s++[^\s,]++,[^\s,]++(,[\d_]*+)?)?")
_KALDI_SCRIPT = re.compile(r"\S++\s.*(\S:\d+|\|)")
_KALDI_NAME = re.compile(r"(^|\.)(lats?|lattices?|ark|scp)(\.|$)", re.IGNORECASE)
_DOCUMENTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"%PDF-", b"{\\rtf")
_SAMPLE_LINES = 50


class Format(Enum):
    KALDI = "Kaldi lattices"
    SAUSAGES = "Kaldi sausages"
    SLF = "HTK lattices (SLF)"
    CTM = "CTM"
    NBEST = "n-best lists"
    JSON = "JSON from Whisper, whisper.cpp, WhisperX, Vosk, Amazon, Google, Deepgram, AssemblyAI or Speechmatics"
    SUBTITLES = "SRT and VTT"
    DOCUMENT = "plain text or .docx with its recording (--audio)"


def format_of(path: Path) -> Format | None:
    if path.is_dir():
        return Format.SLF if slf_files(path) else Format.KALDI
    head = head_of(path)
    if head.startswith(_DOCUMENTS):
        return Format.DOCUMENT
    if _FST_MAGIC in head[:2000]:
        return Format.KALDI
    if sausages.BINARY_START.match(head):
        return Format.SAUSAGES
    text = rough_text(head)
    lines = sample_lines(text)
    if _JSON.match(text):
        return Format.JSON
    if text.startswith("WEBVTT") or any(map(TIMING.match, lines[:5])):
        return Format.SUBTITLES
    if any(map(_SLF.match, lines[:12])):
        return Format.SLF
    if sausages.TEXT_START.match(text):
        return Format.SAUSAGES
    # An arc can pass for a line of CTM, but an archive starts with a key.
    opens_as_ctm = bool(lines and _CTM.fullmatch(lines[0]))
    if lines and not opens_as_ctm and (_KALDI_SCRIPT.fullmatch(lines[0]) or any(map(_KALDI_ARC.fullmatch, lines[1:3]))):
        return Format.NBEST if nbest_layout(lines) and len(lines[0].split()) > 2 else Format.KALDI
    if _mostly(_CTM, lines):
        return Format.CTM
    if nbest_layout(lines):
        return Format.NBEST
    if _KALDI_NAME.search(path.name):
        return Format.KALDI  # Its reader can say what is wrong with an archive that is empty or damaged.
    return Format.DOCUMENT if text and "\0" not in text and not text.startswith("<?xml") else None


def sample_lines(text: str) -> list[str]:
    lines = (line.strip()[:1000] for line in text[: 1 << 16].split("\n"))
    return [line for line in lines if line and not line.startswith(("#", ";;"))][:_SAMPLE_LINES]


def slf_files(folder: Path) -> list[Path]:
    """Directly in the folder. Where they lie beside a Kaldi decode, it wins."""
    try:
        files = sorted((file for file in folder.iterdir() if file.is_file()), key=lambda file: natural_order(file.name))
    except OSError:
        return []
    if any(re.match(r"lat\.\d+\.gz", file.name) for file in files):
        return []
    return [file for file in files if _is_slf(file)]


def _is_slf(file: Path) -> bool:
    try:
        lines = sample_lines(rough_text(head_of(file)))
    except RedraftError:
        return False
    return any(re.match(r"I=\d", line) for line in lines)


def _mostly(layout: re.Pattern[str], lines: list[str]) -> bool:
    return 2 * sum(bool(layout.fullmatch(line)) for line in lines) > len(lines)
