"""Rebuilds a job from Redraft's own JSON export."""

from __future__ import annotations

import json
import re
import uuid
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any, TypeVar

from editor.assist.profiles import SHIPPED
from editor.document.details import Details
from editor.document.source import Recording
from editor.document.tokens import BREAK, Placement, Segment, Spoken, Token, clean
from editor.exporters.json import FORMAT, VERSION
from editor.exporters.language import LanguageTag
from editor.job.creating import write_job
from editor.job.inputs import noted_inputs
from editor.store.job_files import refuse_existing
from lattice.base.errors import RedraftError
from lattice.base.progress import Progress, no_progress
from lattice.base.textfile import read_text

_LARGEST_BYTES = 64 << 20
_MOST_CONTAINERS = 2_000_000
_LATEST_SECONDS = 1000 * 3600.0
_MOST_CHANNELS = 64
_SIGNATURE = re.compile(rf'(?<!\\)"format"\s*:\s*"{FORMAT}"'.encode())
_SNIFFED_BYTES = 4096
_Value = TypeVar("_Value")


def is_job_json(path: Path) -> bool:
    try:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            # Without its zero bytes, UTF-16 reads as ASCII.
            head = file.read(_SNIFFED_BYTES).replace(b"\0", b"")
    except OSError:
        return False
    return head.lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").startswith(b"{") and bool(_SIGNATURE.search(head))


def create_job_from_json(
    path: Path, job_path: Path, progress: Progress = no_progress, more_facts: Mapping[str, object] | None = None
) -> None:
    refuse_existing(job_path)
    content = _parsed(path)
    place = "the description of the job"
    try:
        facts = _facts(content)
        recordings = [_recording(entry, path.parent) for entry in _field(content, "recordings", list)]
        entries = _field(content, "segments", list)
        placements, segments = [], []
        for index, entry in enumerate(entries):
            progress("Reading the transcript", index / len(entries))
            place = f"segment {index + 1}"
            placements.append(_placement(entry, len(recordings)))
            segments.append(_segment(entry))
        place = "the list of segments"
        if not (segments and segments[0].tokens and segments[0].tokens[0].text == BREAK):
            raise ValueError("it does not start with a paragraph break")
        if len({placement.id for placement in placements}) < len(placements):
            raise ValueError("two have the same id")
    except ValueError as error:
        raise RedraftError(f"{path}: {place} is damaged: {error}.") from error
    facts |= {"inputs": noted_inputs([path], job_path), **(more_facts or {})}
    write_job(job_path, facts, recordings, placements, segments, progress=progress)


def _parsed(path: Path) -> Any:
    text = read_text(path, _LARGEST_BYTES)
    if text.count("{") + text.count("[") > _MOST_CONTAINERS:
        raise RedraftError(f"{path}: it holds more than {_MOST_CONTAINERS:,} objects and lists.")
    try:
        content = json.loads(text)
    except RecursionError as error:
        raise RedraftError(f"{path}: its JSON is nested too deeply.") from error
    except ValueError as error:
        raise RedraftError(f"{path}: this is not valid JSON ({error}).") from error
    if not isinstance(content, dict) or content.get("format") != FORMAT or type(content.get("version")) is not int:
        raise RedraftError(f"{path}: this is not a transcript that Redraft exported.")
    if content["version"] > VERSION:
        raise RedraftError(f"{path}: a newer Redraft wrote this file. Upgrade Redraft to open it.")
    return content


def _field(entry: Any, name: str, kind: type[_Value]) -> _Value:
    value = entry.get(name) if isinstance(entry, dict) else None
    if type(value) is not kind:
        raise ValueError(f'"{name}" is missing or of the wrong kind')
    return value


def _text(entry: Any, name: str) -> str:
    return clean(_field(entry, name, str)).replace(BREAK, " ")


def _number(entry: Any, name: str, most: float = _LATEST_SECONDS) -> float:
    value: Any = entry.get(name) if isinstance(entry, dict) else None
    if type(value) not in (int, float) or not 0 <= value <= most:
        raise ValueError(f'"{name}" is not a number from 0 to {most:,.0f}')
    return float(value)


def _span(entry: Any) -> tuple[float, float]:
    start, end = _number(entry, "start"), _number(entry, "end")
    if end < start:
        raise ValueError(f"something that starts at {start} s ends before that")
    return start, end


def _facts(content: Any) -> dict[str, object]:
    given, verbatim = _field(content, "details", dict), _field(content, "verbatim", bool)
    details = {
        name: _text(given, name) if isinstance(default, str) else _number(given, name)
        for name, default in asdict(Details()).items()
        if name in given
    }
    profile = content.get("profile") if content.get("profile") in SHIPPED else SHIPPED[0]
    language = LanguageTag.parse(content.get("language"))
    languages = {"language": language.code, "spelling_language": language.region and str(language)}
    return {
        **{name: code for name, code in languages.items() if code},
        "id": uuid.uuid4().hex,
        "title": _text(content, "title"),
        "details": details,
        "verbatim": verbatim,
        "profile": "" if verbatim else profile,
        "findings": ["This is a transcript that Redraft exported. It has no lattices and no history of edits."],
        "warnings": [],
    } | ({"finished": True} if _field(content, "finished", bool) else {"awaits_finish": True})


def _recording(entry: Any, folder: Path) -> Recording:
    name = _text(entry, "id")
    link = "" if entry.get("path") is None else _field(entry, "path", str)
    # Merely looking for a network path would send the user's credentials to that computer.
    if link.replace("\\", "/").startswith("//") or re.search("[\0\ud800-\udfff]", link) or len(link) > 4096:
        link = ""
    channel = None if entry.get("channel") is None else int(_number(entry, "channel", _MOST_CHANNELS))
    return Recording(name, folder / link if link else None, channel)


def _placement(entry: Any, recordings: int) -> Placement:
    recording = _field(entry, "recording", int)
    if not 0 <= recording < recordings:
        raise ValueError("its recording is not listed")
    return Placement(_text(entry, "id"), recording, *_span(entry), _text(entry, "speaker"))


def _segment(entry: Any) -> Segment:
    tokens = tuple(map(_token, _field(entry, "tokens", list)))
    settled = min(int(_number(entry, "settled")), sum(len(token.spoken) for token in tokens))
    return Segment(tokens, settled, _field(entry, "confirmed", bool))


def _token(entry: Any) -> Token:
    text, space, tags = clean(_field(entry, "text", str)), _field(entry, "space", str), _field(entry, "tags", list)
    if (text != BREAK and (" " in text or BREAK in text)) or space.strip(" "):
        raise ValueError("a token is not one word followed by blanks")
    if not all(isinstance(tag, str) for tag in tags):
        raise ValueError("a tag is not text")
    spoken = tuple(
        Spoken(_text(word, "word"), *_span(word), _number(word, "confidence", 1))
        for word in _field(entry, "spoken", list)
    )
    return Token(text, space, spoken, _field(entry, "touched", bool), tuple(map(clean, tags)))
