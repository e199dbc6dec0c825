"""The language that a service says it recognised."""

from contextlib import suppress
from functools import reduce
from operator import getitem
from typing import Any

from editor.exporters.language import LanguageTag

_PLACES: tuple[tuple[str | int, ...], ...] = (
    ("result", "language"),  # whisper.cpp
    ("language",),
    ("language_code",),  # AssemblyAI, ElevenLabs
    ("results", "language_code"),  # Amazon
    ("results", 0, "languageCode"),  # Google
    ("results", "channels", 0, "detected_language"),  # Deepgram
    ("recognizedPhrases", 0, "locale"),  # Azure
    ("metadata", "transcription_config", "language"),  # Speechmatics
)


def stated_language(document: Any) -> str:
    """Empty where it gives no code."""
    for place in _PLACES:
        with suppress(LookupError, TypeError):
            if language := LanguageTag.parse(reduce(getitem, place, document)):
                return str(language)
    return ""
