"""AssemblyAI."""

from collections.abc import Iterator
from typing import Any

from editor.importers.passages import Passage, seconds, word_of, words_of


def assemblyai(document: Any) -> Iterator[Passage]:
    """A transcript, or its sentences or paragraphs."""
    parts = document.get("utterances") or document.get("paragraphs") or document.get("sentences") or [document]
    for part in parts:
        speaker = part.get("speaker")
        words = [
            word_of(w["text"], _milli(w, "start"), _milli(w, "end"), w.get("confidence"), w.get("speaker") or speaker)
            for w in part.get("words") or ()
        ]
        words = words or words_of(part.get("text") or "", part.get("confidence"), speaker)
        yield Passage(
            words, _milli(part, "start"), _milli(part, "end"), channel=str(part.get("channel") or ""), opens=True
        )


def _milli(item: Any, name: str) -> float | None:
    return seconds(item.get(name), 0.001)
