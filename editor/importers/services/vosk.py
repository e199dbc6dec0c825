"""Vosk."""

from collections.abc import Iterator
from typing import Any

from editor.importers.passages import Passage, number, word_of, words_of


def vosk(document: Any) -> Iterator[Passage]:
    """One message of a stream. Partial results are superseded by the one that follows them."""
    best, *others = document.get("alternatives") or [document]
    words = [word_of(w["word"], w.get("start"), w.get("end"), w.get("conf")) for w in best.get("result") or ()]
    top = number(best.get("confidence")) or 0.0
    # An alternative's "confidence" is a log likelihood.
    rivals = [(word_of(other["text"]).text, top - (number(other.get("confidence")) or 0.0)) for other in others]
    yield Passage(words or words_of(best.get("text") or ""), rivals=rivals, opens=True)
