"""Parses JSON within limits, and tells which recogniser wrote it."""

import json
import re
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from editor.importers.passages import Passage
from editor.importers.services.amazon import amazon
from editor.importers.services.assemblyai import assemblyai
from editor.importers.services.deepgram import deepgram
from editor.importers.services.google import google
from editor.importers.services.speechmatics import speechmatics
from editor.importers.services.vosk import vosk
from editor.importers.services.whisper import whisper
from editor.importers.services.whisper_cpp import whisper_cpp
from lattice.base.errors import RedraftError

MAX_DEPTH = 64
MAX_CONTAINERS = 3_000_000
_STRING = re.compile(rb'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)
_ALL_BUT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))
_BETWEEN = re.compile(r"[\s,]*")

_Reader = Callable[[Any], Iterable[Passage]]


def read_json(text: str, path: Path) -> tuple[str, list[Passage]] | None:
    """The recogniser's name and its words, or None where the layout is unknown."""
    _check_size(text, path)
    name, passages = "", list[Passage]()
    for document in _documents(text, path):
        if failure := _failure(document):
            raise RedraftError(f"{path} holds no transcript. The service reported: {ascii(failure)[:200]}")
        if known := _recogniser(document):
            name, read = known
            try:
                passages += read(document)
            except (TypeError, LookupError, AttributeError, ValueError, OverflowError) as error:
                cause = f"it lacks {error}" if isinstance(error, KeyError) else "a value is of the wrong kind or size"
                raise RedraftError(f"{path} looks like JSON from {name}, but {cause}.") from error
    return (name, passages) if name else None


def _check_size(text: str, path: Path) -> None:
    brackets = np.frombuffer(_STRING.sub(b"", text.encode()).translate(None, _ALL_BUT_BRACKETS), np.uint8)
    brackets = brackets[: 2 * MAX_CONTAINERS + 1]
    opening = (brackets == ord("[")) | (brackets == ord("{"))
    if np.cumsum(opening.astype(np.int8) * 2 - 1, dtype=np.int32).max(initial=0) > MAX_DEPTH:
        raise RedraftError(f"{path} is nested too deeply: the limit is {MAX_DEPTH} levels.")
    if len(brackets) > 2 * MAX_CONTAINERS:
        raise RedraftError(f"{path} has too many parts: the limit is {MAX_CONTAINERS:,} objects and lists.")


def _documents(text: str, path: Path) -> Iterator[dict[str, Any]]:
    """Streaming recognisers write one value after another, or a list of them."""
    decoder, at = json.JSONDecoder(strict=False), 0
    while (gap := _BETWEEN.match(text, at)) and gap.end() < len(text):
        try:
            value, at = decoder.raw_decode(text, gap.end())
        except json.JSONDecodeError as error:
            raise RedraftError(f"{path}, line {error.lineno}: the JSON is damaged or cut short.") from error
        except ValueError as error:
            raise RedraftError(f"{path} has a number that is too long.") from error
        for item in value if isinstance(value, list) else [value]:
            if isinstance(item, dict):
                yield item["response"] if isinstance(item.get("response"), dict) else item


def _failure(document: dict[str, Any]) -> object:
    unfinished = document.get("status") in ("queued", "processing", "FAILED", "IN_PROGRESS")
    return document.get("error") or document.get("err_msg") or (unfinished and document["status"])


def _recogniser(document: dict[str, Any]) -> tuple[str, _Reader] | None:
    keys, results = document.keys(), document.get("results")
    if isinstance(results, dict):
        if "channels" in results:
            return "Deepgram", deepgram
        if results.keys() & {"transcripts", "items"}:
            return "Amazon Transcribe", amazon
        return "Google", google
    if isinstance(results, list):
        first = results[0] if results and isinstance(results[0], dict) else {}
        if "format" in keys or first.keys() & {"type", "start_time"}:
            return "Speechmatics", speechmatics
        return "Google", google
    if keys >= {"job", "words"}:
        return "Speechmatics", speechmatics
    if "channel_index" in keys or (isinstance(document.get("channel"), dict) and "is_final" in keys):
        return "Deepgram", deepgram
    if "transcription" in keys:
        return "whisper.cpp", whisper_cpp
    if keys & {"audio_url", "audio_duration", "acoustic_model", "utterances"} or keys >= {"status", "words"}:
        return "AssemblyAI", assemblyai
    if keys & {"segments", "chunks", "word_segments"} or (keys >= {"text", "words"} and "start" not in keys):
        return "WhisperX" if "word_segments" in keys else "Whisper", whisper
    if keys >= {"text", "start", "end"}:
        return "Whisper", lambda segment: whisper({"segments": [segment]})
    if keys & {"result", "alternatives", "partial", "text"}:
        return "Vosk", vosk
    return None
